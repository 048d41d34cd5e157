//! Lists the stable models of an answer set program.
//!
//!     cargo run --example models

use kbwhy::api::{Event, Explainer, Input, Item, Models};
use kbwhy::{Budget, Error};

fn main() -> Result<(), Error> {
    let budget = Budget::default();
    let input = Input::default().file("datasets/disjunction.lp");
    let explainer = Explainer::read(&input, &budget, |_| ())?;

    let request = Models::default();
    explainer.ask(&request.into(), &budget, |event| {
        match event {
            Event::Item(_, Item::Model(model)) => {
                println!("{}: {}", model.number, model.atoms.join(" "))
            }
            Event::End(_, ending) => println!("{} in all; {:?}", ending.count, ending.end),
            _ => {}
        }
        Ok(())
    })?;
    Ok(())
}
