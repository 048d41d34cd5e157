//! Reads the JSON of a result.

use std::collections::BTreeSet;

use serde_json::Value;

pub const SEEDS: u64 = 300;

pub fn text(value: &Value) -> String {
    value.as_str().unwrap().to_owned()
}

pub fn number(value: &Value) -> usize {
    value.as_u64().unwrap() as usize
}

/// The statements that a list of indexes stands for, each by its line, counted from 0.
pub fn lines(result: &Value, indexes: &Value) -> BTreeSet<usize> {
    let line = |index| number(&result["statements"][number(index)]["line"]) - 1;
    indexes.as_array().unwrap().iter().map(line).collect()
}

/// Those of the first explanation.
pub fn explanation(result: &Value) -> BTreeSet<usize> {
    lines(result, &result["explanations"][0])
}

/// Each result's goal, with the text of one other field.
pub fn goals_with(results: &[Value], field: &str) -> BTreeSet<(String, String)> {
    results.iter().map(|result| (text(&result["goal"]), text(&result[field]))).collect()
}

pub fn ontology(axioms: &str) -> String {
    format!("Prefix(:=<e:>) Ontology({axioms})")
}
