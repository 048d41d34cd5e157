//! Answers a request in a format: picks the view of each list, and writes what stands around them.

use std::io::Write;
use std::sync::{Mutex, OnceLock};

use super::batch::{self, Outlet, Slot};
use super::closing::closing;
use super::format::Format;
use super::markdown::Impact;
use super::style::{Palette, Style};
use super::text::Tally;
use super::{csv, html, json, markdown, report, text};
use crate::api::{
    Answerer, Caveats, Done, Driver, End, Ending, Event, Explainer, Goal, Kind, Needs, Note,
    Outcome, Request, Subject, Sweep, Unsatisfiable,
};
use crate::options::options;
use crate::sync::lock;
use crate::text::with_commas;
use crate::{Advice, Budget, Diagnostic, Level, Phrasebook, Result};

options! {
    /// Writes the answer to a request in a [`Format`].
    struct Writer {
        /// The form of the answer.
        format: Format,
        /// How much of each justification people are shown. JSON has all of it.
        level: Level,
        /// Whether text has colours, as a terminal's escape codes.
        colour: bool,
        /// Whether each explanation in JSON has its proof.
        proofs: bool,
        /// The words for the advice in closing lines. The default is the library's own.
        phrasebook: Option<Phrasebook>,
    }
}

impl Writer {
    /// Answers the goals in parallel on rayon's threads, and writes their lists to `out` in order,
    /// each result as it is found. `observe` gets the warnings, the progress, and the remarks that
    /// have no place in the format.
    ///
    /// # Errors
    /// As for [`Explainer::ask`], and if the request has no such format or `out` fails.
    pub fn write(
        &self,
        explainer: &Explainer,
        request: &Request,
        budget: &Budget,
        mut out: impl Write + Send,
        mut observe: impl FnMut(Note) + Send,
    ) -> Result<Outcome> {
        self.format.require(request.name(), Format::of(request))?;
        let (human, palette) =
            (request.has_sentences(), Palette::new(self.colour && self.format == Format::Text));
        let style = Style { palette, human, level: self.level, phrasebook: self.phrasebook };
        let outlet = Outlet { out: &mut out, observe: &mut observe };
        let mut page = Page { writer: self, request, style, outlet, kind: Kind::Text };
        let outcome = explainer.drive(request, budget, &mut page)?;
        Ok(out.flush().map(|()| outcome)?)
    }
}

/// One request on its way to the output.
struct Page<'a> {
    writer: &'a Writer,
    request: &'a Request,
    style: Style,
    outlet: Outlet<'a>,
    /// That of the lists, once they are known.
    kind: Kind,
}

type View<'a> = Box<dyn FnMut(&mut Slot, Event) -> Result + 'a>;

