//! Flags to the library's input, request and writer.

use std::path::{Path, PathBuf};
use std::slice::from_ref;

use kbwhy::api::{self, Document, ModelChoice, Proofs, Request};
use kbwhy::render::Writer;
use kbwhy::{Algorithm, Diagnostic, Level, Phrasebook};

use super::advice::in_flags;
use super::args::{Command, Program, Sentences, Wording};
use super::usage::Invocation;

fn documents(paths: &[PathBuf]) -> Vec<Document> {
    paths.iter().map(Document::from).collect()
}

/// Whether a second reading would find nothing, as with a pipe.
fn is_stream(path: &Path) -> bool {
    path == Path::new("-") || path.metadata().is_ok_and(|it| !it.is_file() && !it.is_dir())
}

impl Program {
    pub fn is_given(&self) -> bool {
        self.model.is_some()
            || self.model_file.is_some()
            || self.semantics.is_some()
            || !self.constants.is_empty()
    }
}

impl From<&Sentences> for api::Sentences {
    fn from(flags: &Sentences) -> Self {
        Self::from(flags.human).templates(documents(&flags.templates))
    }
}

impl Wording {
    fn apply(&self, writer: Writer) -> Writer {
        writer.level(self.level()).depth(self.depth.unwrap_or_default())
    }

    fn level(&self) -> Level {
        match (self.short, self.long) {
            (true, _) => Level::Short,
            (_, true) => Level::Long,
            _ => Level::Mid,
        }
    }
}

impl Invocation {
    fn is_scasp(&self) -> bool {
        matches!(self.command, Command::Solve { .. } | Command::Translate { dual: true, .. })
    }

    fn model(&self) -> ModelChoice {
        let (program, run) = (&self.common.input.program, &self.common.run);
        let choice = ModelChoice::default().semantics(program.semantics).number(program.model);
        let choice = choice.file(program.model_file.as_ref().map(Document::from));
        let timeout = run.timeout.filter(|_| !matches!(self.command, Command::Build));
        choice.solver(run.sat.unwrap_or_default()).timeout(timeout)
    }

    /// For `diff`, that of the new version.
    pub fn input(&self) -> api::Input {
        match (&self.command, &self.common.input.files[..]) {
            (Command::Diff { with }, [_, new]) => self.input_of(&[from_ref(new), with].concat()),
            (_, files) => self.input_of(files),
        }
    }

    fn input_of(&self, files: &[PathBuf]) -> api::Input {
        let flags = &self.common.input;
        api::Input::default()
            .documents(documents(files))
            .background(documents(&flags.background))
            .syntax(flags.syntax)
            .is_scasp(self.is_scasp())
            .expects_asp(matches!(self.command, Command::Models))
            .header(flags.header)
            .language(flags.language.clone())
            .fact_directory(flags.fact_dir.clone())
            .max_depth(flags.max_depth)
            .max_computed(flags.max_computed)
            .stored_edges(flags.stored_edges)
            .strict(flags.strict)
            .lists_left_out(flags.left_out)
            .constants(flags.program.constants.clone())
            .constants_origin("--const".to_owned())
            .model(self.model())
    }

    fn goals(&self) -> api::Goals {
        let flags = &self.common.goals;
        let goals = api::Goals::default().texts(flags.query.clone()).origin("--query".to_owned());
        let goals = goals.lists(documents(&flags.queries)).all(flags.all).deepest(flags.deepest);
        goals.unsatisfiable(flags.unsatisfiable).shard(flags.shard).timeout(self.common.run.timeout)
    }

    pub fn writer(&self) -> Writer {
        let writer =
            Writer::default().format(self.common.run.format).phrasebook(in_flags as Phrasebook);
        match &self.command {
            Command::Explain { proofs, wording, .. } => wording.apply(writer.proofs(*proofs)),
            Command::Prove { wording, .. }
            | Command::WhyNot { wording }
            | Command::Solve { wording, .. } => wording.apply(writer),
            Command::Query { labels, .. } => writer.labels(*labels),
            _ => writer,
        }
    }

