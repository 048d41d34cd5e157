//! A program that uses every public item of `dcae823`, with its types spelt out. It must keep
//! compiling as it is: add to it for a new release, and never change what it has.

use std::borrow::Cow;
use std::fmt::{Debug, Display};
use std::hash::Hash;
use std::sync::Arc;
use std::sync::atomic::AtomicBool;
use std::time::Duration;

use clap::ValueEnum;
use kbwhy::{
    Algorithm, AtomId, Budget, Cone, Count, Diagnostic, DifferentProofs, Error, KnowledgeBase,
    Loader, Over, Reasoner, Relevance, Search, Sets, Solver, Statement, StatementId, StatementKind,
    Step, Stop, SupportGraph, Syntax, WhyNot,
};
use num_bigint::BigUint;

type Set = Result<Vec<StatementId>, Stop>;
type Proof = Result<SupportGraph, Stop>;

fn is_shared<T: Debug + Send + Sync>() {}
fn is_cloned<T: Clone + Debug + Send + Sync>() {}
fn is_setting<T: Clone + Debug + Default + Send + Sync>() {}
fn is_plain<T: Copy + Debug + Eq + Send + Sync>() {}
fn is_key<T: Copy + Debug + Hash + Ord + Send + Sync>() {}
fn is_choice<T: Copy + Debug + Eq + ValueEnum>() {}
fn is_error<T: std::error::Error + Send + Sync + 'static>() {}
fn shown(it: impl Display) -> String {
    it.to_string()
}

const _: fn() -> std::process::ExitCode = kbwhy::cli::main;
const _: &[fn()] = &[
    is_shared::<Reasoner>,
    is_shared::<WhyNot>,
    is_cloned::<Cone>,
    is_cloned::<SupportGraph>,
    is_cloned::<Diagnostic>,
    is_cloned::<Statement>,
    is_setting::<KnowledgeBase>,
    is_setting::<Budget>,
    is_setting::<Search>,
    is_setting::<Count>,
    is_setting::<Relevance>,
    is_setting::<StatementId>,
    is_setting::<Over>,
    is_setting::<Algorithm>,
    is_setting::<Solver>,
    is_plain::<Step>,
    is_plain::<Stop>,
    is_plain::<StatementKind>,
    is_key::<AtomId>,
    is_key::<StatementId>,
    is_choice::<Over>,
    is_choice::<Algorithm>,
    is_choice::<Solver>,
    is_choice::<Syntax>,
    is_error::<Error>,
    is_error::<Stop>,
];
const _: [Stop; 4] = [Stop::Limit, Stop::Timeout, Stop::Memory, Stop::Interrupt];
const _: [Over; 3] = [Over::Both, Over::Facts, Over::Rules];
const _: [Algorithm; 3] = [Algorithm::Auto, Algorithm::Marco, Algorithm::Resolution];
const _: [Syntax; 15] = {
    use Syntax::*;
    [
        Native, Dlgp, Clingo, Souffle, Nemo, Csv, Tsv, Facts, Rdfxml, Owlxml, Turtle, Ntriples,
        Functional, Manchester, Obo,
    ]
};

fn budget() -> Budget {
    Budget::default()
        .with_timeout(Duration::from_secs(600))
        .with_interrupt(Arc::new(AtomicBool::new(false)))
        .with_memory_limit(u64::MAX)
}

fn load() -> Result<KnowledgeBase, Error> {
    let mut loader: Loader = Loader::new();
    loader.syntax(Some(Syntax::Native)).header(false).fact_directory(".").background(false);
    loader.max_depth(9u32).max_computed(99u64).goal("a, b");
    loader.text("p.dl", "[r] g :- a.\ng :- b.\na. b.\nh :- g, not a.")?.finish()
}

#[test]
fn knowledge_bases() -> Result<(), Error> {
    let kb = load()?;
    let (warnings, left_out): (&[Diagnostic], usize) = (kb.warnings(), kb.left_out().len());
    assert_eq!((warnings.len(), left_out, kb.statements().len()), (0, 0, 6));
    let rule: Statement = kb.statement(kb.statements().next().unwrap());
    let (text, axiom): (Cow<str>, Option<String>) = (rule.text(), rule.axiom());
    assert_eq!(
        (rule.kind(), rule.label(), &*text, axiom),
        (StatementKind::Rule, Some("r"), "g :- a.", None)
    );
    assert_eq!((rule.file(), rule.line(), rule.is_background()), ("p.dl", 1usize, false));
    assert_eq!(kb.statement(kb.statements().nth(2).unwrap()).kind(), StatementKind::Fact);
    Ok(())
}

