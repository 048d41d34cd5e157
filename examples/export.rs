//! Writes a goal's group-SAT formula as GCNF, for another MUS tool.
//!
//!     cargo run --example export

use kbwhy::api::{Explainer, Export, Input};
use kbwhy::render::Writer;
use kbwhy::{Budget, Error};

fn main() -> Result<(), Error> {
    let budget = Budget::default();
    let input = Input::default().file("datasets/access.dl");
    let explainer = Explainer::read(&input, &budget, |_| ())?;

    let request = Export::default().goals("can_read(dana, payroll)");
    Writer::default().write(&explainer, &request.into(), &budget, std::io::stdout(), |_| ())?;
    Ok(())
}
