//! Every way to store and find edges, against storing them all and against the plain evaluator.

use std::collections::BTreeSet;

use fastrand::Rng;

use crate::budget::Meter;
use crate::chase::Storage;
use crate::verify::{Verdict, Verifier, WholeModel};
use crate::{AtomId, Budget, Cone, Loader, Over, Reasoner, Search, StatementId};

/// None, some, and the automatic choice.
const STORED: [Option<usize>; 4] = [Some(0), Some(3), Some(25), None];

/// Any choice of these is stratified, and its chase ends.
const RULES: [&str; 22] = [
    "p(X, Z) :- p(X, Y), p(Y, Z).",
    "p(X, Z) :- p(Y, Z), p(X, Y).",
    "p(Y, X) :- p(X, Y).",
    "p(X, Z) :- p(X, Y), e(Y, Z).",
    "p(X, Z) :- f(X, Y), q(Y, Z).",
    "p(X, X) :- m(X).",
    "p(X, Y) :- f(X, Y), not blocked(Y).",
    "p(0, Y) :- q(_, Y), m(Y).",
    "q(X, Y) :- f(X, Y).",
    "q(X, Z) :- q(X, Y), q(Y, Z).",
    "q(Y, X) :- q(X, Y).",
    "q(X, Y) :- e(A, X), q(A, B), e(B, Y).",
    "q(A, B) :- f(V, P), p(P, A), p(V, B).",
    "q(X, Y) :- p(X, Y), X < Y.",
    "q(X, (Y + 1) \\ 4) :- p(X, Y), m(Y).",
    "q(X, N) :- m(X), N = #count { Y : e(X, Y) }.",
    "t(X, Y, Z) :- p(X, Y), f(Y, Z), m(Z).",
    "p(X, Z) :- t(X, _, Z), m(_).",
    "w(X, g(Y)) :- q(X, Y), e(Y, _).",
    "q(Y, X) :- w(X, g(Y)), m(X).",
    "u(X, Y, Z, 1) :- t(X, Y, Z). p(Z, X) :- u(X, _, Z, _), X != Z.",
    "q(X, Y) :- e(X, Y), e(Y, Z), e(Z, X).",
];

fn program(rng: &mut Rng, nodes: u32, facts: usize) -> String {
    let mut text = String::from("p(X, Y) :- e(X, Y).\nblocked(X) :- m(X), e(X, _).\nm(0).\n");
    for _ in 0..facts {
        let [a, b] = [(); 2].map(|()| rng.u32(..nodes));
        text += &match rng.u8(..10) {
            0 => format!("m({a}).\n"),
            1 => format!("p({a}, {b}).\n"),
            2..5 => format!("f({a}, {b}).\n"),
            _ => format!("e({a}, {b}).\n"),
        };
    }
    // Transitivity and symmetry are rewritten, so they are drawn more often.
    let chosen =
        RULES.iter().enumerate().filter(|(at, _)| rng.u8(..10) < if *at < 3 { 5 } else { 3 });
    text + &chosen.map(|(_, rule)| format!("{rule}\n")).collect::<String>()
}

fn loader(text: &str, stored: Option<usize>) -> Loader {
    let mut loader = Loader::new();
    stored.map(|most| loader.stored_edges(most));
    loader.text("p.dl", text).unwrap();
    loader
}

fn chased(text: &str, stored: Option<usize>) -> Reasoner {
    Reasoner::new(loader(text, stored).finish().unwrap(), &Budget::default()).unwrap()
}

fn reopened(reasoner: &Reasoner) -> Reasoner {
    let file = tempfile::NamedTempFile::new().unwrap();
    reasoner.save(std::io::BufWriter::new(&file)).unwrap();
    Reasoner::open(file.path()).unwrap()
}

/// Fails if a set comes twice.
fn all(sets: crate::Sets) -> BTreeSet<Vec<StatementId>> {
    let sets: Vec<_> = sets.map(Result::unwrap).collect();
    let distinct = BTreeSet::from_iter(sets.iter().cloned());
    assert_eq!(distinct.len(), sets.len());
    distinct
}

