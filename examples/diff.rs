//! Says what an edit gains and loses, and which edited statements are the cause.
//!
//!     cargo run --example diff

use kbwhy::api::{Diff, Event, Explainer, Goal, Input};
use kbwhy::{Budget, Error};

const RULES: &str = "path(X, Y) :- edge(X, Y). path(X, Z) :- path(X, Y), edge(Y, Z).";

fn main() -> Result<(), Error> {
    let budget = Budget::default();
    let version = |facts| Input::default().text("rules.dl", RULES).text("facts.dl", facts);
    let explainer = Explainer::read(&version("edge(a, b). edge(b, c)."), &budget, |_| ())?;

    let request = Diff::default().old(version("edge(a, b).")).all(true);
    explainer.ask(&request.into(), &budget, |event| {
        if let Event::Begin(Goal { change: Some(change), label, .. }) = event {
            println!("{} {label}", if change.is_gained { "gained" } else { "lost" });
            change.entry.edits.iter().for_each(|edit| println!("  by {}", edit.statement.text()));
        }
        Ok(())
    })?;
    Ok(())
}
