//! Says in how many of a goal's explanations each statement is.
//!
//!     cargo run --example impact

use kbwhy::api::{Event, Explainer, Impact, Input, Item};
use kbwhy::{Budget, Error};

fn main() -> Result<(), Error> {
    let budget = Budget::default();
    let input = Input::default().file("datasets/access.dl");
    let explainer = Explainer::open(&input, &budget, |_| ())?;

    let request = Impact::default().goals("can_read(dana, payroll)");
    explainer.ask(&request.into(), &budget, |event| {
        match event {
            Event::Item(_, Item::Impact(uses)) => {
                uses.iter().for_each(|(statement, count)| println!("{count}  {}", statement.text()))
            }
            Event::End(_, ending) if !ending.end.is_complete() => {
                println!("These are lower bounds: {:?}", ending.end)
            }
            _ => {}
        }
        Ok(())
    })?;
    Ok(())
}
