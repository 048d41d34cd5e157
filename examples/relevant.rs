//! Finds the statements that are in some explanation of a goal, and those that are in all.
//!
//!     cargo run --example relevant

use kbwhy::api::{Event, Explainer, Input, Item, Relevant};
use kbwhy::{Budget, Error};

fn main() -> Result<(), Error> {
    let budget = Budget::default();
    let input = Input::default().file("datasets/access.dl");
    let explainer = Explainer::open(&input, &budget, |_| ())?;

    let request = Relevant::default().goals("can_read(dana, payroll)").exact(true);
    explainer.ask(&request.into(), &budget, |event| {
        if let Event::Item(_, Item::Relevant(statements)) = event {
            for (statement, is_in_all) in statements {
                println!("in {}: {}", if is_in_all { "all " } else { "some" }, statement.text());
            }
        }
        Ok(())
    })?;
    Ok(())
}
