//! Answers a request in a format: picks the view of each list, and writes what stands around them.

use std::io::Write;
use std::slice::from_ref;
use std::sync::{Mutex, OnceLock};

use super::batch::{self, Outlet, Slot};
use super::closing::closing;
use super::format::Format;
use super::markdown::Impact;
use super::ofn::Ontology;
use super::review::Review;
use super::style::{Palette, Style};
use super::{checks, csv, html, impact, json, markdown, overlap, report, text};
use crate::api::{
    Answerer, Done, Driver, End, Ending, Event, Explainer, Goal, Kind, Limit, Needs, Note, Outcome,
    Request, SetKind, Sweep, Unsatisfiable,
};
use crate::options::options;
use crate::sync::lock;
use crate::text::with_commas;
use crate::{Advice, Budget, Diagnostic, KnowledgeBase, Level, Phrasebook, Result};

options! {
    /// Writes the answer to a request in a [`Format`].
    struct Writer {
        /// The form of the answer.
        format: Format,
        /// How much of each justification people are shown. JSON has all of it.
        level: Level,
        /// How many levels of each tree text and Markdown have. The default is all, unless the
        /// text is for a terminal and the tree has over a thousand lines.
        depth: Limit,
        /// Whether the text is for a terminal.
        is_terminal: bool,
        /// Whether text gives an ontology's facts in Manchester syntax, with labels.
        labels: bool,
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
        if self.format == Format::Ofn
            && !explainer.knowledge_base().is_some_and(KnowledgeBase::has_ontology)
        {
            let error =
                Diagnostic::new("the ofn format writes axioms, and the input has no ontology");
            return Err(error.into());
        }
        let Self { format, level, depth, is_terminal, labels, phrasebook, .. } = *self;
        let palette = Palette::new(self.colour && format == Format::Text);
        let style = Style {
            format,
            palette,
            human: request.has_sentences(),
            level,
            depth,
            is_terminal,
            labels,
            phrasebook,
        };
        let outlet = Outlet { out: &mut out, observe: &mut observe };
        let outcome = if let Request::Audit(_) | Request::Diff(_) = request {
            explainer.drive(request, budget, &mut Review::new(request, style, outlet))?
        } else {
            let mut page = Page { proofs: self.proofs, request, style, outlet, kind: Kind::Text };
            explainer.drive(request, budget, &mut page)?
        };
        Ok(out.flush().map(|()| outcome)?)
    }
}

/// One request on its way to the output.
struct Page<'a> {
    proofs: bool,
    request: &'a Request,
    style: Style,
    outlet: Outlet<'a>,
    /// That of the lists, once they are known.
    kind: Kind,
}

type View<'a> = Box<dyn FnMut(&mut Slot, Event) -> Result + 'a>;

impl Driver for Page<'_> {
    fn needs(&self) -> Needs {
        let Style { format, level, .. } = self.style;
        Needs {
            sentences: format == Format::Html,
            backdrop: format == Format::Svg && level != Level::Short,
            only_sentences: matches!(format, Format::Text | Format::Markdown),
            only_nearest_miss: format != Format::Jsonl,
        }
    }

    fn note(&mut self, note: Note) {
        (self.outlet.observe)(note);
    }

    fn event(&mut self, event: Event) -> Result {
        let Event::Swept(sweep, total, caveats) = event else { return Ok(()) };
        let (name, proviso) = (sweep_name(sweep, &self.style), caveats.proviso("in"));
        let remark = match (total, sweep) {
            (_, Sweep::Deepest(0)) => return self.remark("There is no goal to answer."),
            (0, Sweep::Unsatisfiable(_)) => format!("No class is unsatisfiable{proviso}."),
            (0, _) => format!("No fact is derived{proviso}."),
            _ if caveats.is_empty() => return Ok(()),
            _ => format!("{name} found {}{proviso}; there may be more.", with_commas(total)),
        };
        // Without an object, a program that reads JSON would take the silence for an all-clear.
        let is_first_shard = self.request.goals().is_some_and(|goals| goals.keeps(0));
        if total == 0 && !caveats.is_empty() && self.style.format == Format::Jsonl && is_first_shard
        {
            self.outlet.out.write_all(&json::View::of_nothing(self.kind, &name, caveats)?)?;
        }
        self.remark(&remark)
    }

    fn lists(&mut self, kind: Kind, count: usize, budget: &Budget, answer: &Answerer) -> Done {
        self.begin(kind, count)?;
        let (style, format, is_linked) = (&self.style, self.style.format, self.is_linked());
        let (impact, tally, proviso) = (Impact::default(), Mutex::default(), OnceLock::new());
        let ontology = Ontology::default();
        let view = |number| -> View {
            match (format, kind) {
                (Format::Jsonl, _) => {
                    let mut view = json::View::new(kind, self.proofs);
                    Box::new(move |slot, event| view.event(&mut slot.buffer, event))
                }
                (Format::Csv, _) => Box::new(csv::view(kind)),
                (Format::Ofn, _) => Box::new(ontology.view(kind, style, number)),
                (Format::Text, Kind::Impact(_)) => Box::new(impact::view(style)),
                (Format::Text, Kind::Checks) => Box::new(checks::view(&tally)),
                (Format::Text, _) if has_own_text(kind) => Box::new(text::view(kind, style)),
                _ if is_linked => Box::new(markdown::view(kind, style, &impact)),
                _ => Box::new(report::view(kind, style)),
            }
        };
        let is_one_a_line = matches!(kind, Kind::Count | Kind::Facts { .. } | Kind::Checks);
        let is_spaced =
            matches!(format, Format::Text | Format::Markdown) && !is_linked && !is_one_a_line;
        let is_compared = matches!(format, Format::Text | Format::Markdown)
            && matches!(
                kind,
                Kind::Sets { kind: SetKind::Explanation, .. }
                    | Kind::Conflicts(Some(SetKind::Explanation))
            );
        let write_list = |number, budget: &Budget, slot: &mut Slot| {
            slot.buffer.extend((is_spaced && number > 0).then_some(b'\n'));
            let mut view = view(number);
            if is_compared {
                view = Box::new(overlap::view(style, is_linked, view));
            }
            answer(number, budget, &mut |event| match event {
                Event::Note(note) => Ok(slot.note(note)?),
                Event::End(goal, ending) => {
                    if !goal.caveats.is_empty() {
                        proviso.get_or_init(|| goal.caveats.proviso("in"));
                    }
                    view(slot, event)?;
                    write_notes(slot, kind, goal, ending, style)
                }
                // A heading waits for the first result, so that nothing is written of a goal whose
                // result fails its replay. A top-down search is too likely to take long for that.
                Event::Begin(_) if !matches!(kind, Kind::Answers) => view(slot, event),
                event => view(slot, event).and_then(|()| Ok(slot.send()?)),
            })
        };
        // These lists have notes among their lines, which must come in order.
        let has_notes = matches!(kind, Kind::Facts { .. } | Kind::Answers | Kind::Models { .. });
        let done = batch::run(&mut self.outlet, count, !has_notes, budget, write_list)?;

        let has_sweep = self.request.goals().is_some_and(|goals| goals.has_sweep());
        match (format, kind, proviso.get().filter(|_| !has_sweep)) {
            (Format::Html, ..) => html::end(self.outlet.out)?,
            (Format::Ofn, ..) => ontology.write(self.outlet.out)?,
            (Format::Text, Kind::Checks, _) => {
                writeln!(self.outlet.out, "{}", lock(&tally).closing(count))?
            }
            // A table has no closing line of its own, unless a sweep gives it one.
            (Format::Csv, _, Some(proviso)) => {
                self.remark(&format!("These are the results{proviso}."))?
            }
            _ => impact.write(self.outlet.out)?,
        }
        Ok(done)
    }
}

