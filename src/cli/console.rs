//! Standard error: messages, statistics and the progress bar.

use std::io::{IsTerminal, Write};
use std::time::Duration;

use anstream::{AutoStream, ColorChoice};
use indicatif::{ProgressBar, ProgressDrawTarget, ProgressStyle};
use kbwhy::api::Note;
use kbwhy::render::{printable, with_commas};
use kbwhy::{Diagnostic, Severity};
use rustc_hash::FxHashMap;

use super::advice::in_flags;
use super::inputs;

/// Work that ends sooner than this shows no progress bar.
const PROGRESS_DELAY: Duration = Duration::from_millis(500);
/// Each kind of warning has its own allowance, so that none can crowd out another.
const MOST_WARNINGS_OF_A_KIND: usize = 20;

#[derive(Clone)]
pub(super) struct Console {
    bar: ProgressBar,
    stats: bool,
}

impl Console {
    pub fn new(stats: bool) -> Self {
        Self { bar: ProgressBar::hidden(), stats }
    }

    /// Redraws the progress bar. Another thread calls this every so often.
    pub fn tick(&self) {
        if self.bar.elapsed() > PROGRESS_DELAY && !self.bar.is_finished() {
            if self.bar.is_hidden() && std::io::stderr().is_terminal() {
                self.bar.set_draw_target(ProgressDrawTarget::stderr());
            }
            self.bar.tick();
        }
    }

    /// Names the step that starts now, with its number of goals if it has any.
    fn step(&self, name: &'static str, goals: Option<usize>) {
        let template = match goals {
            Some(_) => "{spinner} {msg} [{bar:30}] {human_pos}/{human_len} goals, {elapsed}",
            None => "{spinner} {msg}, {elapsed}",
        };
        if let Ok(style) = ProgressStyle::with_template(template) {
            self.bar.set_style(style.progress_chars("=> "));
        }
        self.bar.set_length(goals.unwrap_or(0) as u64);
        self.bar.set_position(0);
        self.bar.set_message(name);
    }

    pub fn note(&self, note: Note) {
        match note {
            Note::Warnings(warnings) => self.warn(warnings),
            Note::Error(error) => self.report(Severity::Error, error),
            Note::Remark(line) => self.say(&printable(line)),
            Note::LeftOut(axiom, construct, is_partly_used) => {
                let fate = if is_partly_used { "used in part" } else { "left out" };
                let (file, line, text) = (axiom.file(), axiom.line(), axiom.text());
                self.say(&printable(&format!("{file}:{line}: {fate} ({construct}): {text}")));
            }
            Note::Opened(path) => inputs::record(path),
            Note::Started(step) => self.step(step, None),
            Note::Answering(goals) => self.step("answering", Some(goals)),
            Note::Answered => self.bar.inc(1),
            Note::Measured(step, time, sizes) if self.stats => {
                self.say(format!("{step:<12}{:>10.4} s  {sizes}", time.as_secs_f64()).trim_end());
            }
            _ => {}
        }
    }

    pub fn close(&self) {
        self.bar.finish_and_clear();
    }

    /// Starts over, for the next command of a shell.
    pub fn reopen(&self) {
        self.bar.set_draw_target(ProgressDrawTarget::hidden());
        self.bar.reset();
    }

    /// Runs `write` with the progress bar out of its way.
    pub fn clear_for<T>(&self, write: impl FnOnce() -> T) -> T {
        if self.bar.is_hidden() { write() } else { self.bar.suspend(write) }
    }

    pub fn say(&self, line: &str) {
        // There is nowhere left to report that standard error is closed.
        let _ = self.clear_for(|| writeln!(anstream::stderr(), "{line}"));
    }

    pub fn report(&self, severity: Severity, diagnostic: &Diagnostic) {
        let colour = AutoStream::choice(&std::io::stderr()) != ColorChoice::Never;
        self.say(&diagnostic.clone().reworded(in_flags).render(severity, colour));
    }

    pub fn warn(&self, warnings: &[Diagnostic]) {
        let (mut totals, mut shown) = (FxHashMap::default(), FxHashMap::default());
        warnings.iter().for_each(|warning| *totals.entry(warning.kind()).or_insert(0) += 1);
        for warning in warnings {
            let count = shown.entry(warning.kind()).or_insert(0);
            *count += 1;
            if *count <= MOST_WARNINGS_OF_A_KIND {
                self.report(Severity::Warning, warning);
            }
            let more = totals[&warning.kind()] - *count;
            if *count == MOST_WARNINGS_OF_A_KIND && more > 0 {
                let message = format!("not shown: {} more of this kind", with_commas(more));
                self.report(Severity::Warning, &Diagnostic::new(message));
            }
        }
    }
}
