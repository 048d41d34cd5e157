//! Walks the steps of a shortest proof.
//!
//!     cargo run --example prove

use kbwhy::api::{Event, Explainer, Input, Item, Prove};
use kbwhy::{Budget, Error};

fn main() -> Result<(), Error> {
    let budget = Budget::default();
    let input = Input::default().file("datasets/access.dl");
    let explainer = Explainer::open(&input, &budget, |_| ())?;

    let request = Prove::default().goals("can_read(dana, payroll)");
    explainer.ask(&request.into(), &budget, |event| {
        if let Event::Item(_, Item::Proof(proof)) = event {
            for step in proof.steps() {
                let premises: Vec<_> = step.children().map(|premise| premise.text()).collect();
                let rule = step.statement().and_then(|statement| statement.label());
                println!("{} from {premises:?} by {}", step.text(), rule.unwrap_or("a fact"));
            }
            println!("size {}", proof.size());
        }
        Ok(())
    })?;
    Ok(())
}
