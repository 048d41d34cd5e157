//! What the readers of Soufflé and Nemo programs both do to the knowledge base.

use std::path::{Path, PathBuf};

use super::cursor::{Read, folded, unsupported};
use super::foreign;
use super::lower::{add_clause, add_if_plain_fact};
use super::source::Source;
use super::syntax::{Clause, Dialect};
use crate::advice::Advice;
use crate::error::Diagnostic;
use crate::kb::{
    Atom, Constant, GoalSyntax, KnowledgeBase, Origin, Query, StatementId, StatementKind,
    TableFile, Term,
};
use crate::read::Reader;

/// A fact or a rule as the user wrote it, and the clauses that it means.
pub(crate) struct Statement<'a> {
    pub label: Option<String>,
    pub kind: StatementKind,
    pub clauses: Vec<Clause<'a>>,
    pub source: &'a str,
}

impl<'a> Statement<'a> {
    /// Gives no id for a plain fact, which may have been stated before.
    pub fn add_to(
        &self,
        kb: &mut KnowledgeBase,
        origin: Origin,
        dialect: Dialect,
    ) -> Read<'a, Option<StatementId>> {
        let is_fact = self.kind == StatementKind::Fact;
        if is_fact && self.label.is_none() && add_if_plain_fact(kb, origin, &self.clauses) {
            return Ok(None);
        }
        let text = folded(self.source, dialect);
        let text = if is_fact { text.trim_end_matches(['.', ' ']) } else { &text };
        let id = kb.add_statement(origin, self.kind, self.label.as_deref(), text);
        self.clauses.iter().try_for_each(|clause| add_clause(kb, id, clause, dialect))?;
        Ok(Some(id))
    }
}

/// A relation that a program writes out, and whose facts are therefore its goals.
pub(crate) struct Output {
    pub name: Constant<'static>,
    /// A warning, for the case that the name has no predicate when every file is read.
    pub unknown: Diagnostic,
}

impl Output {
    pub fn new(name: &Constant, source: &Source, mention: &str) -> Self {
        let unknown = Diagnostic::new(format!("no fact or rule uses `{}`", name.text));
        Self {
            name: Constant::new(name.kind, name.text.to_string()),
            unknown: source.point(mention, unknown),
        }
    }

    pub fn add_to(self, kb: &mut KnowledgeBase) {
        let Some(predicate) = kb.predicates.named(&self.name).next() else {
            return kb.warnings.push(self.unknown);
        };
        let variables = kb.predicates.arity(predicate) as u32;
        let pattern = Some(Atom { predicate, args: (0..variables).map(Term::Variable).collect() });
        let mut text = String::new();
        kb.push_constant(&mut text, &self.name, true);
        let text = format!("{text}({})", vec!["_"; variables as usize].join(","));
        if !kb.queries.iter().any(|query| query.pattern == pattern) {
            kb.queries.push(Query { text, pattern, variables, certain: false });
        }
    }
}

/// The one character that `written` gives as a separator.
pub(crate) fn separator<'a>(written: &str, at: &'a str) -> Read<'a, u8> {
    match written.as_bytes() {
        b"\\t" => Ok(b'\t'),
        [one] if *one != b'\n' => Ok(*one),
        _ => Err(unsupported(
            at,
            "a delimiter other than one ASCII character",
            "save the table with tabs or commas",
        )),
    }
}

impl Reader {
    /// The first such program decides how goals are typed.
    pub(crate) fn adopt_goal_syntax(&mut self, syntax: GoalSyntax) {
        if self.kb.goal_syntax == GoalSyntax::Native {
            self.kb.goal_syntax = syntax;
        }
    }

    /// Where a file of facts is: in the fact directory if there is one, else beside the program,
    /// else in the working directory, where the engines themselves look.
    pub(crate) fn fact_path(&self, program: &Source, name: &str) -> PathBuf {
        let beside = program.folder.join(name);
        match &self.fact_directory {
            Some(folder) => folder.join(name),
            None if !beside.exists() && Path::new(name).exists() => name.into(),
            None => beside,
        }
    }
}

/// Opens the file of facts for `relation`, which `program` asks for at `mention`.
pub(crate) fn open_facts(
    kb: &mut KnowledgeBase,
    relation: &str,
    path: &Path,
    program: &Source,
    mention: &str,
) -> Result<Source, Diagnostic> {
    let facts = program.open_named(path, mention, &mut kb.warnings).map_err(|error| {
        let has_suggestion = error.hint().is_some_and(|hint| hint.ends_with('?'));
        if path.exists() || has_suggestion {
            error
        } else {
            error.with_advice(Advice::NameFactDirectory)
        }
    })?;
    // The engines take any text for a symbol, so a file that starts like JSON may well be a table.
    match facts.stem_and_extension().1.starts_with("json") {
        true => foreign::refuse_text(&facts)?,
        false => foreign::refuse_stand_in(&facts)?,
    }
    let (file, name) = (facts.name.clone(), relation.to_owned());
    kb.table_files.push(TableFile { file, name, predicate: None, is_in_folder: false });
    Ok(facts)
}