fn answers(cone: &Cone) -> impl PartialEq + std::fmt::Debug + use<> {
    let search = Search::default();
    (all(cone.explanations(&search)), all(cone.repairs(&search)), cone.count(&search))
}

fn texts(reasoner: &Reasoner, atoms: Vec<AtomId>) -> BTreeSet<String> {
    atoms.into_iter().map(|atom| reasoner.atom_text(atom)).collect()
}

#[test]
fn how_edges_are_stored_changes_no_answer() {
    let (budget, mut with_several) = (&Budget::default(), 0);
    for seed in 0..700 {
        let rng = &mut Rng::with_seed(seed);
        let (text, over) =
            (program(rng, 4, 7), [Over::Both, Over::Facts, Over::Rules][seed as usize % 3]);
        let stored = chased(&text, Some(usize::MAX));
        let derived = texts(&stored, stored.derived());
        let Some(goal) = rng.choice(derived.iter().collect::<Vec<_>>()) else { continue };
        let whole_cone =
            |it: &Reasoner| it.cone(it.instances(goal).unwrap()[0], over, budget).unwrap();
        let size = |cone: &Cone| cone.shortest_proof(budget).unwrap().size();
        let expected = whole_cone(&stored);
        let explanations = all(expected.explanations(&Search::default()));
        with_several += usize::from(explanations.len() > 2);

        for most in STORED {
            let kb = loader(&text, most).goal(goal).finish().unwrap();
            let (queries, storage) = (kb.queries.clone(), Storage::AMPLE);
            let directed = Reasoner::for_goals(kb, Some(&queries), storage, budget).unwrap();
            let whole = reopened(&chased(&text, most));
            let case = format!("seed {seed}, {most:?} stored, {goal} in\n{text}");
            assert_eq!(texts(&whole, whole.derived()), derived, "{case}");
            let depths = |it: &Reasoner| {
                let atoms = it.graph.atoms().map(|atom| it.atom_text(atom));
                BTreeSet::from_iter(atoms.zip(it.graph.depths(&it.kb, budget).unwrap()))
            };
            assert_eq!(depths(&whole), depths(&stored), "{case}");
            whole.replay_atoms(whole.graph.atoms(), budget).expect(&case);

            for reasoner in [&whole, &directed] {
                let (atom, cone) = (reasoner.instances(goal).unwrap()[0], whole_cone(reasoner));
                assert_eq!(cone.horn.size(), expected.horn.size(), "{case}");
                assert_eq!(size(&cone), size(&expected), "{case}");
                assert_eq!(answers(&cone), answers(&expected), "{case}");
                let short = reasoner.lean_cone_for_shortest(atom, &mut Meter::new(budget)).unwrap();
                assert_eq!(size(&short), size(&expected), "{case}");
                let lean = reasoner.lean_cone(atom, over, &mut Meter::new(budget)).unwrap();
                assert_eq!(answers(&lean), answers(&expected), "{case}");

                let core = reasoner.core_cone(atom, over, budget).unwrap().unwrap();
                let first = core.explanations(&Search::default()).next().unwrap().unwrap();
                reasoner.replay_explanation(&core, &first).expect(&case);
                let mut from_cores = Search::default();
                from_cores.always_probes = true;
                let mut found = all(lean.explanations_after(vec![first.clone()], &from_cores));
                assert!(found.insert(first), "{case}");
                assert_eq!(found, explanations, "{case}");
            }
        }

        let kb = loader(&text, None).goal(goal).finish().unwrap();
        let meter = &mut Meter::new(budget);
        let mut verifier = Verifier::new(&kb, over, meter).unwrap();
        let mut verdict = |set: &[_]| verifier.check(&kb.queries[0], set, meter).unwrap();
        for set in explanations.iter().take(3) {
            assert_eq!(verdict(set), Verdict::Explains, "seed {seed}");
            for at in 0..set.len() {
                let less = [&set[..at], &set[at + 1..]].concat();
                assert_eq!(verdict(&less), Verdict::DoesNotEntail, "seed {seed}");
                let Some(&extra) = expected.groups.iter().find(|it| !set.contains(it)) else {
                    continue;
                };
                let more = [&set[..at], &[extra], &set[at..]].concat();
                assert!(matches!(verdict(&more), Verdict::NotMinimal(_)), "seed {seed}");
            }
        }
    }
    assert!(with_several > 100, "the programs are too easy: {with_several}");
}

