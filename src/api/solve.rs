//! Top-down answers to the queries of an s(CASP) program.

use std::time::Instant;

use super::{Break, End, Goal, Goals, Item, Kind, List, Loaded, Run, Solve, Subject};
use crate::scasp::{Detail, Incomplete, Options, Program, Query};
use crate::{Advice, Diagnostic, Error, Result};

const DEFAULT_CALL_DEPTH: u32 = 10_000;

impl From<Incomplete> for Break {
    fn from(reason: Incomplete) -> Self {
        match reason {
            Incomplete::Stopped(stop) => End::Stopped(stop).into(),
            Incomplete::TooDeep(place) => End::CallDepth(place).into(),
            Incomplete::MayMissAnswers(place) => End::MayMissAnswers(place).into(),
            Incomplete::Unsupported(place) => End::Unsupported(place).into(),
            Incomplete::Internal(fault) => Error::Internal(fault).into(),
        }
    }
}

impl Run<'_> {
    pub fn solve(&mut self, loaded: &Loaded, request: &Solve) -> Result {
        let Loaded::Scasp(program) = loaded else {
            let error = Diagnostic::new("only an s(CASP) program can be solved top-down");
            return Err(error.with_hint("read the input with `is_scasp`").into());
        };
        let (mut program, templates) = (program.overlay(), self.templates(&request.sentences)?);
        let queries = self.scasp_queries(&mut program, &request.goals);
        self.warn(&mut program.warnings);
        let (queries, lexicon) = (queries?, templates.map(|templates| program.lexicon(templates)));
        let Solve { level, negations, .. } = *request;
        let detail = Detail { level, negations, templated: request.sentences.are_wanted() };
        let options = Options {
            max_depth: self.input.max_depth.unwrap_or(DEFAULT_CALL_DEPTH) as usize,
            detail: (!request.without_trees).then_some(detail),
            lexicon: lexicon.as_ref(),
            needs_texts: !self.driver.needs().only_sentences,
        };
        let limit = request.limit.or_ten();
        self.lists(Kind::Answers, queries.len(), &|number, budget, sink| {
            let budget = &budget.within(request.goals.timeout);
            let (query, started) = (&queries[number], Instant::now());
            let goal = Goal::plain(&query.text, Subject::Query, budget);
            let (mut list, mut answers) =
                (List::begin(sink, &goal)?, program.solve(query, options, budget));
            // The search for one more answer may never end, so none is sought past the limit.
            let found = (0..).map_while(|position| match answers.is_exhausted() {
                true => None,
                false if Some(position) == limit => Some(Err(End::ResultLimit.into())),
                false => answers.next().map(|answer| answer.map_err(Break::from)),
            });
            list.take(limit, found, |list, answer| list.give(Item::Answer(answer)))?;
            let is_denied = list.is_open() && list.ending.count == 0;
            if answers.omits_non_numbers && !is_denied {
                list.cut(End::OnlyNumbers);
            }
            list.measured("solve", started, "answer")?;
            list.end(!is_denied)
        })
    }

    fn scasp_queries(&mut self, program: &mut Program, goals: &Goals) -> Result<Vec<Query>> {
        if goals.has_sweep() {
            let error = Diagnostic::new("solve derives no facts ahead of a query");
            return Err(error.with_advice(Advice::NameQuery).into());
        }
        let mut queries = if goals.is_given() { Vec::new() } else { program.queries().to_vec() };
        self.each_text(goals, |source, text| {
            queries.push(program.query(source, text)?);
            Ok(())
        })?;
        if queries.is_empty() {
            return Err(Diagnostic::new("there is no query").with_advice(Advice::NameQuery).into());
        }
        queries.iter().try_for_each(|query| program.check(query))?;
        Ok((0..).zip(queries).filter(|(at, _)| goals.keeps(*at)).map(|(_, query)| query).collect())
    }
}
