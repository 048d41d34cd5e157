//! Lists the minimal sets of facts whose removal stops a constraint from being violated.
//!
//!     cargo run --example repair

use kbwhy::api::{Event, Explainer, Input, Item, Repair};
use kbwhy::{Budget, Error, Over};

fn main() -> Result<(), Error> {
    let budget = Budget::default();
    let input = Input::default().file("datasets/access.dl");
    let explainer = Explainer::open(&input, &budget, |_| ())?;

    let request = Repair::default().goals("false").over(Over::Facts);
    explainer.ask(&request.into(), &budget, |event| {
        match event {
            Event::Item(_, Item::Set(set)) => {
                let facts: Vec<_> = set.statements().map(|fact| fact.text()).collect();
                println!("remove {}", facts.join(" and "));
            }
            Event::End(_, ending) => println!("{} in all; {:?}", ending.count, ending.end),
            _ => {}
        }
        Ok(())
    })?;
    Ok(())
}
