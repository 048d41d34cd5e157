//! `Reasoner` and `Cone` agree with the requests that are built on them.

use std::collections::BTreeSet;

use fastrand::Rng;
use kbwhy::api::{Event, Explain, Explainer, Item, Limit, Proofs, Prove};
use kbwhy::{Budget, Error, Loader, Proof, Reasoner, Search, Stop};

use crate::PETS;
use crate::common::cone;

fn reasoner(name: &str, text: &str) -> Result<Reasoner, Error> {
    Reasoner::new(Loader::new().max_depth(2).text(name, text)?.finish()?, &Budget::default())
}

#[test]
fn sets_are_refused_where_a_disjunction_would_support_two_atoms() {
    let reasoner =
        reasoner("p.lp", "tea ; cake. tea :- cake. cake :- tea. party :- tea, cake.").unwrap();
    let (cone, search, budget) = (cone(&reasoner, "party"), Search::default(), Budget::default());
    assert_eq!(Vec::from_iter(cone.explanations(&search)), [Err(Stop::Unsupported)]);
    assert_eq!(Vec::from_iter(cone.repairs(&search)), [Err(Stop::Unsupported)]);
    assert_eq!(
        [cone.count(&search).stopped, cone.relevance(&search).stopped],
        [Some(Stop::Unsupported); 2]
    );
    assert_eq!((cone.proofs(&budget).count(), cone.different_proofs(&budget).count()), (2, 2));
    assert_eq!(cone.shortest_proof(&budget).unwrap().size(), 4u8.into());

    let asked =
        Explainer::from(reasoner)
            .ask(&Explain::default().goals("party").into(), &budget, |_| Ok(()));
    assert!(matches!(asked, Err(Error::Input(it)) if it.place() == Some(("p.lp", 1))));
}

/// Each step as its atom and its statement.
fn steps(proof: &Proof) -> BTreeSet<String> {
    proof
        .steps()
        .map(|step| format!("{} {:?}", step.text(), step.statement().unwrap().id()))
        .collect()
}

/// A request searches the model's support graphs, with no use of the cone.
#[test]
fn the_proofs_of_a_cone_are_the_support_graphs_of_random_disjunctive_programs() {
    let (budget, mut contested) = (Budget::default(), 0);
    for seed in 0..400 {
        let mut rng = Rng::with_seed(seed);
        let mut atom = || rng.choice(["a", "b", "c", "d"]).unwrap();
        let rules: Vec<_> = (0..3).map(|_| format!("{} :- {}.", atom(), atom())).collect();
        let program = format!(
            "a ; b. c ; {} :- {}. b :- a. a :- b. {} g :- {}, {}.",
            atom(),
            atom(),
            rules.join(" "),
            atom(),
            atom()
        );
        let reasoner = reasoner("p.lp", &program).unwrap();
        if reasoner.instances("g").unwrap().is_empty() {
            continue;
        }
        let cone = cone(&reasoner, "g");
        contested += usize::from(cone.count(&Search::default()).stopped.is_some());
        let proofs =
            Vec::from_iter(cone.proofs(&budget).map(|it| reasoner.proof(&it.unwrap()).unwrap()));
        let shortest = cone.shortest_proof(&budget).unwrap().size();
        assert_eq!(proofs.iter().map(Proof::size).min(), Some(shortest), "{program}");
        assert_eq!(cone.different_proofs(&budget).count(), proofs.len(), "{program}");

        let (request, mut graphs) =
            (Prove::default().goals("g").proofs(Proofs::Every).limit(Limit::All), BTreeSet::new());
        let sink = |event: Event| {
            if let Event::Item(_, Item::Proof(proof)) = event {
                graphs.insert(steps(&proof));
            }
            Ok(())
        };
        Explainer::from(reasoner).ask(&request.into(), &budget, sink).unwrap();
        assert_eq!(BTreeSet::from_iter(proofs.iter().map(steps)), graphs, "{program}");
    }
    assert!(contested > 50, "the programs are too easy: {contested}");
}

#[test]
fn proofs_end_with_the_depth_limit() {
    let reasoner =
        reasoner("p.dl", "tick(zero). tick(next(X)) :- tick(X). running :- tick(_).").unwrap();
    let (cone, budget) = (cone(&reasoner, "running"), Budget::default());
    let ends = [cone.proofs(&budget).last(), cone.different_proofs(&budget).last()];
    assert_eq!(ends.map(|last| last.unwrap().err()), [Some(Stop::Limit); 2]);
}

#[test]
fn a_reasoner_reads_axioms_as_goals_and_proves_them_in_axioms() {
    let (pets, budget) = (reasoner("pets.ofn", PETS).unwrap(), Budget::default());
    let goal = pets.instances("Cat SubClassOf Owned").unwrap();
    assert_eq!(
        (&goal, &goal),
        (&pets.derived(), &pets.instances(&pets.atom_text(goal[0])).unwrap())
    );
    assert_eq!(pets.instances("Owned SubClassOf Cat").unwrap(), []);
    assert!(pets.why_not("Person SubClassOf Cat", &budget).unwrap().is_some());
    assert!(pets.why_not("Cat SubClassOf keeper some Person", &budget).unwrap().is_none());

    let proof =
        pets.proof(&cone(&pets, "Cat SubClassOf Owned").shortest_proof(&budget).unwrap()).unwrap();
    assert_eq!(proof.size(), 3u8.into());
    let tree = "Cat SubClassOf Owned\n├─ Cat SubClassOf keeper some Person  axiom\n└─ keeper some Person SubClassOf Owned  axiom\n";
    assert_eq!(proof.justification.to_string(), tree);
}

/// An atom of the graph that lacks some of its edges would give too few explanations.
#[test]
fn an_entailed_axiom_that_the_graph_lacks_is_an_error_unless_the_loader_had_it() {
    let text = "Prefix(:=<urn:x#>) Ontology(SubClassOf(:A :B) SubClassOf(:A owl:Nothing) DataPropertyAssertion(:age :ann \"7\"))";
    let plain = reasoner("o.ofn", text).unwrap();
    assert!(matches!(plain.instances("A SubClassOf B"), Err(Error::Input(_))));
    for atom in plain.derived() {
        assert_eq!(plain.instances(&plain.atom_text(atom)).unwrap(), [atom]);
    }
    let kb = Loader::new().goal("A SubClassOf B").text("o.ofn", text).unwrap().finish().unwrap();
    let given = Reasoner::new(kb, &Budget::default()).unwrap();
    assert_eq!(cone(&given, "A SubClassOf B").explanations(&Search::default()).count(), 2);
}
