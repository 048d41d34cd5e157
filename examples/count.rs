//! Counts the explanations of each instance of a goal, without listing them.
//!
//!     cargo run --example count

use kbwhy::api::{Count, Event, Explainer, Input, Item};
use kbwhy::{Budget, Error};

fn main() -> Result<(), Error> {
    let budget = Budget::default();
    let input = Input::default().file("datasets/access.dl");
    let explainer = Explainer::open(&input, &budget, |_| ())?;

    let request = Count::default().goals("can_read(dana, Document)");
    explainer.ask(&request.into(), &budget, |event| {
        match event {
            Event::Item(goal, Item::Count(count)) => println!("{}: {count}", goal.text),
            Event::End(_, ending) if !ending.end.is_complete() => {
                println!("  or more: {:?}", ending.end)
            }
            _ => {}
        }
        Ok(())
    })?;
    Ok(())
}
