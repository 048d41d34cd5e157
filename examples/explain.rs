//! Lists every justification of a subsumption in an ontology, each with its derivation.
//!
//!     cargo run --example explain

use kbwhy::api::{Event, Explain, Explainer, Input, Item, Limit};
use kbwhy::{Budget, Error};

fn main() -> Result<(), Error> {
    let budget = Budget::default();
    let input = Input::default().file("datasets/ontologies/heart.ofn");
    let explainer = Explainer::open(&input, &budget, |_| ())?;

    let request =
        Explain::default().goals("'mitral stenosis' SubClassOf 'heart disease'").limit(Limit::All);
    explainer.ask(&request.into(), &budget, |event| {
        match event {
            Event::Begin(goal) => println!("{goal}"),
            Event::Item(_, Item::Set(set)) => {
                println!();
                for axiom in set.statements() {
                    println!("{}:{}: {}", axiom.file(), axiom.line(), axiom.text());
                }
                if let Some(proof) = set.proof()? {
                    println!("{}", proof.justification);
                }
            }
            Event::End(_, ending) => println!("{} in all; {:?}", ending.count, ending.end),
            _ => {}
        }
        Ok(())
    })?;
    Ok(())
}
