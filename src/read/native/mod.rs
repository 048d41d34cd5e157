//! Rule files: feeds the items of the native language and of DLGP to the knowledge base.

pub(crate) mod builtin;
pub(crate) mod dlgp;
mod expression;
pub(crate) mod grammar;
mod item;

use std::sync::Arc;

use super::goal::Written;
use super::shared::{foreign, words};
use super::table::{Flavour, Layout, Table};
use super::{Reader, Syntax, clingo};
use crate::error::Diagnostic;
use crate::kb::{KnowledgeBase, Origin, Query};
use crate::read::shared::lower::{add_statement, add_template};
use crate::read::shared::source::Source;
use crate::read::shared::syntax::Dialect;
use crate::read::shared::token::{blank, consumed, diagnose, fault};
use grammar::Grammar;

/// A query in a file. It is read again at the end, when every name that it may use is known.
pub(crate) struct PendingQuery {
    source: Arc<Source>,
    offset: usize,
    grammar: Grammar,
    dialect: Dialect,
}

impl PendingQuery {
    pub fn add_to(&self, kb: &mut KnowledgeBase) -> Result<Query, Diagnostic> {
        let input = &self.source.text[self.offset..];
        let parsed = match self.dialect {
            Dialect::Dlgp => dlgp::query(&self.grammar, input),
            _ => item::query(&self.grammar, input).map(|(rest, body)| {
                (rest, Written { head: None, body, source: consumed(input, rest) })
            }),
        };
        let (_, written) = parsed.map_err(|failure| diagnose(&self.source, failure))?;
        kb.warnings.extend(words::variables_like_constants(kb, &self.source, written.source));
        if kb.asp.is_some() {
            return clingo::goal(kb, &self.source, written.source.trim_start_matches("?-"));
        }
        written.add_to(kb, &self.source, Dialect::Native)
    }
}

impl Reader {
    pub(crate) fn read_native(
        &mut self,
        source: &Arc<Source>,
        background: bool,
    ) -> Result<(), Diagnostic> {
        let located = |failure| diagnose(source, failure);
        let (file, mut lines) = (self.kb.add_file(&source.name), source.lines());
        let mut grammar = Grammar::default();
        let mut open_blocks = Vec::new();
        let mut input = blank(&source.text);
        while !input.is_empty() {
            let (rest, item) = item::item(&mut grammar, input).map_err(located)?;
            let background = background || !open_blocks.is_empty();
            let origin = Origin { file, line: lines.line_at(source.span(input).start), background };
            match item {
                item::Item::Statement { label, clauses } => {
                    add_statement(
                        &mut self.kb,
                        origin,
                        label.as_deref(),
                        &clauses,
                        Dialect::Native,
                    )
                    .map_err(located)?;
                }
                item::Item::OpenBackground => open_blocks.push(input),
                item::Item::Close if open_blocks.pop().is_some() => {}
                item::Item::Close => {
                    return Err(located(fault(
                        &input[..1],
                        "this `}` closes no block",
                        "remove it",
                    )));
                }
                item::Item::Input(table) => self.read_input(source, &table, background)?,
                item::Item::Template(literal, text) => {
                    add_template(&mut self.kb, origin, &literal, &text).map_err(located)?
                }
                item::Item::Show(names) => {
                    for (name, arity, negated) in names {
                        let predicate = self.kb.predicate(&name, arity);
                        self.kb.shown.push((predicate, negated));
                    }
                }
                item::Item::Prefix(name) => self.offer_prefix(&grammar, name),
                item::Item::Query => self.defer_query(source, input, &grammar, Dialect::Native),
            }
            input = blank(rest);
        }
        open_blocks.pop().map_or(Ok(()), |opening| Err(located(item::unclosed(opening))))
    }

    pub(crate) fn read_dlgp(
        &mut self,
        source: &Arc<Source>,
        background: bool,
    ) -> Result<(), Diagnostic> {
        let located = |failure| diagnose(source, failure);
        let (file, mut lines) = (self.kb.add_file(&source.name), source.lines());
        self.kb.dlgp_files.push(file);
        let mut grammar = Grammar::default();
        let mut input = blank(&source.text);
        while !input.is_empty() {
            let (rest, item) = dlgp::item(&mut grammar, input).map_err(located)?;
            let origin = Origin { file, line: lines.line_at(source.span(input).start), background };
            match item {
                dlgp::Item::Statement { label, clause } => {
                    add_statement(&mut self.kb, origin, label.as_deref(), &[clause], Dialect::Dlgp)
                        .map_err(located)?;
                }
                dlgp::Item::Prefix(name) => self.offer_prefix(&grammar, name),
                dlgp::Item::Top(name) => {
                    self.tops.entry(self.kb.predicate(&name, 1)).or_insert(origin);
                }
                dlgp::Item::UniqueNames => self.unique_names = Some(origin),
                dlgp::Item::Marker => {}
                dlgp::Item::Query => self.defer_query(source, input, &grammar, Dialect::Dlgp),
            }
            input = blank(rest);
        }
        Ok(())
    }

    fn read_input(
        &mut self,
        source: &Source,
        input: &item::Input,
        background: bool,
    ) -> Result<(), Diagnostic> {
        let path = source.folder.join(&*input.path);
        let rows = source.open_named(&path, input.path_source, &mut self.kb.warnings)?;
        foreign::refuse_text(&rows)?;
        let flavour = Syntax::of_extension(&rows.stem_and_extension().1).and_then(Syntax::flavour);
        let layout = match input.columns.as_slice() {
            [] if input.header => Layout::AfterFirstRow,
            [] => Layout::EveryRow,
            names => Layout::Columns(names),
        };
        let flavour = flavour.unwrap_or(Flavour::Csv);
        let table = Table {
            layout,
            ..Table::new(flavour, Some("write `header` before the full stop of its `#input`"))
        };
        self.read_table(&table, &rows, &input.predicate, background)
    }

    pub(crate) fn offer_prefix(&mut self, grammar: &Grammar, name: &str) {
        self.kb.prefixes.offer(name, grammar.prefixes.get(name).unwrap_or_default());
    }

    fn defer_query(
        &mut self,
        source: &Arc<Source>,
        input: &str,
        grammar: &Grammar,
        dialect: Dialect,
    ) {
        let offset = source.span(input).start;
        self.queries.push(PendingQuery {
            source: source.clone(),
            offset,
            grammar: grammar.clone(),
            dialect,
        });
    }
}
