//! Proofs and why-not graphs in JSON Lines.

use std::io::{self, Write};

use serde::Serialize;

use super::json::{Mentioned, begin, end, field, value};
use super::{Caveats, Ending, Heading, Narrator};
use crate::budget::{Budget, Stop};
use crate::error::Error;
use crate::kb::Over;
use crate::outline::Role;
use crate::proofs::{Derivation, Line};
use crate::why_not::WhyNot;

#[derive(Serialize)]
struct StepJson<'a> {
    atom: &'a str,
    #[serde(skip_serializing_if = "str::is_empty")]
    sentence: &'a str,
    statement: Option<u32>,
    premises: Vec<&'a str>,
    absent: Vec<&'a str>,
    #[serde(skip_serializing_if = "Vec::is_empty")]
    conditions: Vec<ConditionJson<'a>>,
}

#[derive(Serialize)]
struct ConditionJson<'a> {
    text: &'a str,
    #[serde(skip_serializing_if = "Vec::is_empty")]
    contributors: Vec<&'a str>,
}

#[derive(Serialize)]
struct GraphJson<'a> {
    edges: Vec<EdgeJson<'a>>,
}

#[derive(Serialize)]
struct EdgeJson<'a> {
    from: &'a str,
    to: &'a str,
}

fn graph<'a>(edges: Vec<(&'a str, &'a str)>) -> GraphJson<'a> {
    GraphJson { edges: edges.into_iter().map(|(from, to)| EdgeJson { from, to }).collect() }
}

/// Writes one proof, and gives why expanding its absent atoms ended early, if it did.
pub(super) fn proof(
    out: &mut Vec<u8>,
    narrator: &Narrator,
    derivation: &Derivation,
    mentioned: &mut Mentioned,
    budget: &Budget,
) -> Result<Option<Stop>, Error> {
    let lines = &derivation.0;
    let below =
        |line: &Line| line.premises.iter().map(|&it| &lines[it]).collect::<Vec<_>>().into_iter();
    let steps = lines.iter().filter(|line| line.is_step()).map(|line| StepJson {
        atom: &line.text,
        sentence: &line.sentence,
        statement: line.statement.map(|statement| mentioned.number(statement)),
        premises: below(line).filter(|it| it.is_step()).map(|it| it.text.as_str()).collect(),
        absent: below(line)
            .filter(|it| it.role == Role::Absent)
            .filter_map(|it| it.text.strip_prefix("not "))
            .collect(),
        conditions: below(line)
            .filter(|it| it.role == Role::Condition)
            .map(|it| ConditionJson {
                text: &it.text,
                contributors: below(it).map(|it| it.text.as_str()).collect(),
            })
            .collect(),
    });
    write!(out, "{{\"size\":{}", derivation.size())?;
    field(out, "steps", &steps.collect::<Vec<_>>())?;
    let absences = narrator.absences(derivation, budget)?;
    if let Some((why_not, _)) = &absences
        && let Some(Ok(edges)) = why_not.graphs(&Budget::default()).next()
    {
        field(out, "why_not", &graph(edges))?;
        field(out, "why_not_complete", &why_not.is_complete())?;
    }
    out.push(b'}');
    Ok(absences.and_then(|(_, stopped)| stopped))
}

/// The object of `prove`, written as its proofs are found.
pub(crate) struct Proofs<'a> {
    narrator: &'a Narrator<'a>,
    mentioned: Mentioned,
    any_written: bool,
}

impl<'a> Proofs<'a> {
    pub fn begin(out: &mut Vec<u8>, narrator: &'a Narrator, heading: Heading) -> io::Result<Self> {
        begin(out, heading)?;
        out.extend(b",\"proofs\":[");
        Ok(Self { narrator, mentioned: Mentioned::default(), any_written: false })
    }

    pub fn add(
        &mut self,
        out: &mut Vec<u8>,
        derivation: &Derivation,
        budget: &Budget,
    ) -> Result<Option<Stop>, Error> {
        out.extend(std::mem::replace(&mut self.any_written, true).then_some(b','));
        proof(out, self.narrator, derivation, &mut self.mentioned, budget)
    }

    pub fn end(
        self,
        out: &mut Vec<u8>,
        caveats: Caveats,
        ending: Ending,
        is_greedy: Option<bool>,
    ) -> io::Result<()> {
        out.push(b']');
        self.mentioned.write(out, self.narrator.voice.kb, Over::Both)?;
        field(out, "count", &ending.count)?;
        is_greedy.map_or(Ok(()), |is_greedy| field(out, "greedy", &is_greedy))?;
        end(out, caveats, ending.stopped)
    }
}

/// The object of `why-not`. Gives why its list of graphs may be incomplete.
pub(crate) fn why_not(
    out: &mut Vec<u8>,
    heading: Heading,
    found: Option<&WhyNot>,
    mut stopped: Option<Stop>,
    limit: usize,
    budget: &Budget,
) -> io::Result<Option<Stop>> {
    begin(out, heading)?;
    out.extend(b",\"graphs\":[");
    // After a timeout, one graph of what was found is still worth having.
    let (limit, budget) = if stopped.is_some() { (1, &Budget::default()) } else { (limit, budget) };
    let mut count = 0;
    for edges in found.iter().flat_map(|why_not| why_not.graphs(budget)) {
        match edges.and_then(|edges| if count == limit { Err(Stop::Limit) } else { Ok(edges) }) {
            Ok(edges) => {
                out.extend((count > 0).then_some(b','));
                value(out, &graph(edges))?;
                count += 1;
            }
            Err(stop) => {
                stopped = stopped.or(Some(stop));
                break;
            }
        }
    }
    out.push(b']');
    field(out, "nearest_miss", &found.map_or(Vec::new(), WhyNot::nearest_miss))?;
    field(out, "count", &count)?;
    let is_cut = found.is_some_and(|why_not| !why_not.is_complete());
    let stopped = stopped.or(is_cut.then_some(Stop::Limit));
    end(out, heading.caveats, stopped).map(|()| stopped)
}
