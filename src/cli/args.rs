//! The command line's grammar.

use std::num::NonZeroUsize;
use std::path::PathBuf;
use std::time::Duration;

use clap::{Args, Parser, Subcommand, ValueEnum};

use super::wording::{Sentences, Wording};
use crate::kb::Over;
use crate::minimal_sets::{Algorithm, Solver};
use crate::read::Syntax;

/// Answers "why does this follow?" for rules, facts and ontologies
#[derive(Debug, Parser)]
#[command(name = "kbwhy", version, max_term_width = 100)]
#[command(
    after_help = "Examples:\n  kbwhy explain rules.dl facts/ -q 'manager(alice)'\n  kbwhy explain zoo.owl --unsatisfiable root --format markdown"
)]
pub(super) struct Cli {
    #[command(subcommand)]
    pub command: Top,
}

#[derive(Debug, Subcommand)]
pub(super) enum Top {
    #[command(flatten)]
    Run(Box<Command>),
    /// Print a completion script for your shell
    #[command(
        after_help = "Example:\n  kbwhy completions bash > ~/.local/share/bash-completion/completions/kbwhy"
    )]
    Completions { shell: clap_complete::Shell },
    /// Print the manual page, or write one for each command into FOLDER
    #[command(after_help = "Example:\n  kbwhy man ~/.local/share/man/man1")]
    Man { folder: Option<PathBuf> },
}

#[derive(Debug, Subcommand)]
pub(super) enum Command {
    /// List the minimal sets of rules and facts that entail a goal
    #[command(
        after_help = "Examples:\n  kbwhy explain rules.dl facts/ -q 'manager(alice)'\n  kbwhy explain rules.dl --all --limit all --format jsonl"
    )]
    Explain {
        #[command(flatten)]
        common: Common,
        #[command(flatten)]
        sets: SetFlags,
        /// With --format jsonl, add each explanation's support graph
        #[arg(long)]
        proofs: bool,
        /// How to list the explanations
        #[arg(long, value_enum, default_value_t)]
        algorithm: Algorithm,
        /// List the smallest explanations first, by resolution
        #[arg(long)]
        smallest_first: bool,
        #[command(flatten)]
        wording: Wording,
    },
    /// Show how a goal follows: a shortest proof, several different ones, or all
    #[command(
        after_help = "Examples:\n  kbwhy prove rules.dl -q 'manager(alice)' --human\n  kbwhy prove rules.dl --different 3 --format html -o proofs.html"
    )]
    Prove {
        #[command(flatten)]
        flags: super::prove::Flags,
        #[command(flatten)]
        common: Common,
        #[command(flatten)]
        wording: Wording,
    },
    /// Show why a goal does not hold, the nearest miss first
    #[command(after_help = "Example:\n  kbwhy why-not rules.dl -q 'manager(bob)'")]
    WhyNot {
        #[command(flatten)]
        common: Common,
        #[command(flatten)]
        wording: Wording,
    },
    /// Count the explanations of a goal without listing them
    #[command(after_help = "Example:\n  kbwhy count rules.dl -q 'reach(a,z)' --over facts")]
    Count {
        #[command(flatten)]
        common: Common,
        #[command(flatten)]
        sets: SetFlags,
    },
    /// List the minimal sets of rules and facts whose removal stops a goal
    #[command(after_help = "Example:\n  kbwhy repair rules.dl -q false --over facts")]
    Repair {
        #[command(flatten)]
        common: Common,
        #[command(flatten)]
        sets: SetFlags,
    },
    /// List the statements that can bear on a goal
    #[command(after_help = "Example:\n  kbwhy relevant rules.dl -q 'manager(alice)' --exact")]
    Relevant {
        #[command(flatten)]
        common: Common,
        #[command(flatten)]
        sets: SetFlags,
        /// Only the statements in some explanation, and which are in all
        #[arg(long)]
        exact: bool,
    },
    /// List the entailed facts that match the goals, one a line
    #[command(after_help = "Example:\n  kbwhy query rules.dl -q 'manager(X)'")]
    Query {
        #[command(flatten)]
        common: Common,
        #[command(flatten)]
        sentences: Sentences,
    },
    /// Write one goal's group-SAT formula as GCNF
    #[command(after_help = "Example:\n  kbwhy export rules.dl -q 'manager(alice)' -o goal.gcnf")]
    Export {
        #[command(flatten)]
        common: Common,
        #[command(flatten)]
        sets: SetFlags,
    },
    /// Check that each set in an explain result entails its goal and is minimal
    #[command(
        after_help = "Example:\n  kbwhy explain rules.dl --format jsonl | kbwhy verify rules.dl --against -"
    )]
    Verify {
        #[command(flatten)]
        common: Common,
        /// What `explain --format jsonl` wrote
        #[arg(long, value_name = "RESULT.jsonl")]
        against: PathBuf,
        /// What the sets are made of, where the result does not say
        #[arg(long, value_enum, default_value_t)]
        over: Over,
    },
    /// Write the input as a program in the native language
    #[command(after_help = "Example:\n  kbwhy translate zoo.owl -o zoo.dl")]
    Translate {
        #[command(flatten)]
        common: Common,
        #[command(flatten)]
        phrasing: super::convert::Phrasing,
    },
    /// Save the static step as a snapshot, which every command takes as its input
    #[command(after_help = "Example:\n  kbwhy build go.obo -o go.kbwhy")]
    Build {
        #[command(flatten)]
        common: Common,
    },
    /// Answer the queries of an s(CASP) program top-down, each answer with its justification
    #[command(after_help = "Example:\n  kbwhy solve opera.pl -q 'opera(A)' --human")]
    #[command(mut_args = super::solve::reworded)]
    Solve {
        #[command(flatten)]
        common: Common,
        #[command(flatten)]
        flags: super::solve::Flags,
    },
    /// Time the static step of each input against the dynamic step of its five deepest facts
    #[command(after_help = "Example:\n  kbwhy bench ontologies/ --csv times.csv --chart times.svg")]
    Bench {
        #[command(flatten)]
        common: Common,
        #[command(flatten)]
        flags: super::bench::Flags,
    },
    /// List the stable models of an answer set program; if it has costs, the optimal ones
    #[command(after_help = "Example:\n  kbwhy models colouring.lp --const n=3 --limit all")]
    Models {
        #[command(flatten)]
        common: Common,
    },
    /// Answer commands at a prompt, over one static step
    #[command(after_help = "Example:\n  kbwhy shell rules.dl facts/ --limit 3")]
    Shell {
        #[command(flatten)]
        common: Common,
    },
}

