//! A loaded knowledge base that answers requests.

use std::collections::BTreeSet;
use std::fmt;
use std::io::Write;

use super::{
    Answerer, Done, Driver, Event, Explain, Extent, Goals, Input, Kind, Loaded, Note, Outcome,
    Question, Request, Run, SetKind,
};
use crate::text::printable;
use crate::{Budget, Diagnostic, Error, KnowledgeBase, Reasoner, Result};

/// A knowledge base that answers [`Request`]s. Any number of threads can ask it at once, and no
/// request changes it.
pub struct Explainer {
    input: Input,
    pub(super) loaded: Loaded,
}

impl Explainer {
    /// Reads the input and does the whole static step, once for all the requests to come.
    ///
    /// `observe` gets the warnings and the progress.
    ///
    /// # Errors
    /// If a file is missing or malformed, the rules are not stratified, or the budget runs out.
    pub fn open(input: &Input, budget: &Budget, mut observe: impl FnMut(Note)) -> Result<Self> {
        Self::read(input, budget, &mut observe)?.chased(budget, observe)
    }

    /// Only reads the input. Each request then does as much of the static step as its goals need,
    /// which for one request with a few goals is often far less than the whole.
    ///
    /// # Errors
    /// If a file is missing or malformed, or the budget runs out.
    pub fn read(input: &Input, budget: &Budget, observe: impl FnMut(Note)) -> Result<Self> {
        let loaded = Run::new(input, budget, &mut observer(observe)).read()?;
        Ok(Self { input: input.clone().documents([]).background([]), loaded })
    }

    pub(super) fn chased(mut self, budget: &Budget, observe: impl FnMut(Note)) -> Result<Self> {
        if let Loaded::Read(_) = self.loaded {
            let mut driver = observer(observe);
            let mut run = Run::new(&self.input, budget, &mut driver);
            let reasoner = run.reason(&self.loaded, &Goals::default(), Extent::Whole)?.reasoner;
            run.report_opened();
            self.loaded = Loaded::Chased(reasoner);
        }
        Ok(self)
    }

    /// The rules and facts, unless they are an s(CASP) program.
    pub fn knowledge_base(&self) -> Option<&KnowledgeBase> {
        self.loaded.kb().ok()
    }

    /// Whether the input is an answer set program.
    pub fn is_asp(&self) -> bool {
        self.knowledge_base().is_some_and(|kb| kb.asp.is_some())
    }

    /// The predicates and the labels, in order, as a goal would have them. A predicate that has
    /// arguments ends in `(`.
    pub fn names(&self) -> Vec<String> {
        let Some(kb) = self.knowledge_base() else { return Vec::new() };
        let visible =
            kb.predicates.iter().filter(|&predicate| !kb.predicates.is_auxiliary(predicate));
        let predicates = visible.map(|predicate| {
            let mut name = String::new();
            kb.prefixes.push_constant(&mut name, &kb.predicates.name(predicate), true);
            name + if kb.predicates.arity(predicate) > 0 { "(" } else { "" }
        });
        let entities =
            kb.vocabulary.entries().map(|(iri, ..)| printable(&kb.manchester(iri)).into_owned());
        BTreeSet::from_iter(predicates.chain(entities)).into_iter().collect()
    }

    /// Writes a snapshot of the static step, which an [`Input`] can name in place of its sources.
    ///
    /// # Errors
    /// If `out` fails, the input is an answer set program or an s(CASP) program, or it was only
    /// [`read`](Self::read).
    pub fn save(&self, out: impl Write) -> Result {
        match &self.loaded {
            Loaded::Chased(reasoner) => Ok(reasoner.save(out)?),
            _ => Err(Diagnostic::new("only `Explainer::open` has a static step to save").into()),
        }
    }

