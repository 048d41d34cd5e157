//! Writes a Soufflé program in the native language.
//!
//!     cargo run --example translate

use kbwhy::api::{Explainer, Input, Translate};
use kbwhy::render::Writer;
use kbwhy::{Budget, Error};

fn main() -> Result<(), Error> {
    let budget = Budget::default();
    let input = Input::default().file("datasets/souffle/roads.dl");
    let explainer = Explainer::read(&input, &budget, |_| ())?;

    let request = Translate::default();
    Writer::default().write(&explainer, &request.into(), &budget, std::io::stdout(), |_| ())?;
    Ok(())
}