    /// Refuses the flags that no request has a place for.
    fn check(&self) -> Result<(), Diagnostic> {
        let (input, has_goals) = (&self.common.input, self.goals().is_given());
        let (message, hint) = match &self.command {
            Command::Explain { smallest_first: true, algorithm: Algorithm::Marco, .. } => (
                "MARCO cannot list the smallest explanations first",
                "leave out --algorithm marco or --smallest-first",
            ),
            Command::Models if has_goals => {
                ("models takes no goals", "`kbwhy query` matches a goal with one model")
            }
            Command::Check { .. } if has_goals => {
                ("check finds its own goals", "`kbwhy explain` takes the goals that you name")
            }
            Command::Diff { .. } if self.goals().all(false).is_given() => {
                ("diff finds its own goals", "`kbwhy explain` takes the goals that you name")
            }
            Command::Diff { .. } if input.files.len() != 2 => (
                "diff takes two files, the old version and the new",
                "files that belong to both go last, after --with",
            ),
            Command::Diff { with }
                if with.iter().chain(&input.background).any(|path| is_stream(path))
                    || input.files[0] == input.files[1] && is_stream(&input.files[0]) =>
            {
                ("diff would have to read a pipe twice", "save it to a file first")
            }
            Command::Verify { .. } if has_goals => {
                ("verify takes its goals from the result", "leave out the goal flags")
            }
            Command::Solve { .. } if input.program.is_given() => (
                "solve has no --semantics, --model, --model-file or --const",
                "it works top-down, and takes no whole model",
            ),
            _ if self.is_scasp() && input.syntax.is_some() => {
                ("this command reads only s(CASP) programs", "leave out --syntax")
            }
            _ => return Ok(()),
        };
        Err(Diagnostic::new(message).with_hint(hint))
    }

    /// `build`, `bench` and `shell` have none.
    pub fn request(&self) -> Result<Option<Request>, Diagnostic> {
        self.check()?;
        let (run, goals) = (&self.common.run, self.goals());
        let (limit, solver) = (run.limit.unwrap_or_default(), run.sat.unwrap_or_default());
        Ok(Some(match &self.command {
            Command::Explain { sets, algorithm, smallest_first, wording, .. } => {
                let algorithm = if *smallest_first { Algorithm::Resolution } else { *algorithm };
                let request = api::Explain::default().goals(goals).limit(limit).solver(solver);
                let request = request.over(sets.over).unpruned(sets.no_prune).algorithm(algorithm);
                request.sentences(&wording.sentences).negations(wording.neg).into()
            }
            Command::Repair { sets } => {
                let request = api::Repair::default().goals(goals).limit(limit).solver(solver);
                request.over(sets.over).unpruned(sets.no_prune).into()
            }
            Command::Count { sets } => {
                let request = api::Count::default().goals(goals).solver(solver);
                request.over(sets.over).unpruned(sets.no_prune).into()
            }
            Command::Impact { sets } => {
                let request = api::Impact::default().goals(goals).solver(solver);
                request.over(sets.over).unpruned(sets.no_prune).into()
            }
            Command::Check { allow, redundant } => {
                let request = api::Audit::default().allowed(allow.clone()).redundant(*redundant);
                request.limit(limit).timeout(run.timeout).solver(solver).into()
            }
            Command::Diff { with } => {
                let old = self.input_of(&[&self.common.input.files[..1], with].concat());
                let request = api::Diff::default().old(old).all(goals.all);
                request.limit(limit).timeout(run.timeout).solver(solver).into()
            }
            Command::Relevant { sets, exact } => {
                let request = api::Relevant::default().goals(goals).exact(*exact).solver(solver);
                request.over(sets.over).unpruned(sets.no_prune).into()
            }
            Command::Export { sets } => {
                api::Export::default().goals(goals).over(sets.over).unpruned(sets.no_prune).into()
            }
            Command::Prove { different, every, auto_tracing, wording } => {
                let plain = if *every { Proofs::Every } else { Proofs::Shortest };
                let proofs = different.map_or(plain, |count| Proofs::Different(count.get()));
                let request = api::Prove::default().goals(goals).limit(limit).solver(solver);
                let request = request.proofs(proofs).auto_tracing(*auto_tracing);
                request.sentences(&wording.sentences).negations(wording.neg).into()
            }
            Command::WhyNot { wording } => {
                let request = api::WhyNot::default().goals(goals).limit(limit).solver(solver);
                request.sentences(&wording.sentences).into()
            }
            Command::Query { sentences, .. } => {
                api::Query::default().goals(goals).limit(limit).sentences(sentences).into()
            }
            Command::Models => api::Models::default().choice(self.model()).limit(limit).into(),
            Command::Solve { no_tree, wording } => {
                let request = api::Solve::default().goals(goals).limit(limit);
                let request = request.without_trees(*no_tree).level(wording.level());
                request.sentences(&wording.sentences).negations(wording.neg).into()
            }
            Command::Verify { against, over } => {
                let request = api::Verify::default().against(Document::from(against));
                request.over(*over).timeout(run.timeout).into()
            }
            Command::Translate { sentences, .. } => {
                let goals = goals.all(false).deepest(None).unsatisfiable(None);
                api::Translate::default().goals(goals).sentences(sentences).into()
            }
            Command::Build | Command::Bench { .. } | Command::Shell => return Ok(None),
        }))
    }
}