impl Page<'_> {
    /// Checks that the format can hold these lists, and writes what stands before them.
    fn begin(&mut self, kind: Kind, count: usize) -> Result {
        use Format::*;
        self.kind = kind;
        self.style.human &= !matches!(kind, Kind::Trees { .. } | Kind::Conflicts(_));
        match (self.style.format, kind) {
            (format, Kind::Conflicts(_)) => {
                format.require("a list of conflicts", &[Text, Jsonl, Markdown])?
            }
            (Svg, _) if count != 1 => {
                let message = format!("a picture shows one goal, but there are {count}");
                return Err(Diagnostic::new(message).with_advice(Advice::NameOneGoal).into());
            }
            (Html, _) => html::begin(self.outlet.out, self.style.human)?,
            (Csv, _) => csv::header(self.outlet.out, kind)?,
            _ => {}
        }
        Ok(())
    }

    /// Whether Markdown has lists with links. Those have no room for sentences, levels or the
    /// reasons for absent atoms.
    fn is_linked(&self) -> bool {
        let Style { format, human, level, depth, .. } = self.style;
        let has_negations = matches!(self.request, Request::Explain(it) if it.negations);
        let is_plain =
            !human && !has_negations && level == Level::Mid && !matches!(depth, Limit::At(_));
        format == Format::Markdown && matches!(self.kind, Kind::Sets { .. }) && is_plain
    }

    fn remark(&mut self, line: &str) -> Result {
        self.outlet.out.flush()?;
        self.note(Note::Remark(line));
        Ok(())
    }
}

/// Whether the text of such a list is something other than a report of findings.
fn has_own_text(kind: Kind) -> bool {
    use Kind::*;
    matches!(kind, Count | Relevant { .. } | Trees { .. } | Facts { .. } | Models { .. } | Text)
}

fn sweep_name(sweep: Sweep, style: &Style) -> String {
    let unsatisfiable = style.advise(Advice::SweepUnsatisfiable);
    match sweep {
        Sweep::All => style.advise(Advice::SweepAll).to_owned(),
        Sweep::Deepest(count) => format!("{} {count}", style.advise(Advice::SweepDeepest)),
        Sweep::Unsatisfiable(Unsatisfiable::All) => format!("{unsatisfiable} all"),
        Sweep::Unsatisfiable(Unsatisfiable::Root) => format!("{unsatisfiable} root"),
    }
}

/// What a list's format has no room for: the place at which its search ended, and for the formats
/// whose objects are models, answers or facts, that there is none or that some are missing.
fn write_notes(slot: &mut Slot, kind: Kind, goal: &Goal, ending: &Ending, style: &Style) -> Result {
    let Ending { end, count, .. } = ending;
    if let End::MayMissAnswers(place) | End::CallDepth(place) | End::Unsupported(place) = end {
        let is_warning = matches!(end, End::MayMissAnswers(_)) && *count > 0;
        slot.note(if is_warning { Note::Warnings(from_ref(place)) } else { Note::Error(place) })?;
    }
    let closing = || closing(kind, goal, ending, style);
    let remark = match (style.format, kind, end) {
        (Format::Jsonl, Kind::Answers, _) if !end.is_complete() || *count == 0 => {
            format!("{}: {}", goal.text, closing())
        }
        (Format::Jsonl, Kind::Models { .. }, _) if !end.is_complete() => closing(),
        (_, Kind::Facts { .. }, End::Stopped(stop)) => format!("The facts end here: {stop}."),
        _ => return Ok(()),
    };
    Ok(slot.note(Note::Remark(&remark))?)
}