impl Driver for Page<'_> {
    fn needs(&self) -> Needs {
        let format = self.writer.format;
        Needs {
            sentences: format == Format::Html,
            backdrop: matches!(format, Format::Svg | Format::Html)
                && self.style.level != Level::Short,
            only_sentences: matches!(format, Format::Text | Format::Markdown),
            only_nearest_miss: format != Format::Jsonl,
        }
    }

    fn note(&mut self, note: Note) {
        (self.outlet.observe)(note);
    }

    fn event(&mut self, event: Event) -> Result {
        let Event::Swept(sweep, total, caveats) = event else { return Ok(()) };
        let (name, proviso) = (self.name(sweep), caveats.proviso("in"));
        let remark = match (total, sweep) {
            (_, Sweep::Deepest(0)) => "There is no goal to answer.".to_owned(),
            (0, Sweep::Unsatisfiable(_)) => format!("No class is unsatisfiable{proviso}."),
            (0, _) => format!("No fact is derived{proviso}."),
            _ if caveats.is_empty() => return Ok(()),
            _ => format!("{name} found {}{proviso}; there may be more.", with_commas(total)),
        };
        if total == 0 && sweep != Sweep::Deepest(0) && !caveats.is_empty() {
            self.write_empty_sweep(&name, caveats)?;
        }
        self.outlet.out.flush()?;
        self.note(Note::Remark(&remark));
        Ok(())
    }

    fn lists(&mut self, kind: Kind, count: usize, budget: &Budget, answer: &Answerer) -> Done {
        let Writer { format, proofs, .. } = *self.writer;
        self.kind = kind;
        self.style.human &= !matches!(kind, Kind::Trees { .. } | Kind::Conflicts(_));
        match (format, kind) {
            (_, Kind::Conflicts(_)) => format
                .require("a list of conflicts", &[Format::Text, Format::Jsonl, Format::Markdown])?,
            (Format::Svg, _) if count != 1 => {
                let error =
                    Diagnostic::new(format!("a picture shows one goal, but there are {count}"));
                return Err(error.with_advice(Advice::NameOneGoal).into());
            }
            (Format::Html, _) => html::begin(self.outlet.out, self.style.human)?,
            (Format::Csv, _) => csv::header(self.outlet.out, kind)?,
            _ => {}
        }
        let (style, impact, tally) = (&self.style, Impact::default(), Mutex::<Tally>::default());
        // Lists with links have no room for sentences, levels or the reasons for absent atoms.
        let has_negations = matches!(self.request, Request::Explain(it) if it.negations);
        let is_linked = format == Format::Markdown
            && matches!(kind, Kind::Sets { .. })
            && !style.human
            && !has_negations
            && style.level == Level::Mid;
        let has_findings = matches!(
            kind,
            Kind::Sets { .. }
                | Kind::Conflicts(_)
                | Kind::Proofs(_)
                | Kind::WhyNot(_)
                | Kind::Graphs
                | Kind::Answers
        );
        let is_spaced = matches!(format, Format::Text | Format::Markdown)
            && !is_linked
            && (has_findings || matches!(kind, Kind::Relevant { .. }));
        let view = || -> View {
            match format {
                Format::Jsonl => {
                    let mut view = json::View::new(kind, proofs);
                    Box::new(move |slot, event| view.event(&mut slot.buffer, event))
                }
                Format::Csv => Box::new(csv::view(kind)),
                Format::Text if !has_findings => Box::new(text::view(kind, style, &tally)),
                _ if is_linked => Box::new(markdown::view(kind, style, &impact)),
                _ => Box::new(report::view(kind, format, style)),
            }
        };
        let proviso = OnceLock::new();
        // These lists have notes among their lines, which must come in order.
        let is_parallel =
            !matches!(kind, Kind::Facts { .. } | Kind::Answers | Kind::Models { .. } | Kind::Text);
        let done =
            batch::run(&mut self.outlet, count, is_parallel, budget, |number, budget, slot| {
                slot.buffer.extend((is_spaced && number > 0).then_some(b'\n'));
                let mut view = view();
                answer(number, budget, &mut |event| match event {
                    Event::Note(note) => Ok(slot.note(note)?),
                    Event::End(goal, ending) => {
                        if !goal.caveats.is_empty() {
                            proviso.get_or_init(|| goal.caveats.proviso("in"));
                        }
                        view(slot, event)?;
                        write_notes(slot, kind, format, goal, ending, style)
                    }
                    // A heading waits for the first result, so that nothing is written of a goal whose
                    // result fails its replay. A top-down search is too likely to take long for that.
                    Event::Begin(_) if !matches!(kind, Kind::Answers) => view(slot, event),
                    event => view(slot, event).and_then(|()| Ok(slot.send()?)),
                })
            })?;
        let out = &mut *self.outlet.out;
        match (format, kind, proviso.get()) {
            (Format::Html, ..) => html::end(out)?,
            (Format::Text, Kind::Checks, _) => writeln!(out, "{}", lock(&tally).closing(count))?,
            // A table has no closing line of its own, unless a sweep gives it one.
            (Format::Csv, _, Some(proviso))
                if !self.request.goals().is_some_and(|it| it.has_sweep()) =>
            {
                out.flush()?;
                self.note(Note::Remark(&format!("These are the results{proviso}.")));
            }
            _ => impact.write(out)?,
        }
        Ok(done)
    }
}

impl Page<'_> {
    fn name(&self, sweep: Sweep) -> String {
        match sweep {
            Sweep::All => self.style.advise(Advice::SweepAll).to_owned(),
            Sweep::Deepest(count) => format!("{} {count}", self.style.advise(Advice::SweepDeepest)),
            Sweep::Unsatisfiable(which) => {
                let which = if which == Unsatisfiable::Root { "root" } else { "all" };
                format!("{} {which}", self.style.advise(Advice::SweepUnsatisfiable))
            }
        }
    }

    /// Without an object, a program that reads JSON would take the silence for an all-clear.
    fn write_empty_sweep(&mut self, name: &str, caveats: Caveats) -> Result {
        if self.writer.format != Format::Jsonl
            || !self.request.goals().is_some_and(|it| it.keeps(0))
        {
            return Ok(());
        }
        let (budget, mut object) = (Budget::default(), Vec::new());
        let goal = Goal::new(name, Subject::Input, caveats, &budget);
        let (mut view, ending) = (
            json::View::new(self.kind, false),
            Ending { end: End::of(caveats), ..Ending::default() },
        );
        view.event(&mut object, Event::Begin(&goal))?;
        view.event(&mut object, Event::End(&goal, &ending))?;
        Ok(self.outlet.out.write_all(&object)?)
    }
}

/// What a list's format has no room for: the place at which its search ended, and for the formats
/// whose objects are models, answers or facts, that there is none or that some are missing.
fn write_notes(
    slot: &mut Slot,
    kind: Kind,
    format: Format,
    goal: &Goal,
    ending: &Ending,
    style: &Style,
) -> Result {
    match &ending.end {
        End::MayMissAnswers(place) if ending.count > 0 => {
            slot.note(Note::Warnings(std::slice::from_ref(place)))?
        }
        End::MayMissAnswers(place) | End::CallDepth(place) | End::Unsupported(place) => {
            slot.note(Note::Error(place))?
        }
        _ => {}
    }
    let is_open = !ending.end.is_complete();
    let remark = match (format, kind, &ending.end) {
        (Format::Jsonl, Kind::Answers, _) if is_open || ending.count == 0 => {
            format!("{}: {}", goal.text, closing(kind, goal, ending, style))
        }
        (Format::Jsonl, Kind::Models { .. }, _) if is_open => closing(kind, goal, ending, style),
        (Format::Jsonl | Format::Csv, Kind::Facts { .. }, End::Stopped(stop)) => {
            format!("The facts end here: {stop}.")
        }
        _ => return Ok(()),
    };
    Ok(slot.note(Note::Remark(&remark))?)
}
