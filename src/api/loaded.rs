//! Reads an input, and reports what it holds that reasoning will not use.

use super::{Document, Note, Run};
use crate::kb::owl::keyword::is_section;
use crate::load::summary_of_gaps;
use crate::read::{Source, atomic_goal, stem_and_extension};
use crate::scasp::Program;
use crate::snapshot::{self, Opened};
use crate::text::counted;
use crate::{Advice, Diagnostic, Error, KnowledgeBase, Loader, Reasoner, Result};

/// What an explainer holds.
pub(super) enum Loaded {
    /// Each request does as much of the static step as it needs.
    Read(Box<KnowledgeBase>),
    /// The whole static step is done.
    Chased(Reasoner),
    Scasp(Box<Program>),
}

impl Loaded {
    pub fn kb(&self) -> Result<&KnowledgeBase, Diagnostic> {
        match self {
            Self::Read(kb) => Ok(kb),
            Self::Chased(reasoner) => Ok(&reasoner.kb),
            Self::Scasp(_) => {
                Err(Diagnostic::new("an s(CASP) program can only be solved or translated"))
            }
        }
    }
}

pub(super) fn needs_asp(what: &str) -> Diagnostic {
    let error = Diagnostic::new(format!("{what} can only be used with an answer set program"));
    error.with_advice(Advice::ReadAsClingo)
}

pub(super) fn refuse_asp(kb: &KnowledgeBase, what: &str) -> Result<(), Diagnostic> {
    let error = || Diagnostic::new(format!("{what} does not apply to an answer set program"));
    kb.asp.as_ref().map_or(Ok(()), |_| Err(error().with_advice(Advice::AskAboutModel)))
}

