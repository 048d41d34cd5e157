//! `bench`: each input on its own, and the timings in up to three files.

use std::path::PathBuf;

use kbwhy::api::{Bench, Document, Outcome, Timing};
use kbwhy::render::Format;
use kbwhy::{Diagnostic, Error, Severity};

use super::args::Command;
use super::output::Output;
use super::run::begin;
use super::session::Session;
use super::usage::{BENCH_FORMATS, Invocation};

pub(super) fn bench(session: &Session, invocation: &Invocation) -> Result<Outcome, Error> {
    let Command::Bench { sets, csv, chart } = &invocation.command else {
        return Ok(Outcome::Answered);
    };
    begin(session, invocation, BENCH_FORMATS)?;
    let (common, run) = (&invocation.common, &invocation.common.run);
    let open = |flag, path: &Option<PathBuf>| Output::open(flag, path.as_deref(), &session.console);
    let (main, mut outputs) = (open("-o", &run.output)?, Vec::new());
    for (flag, path, format) in [("--csv", csv, Format::Csv), ("--chart", chart, Format::Svg)] {
        outputs
            .extend(path.is_some().then(|| open(flag, path)).transpose()?.map(|it| (it, format)));
    }
    // Files of its own are to be finished, whether or not the table is read.
    session.watch(main.watched().filter(|_| outputs.is_empty()));
    outputs.push((main, run.format));
    if (1..outputs.len())
        .any(|at| outputs[..at].iter().any(|it| it.0.collides_with(&outputs[at].0)))
    {
        let error = Diagnostic::new("two of -o, --csv and --chart name the same file");
        return Err(error.with_hint("give each a file of its own").into());
    }

    let bench = Bench::default().goals(common.goals.deepest).timeout(run.timeout).over(sets.over);
    let bench = bench
        .limit(run.limit.unwrap_or_default())
        .solver(run.sat.unwrap_or_default())
        .unpruned(sets.no_prune);
    let (mut rows, mut outcome) = (Vec::new(), Outcome::Answered);
    for path in Bench::inputs(&common.input.files)? {
        let input = invocation.input().documents([Document::from(path)]);
        match bench.measure(&input, &session.budget(), |note| session.note(note)) {
            Ok(row) => rows.push(row),
            Err(Error::Input(diagnostic)) => {
                session.console.report(Severity::Error, &diagnostic);
                outcome = Outcome::Unsupported;
            }
            Err(error) => return Err(error),
        }
    }
    outputs.iter().try_for_each(|(output, _)| output.spare_inputs())?;
    for (mut output, format) in outputs {
        let written = Timing::write_all(&rows, format, &mut output);
        output.finish(written.map_err(Error::from))?;
    }
    Ok(rows.iter().map(|row| row.outcome).fold(outcome, Outcome::max))
}
