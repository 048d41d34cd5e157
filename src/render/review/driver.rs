//! Takes the lists of a check or a comparison. Text and JSON are written as they come, and the
//! other formats once the summary, which they start with, is known.

use std::collections::BTreeMap;
use std::sync::Mutex;

use itertools::Itertools;
use rustc_hash::FxHashMap;
use serde_json::Value;

use super::comment::{self, Section};
use super::markup::Markup;
use super::{changes, findings, sarif};
use crate::api::{
    Answerer, Audited, Caveats, Compared, Done, Driver, Entry, Event, Goal, Item, Kind, Note,
    Request, SetKind,
};
use crate::render::batch::{self, Outlet, Slot};
use crate::render::format::Format;
use crate::render::json;
use crate::render::style::Style;
use crate::sync::lock;
use crate::{Advice, Budget, Over, Result, StatementId};

/// What is kept of one list.
#[derive(Default)]
struct Piece {
    section: Section,
    result: Value,
    /// The statements that explain a finding that is not allowed.
    statements: Vec<StatementId>,
    /// The number of a change's entry, and how many changes follow from it.
    entry: usize,
    following: usize,
    has_explanation: bool,
}

pub(in crate::render) struct Review<'a> {
    request: &'a Request,
    style: Style,
    outlet: Outlet<'a>,
    pieces: Vec<Piece>,
    /// How many lists there were.
    listed: usize,
}

impl Driver for Review<'_> {
    fn note(&mut self, note: Note) {
        (self.outlet.observe)(note);
    }

    fn event(&mut self, event: Event) -> Result {
        match event {
            Event::Audited(audited) => self.end_check(audited),
            Event::Compared(compared) => self.end_comparison(compared),
            _ => Ok(()),
        }
    }

    fn lists(&mut self, kind: Kind, count: usize, budget: &Budget, answer: &Answerer) -> Done {
        let (style, pieces) = (&self.style, Mutex::new(BTreeMap::new()));
        let shows_all = matches!(self.request, Request::Diff(request) if request.all);
        let write_list = |number, budget: &Budget, slot: &mut Slot| {
            let (mut piece, mut markup) = (Piece::default(), Markup::new(style));
            let (mut of_finding, mut of_change) =
                (findings::view(kind), changes::view(kind, shows_all));
            let mut object = json::View::new(kind, false);
            let outcome = answer(number, budget, &mut |event| {
                let is_change = piece.take_note(&event);
                match (event, style.format) {
                    (Event::Note(note), _) => slot.note(note)?,
                    (event, Format::Jsonl) => object.event(&mut slot.buffer, event)?,
                    (event, Format::Sarif) => sarif::add(&mut piece.result, event, style),
                    (event, _) if is_change => of_change(&mut markup, event)?,
                    (event, _) => of_finding(&mut markup, event)?,
                }
                if style.format == Format::Text {
                    slot.buffer.append(&mut markup.bytes);
                }
                // A heading waits for its first explanation, which may yet fail its replay.
                if piece.has_explanation { Ok(slot.send()?) } else { Ok(()) }
            })?;
            if !matches!(style.format, Format::Text | Format::Jsonl) {
                piece.section =
                    Section { full: markup.bytes, brief: markup.brief, count: 1, cut: 0 };
                lock(&pieces).insert(number, piece);
            }
            Ok(outcome)
        };
        let (started, outcome) = batch::run(&mut self.outlet, count, true, budget, write_list)?;
        (self.listed, self.pieces) =
            (started, std::mem::take(&mut *lock(&pieces)).into_values().collect());
        Ok((started, outcome))
    }
}

impl Piece {
    /// Notes what decides the place of the piece, and says whether the event is about a change.
    fn take_note(&mut self, event: &Event) -> bool {
        let (Event::Begin(goal) | Event::Item(goal, _) | Event::End(goal, _)) = event else {
            return false;
        };
        if let (Event::Item(_, Item::Set(set)), false) = (event, self.has_explanation) {
            self.has_explanation = true;
            let Goal { finding, .. } = goal;
            self.statements
                .extend(set.ids.iter().filter(|_| finding.is_some_and(|it| it.is_fault())));
        }
        goal.change
            .inspect(|it| (self.entry, self.following) = (it.entry.number, it.following))
            .is_some()
    }
}

impl<'a> Review<'a> {
    pub fn new(request: &'a Request, style: Style, outlet: Outlet<'a>) -> Self {
        Self { request, style, outlet, pieces: Vec::new(), listed: 0 }
    }