impl Run<'_> {
    pub fn read(&mut self) -> Result<Loaded> {
        let started = self.start("reading");
        let loaded = match self.input.is_scasp {
            true => self.read_scasp().map(|program| Loaded::Scasp(program.into())),
            false => self.read_knowledge_base().map_err(|error| self.with_other_readings(error)),
        };
        self.report_opened();
        let mut loaded = loaded?;
        if let Loaded::Scasp(program) = &mut loaded {
            self.measured("read", started, &[(program.clause_count(), "clause")]);
            self.warn(&mut program.warnings);
            return Ok(loaded);
        }
        let kb = loaded.kb()?;
        if kb.asp.is_none() && (self.input.model.is_given() || !self.input.constants.is_empty()) {
            return Err(needs_asp("a choice of semantics, model or constants").into());
        }
        self.measured("read", started, &[(kb.statements().len(), "statement")]);
        if matches!(loaded, Loaded::Chased(_)) && self.input.has_settings_for_sources() {
            let message = "a snapshot is read and chased already, so settings for that are ignored";
            self.warn(&mut vec![Diagnostic::new(message).with_advice(Advice::Rebuild)]);
        }
        self.report_gaps(kb)?;
        Ok(loaded)
    }

    fn read_scasp(&mut self) -> Result<Program> {
        let documents = self.input.documents.iter().chain(&self.input.background);
        let sources = documents.map(|document| self.open(document)).collect::<Result<_, _>>()?;
        Ok(Program::open(sources)?)
    }

    fn read_knowledge_base(&mut self) -> Result<Loaded> {
        let (input, mut loader) = (self.input, Loader::new());
        loader.header(input.header).syntax(input.syntax);
        loader.reader.files = self.files.clone();
        loader.reader.expects_program =
            input.expects_asp || input.model.is_given() || !input.constants.is_empty();
        loader.reader.clingo.overrides.clone_from(&input.constants);
        loader.reader.clingo.overrides_name.clone_from(&input.constants_origin);
        input.max_depth.map(|depth| loader.max_depth(depth));
        input.max_computed.map(|atoms| loader.max_computed(atoms));
        input.stored_edges.map(|most| loader.stored_edges(most));
        input.language.as_ref().map(|tag| loader.language(tag));
        input.fact_directory.as_ref().map(|folder| loader.fact_directory(folder));
        let add = |Loader { reader, .. }: &mut Loader, document: &Document| match document {
            Document::File(path) => reader.read_path(path),
            Document::Text(name, text) => {
                reader.read(Source::standing_for(name, text, &reader.files), input.syntax)
            }
        };
        match (&input.documents[..], &input.background[..]) {
            ([Document::File(path)], []) if !path.is_dir() => {
                match snapshot::open(path, &self.files)? {
                    Opened::Snapshot(reasoner) => return Ok(Loaded::Chased(*reasoner)),
                    Opened::Other(bytes) => {
                        let warnings = &mut loader.reader.kb.warnings;
                        let source = Source::decode(path, bytes, &self.files, warnings)?;
                        loader.reader.read(source, input.syntax)?;
                    }
                }
            }
            (documents, _) => documents.iter().try_for_each(|it| add(&mut loader, it))?,
        }
        input.background.iter().try_for_each(|it| add(loader.background(true), it))?;
        let mut kb = loader.finish()?;
        kb.share();
        Ok(Loaded::Read(kb.into()))
    }

    /// Adds advice to an error if a document seems to be a goal, or the input an s(CASP) program.
    fn with_other_readings(&mut self, error: Error) -> Error {
        let Error::Input(diagnostic) = error else { return error };
        let paths = self.input.documents.iter().filter_map(|document| match document {
            Document::File(path) => Some(path),
            Document::Text(..) => None,
        });
        let is_goal = |text: &str| {
            let is_axiom = text.split(' ').skip(1).any(is_section);
            is_axiom || text.contains("),") || atomic_goal(&KnowledgeBase::default(), text).is_ok()
        };
        let missing =
            paths.clone().find(|path| !self.files.exists(path)).and_then(|it| it.to_str());
        if diagnostic.place().is_none() && missing.is_some_and(is_goal) {
            return diagnostic.and_advice(Advice::GoalIsNoFile).into();
        }
        // A pipe cannot be read twice.
        let is_prolog = paths.clone().all(|path| path.is_file())
            && diagnostic.place().is_some_and(|(file, _)| {
                ["pl", "pro", "scasp", "casp", "lp"].contains(&stem_and_extension(file).1.as_str())
            });
        match is_prolog && self.read_scasp().is_ok() {
            true => diagnostic.and_advice(Advice::ReadAsScasp).into(),
            false => diagnostic.into(),
        }
    }

    /// Reports the warnings of reading. Strict reading fails here if anything is left out or missing.
    fn report_gaps(&mut self, kb: &KnowledgeBase) -> Result<(), Diagnostic> {
        let (input, mut warnings) = (self.input, kb.warnings.clone());
        for gap in kb.gaps.iter().filter(|_| input.lists_left_out) {
            let statement = kb.statement(gap.statement);
            self.driver.note(Note::LeftOut(statement, &gap.construct, gap.is_partly_used));
        }
        if input.strict && kb.may_lack_imports {
            let message = "this snapshot is too old to say whether an import was missing";
            warnings.push(Diagnostic::new(message).with_hint("build it again from its sources"));
        }
        if input.strict && !kb.missing_imports.is_empty() {
            self.warn(&mut warnings);
            let missing = counted(kb.missing_imports.len(), "missing import");
            let error =
                Diagnostic::new(format!("strict reading refuses an ontology with {missing}"));
            return Err(error.with_hint("the warnings above say how to supply each"));
        }
        if let Some(mut summary) = summary_of_gaps(kb) {
            if !input.lists_left_out {
                summary = summary.with_advice(Advice::ListLeftOut);
            }
            if input.strict {
                return Err(kb.point(kb.gaps[0].statement, summary));
            }
            warnings.push(summary);
        }
        self.warn(&mut warnings);
        Ok(())
    }
}
