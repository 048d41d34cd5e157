//! Lists the entailed facts that match a goal, as data.
//!
//!     cargo run --example query

use kbwhy::api::{Event, Explainer, Input, Item, Query};
use kbwhy::{Budget, Error};

fn main() -> Result<(), Error> {
    let budget = Budget::default();
    let input = Input::default().file("datasets/access.dl");
    let explainer = Explainer::open(&input, &budget, |_| ())?;

    let request = Query::default().goals("in_group(Person, Group)");
    explainer.ask(&request.into(), &budget, |event| {
        if let Event::Item(_, Item::Fact(fact)) = event
            && let Some((_, arguments)) = fact.atom.parts()
        {
            println!("{} is in {}", arguments[0], arguments[1]);
        }
        Ok(())
    })?;
    Ok(())
}
