//! The typed API, and the command as a thin layer over it.

#[path = "../common/mod.rs"]
mod common;
mod low_level;
mod requests;
mod sharing;
mod usage;

use kbwhy::Budget;
use kbwhy::api::{Explainer, Input, Outcome, Request};
use kbwhy::render::{Format, Writer};

const PETS: &str = "Prefix(:=<urn:pets#>)
Ontology(
SubClassOf(:Cat ObjectSomeValuesFrom(:keeper :Person))
SubClassOf(ObjectSomeValuesFrom(:keeper :Person) :Owned)
)";

fn open(name: &str, text: &str) -> Explainer {
    Explainer::open(&Input::default().text(name, text), &Budget::default(), |_| ()).unwrap()
}

fn written(explainer: &Explainer, request: &Request, format: Format) -> (Outcome, String) {
    let (writer, mut out) = (Writer::default().format(format), Vec::new());
    let outcome = writer.write(explainer, request, &Budget::default(), &mut out, |_| ());
    (outcome.unwrap(), String::from_utf8(out).unwrap())
}
