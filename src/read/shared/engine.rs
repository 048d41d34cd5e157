//! What the readers of Soufflé and Nemo programs both do to the knowledge base.

use std::path::{Path, PathBuf};

use super::cursor::folded;
use super::fault::{Read, unsupported};
use super::files::similar_file;
use super::foreign;
use super::lower::{add_clause, add_if_plain_fact};
use super::source::Source;
use super::syntax::{Clause, Dialect};
use crate::advice::Advice;
use crate::error::Diagnostic;
use crate::kb::{
    Atom, Constant, KnowledgeBase, Origin, Query, StatementId, StatementKind, TableFile, Term,
};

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
struct Output {
    name: Constant<'static>,
    /// A warning, for the case that the name has no predicate when every file is read.
    unknown: Diagnostic,
}

impl Output {
    fn add_to(self, kb: &mut KnowledgeBase) {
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
    let hint = "save the table with tabs or commas";
    match written.as_bytes() {
        b"\\t" => Ok(b'\t'),
        [one] if *one != b'\n' => Ok(*one),
        _ => Err(unsupported(at, "a delimiter other than one ASCII character", hint)),
    }
}

/// What Soufflé and Nemo programs need beside the knowledge base, and leave to be done at the end.
#[derive(Default)]
pub(crate) struct Engines {
    /// Where the programs find their tables.
    pub fact_directory: Option<PathBuf>,
    /// The statements of Nemo programs that have existential variables.
    pub existential: Vec<StatementId>,
    outputs: Vec<Output>,
}

impl Engines {
    /// Notes that `source` writes out the relation `name`, which it says at `mention`.
    pub fn output(&mut self, name: &Constant, source: &Source, mention: &str) {
        let unknown = Diagnostic::new(format!("no fact or rule uses `{}`", name.text));
        let name = Constant::new(name.kind, name.text.to_string());
        self.outputs.push(Output { name, unknown: source.point(mention, unknown) });
    }

    /// Makes a goal of each output, once every file is read.
    pub fn add_goals(self, kb: &mut KnowledgeBase) {
        self.outputs.into_iter().for_each(|output| output.add_to(kb));
    }

    /// Where a file of facts is: in the fact directory if there is one, else beside the program,
    /// else in the working directory, where the engines themselves look.
    pub fn fact_path(&self, program: &Source, name: &str) -> PathBuf {
        self.fact_directory.as_ref().map_or_else(|| program.find(name), |folder| folder.join(name))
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
        let is_elsewhere = !program.files.exists(path) && similar_file(path).is_none();
        if is_elsewhere { error.with_advice(Advice::NameFactDirectory) } else { error }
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
