//! Finds what is wrong with an ontology, as `kbwhy check` does.
//!
//!     cargo run --example audit

use kbwhy::api::{Audit, Event, Explainer, Goal, Input, Item};
use kbwhy::{Budget, Error};

fn main() -> Result<(), Error> {
    let budget = Budget::default();
    let input = Input::default().file("datasets/ontologies/vehicles.obo");
    let explainer = Explainer::read(&input, &budget, |_| ())?;

    explainer.ask(&Audit::default().into(), &budget, |event| {
        match event {
            Event::Begin(Goal { finding: Some(finding), .. }) => println!("{finding}"),
            Event::Item(_, Item::Set(set)) => {
                set.statements().for_each(|statement| println!("  {}", statement.text()))
            }
            Event::Audited(audited) => println!("Checked {} classes.", audited.classes),
            _ => {}
        }
        Ok(())
    })?;
    Ok(())
}
