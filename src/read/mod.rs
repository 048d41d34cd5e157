//! Files to a knowledge base.

pub(crate) mod clingo;
mod detect;
pub(crate) mod goal;
mod native;
mod nemo;
pub(crate) mod owl;
mod shared;
mod souffle;
pub(crate) mod table;

use std::path::{Path, PathBuf};

use rustc_hash::FxHashSet;

pub(crate) use goal::{add_names, atomic_goal, goal_lines, goal_list};
pub use shared::Syntax;
pub(crate) use shared::foreign::refuse_text;
pub(crate) use shared::{
    Files, SNAPSHOT_MARK, Source, name_of, read_bytes, stem_and_extension, unreadable, words,
};

use crate::error::Diagnostic;
use crate::kb::{Constant, GoalSyntax, KnowledgeBase};
use shared::engine::Engines;
use shared::foreign;
use shared::syntax::Dialect;
use table::{Layout, Table};

/// The knowledge base under construction, and what must wait until every file is read.
#[derive(Default)]
pub(crate) struct Reader {
    pub kb: KnowledgeBase,
    pub files: Files,
    pub syntax: Option<Syntax>,
    pub header: bool,
    /// The language whose labels come first.
    pub language: Option<String>,
    pub engines: Engines,
    pub background: bool,
    /// Absent until the first ontology.
    pub ontologies: Option<owl::Documents>,
    pub clingo: clingo::Sources,
    /// Whether rules in a file of no known extension are an answer set program.
    pub expects_program: bool,
    deferred: native::Deferred,
    /// The files read so far, and whether as background.
    seen: FxHashSet<(PathBuf, bool)>,
}

impl Reader {
    pub fn read_path(&mut self, path: &Path) -> Result<(), Diagnostic> {
        if path.is_dir() && !self.files.is_file(path) {
            return self.read_directory(path);
        }
        self.read_file(path, self.syntax)
    }

    /// Overlapping patterns can name a file twice, which would double its rules.
    fn read_file(&mut self, path: &Path, syntax: Option<Syntax>) -> Result<(), Diagnostic> {
        let source = Source::open(path, &self.files, &mut self.kb.warnings)?;
        let file = self.files.canonical(path).filter(|file| self.files.is_file(file));
        if file.is_some_and(|file| !self.seen.insert((file, self.background))) {
            let message = format!("{} is named twice, and was read once", source.name);
            self.kb.warnings.push(Diagnostic::new(message));
            return Ok(());
        }
        self.read(source, syntax)
    }

    pub fn finish(self) -> Result<KnowledgeBase, Diagnostic> {
        let Self { mut kb, files, deferred, engines, clingo, .. } = self;
        nemo::check_nulls(&mut kb, &engines.existential)?;
        deferred.add_built_in_rules(&mut kb);
        if !clingo.is_empty() {
            clingo.finish(&mut kb, &files)?;
        }
        for pending in &deferred.queries {
            files.budget.check()?;
            let query = goal::add_query(&mut kb, pending)?;
            kb.queries.push(query);
        }
        engines.add_goals(&mut kb);
        Ok(kb)
    }

    /// Reads a source under this reader's budget, and with its supplied files.
    pub fn read(&mut self, mut source: Source, syntax: Option<Syntax>) -> Result<(), Diagnostic> {
        source.files = self.files.clone();
        let (kb, background) = (&mut self.kb, self.background);
        // An empty relation is usual among the files of a Soufflé program.
        if source.text.trim().is_empty() && source.stem_and_extension().1 != "facts" {
            kb.warnings.push(Diagnostic::new(format!("{} is empty", source.name)));
        }
        // A cell may hold JSON, so a table that is declared to be one is taken at its word.
        match syntax.is_some_and(Syntax::is_table) {
            true => foreign::refuse_stand_in(&source)?,
            false => foreign::refuse_text(&source)?,
        }
        let syntax =
            syntax.or(detect::is_clingo(&source, self.expects_program).then_some(Syntax::Clingo));
        let syntax = syntax.or_else(|| owl::recognise(&source));
        let syntax = syntax.unwrap_or_else(|| detect::syntax_of(&source));
        if syntax.is_ontology() {
            return self.ontologies.get_or_insert_default().add(kb, source, syntax, background);
        }
        if syntax.is_table() {
            let layout = if self.header { Layout::AfterFirstRow } else { Layout::EveryRow };
            let name = Constant::text(source.stem_and_extension().0);
            let table = Table { source: &source, name, syntax, layout, header_hint: None };
            return table.read(kb, background);
        }
        let language = match syntax {
            Syntax::Souffle => GoalSyntax::Souffle,
            Syntax::Nemo => GoalSyntax::Nemo,
            Syntax::Clingo => GoalSyntax::Clingo,
            _ => GoalSyntax::Native,
        };
        kb.warnings.extend(words::slip_in_file(&source, language));
        // The first Soufflé or Nemo program decides how goals are typed.
        if kb.goal_syntax == GoalSyntax::Native && language != GoalSyntax::Clingo {
            kb.goal_syntax = language;
        }
        match syntax {
            Syntax::Souffle => souffle::read(kb, &mut self.engines, source, background),
            Syntax::Nemo => nemo::read(kb, &mut self.engines, &source, background)
                .map_err(|fault| source.locate(fault)),
            Syntax::Clingo => self.clingo.add(source, background, &mut kb.warnings),
            Syntax::Dlgp => native::read(kb, &mut self.deferred, source, Dialect::Dlgp, background),
            _ => native::read(kb, &mut self.deferred, source, Dialect::Native, background),
        }
    }

    fn read_directory(&mut self, folder: &Path) -> Result<(), Diagnostic> {
        let mut paths = self.files.list(folder).map_err(|error| unreadable(folder, &error))?;
        paths.retain(|path| {
            let name = path.file_name().unwrap_or_default().to_string_lossy();
            let syntax = Syntax::of_extension(&stem_and_extension(&name).1);
            syntax.is_some_and(Syntax::is_table) && !name.starts_with('.') && !path.is_dir()
        });
        if paths.is_empty() {
            return Err(Diagnostic::new(format!("{} holds no tables", folder.display()))
                .with_hint("a directory stands for its .csv, .tsv and .facts files; name other files one by one"));
        }

        let syntax = self.syntax.filter(|syntax| syntax.is_table());
        let first = self.kb.table_files.len();
        paths.iter().try_for_each(|path| self.read_file(path, syntax))?;
        self.kb.table_files[first..].iter_mut().for_each(|table| table.is_in_folder = true);
        Ok(())
    }
}