/// The paths in the programs above are too short to have several runs of backward steps.
#[test]
fn a_lean_cone_has_a_shortest_proof_of_a_path_whose_steps_go_both_ways() {
    let budget = &Budget::default();
    for seed in 0..150 {
        let rng = &mut Rng::with_seed(seed);
        let mut text = format!("{} {} p(X, Y) :- e(X, Y).\n", RULES[seed as usize % 2], RULES[2]);
        text += "both :- p(0, 9), p(8, 2). p(12, 11) :- p(7, 1).\n";
        for from in 0..11 {
            let [a, b] = if rng.bool() { [from, from + 1] } else { [from + 1, from] };
            text += &format!("e({a}, {b}).\n");
        }
        let reasoner = chased(&text, Some(0));
        for goal in ["both", "p(0, 11)", "p(10, 1)", "p(3, 12)"] {
            let atom = reasoner.instances(goal).unwrap()[0];
            let whole = reasoner.cone(atom, Over::Rules, budget).unwrap();
            let lean = reasoner.lean_cone_for_shortest(atom, &mut Meter::new(budget)).unwrap();
            assert!(lean.horn.size() < whole.horn.size());
            let [expected, size] =
                [whole, lean].map(|it| it.shortest_proof(budget).unwrap().size());
            assert_eq!(size, expected, "{goal} in\n{text}");
        }
    }
}

/// Only tables of this size are hashed in groups, and only rounds of this size are batched.
#[test]
fn large_tables_have_the_atoms_of_the_plain_evaluator() {
    const NODES: u32 = 48;
    let (budget, mut large) = (&Budget::default(), BTreeSet::new());
    for seed in 0..24 {
        let text = program(&mut Rng::with_seed(seed), NODES, 150) + RULES[16] + RULES[20];
        let mut plain = loader(&text, None);
        let pairs = || itertools::iproduct!(["p", "q"], 0..NODES, 0..NODES);
        let goals = Vec::from_iter(pairs().map(|(name, a, b)| format!("{name}({a},{b})")));
        goals.iter().for_each(|goal| _ = plain.goal(goal));
        let kb = plain.finish().unwrap();
        let model = WholeModel::new(&kb, &mut Meter::new(budget)).unwrap();
        let entailed = goals.iter().zip(&kb.queries).filter(|(_, query)| model.entails(query));
        let expected = BTreeSet::from_iter(entailed.map(|(goal, _)| goal.clone()));
        let mut atom_counts = BTreeSet::new();
        for most in [Some(usize::MAX), Some(0), Some(3000), None] {
            let reasoner = chased(&text, most);
            let atoms = ["p(X,Y)", "q(X,Y)"].map(|goal| reasoner.instances(goal).unwrap()).concat();
            assert_eq!(texts(&reasoner, atoms), expected, "seed {seed}, {most:?} stored");
            reasoner.replay_atoms(reasoner.graph.atoms(), budget).unwrap();
            atom_counts.insert(reasoner.graph.atom_count());
            large.extend(
                reasoner.graph.tables.iter().filter(|it| it.len() > 1800).map(|it| it.arity()),
            );
        }
        assert_eq!(atom_counts.len(), 1, "seed {seed}");
    }
    assert!(large.contains(&2), "the programs are too easy: {large:?}");
}
