//! `translate` and `build`: the input in another form.

use std::io::IsTerminal;

use clap::Args;

use super::args::Common;
use super::input::queries;
use super::output::Output;
use super::run::Context;
use super::wording::Sentences;
use crate::error::{Diagnostic, Error};
use crate::render::{native, prose};
use crate::sentences::Verbalizer;

/// How `translate` puts the rules.
#[derive(Debug, Args)]
pub(super) struct Phrasing {
    /// Read an s(CASP) program, and write its rules, their duals and its global constraints
    #[arg(long, help_heading = "Results")]
    dual: bool,
    #[command(flatten)]
    sentences: Sentences,
}

pub(super) fn translate(
    context: &Context,
    common: &Common,
    Phrasing { dual, sentences }: &Phrasing,
    out: &mut Output,
) -> Result<(), Error> {
    if *dual {
        return super::solve::dual(context, common, sentences, out);
    }
    let table = sentences.table(&context.console)?;
    let (mut kb, _) = context.open(&common.input)?;
    let queries = queries(&mut kb, &common.goals);
    context.console.warn(kb.warnings());
    kb.goal_syntax = crate::kb::GoalSyntax::Native;
    match (queries?, sentences.are_wanted()) {
        (_, true) => Ok(prose::write(out, &Verbalizer::new(&kb, table))?),
        (queries, false) => Ok(native::write(out, &kb, &queries)?),
    }
}

pub(super) fn build(context: &Context, common: &Common, out: &mut Output) -> Result<(), Error> {
    if common.run.output.is_none() && std::io::stdout().is_terminal() {
        return Err(Diagnostic::new("build needs a file to write")
            .with_hint("add -o KB.kbwhy")
            .into());
    }
    let (reasoner, _) = context.reason(common, true)?;
    Ok(reasoner.save(out)?)
}