    /// Answers a request, and calls `sink` on this thread with each event as it comes.
    ///
    /// `budget` bounds the whole request. To end it sooner, let `sink` return an error, such as
    /// `Stop::Interrupt.into()`.
    ///
    /// # Errors
    /// If a goal is malformed, the request does not apply to this input, the budget runs out before
    /// the first list, a result fails its replay, or `sink` fails.
    pub fn ask(
        &self,
        request: &Request,
        budget: &Budget,
        sink: impl FnMut(Event) -> Result,
    ) -> Result<Outcome> {
        let mut driver = InOrder { sink, failure: None };
        let outcome = self.drive(request, budget, &mut driver);
        driver.failure.map_or(outcome, Err)
    }

    pub(crate) fn drive(
        &self,
        request: &Request,
        budget: &Budget,
        driver: &mut dyn Driver,
    ) -> Result<Outcome> {
        let (mut run, loaded) = (Run::new(&self.input, budget, driver), &self.loaded);
        let cones = |goals: &Goals, over, solver, unpruned| {
            Explain::default().goals(goals.clone()).over(over).solver(solver).unpruned(unpruned)
        };
        match request {
            Request::Explain(it) => run.sets(loaded, Question::Sets(SetKind::Explanation), it),
            Request::Repair(it) => {
                let options = cones(&it.goals, it.over, it.solver, it.unpruned).limit(it.limit);
                run.sets(loaded, Question::Sets(SetKind::Repair), &options)
            }
            Request::Count(it) => {
                let options = cones(&it.goals, it.over, it.solver, it.unpruned);
                run.sets(loaded, Question::Count, &options)
            }
            Request::Relevant(it) => {
                let options = cones(&it.goals, it.over, it.solver, it.unpruned);
                run.sets(loaded, Question::Relevant { exact: it.exact }, &options)
            }
            Request::Impact(it) => run.sets(
                loaded,
                Question::Impact,
                &cones(&it.goals, it.over, it.solver, it.unpruned),
            ),
            Request::Audit(it) => run.audit(loaded, it),
            Request::Diff(it) => run.diff(loaded, it),
            Request::Prove(it) => run.prove(loaded, it),
            Request::WhyNot(it) => run.why_not(loaded, it),
            Request::Query(it) => run.query(loaded, it),
            Request::Models(it) => run.models(loaded, it),
            Request::Solve(it) => run.solve(loaded, it),
            Request::Verify(it) => run.verify(loaded, it),
            Request::Translate(it) => run.translate(loaded, it),
            Request::Export(it) => run.export(loaded, it),
        }?;
        Ok(run.outcome)
    }
}

impl From<Reasoner> for Explainer {
    fn from(reasoner: Reasoner) -> Self {
        Self { input: Input::default(), loaded: Loaded::Chased(reasoner) }
    }
}

impl fmt::Debug for Explainer {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Explainer").finish_non_exhaustive()
    }
}

/// Gives all events to one sink, a list after another.
struct InOrder<S> {
    sink: S,
    /// What the sink said to a note. It ends the request before the next list.
    failure: Option<Error>,
}

fn observer(mut observe: impl FnMut(Note)) -> impl Driver {
    let sink = move |event: Event| {
        if let Event::Note(note) = event {
            observe(note);
        }
        Ok(())
    };
    InOrder { sink, failure: None }
}

impl<S: FnMut(Event) -> Result> Driver for InOrder<S> {
    fn note(&mut self, note: Note) {
        self.failure = self.event(Event::Note(note)).err();
    }

    fn event(&mut self, event: Event) -> Result {
        self.failure.take().map_or_else(|| (self.sink)(event), Err)
    }

    fn lists(&mut self, _: Kind, count: usize, budget: &Budget, answer: &Answerer) -> Done {
        let (mut started, mut outcome) = (0, Outcome::Answered);
        while started < count && budget.expiry().is_none() {
            outcome = outcome.max(answer(started, budget, &mut |event| self.event(event))?);
            self.event(Event::Note(Note::Answered))?;
            started += 1;
        }
        Ok((started, outcome))
    }
}
