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

use std::collections::BTreeMap;

use std::path::Path;
use std::sync::Arc;

pub(crate) use goal::{add_names, atomic_goal, goal_lines, goal_list};
pub(crate) use shared::files::Files;
pub(crate) use shared::foreign::refuse_text;
pub(crate) use shared::source::{
    SNAPSHOT_MARK, Source, name_of, read_bytes, stem_and_extension, unreadable,
};
pub(crate) use shared::words;

use crate::error::Diagnostic;
use crate::kb::{Constant, GoalSyntax, KnowledgeBase, Origin, Predicate, StatementId, TableFile};
use native::{PendingQuery, builtin};
use owl::OwlSyntax;
use shared::{engine, foreign};
use table::{Flavour, Layout, Table};

/// A language that kbwhy reads.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[cfg_attr(feature = "cli", derive(clap::ValueEnum))]
#[non_exhaustive]
pub enum Syntax {
    /// The native language.
    #[cfg_attr(feature = "cli", value(alias = "dl", alias = "datalog"))]
    Native,
    /// DLGP 2.1.
    Dlgp,
    /// An answer set program, as clingo reads it.
    #[cfg_attr(feature = "cli", value(alias = "lp", alias = "asp"))]
    Clingo,
    /// A Soufflé program.
    Souffle,
    /// A Nemo program.
    #[cfg_attr(feature = "cli", value(alias = "rls"))]
    Nemo,
    /// A table with commas, semicolons or tabs between its cells.
    Csv,
    /// A table with tabs between its cells.
    Tsv,
    /// A table with tabs and no quoting, as Soufflé reads it.
    Facts,
    /// OWL as RDF/XML.
    Rdfxml,
    /// OWL/XML.
    Owlxml,
    /// OWL as Turtle.
    Turtle,
    /// OWL as N-Triples.
    Ntriples,
    /// OWL's functional syntax.
    Functional,
    /// OWL's Manchester syntax.
    Manchester,
    /// The OBO flat file format.
    Obo,
}

impl Syntax {
    fn owl(self) -> Option<OwlSyntax> {
        Some(match self {
            Self::Rdfxml => OwlSyntax::RdfXml,
            Self::Owlxml => OwlSyntax::OwlXml,
            Self::Turtle => OwlSyntax::Turtle,
            Self::Ntriples => OwlSyntax::NTriples,
            Self::Functional => OwlSyntax::Functional,
            Self::Manchester => OwlSyntax::Manchester,
            Self::Obo => OwlSyntax::Obo,
            _ => return None,
        })
    }

    fn of_extension(extension: &str) -> Option<Self> {
        Some(match extension {
            "dl" => Self::Native,
            "dlgp" | "dlp" => Self::Dlgp,
            "lp" | "asp" | "clingo" => Self::Clingo,
            "rls" => Self::Nemo,
            "csv" => Self::Csv,
            "tsv" | "tab" => Self::Tsv,
            "facts" => Self::Facts,
            _ => return None,
        })
    }

    fn flavour(self) -> Option<Flavour> {
        match self {
            Self::Csv => Some(Flavour::Csv),
            Self::Tsv => Some(Flavour::Tsv),
            Self::Facts => Some(Flavour::Facts),
            _ => None,
        }
    }
}

/// The knowledge base under construction, and what must wait until every file is read.
#[derive(Default)]
pub(crate) struct Reader {
    pub kb: KnowledgeBase,
    pub files: Files,
    pub syntax: Option<Syntax>,
    pub header: bool,
    /// Where a program of another engine finds its tables.
    pub fact_directory: Option<std::path::PathBuf>,
    pub background: bool,
    /// Absent until the first ontology.
    pub ontologies: Option<owl::Documents>,
    pub clingo: clingo::Files,
    /// Whether rules in a file of no known extension are an answer set program.
    pub expects_program: bool,
    queries: Vec<PendingQuery>,
    tops: BTreeMap<Predicate, Origin>,
    unique_names: Option<Origin>,
    /// The files read so far, and whether as background.
    seen: rustc_hash::FxHashSet<(std::path::PathBuf, bool)>,
    declarations: souffle::Declarations,
    outputs: Vec<engine::Output>,
    /// The statements of Nemo programs that have existential variables.
    inventing: Vec<StatementId>,
}

impl Reader {
    pub fn read_path(&mut self, path: &Path) -> Result<(), Diagnostic> {
        if path.is_dir() {
            return self.read_directory(path);
        }
        self.read_file(path, self.syntax)
    }

    /// Overlapping patterns can name a file twice, which would double its rules.
    fn read_file(&mut self, path: &Path, syntax: Option<Syntax>) -> Result<(), Diagnostic> {
        let source = Source::open(path, &self.files, &mut self.kb.warnings)?;
        if path
            .canonicalize()
            .is_ok_and(|file| file.is_file() && !self.seen.insert((file, self.background)))
        {
            self.kb.warnings.push(Diagnostic::new(format!(
                "{} is named twice, and was read once",
                source.name
            )));
            return Ok(());
        }
        self.read(source, syntax)
    }