macro_rules! common_of {
    ($command:expr) => {
        match $command {
            Command::Explain { common, .. }
            | Command::Prove { common, .. }
            | Command::WhyNot { common, .. }
            | Command::Count { common, .. }
            | Command::Repair { common, .. }
            | Command::Relevant { common, .. }
            | Command::Query { common, .. }
            | Command::Export { common, .. }
            | Command::Verify { common, .. }
            | Command::Translate { common, .. }
            | Command::Build { common }
            | Command::Models { common }
            | Command::Solve { common, .. }
            | Command::Bench { common, .. }
            | Command::Shell { common } => common,
        }
    };
}

impl Command {
    pub fn common(&self) -> &Common {
        common_of!(self)
    }

    pub fn common_mut(&mut self) -> &mut Common {
        common_of!(self)
    }
}

/// The flags of the commands that look at a goal's cone.
#[derive(Clone, Copy, Debug, Args)]
pub(super) struct SetFlags {
    /// Which statements count; the others always hold
    #[arg(long, value_enum, default_value_t)]
    pub over: Over,
    /// Skip relevance propagation, and take the whole entailment graph
    #[arg(long)]
    pub no_prune: bool,
}

#[derive(Debug, Args)]
pub(super) struct Common {
    #[command(flatten)]
    pub input: Input,
    #[command(flatten)]
    pub goals: Goals,
    #[command(flatten)]
    pub run: Run,
}

#[derive(Clone, Debug, Args)]
pub(super) struct Input {
    /// Rule files, ontologies, a snapshot, tables or directories of tables, gzipped or not; `-` is standard input
    #[arg(value_name = "FILE", required = true)]
    pub files: Vec<PathBuf>,
    /// Statements that always hold and appear in no explanation
    #[arg(long, value_name = "FILE", help_heading = "Input")]
    pub background: Vec<PathBuf>,
    /// The syntax of every FILE [default: by extension and content]
    #[arg(long, value_enum, help_heading = "Input")]
    pub syntax: Option<Syntax>,
    /// Skip the first row of each table given as a FILE
    #[arg(long, help_heading = "Input")]
    pub header: bool,
    /// How deep the terms that rules build may nest [default: 5 for Skolem terms, else 1000]
    #[arg(long, value_name = "N", help_heading = "Input")]
    pub max_depth: Option<u32>,
    /// How many atoms recursive rules may derive by arithmetic [default: 5000000]
    #[arg(long, value_name = "N", help_heading = "Input")]
    pub max_computed: Option<u64>,
    /// Where Soufflé and Nemo programs find their input files
    #[arg(short = 'F', long, value_name = "DIR", help_heading = "Input")]
    pub fact_dir: Option<PathBuf>,
    /// Refuse an ontology that has axioms outside OWL 2 EL, or an import that is not found
    #[arg(long, help_heading = "Input")]
    pub strict: bool,
    /// List the axioms outside OWL 2 EL on standard error
    #[arg(long, help_heading = "Input")]
    pub left_out: bool,
    #[command(flatten)]
    pub program: super::models::Flags,
}

