//! Times the static step of an input against the dynamic step of its deepest facts.

use std::path::PathBuf;
use std::time::{Duration, Instant};

use super::{Document, Explain, Explainer, Input, Limit, Loaded, Note, Outcome, refuse_asp};
use crate::options::options;
use crate::read::{stem_and_extension, unreadable};
use crate::{Budget, Diagnostic, Over, Result, Solver};

/// The protocol of Charoensit et al. (2024).
const GOALS: usize = 5;
const TIMEOUT: Duration = Duration::from_secs(10);
const EXTENSIONS: [&str; 12] =
    ["owl", "ofn", "owx", "omn", "obo", "ttl", "nt", "rdf", "dl", "dlp", "dlgp", "rls"];

options! {
    /// Times the static step of an input against the dynamic step of its deepest facts.
    struct Bench {
        /// How many facts to explain. The default is 5.
        goals: Option<usize>,
        /// How long each may take. The default is 10 seconds.
        timeout: Option<Duration>,
        /// How many explanations to list for each. The default is all.
        limit: Limit,
        /// Which statements explanations are made of.
        over: Over,
        /// The SAT solver.
        solver: Solver,
        /// Whether to skip relevance propagation and the reductions.
        unpruned: bool,
    }

    /// What was measured of one input. Times are in milliseconds.
    struct Timing {
        /// The name of its first document.
        input: String,
        /// How many statements can be in an explanation.
        statements: usize,
        /// How many edges of the entailment graph are stored. A dense rule's are found on demand.
        edges: usize,
        /// The time to read it.
        read: f64,
        /// The time to chase it.
        chase: f64,
        /// How many goals were explained.
        goals: usize,
        /// The mean number of statements in a goal's cone.
        kept_statements: f64,
        /// The mean number of edges in a goal's cone.
        kept_edges: f64,
        /// The mean time to find a goal's cone.
        relevance: f64,
        /// The mean time to list a goal's explanations.
        enumeration: f64,
        /// How many explanations all goals had.
        explanations: usize,
        /// How many goals ended before their last explanation.
        unfinished: usize,
        /// Whether a budget ran out.
        outcome: Outcome,
    }
}

impl Bench {
    /// The paths, with each folder replaced by the ontologies and programs in it.
    ///
    /// # Errors
    /// If a folder cannot be read, or holds none.
    pub fn inputs(paths: &[PathBuf]) -> Result<Vec<PathBuf>, Diagnostic> {
        let mut files = Vec::new();
        for path in paths {
            if !path.is_dir() {
                files.push(path.clone());
                continue;
            }
            let entries = std::fs::read_dir(path).map_err(|error| unreadable(path, &error))?;
            let mut found: Vec<_> = entries.flatten().map(|entry| entry.path()).collect();
            found.retain(|file| {
                file.is_file()
                    && EXTENSIONS.contains(&stem_and_extension(&file.to_string_lossy()).1.as_str())
            });
            if found.is_empty() {
                return Err(Diagnostic::new(format!(
                    "{} holds no ontologies or programs",
                    path.display()
                )));
            }
            found.sort();
            files.extend(found);
        }
        Ok(files)
    }

    /// Reads and chases the input, and explains its deepest facts, with each step timed.
    ///
    /// # Errors
    /// As for [`Explainer::open`], and if the input is an answer set program.
    pub fn measure(
        &self,
        input: &Input,
        budget: &Budget,
        mut observe: impl FnMut(Note),
    ) -> Result<Timing> {
        let milliseconds = |since: Instant| since.elapsed().as_secs_f64() * 1e3;
        let mut row = Timing::default().input(match input.documents.first() {
            Some(Document::File(path)) => {
                path.file_name().unwrap_or_default().to_string_lossy().into()
            }
            Some(Document::Text(name, _)) => name.clone(),
            None => String::new(),
        });
        let started = Instant::now();
        let explainer = Explainer::read(input, budget, &mut observe)?;
        row.read = milliseconds(started);
        refuse_asp(explainer.loaded.kb()?, "bench")?;
        let started = Instant::now();
        let Loaded::Chased(reasoner) = explainer.chased(budget, observe)?.loaded else {
            return Ok(row);
        };
        row.chase = milliseconds(started);
        let kb = &reasoner.kb;
        row.statements = kb.statements().filter(|id| kb.statement(*id).is_group(self.over)).count();
        row.edges = reasoner.graph.stored.edge_count;

        let goals = reasoner.deepest(self.goals.unwrap_or(GOALS), budget)?;
        row.goals = goals.len();
        let share = 1.0 / goals.len() as f64;
        let options =
            Explain::default().over(self.over).solver(self.solver).unpruned(self.unpruned);
        for goal in goals {
            let (budget, started) = (budget.within(self.timeout.or(Some(TIMEOUT))), Instant::now());
            let cone = options.cone(&reasoner, goal, &budget);
            row.relevance += share * milliseconds(started);
            let started = Instant::now();
            let listed = cone.and_then(|cone| {
                row.kept_statements += share * cone.groups.len() as f64;
                row.kept_edges += share * cone.horn.clauses().len() as f64;
                let mut sets = cone.explanations(&options.search(self.limit.or(None), &budget));
                sets.try_for_each(|set| set.map(|_| row.explanations += 1))
            });
            row.enumeration += share * milliseconds(started);
            row.unfinished += usize::from(listed.is_err());
            row.outcome = row.outcome.max(listed.err().map_or(Outcome::Answered, Outcome::from));
        }
        Ok(row)
    }
}
