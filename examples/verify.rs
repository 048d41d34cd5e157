//! Writes explanations as JSON Lines, and has the independent verifier check them.
//!
//!     cargo run --example verify

use kbwhy::api::{Document, Event, Explain, Explainer, Input, Item, Verify};
use kbwhy::render::{Format, Writer};
use kbwhy::{Budget, Error};

fn main() -> Result<(), Error> {
    let budget = Budget::default();
    let input = Input::default().file("datasets/access.dl");
    let explainer = Explainer::open(&input, &budget, |_| ())?;

    let (explain, mut result) = (Explain::default().into(), Vec::new());
    Writer::default().format(Format::Jsonl).write(
        &explainer,
        &explain,
        &budget,
        &mut result,
        |_| (),
    )?;
    let result = Document::Text("result.jsonl".into(), String::from_utf8_lossy(&result).into());

    let request = Verify::default().against(result);
    explainer.ask(&request.into(), &budget, |event| {
        if let Event::Item(goal, Item::Check(check)) = event {
            println!("{}: {} sets checked, {} wrong", goal.text, check.checked, check.faults.len());
        }
        Ok(())
    })?;
    Ok(())
}
