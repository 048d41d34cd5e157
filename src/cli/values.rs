//! The values of flags.

use std::num::NonZeroUsize;
use std::time::Duration;

use clap::ValueEnum;
use kbwhy::Solver;
use kbwhy::api::Limit;

pub(super) fn limit(text: &str) -> Result<Limit, &'static str> {
    match text.parse::<NonZeroUsize>() {
        Ok(count) => Ok(Limit::At(count.get())),
        Err(_) if text == "all" => Ok(Limit::All),
        Err(_) => Err("expected a number from 1 up, or `all`"),
    }
}

pub(super) fn seconds(text: &str) -> Result<Duration, &'static str> {
    let time = text.parse().ok().and_then(|seconds| Duration::try_from_secs_f64(seconds).ok());
    time.filter(|time| !time.is_zero()).ok_or("expected a number of seconds above 0")
}

pub(super) fn solver(text: &str) -> Result<Solver, &'static str> {
    Solver::from_str(text, true).map_err(|_| match text {
        "minisat" => "this kbwhy was built without MiniSat; build it with `--features minisat`",
        _ => "expected `batsat` or `minisat`",
    })
}

pub(super) fn shard(text: &str) -> Result<(usize, usize), &'static str> {
    let numbers = text.split_once('/').and_then(|(i, n)| i.parse().ok().zip(n.parse().ok()));
    numbers.filter(|(i, n)| (1..=*n).contains(i)).ok_or("expected I/N, with I from 1 to N")
}

/// A bare number counts mebibytes.
pub(super) fn size(text: &str) -> Result<u64, &'static str> {
    let upper = text.to_uppercase();
    let (number, unit) = upper.split_at(upper.find(char::is_alphabetic).unwrap_or(upper.len()));
    let power = match unit.trim_end_matches("IB").trim_end_matches('B') {
        "" if unit.is_empty() => Some(2),
        letter => ["", "K", "M", "G", "T"].iter().position(|known| *known == letter),
    };
    let bytes = number
        .trim()
        .parse::<f64>()
        .ok()
        .zip(power)
        .map(|(number, power)| number * 1024f64.powi(power as i32));
    bytes
        .filter(|bytes| *bytes >= 1.0)
        .map(|bytes| bytes as u64)
        .ok_or("expected a size such as 500M or 4G")
}

pub(super) fn stored_edges(text: &str) -> Result<usize, &'static str> {
    if text == "all" {
        Ok(usize::MAX)
    } else {
        text.parse().map_err(|_| "expected a number, or `all`")
    }
}