#[derive(Debug, Args)]
#[command(next_help_heading = "Goals (default: the queries in the files)")]
pub(super) struct Goals {
    /// A goal; one with variables stands for all its entailed instances
    #[arg(short, long, value_name = "GOAL", allow_hyphen_values = true)]
    pub query: Vec<String>,
    /// A file with a goal a line
    #[arg(long, value_name = "FILE")]
    pub queries: Vec<PathBuf>,
    /// Every derived fact
    #[arg(long)]
    pub all: bool,
    /// The N facts that the breadth-first chase derives last
    #[arg(long, value_name = "N")]
    pub deepest: Option<usize>,
    /// The classes that can have no members: all, or those that owe it to no other
    #[arg(long, value_enum)]
    pub unsatisfiable: Option<Unsatisfiable>,
    /// Answer only every Nth goal, starting with the Ith
    #[arg(long, value_name = "I/N", value_parser = shard)]
    pub shard: Option<(usize, usize)>,
}

#[derive(Clone, Copy, Debug, ValueEnum)]
pub(super) enum Unsatisfiable {
    All,
    Root,
}

#[derive(Debug, Args)]
#[command(next_help_heading = "Results")]
pub(super) struct Run {
    /// Results per goal [default: 10; for query, all]
    #[arg(long, value_name = "N|all", value_parser = limit)]
    pub limit: Option<Limit>,
    /// Time per goal; what was found is kept
    #[arg(long, value_name = "SECONDS", value_parser = seconds)]
    pub timeout: Option<Duration>,
    /// Stop with status 3 past this much memory, as in 500M or 4G [default: most of what is free]
    #[arg(long, value_name = "SIZE", value_parser = size)]
    pub max_memory: Option<u64>,
    /// The form of the results
    #[arg(long, value_enum, default_value_t)]
    pub format: Format,
    /// Write to FILE, whole or not at all
    #[arg(short, long, value_name = "FILE")]
    pub output: Option<PathBuf>,
    /// The number of threads [default: one for each core]
    #[arg(long, value_name = "N")]
    pub threads: Option<NonZeroUsize>,
    /// The SAT solver: batsat, or minisat if it is built in
    #[arg(long, value_name = "batsat|minisat", value_parser = solver)]
    pub sat: Option<Solver>,
    /// Print sizes and the time of each step on standard error
    #[arg(long)]
    pub stats: bool,
}

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, ValueEnum)]
pub(super) enum Format {
    #[default]
    Text,
    Jsonl,
    Markdown,
    Dot,
    Svg,
    Html,
    Csv,
}

/// `None` is no limit.
#[derive(Clone, Copy, Debug)]
pub(super) struct Limit(pub Option<usize>);

fn limit(text: &str) -> Result<Limit, &'static str> {
    match text.parse::<NonZeroUsize>() {
        Ok(count) => Ok(Limit(Some(count.get()))),
        Err(_) if text == "all" => Ok(Limit(None)),
        Err(_) => Err("expected a number from 1 up, or `all`"),
    }
}

fn seconds(text: &str) -> Result<Duration, &'static str> {
    let time = text.parse().ok().and_then(|seconds| Duration::try_from_secs_f64(seconds).ok());
    time.filter(|time| !time.is_zero()).ok_or("expected a number of seconds above 0")
}

fn solver(text: &str) -> Result<Solver, &'static str> {
    Solver::from_str(text, true).map_err(|_| match text {
        "minisat" => "this kbwhy was built without MiniSat; build it with `--features minisat`",
        _ => "expected `batsat` or `minisat`",
    })
}

fn shard(text: &str) -> Result<(usize, usize), &'static str> {
    let numbers = text.split_once('/').and_then(|(i, n)| i.parse().ok().zip(n.parse().ok()));
    numbers.filter(|(i, n)| (1..=*n).contains(i)).ok_or("expected I/N, with I from 1 to N")
}

/// A bare number counts mebibytes.
fn size(text: &str) -> Result<u64, &'static str> {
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