    fn end_check(&mut self, audited: &Audited) -> Result {
        let (pieces, style) = (std::mem::take(&mut self.pieces).into_iter(), self.style);
        if style.format == Format::Sarif {
            return Ok(sarif::write(
                self.outlet.out,
                audited,
                pieces.map(|it| it.result).collect(),
            )?);
        }
        let mut summary = Markup::new(&style);
        findings::summary(&mut summary, audited, self.listed)?;
        let ranks: FxHashMap<_, _> =
            audited.suspects.iter().map(|suspect| suspect.statement.id()).zip(0usize..).collect();
        // Of the findings that share a culprit, the one with the shortest explanation is nearest to it.
        let pieces = pieces.sorted_by_cached_key(|Piece { statements, .. }| {
            let rank = statements.iter().filter_map(|id| ranks.get(id).copied()).min();
            (rank.unwrap_or(usize::MAX), statements.len())
        });
        let words =
            [vec![findings::verdict(audited)], findings::scope(audited, self.listed)].concat();
        let is_doubtful = audited.untested > 0 || !audited.caveats.is_empty();
        self.end_objects(audited.counts.is_empty(), is_doubtful, audited.caveats, &words)?;
        self.end(&summary.bytes, &pieces.map(|it| it.section).collect_vec(), "finding")
    }

    fn end_comparison(&mut self, compared: &Compared) -> Result {
        let (style, mut entries) = (self.style, Vec::<Section>::new());
        let mut summary = Markup::new(&style);
        changes::summary(&mut summary, compared, self.listed);
        for Piece { mut section, entry, following, .. } in std::mem::take(&mut self.pieces) {
            entries.resize_with(entry + 1, Section::default);
            let (whole, Entry { gained, lost, .. }) =
                (&mut entries[entry], &compared.entries[entry]);
            whole.count = gained + lost;
            if whole.brief.len() > comment::LONGEST_SECTION {
                whole.cut += 1 + following;
                continue;
            }
            whole.full.append(&mut section.full);
            whole.brief.append(&mut section.brief);
        }
        let has_idle_edits = compared.entries.is_empty() && compared.added + compared.removed > 0;
        let is_doubtful = !compared.caveats.is_empty()
            || compared.is_inconsistent.contains(&true)
            || compared.violates_in_both
            || has_idle_edits;
        let scope = changes::scope(compared, self.listed, style.advise(Advice::ListEachChange));
        let words = [vec![changes::verdict(compared)], scope].concat();
        self.end_objects(compared.entries.is_empty(), is_doubtful, compared.caveats, &words)?;
        self.end(&summary.bytes, &entries, "change")
    }

    /// JSON has no summary. If that would have raised a doubt, it is a remark; and if there is no
    /// object to carry the caveats, one stands for the whole run.
    fn end_objects(
        &mut self,
        is_empty: bool,
        is_doubtful: bool,
        caveats: Caveats,
        words: &[String],
    ) -> Result {
        if self.style.format != Format::Jsonl || !is_doubtful {
            return Ok(());
        }
        if is_empty && !caveats.is_empty() {
            let kind =
                Kind::Sets { kind: SetKind::Explanation, over: Over::Both, has_conditions: false };
            self.outlet.out.write_all(&json::View::of_nothing(
                kind,
                self.request.name(),
                caveats,
            )?)?;
        }
        self.outlet.out.flush()?;
        self.note(Note::Remark(&words.join(" ")));
        Ok(())
    }

    fn end(&mut self, summary: &[u8], sections: &[Section], noun: &str) -> Result {
        let out = &mut *self.outlet.out;
        match self.style.format {
            Format::Text => out.write_all(summary)?,
            Format::Markdown => comment::write(
                out,
                summary,
                sections,
                noun,
                self.style.advise(Advice::SeeWholeReport),
            )?,
            Format::Html => {
                out.write_all(
                    include_str!("page.html").replace("COMMAND", self.request.name()).as_bytes(),
                )?;
                out.write_all(&[b"<header>\n", summary, b"</header>\n"].concat())?;
                for Section { full, .. } in sections {
                    out.write_all(&[b"<section>\n", &full[..], b"</section>\n"].concat())?;
                }
                writeln!(out, "</body>\n</html>")?
            }
            _ => {}
        }
        Ok(())
    }
}
