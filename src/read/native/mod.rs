//! The native language, and DLGP, which shares its terms and clauses.

mod builtin;
mod dlgp;
mod file;
mod grammar;
mod items;

use std::sync::Arc;

pub(super) use dlgp::is_dlgp_line;
pub(super) use file::{Deferred, PendingQuery};

use super::shared::syntax::{Dialect, Goal, Literal};
use super::shared::{Names, Read, Source};
use crate::error::Diagnostic;
use crate::kb::KnowledgeBase;
use file::FileReader;
use grammar::Parser;

pub(super) fn read(
    kb: &mut KnowledgeBase,
    deferred: &mut Deferred,
    source: Source,
    dialect: Dialect,
    background: bool,
) -> Result<(), Diagnostic> {
    let source = &Arc::new(source);
    let origins = source.origins(kb, background);
    kb.dlgp_files.extend((dialect == Dialect::Dlgp).then_some(origins.file));
    let parser = Parser::new(&source.text, Names::default());
    let mut reader = FileReader { kb, deferred, source, origins, parser, open_blocks: Vec::new() };
    while let start = reader.parser.cursor.advance()
        && !start.is_empty()
    {
        reader.origins.background = background || !reader.open_blocks.is_empty();
        let origin = reader.origins.of(start)?;
        let item = if dialect == Dialect::Dlgp { FileReader::dlgp_item } else { FileReader::item };
        item(&mut reader, origin).map_err(|fault| source.locate(fault))?;
    }
    reader.open_blocks.pop().map_or(Ok(()), |opening| Err(source.locate(items::unclosed(opening))))
}

/// A typed goal. The `?-` before it and the full stop after it are optional.
pub(super) fn goal<'a>(kb: &KnowledgeBase, text: &'a str) -> Read<'a, Vec<Literal<'a>>> {
    let mut parser = Parser::new(text, Names { prefixes: kb.prefixes.clone(), base: None });
    parser.cursor.eat("?-");
    let literals = parser.conjunction(0)?;
    parser.cursor.end_goal().map(|()| literals)
}

impl PendingQuery {
    pub fn parse(&self) -> Read<'_, Goal<'_>> {
        let mut parser = Parser::new(&self.source.text[self.offset..], self.names.clone());
        if self.dialect == Dialect::Dlgp { parser.dlgp_query() } else { parser.query() }
    }
}
