//! Finds what is missing for a goal to hold.
//!
//!     cargo run --example why_not

use kbwhy::api::{Event, Explainer, Input, Item, WhyNot};
use kbwhy::{Budget, Error};

fn main() -> Result<(), Error> {
    let budget = Budget::default();
    let input = Input::default().file("datasets/access.dl");
    let explainer = Explainer::open(&input, &budget, |_| ())?;

    let request = WhyNot::default().goals("can_read(omar, wiki)");
    explainer.ask(&request.into(), &budget, |event| {
        if let Event::Item(goal, Item::NearestMiss(miss)) = event {
            println!("{goal}\nNearest miss: {}\n\n{}", miss.summary.text, miss.justification);
        }
        Ok(())
    })?;
    Ok(())
}