#[test]
fn errors() {
    let Err(Error::Input(diagnostic)) = Loader::default().text("p.dl", "\np(X).").map(drop) else {
        panic!()
    };
    let (message, hint): (&str, Option<&str>) = (diagnostic.message(), diagnostic.hint());
    assert!(shown(&diagnostic).contains(message) && hint.is_some());
    assert_eq!(diagnostic.place(), Some(("p.dl", 2usize)));
    assert!(matches!(Error::from(diagnostic), Error::Input(_)));
    assert!(matches!(Error::from(Stop::Timeout), Error::Stopped(Stop::Timeout)));
    assert!(matches!(Error::from(std::io::Error::other("full")), Error::Output(_)));
    assert!(
        Loader::new().file(std::path::Path::new("absent.dl")).is_err()
            && Stop::Limit < Stop::Interrupt
    );
    let kb = Loader::new().text("p.lp", "a :- not a.").and_then(Loader::finish).unwrap();
    assert!(matches!(Reasoner::new(kb, &budget()), Err(Error::NoModel)));
}

#[test]
fn reasoners() -> Result<(), Error> {
    let file = tempfile::NamedTempFile::new()?;
    Reasoner::new(load()?, &budget())?.save(file.as_file())?;
    let reasoner: Reasoner = Reasoner::open(file.path())?;
    let (goals, derived): (Vec<Vec<AtomId>>, Vec<AtomId>) = (reasoner.goals(), reasoner.derived());
    let deepest: Result<Vec<AtomId>, Stop> = reasoner.deepest(1usize, &budget());
    assert_eq!(
        (goals[0].len(), &derived, deepest?),
        (1, &reasoner.instances("g")?, derived.clone())
    );
    assert_eq!(reasoner.atom_text(derived[0]), "g".to_owned());
    assert_eq!(
        [reasoner.unsatisfiable(), reasoner.unsatisfiable_roots()],
        [Vec::<AtomId>::new(), vec![]]
    );
    let _: &KnowledgeBase = reasoner.knowledge_base();

    let why_not: WhyNot = reasoner.why_not("h", &budget())?.unwrap();
    let graphs: Vec<Vec<(&str, &str)>> = why_not.graphs(&budget()).collect::<Result<_, Stop>>()?;
    let nearest: Vec<String> = why_not.nearest_miss();
    assert_eq!((graphs.len(), nearest, why_not.is_complete()), (1, vec!["a".to_owned()], true));
    Ok(())
}

#[test]
fn cones() -> Result<(), Error> {
    let (reasoner, budget) = (Reasoner::new(load()?, &budget())?, budget());
    let goal: AtomId = reasoner.instances("g")?[0];
    let cones: [Result<Cone, Stop>; 2] = [
        reasoner.cone(goal, Over::Both, &budget),
        reasoner.unpruned_cone(goal, Over::Both, &budget),
    ];
    let [cone, unpruned] = cones.map(Result::unwrap);
    let search = Search::default()
        .with_limit(9usize)
        .with_budget(budget.clone())
        .with_solver(Solver::Batsat);
    let search: Search = search.with_algorithm(Algorithm::Marco).without_reductions();
    let lists: [Sets; 2] = [unpruned.explanations(&search), cone.repairs(&search)];
    let [explanations, repairs] = lists.map(Iterator::collect::<Vec<Set>>);
    assert_eq!((explanations.len(), repairs.len(), cone.statements().len()), (2, 4, 4));

    let Count { explanations: count, stopped, .. } = cone.count(&search);
    assert_eq!((count, stopped), (BigUint::from(2u8), None::<Stop>));
    let Relevance { necessary, optional, stopped, .. } = cone.relevance(&search);
    assert_eq!(
        (necessary, optional, stopped),
        (Vec::<StatementId>::new(), cone.statements(), None)
    );

    let graph: SupportGraph = cone.support_graph(&explanations[0].clone()?).unwrap();
    let Step { atom, statement, .. } = graph.step(graph.steps().len() - 1);
    assert!(atom == goal && cone.statements().contains(&statement));
    assert_eq!(
        (graph.premises(1).collect::<Vec<usize>>(), graph.size()),
        (vec![0], BigUint::from(2u8))
    );
    let (shortest, every): (Proof, Vec<Proof>) =
        (cone.shortest_proof(&budget), cone.proofs(&budget).collect());
    let mut different: DifferentProofs = cone.different_proofs(&budget);
    let first: Option<Proof> = different.next();
    assert!(shortest.is_ok() && every.len() == 2 && first.is_some() && !different.is_greedy());
    Ok(())
}
