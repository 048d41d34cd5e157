//! `bench`: the static step once for each input, then its deepest facts, with each step timed.

use std::io::{self, Write};
use std::path::{Path, PathBuf};
use std::time::{Duration, Instant};

use clap::Args;

use super::args::{Common, Format, Input, SetFlags};
use super::output::Output;
use super::run::Context;
use super::status::Status;
use crate::budget::Stop;
use crate::error::{Diagnostic, Error, Severity};
use crate::minimal_sets::Search;
use crate::read::{stem_and_extension, unreadable};
use crate::reasoner::Reasoner;
use crate::render::bench::{self, Row};

/// The protocol of Charoensit et al. (2024).
const GOALS: usize = 5;
const TIMEOUT: Duration = Duration::from_secs(10);
const EXTENSIONS: [&str; 12] =
    ["owl", "ofn", "owx", "omn", "obo", "ttl", "nt", "rdf", "dl", "dlp", "dlgp", "rls"];

#[derive(Debug, Args)]
pub(super) struct Flags {
    #[command(flatten)]
    sets: SetFlags,
    /// Also write the table to FILE as CSV
    #[arg(long, value_name = "FILE")]
    csv: Option<PathBuf>,
    /// Also draw static against dynamic time in FILE, as SVG
    #[arg(long, value_name = "FILE", alias = "svg")]
    chart: Option<PathBuf>,
}

impl Flags {
    pub fn writes_files(&self) -> bool {
        self.csv.is_some() || self.chart.is_some()
    }
}

pub(super) fn bench(
    context: &Context,
    common: &Common,
    flags: &Flags,
    out: &mut Output,
) -> Result<(), Error> {
    let open = |flag, path: &Option<PathBuf>| {
        path.as_deref().map(|path| Output::open(flag, Some(path), &context.console)).transpose()
    };
    let extras =
        [(open("--csv", &flags.csv)?, Format::Csv), (open("--chart", &flags.chart)?, Format::Svg)];
    let outputs: Vec<_> = extras.iter().flat_map(|(extra, _)| extra).chain([&*out]).collect();
    if (1..outputs.len()).any(|at| outputs[..at].iter().any(|it| it.collides_with(outputs[at]))) {
        let error = Diagnostic::new("two of -o, --csv and --chart name the same file");
        return Err(error.with_hint("give each a file of its own").into());
    }
    let mut rows = Vec::new();
    for path in inputs(&common.input.files)? {
        match measure(context, common, flags.sets, &path) {
            Ok(row) => rows.push(row),
            Err(Error::Input(diagnostic)) => {
                context.console.report(Severity::Error, &diagnostic);
                context.status.note(Status::BadInput);
            }
            Err(error) => return Err(error),
        }
    }
    outputs.iter().try_for_each(|output| output.spare_inputs())?;
    for (extra, format) in extras {
        let Some(mut extra) = extra else { continue };
        write(&mut extra, format, &rows)?;
        extra.finish()?;
    }
    Ok(write(out, common.run.format, &rows)?)
}

fn write(out: &mut impl Write, format: Format, rows: &[Row]) -> io::Result<()> {
    match format {
        Format::Csv => bench::csv(out, rows),
        Format::Svg => bench::chart(out, rows),
        _ => bench::table(out, rows),
    }
}

/// Here a folder stands for the ontologies and programs in it, each on its own.
fn inputs(paths: &[PathBuf]) -> Result<Vec<PathBuf>, Diagnostic> {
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

fn measure(context: &Context, common: &Common, flags: SetFlags, path: &Path) -> Result<Row, Error> {
    let milliseconds = |since: Instant| since.elapsed().as_secs_f64() * 1e3;
    let mut row = Row {
        input: path.file_name().unwrap_or_default().to_string_lossy().into_owned(),
        ..Row::default()
    };
    let started = Instant::now();
    let (mut kb, graph) =
        context.open(&Input { files: vec![path.to_owned()], ..common.input.clone() })?;
    row.read = milliseconds(started);
    context.console.warn(&std::mem::take(&mut kb.warnings));
    let started = Instant::now();
    let reasoner = match graph {
        Some(graph) => Reasoner::from_parts(kb, graph),
        None => Reasoner::new(kb, &context.budget())?,
    };
    row.chase = milliseconds(started);
    let kb = reasoner.knowledge_base();
    row.statements = kb.statements().filter(|id| kb.statement(*id).is_group(flags.over)).count();
    row.edges = reasoner.graph.edge_count();

    let goals = reasoner.deepest(common.goals.deepest.unwrap_or(GOALS), &context.budget())?;
    row.goals = goals.len();
    let share = 1.0 / goals.len() as f64;
    for goal in goals {
        let budget = context.budget().with_timeout(common.run.timeout.unwrap_or(TIMEOUT));
        let started = Instant::now();
        let cone = if flags.no_prune {
            reasoner.unpruned_cone(goal, flags.over, &budget)
        } else {
            reasoner.cone(goal, flags.over, &budget)
        };
        row.relevance += share * milliseconds(started);
        let started = Instant::now();
        let search: Search = common.run.search(flags, budget, None);
        let listed = cone.and_then(|cone| {
            row.kept_statements += share * cone.groups.len() as f64;
            row.kept_edges += share * cone.horn.clauses().len() as f64;
            cone.explanations(&search).try_for_each(|set| set.map(|_| row.explanations += 1))
        });
        row.enumeration += share * milliseconds(started);
        row.unfinished += usize::from(listed.is_err());
        context.status.note(listed.err().unwrap_or(Stop::Limit).into());
    }
    Ok(row)
}
