//! Answers a query of an s(CASP) program top-down, with its constraints and its justification.
//!
//!     cargo run --example solve

use kbwhy::api::{Event, Explainer, Input, Item, Solve};
use kbwhy::{Budget, Error};

fn main() -> Result<(), Error> {
    let budget = Budget::default();
    let input = Input::default().file("datasets/opera.pl").is_scasp(true);
    let explainer = Explainer::open(&input, &budget, |_| ())?;

    let request = Solve::default().goals("opera(Day)");
    explainer.ask(&request.into(), &budget, |event| {
        match event {
            Event::Item(_, Item::Answer(answer)) => {
                answer.bindings.iter().for_each(|(name, value)| println!("{name} = {value}"));
                answer.constraints.iter().for_each(|constraint| println!("{}", constraint.text));
                answer.tree.iter().for_each(|tree| println!("\n{tree}"));
            }
            Event::End(_, ending) => println!("{} in all; {:?}", ending.count, ending.end),
            _ => {}
        }
        Ok(())
    })?;
    Ok(())
}
