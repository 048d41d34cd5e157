//! Files to a knowledge base.

mod builtin;
pub(crate) mod clingo;
mod cursor;
mod detect;
mod dlgp;
mod engine;
mod expression;
pub(crate) mod goal;
mod grammar;
mod limits;
mod lower;
mod native;
mod nemo;
pub(crate) mod owl;
mod program;
mod respell;
mod scope;
mod souffle;
pub(crate) mod source;
mod syntax;
pub(crate) mod table;
mod token;

use std::collections::BTreeMap;

use std::path::Path;
use std::sync::Arc;

use rustc_hash::FxHashMap;

use crate::error::Diagnostic;
use crate::kb::{Constant, KnowledgeBase, Origin, Predicate, StatementId};
use owl::OwlSyntax;
use program::PendingQuery;
use source::{Source, stem_and_extension, unreadable};
use table::{Flavour, Layout, Table};

/// A language that kbwhy reads.
#[derive(Clone, Copy, Debug, PartialEq, Eq, clap::ValueEnum)]
#[non_exhaustive]
pub enum Syntax {
    /// The native language.
    #[value(alias = "dl", alias = "datalog")]
    Native,
    /// DLGP 2.1.
    Dlgp,
    /// An answer set program, as clingo reads it.
    #[value(alias = "lp", alias = "asp")]
    Clingo,
    /// A Soufflé program.
    Souffle,
    /// A Nemo program.
    #[value(alias = "rls")]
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
        let source = Source::open(path, &mut self.kb.warnings)?;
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
        warn_of_wrong_arities(&mut kb);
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
            let table = Table { layout, ..Table::new(flavour, "--header skips the first row") };
            let name = Constant::text(source.stem_and_extension().0);
            return table.read_plain(&mut self.kb, &source, &name, self.background);
        }
        match syntax {
            Syntax::Dlgp => self.read_dlgp(&Arc::new(source), self.background),
            Syntax::Souffle => self.read_souffle(source),
            Syntax::Clingo => self.clingo.add(source, self.background, &mut self.kb.warnings),
            Syntax::Nemo => self.read_nemo(&source),
            _ => self.read_native(&Arc::new(source), self.background),
        }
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
        paths.iter().try_for_each(|path| self.read_file(path, syntax))
    }
}

/// A body atom that nothing can make true, beside a namesake of another arity, is surely a slip.
fn warn_of_wrong_arities(kb: &mut KnowledgeBase) {
    let mut defined: Vec<bool> = kb.tables.iter().map(|table| table.len() > 0).collect();
    kb.rules.iter().for_each(|rule| defined[rule.head.predicate.index()] = true);
    if defined.iter().all(|defined| *defined) {
        return;
    }
    let with_atoms = kb.predicates.iter().filter(|predicate| defined[predicate.index()]);
    let namesakes: FxHashMap<_, _> =
        with_atoms.map(|found| (kb.predicates.name(found), found)).collect();
    let mut warnings = Vec::new();
    for rule in &kb.rules {
        for used in
            rule.body.atoms.iter().map(|atom| atom.predicate).chain(rule.body.judged_predicates())
        {
            if !std::mem::replace(&mut defined[used.index()], true)
                && let Some(namesake) = namesakes.get(&kb.predicates.name(used))
            {
                let message = format!("no fact or rule gives `{}`", kb.predicate_text(used));
                let hint = format!("did you mean `{}`?", kb.predicate_text(*namesake));
                warnings.push(kb.point(rule.statement, Diagnostic::new(message).with_hint(hint)));
            }
        }
    }
    kb.warnings.extend(warnings);
}
