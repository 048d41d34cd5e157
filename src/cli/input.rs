//! The input and goal flags to a knowledge base and its queries.

use super::args::{Goals, Input};
use super::opened::FILES;
use crate::error::{Diagnostic, Error};
use crate::graph::Graph;
use crate::kb::{KnowledgeBase, Query};
use crate::load::{Loader, add_goal};
use crate::read::Source;
use crate::read::{goal_lines, goal_list};
use crate::snapshot::{self, Opened};

pub(super) fn queries(kb: &mut KnowledgeBase, goals: &Goals) -> Result<Vec<Query>, Diagnostic> {
    let mut queries = Vec::new();
    for text in &goals.query {
        let source = Source::from_text("--query", text);
        queries.push(add_goal(kb, &source, &source.text)?);
    }
    for path in &goals.queries {
        let source = goal_list(Source::open(path, &FILES, &mut kb.warnings)?)?;
        for line in goal_lines(&source) {
            queries.push(add_goal(kb, &source, line)?);
        }
    }
    Ok(if goals.is_given() { queries } else { kb.queries.clone() })
}

pub(super) fn no_goal() -> Diagnostic {
    Diagnostic::new("no goal was given, and the files have no queries")
        .with_hint("name one with -q 'p(a)', or use --queries FILE, --all or --deepest N")
}

pub(super) fn read(
    input: &Input,
    expects_program: bool,
) -> Result<(KnowledgeBase, Option<Graph>), Error> {
    let mut loader = Loader::new();
    loader.reader.files = FILES.clone();
    loader.header(input.header).syntax(input.syntax);
    loader.reader.expects_program = expects_program;
    loader.reader.clingo.overrides.clone_from(&input.program.constants);
    input.max_depth.map(|depth| loader.max_depth(depth));
    input.max_computed.map(|atoms| loader.max_computed(atoms));
    input.fact_dir.as_ref().map(|folder| loader.fact_directory(folder));
    match input.files.as_slice() {
        [path] if input.background.is_empty() && !path.is_dir() => {
            match snapshot::open(path, &FILES)? {
                Opened::Snapshot(reasoner) => {
                    let (kb, graph) = reasoner.into_parts();
                    return Ok((kb, Some(graph)));
                }
                Opened::Other(bytes) => {
                    let source =
                        Source::decode(path, bytes, &FILES, &mut loader.reader.kb.warnings)?;
                    loader.reader.read(source, input.syntax)?;
                }
            }
        }
        paths => paths.iter().try_for_each(|path| loader.file(path).map(drop))?,
    }
    for path in &input.background {
        loader.background(true).file(path)?;
    }
    Ok((loader.finish()?, None))
}

impl Goals {
    pub fn is_given(&self) -> bool {
        !self.query.is_empty() || !self.queries.is_empty() || self.is_open_ended()
    }

    /// Whether it takes the whole chase to know the goals.
    pub fn is_open_ended(&self) -> bool {
        self.all || self.deepest.is_some() || self.unsatisfiable.is_some()
    }
}