    pub fn finish(self) -> Result<KnowledgeBase, Diagnostic> {
        let Self { mut kb, queries, tops, unique_names, outputs, inventing, clingo, .. } = self;
        nemo::check_nulls(&mut kb, &inventing)?;
        builtin::add_equality(&mut kb, unique_names);
        for (top, origin) in tops {
            builtin::add_top(&mut kb, top, origin);
        }
        if !clingo.is_empty() {
            clingo.finish(&mut kb)?;
        }
        for pending in queries {
            let query = pending.add_to(&mut kb)?;
            kb.queries.push(query);
        }
        outputs.into_iter().for_each(|output| output.add_to(&mut kb));
        Ok(kb)
    }

    pub fn read(&mut self, source: Source, syntax: Option<Syntax>) -> Result<(), Diagnostic> {
        // An empty relation is usual among the files of a Soufflé program.
        if source.text.trim().is_empty() && source.stem_and_extension().1 != "facts" {
            self.kb.warnings.push(Diagnostic::new(format!("{} is empty", source.name)));
        }
        // A cell may hold JSON, so a table that is declared to be one is taken at its word.
        match syntax.and_then(Syntax::flavour) {
            Some(_) => foreign::refuse_stand_in(&source)?,
            None => foreign::refuse_text(&source)?,
        }
        let syntax =
            syntax.or(detect::is_clingo(&source, self.expects_program).then_some(Syntax::Clingo));
        if let Some(ontology) = syntax.map_or_else(|| owl::recognise(&source), Syntax::owl) {
            return self.ontologies.get_or_insert_default().add(
                &mut self.kb,
                source,
                ontology,
                self.background,
            );
        }
        let syntax = syntax.unwrap_or_else(|| detect::syntax_of(&source));
        if let Some(flavour) = syntax.flavour() {
            let layout = if self.header { Layout::AfterFirstRow } else { Layout::EveryRow };
            let table = Table { layout, ..Table::new(flavour, None) };
            let name = Constant::text(source.stem_and_extension().0);
            return self.read_table(&table, &source, &name, self.background);
        }
        let language = match syntax {
            Syntax::Souffle => GoalSyntax::Souffle,
            Syntax::Nemo => GoalSyntax::Nemo,
            Syntax::Clingo => GoalSyntax::Clingo,
            _ => GoalSyntax::Native,
        };
        self.kb.warnings.extend(words::slip_in_file(&source, language));
        match syntax {
            Syntax::Dlgp => self.read_dlgp(&Arc::new(source), self.background),
            Syntax::Souffle => self.read_souffle(source),
            Syntax::Clingo => self.clingo.add(source, self.background, &mut self.kb.warnings),
            Syntax::Nemo => self.read_nemo(&source),
            _ => self.read_native(&Arc::new(source), self.background),
        }
    }

    fn read_table(
        &mut self,
        table: &Table,
        source: &Source,
        name: &Constant,
        background: bool,
    ) -> Result<(), Diagnostic> {
        foreign::refuse_xml(source)?;
        let (kb, file) = (&mut self.kb, source.name.clone());
        let rows = |kb: &KnowledgeBase| {
            let named = kb.predicates.named(name);
            named.map(|it| (it, kb.tables[it.index()].len())).collect::<Vec<_>>()
        };
        let before = rows(kb);
        table.read_plain(kb, source, name, background)?;
        // If no table grew, the file has no rows, or only those that another file gave.
        let mut filled = rows(kb);
        filled.retain(|(_, rows)| *rows > 0);
        let grown = filled.iter().find(|it| !before.contains(it)).or(filled.first());
        if grown.is_none() && !source.text.trim().is_empty() {
            kb.warnings.push(Diagnostic::new(format!("{file} has no rows of data")));
        }
        let (name, predicate) = (name.text.to_string(), grown.map(|(predicate, _)| *predicate));
        kb.table_files.push(TableFile { file, name, predicate, is_in_folder: false });
        Ok(())
    }

    fn read_directory(&mut self, folder: &Path) -> Result<(), Diagnostic> {
        let entries = std::fs::read_dir(folder)
            .and_then(|entries| entries.map(|entry| Ok(entry?.path())).collect());
        let mut paths: Vec<std::path::PathBuf> =
            entries.map_err(|error| unreadable(folder, &error))?;
        paths.retain(|path| {
            let name = path.file_name().unwrap_or_default().to_string_lossy();
            let syntax = Syntax::of_extension(&stem_and_extension(&name).1);
            syntax.and_then(Syntax::flavour).is_some() && !name.starts_with('.') && !path.is_dir()
        });
        if paths.is_empty() {
            return Err(Diagnostic::new(format!("{} holds no tables", folder.display()))
                .with_hint("a directory stands for its .csv, .tsv and .facts files; name other files one by one"));
        }
        paths.sort();
        let syntax = self.syntax.filter(|syntax| syntax.flavour().is_some());
        let first = self.kb.table_files.len();
        paths.iter().try_for_each(|path| self.read_file(path, syntax))?;
        self.kb.table_files[first..].iter_mut().for_each(|table| table.is_in_folder = true);
        Ok(())
    }
}
