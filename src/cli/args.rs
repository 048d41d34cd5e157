//! The command line's grammar.

use std::num::NonZeroUsize;
use std::path::PathBuf;
use std::time::Duration;

use clap::{Args, Parser, Subcommand};
use kbwhy::api::{AutoTracing, FindingKind, Limit, Semantics, Unsatisfiable};
use kbwhy::render::Format;
use kbwhy::{Algorithm, Over, Solver, Syntax};

use super::values::{limit, seconds, shard, size, solver, stored_edges};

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
    Run(Command),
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
        /// K proofs, each as far as possible from those before
        #[arg(long, value_name = "K", conflicts_with = "every")]
        different: Option<NonZeroUsize>,
        /// Every support graph of the goal, up to --limit
        #[arg(long)]
        every: bool,
        /// Give xclingo's trees, with these atoms as their own labels
        #[arg(long, value_enum, conflicts_with_all = ["different", "neg"], help_heading = "Answer set programs")]
        auto_tracing: Option<AutoTracing>,
        #[command(flatten)]
        wording: Wording,
    },
    /// Show why a goal does not hold, the nearest miss first
    #[command(after_help = "Example:\n  kbwhy why-not rules.dl -q 'manager(bob)'")]
    WhyNot {
        #[command(flatten)]
        wording: Wording,
    },
    /// Count the explanations of a goal without listing them
    #[command(after_help = "Example:\n  kbwhy count rules.dl -q 'reach(a,z)' --over facts")]
    Count {
        #[command(flatten)]
        sets: SetFlags,
    },
    /// Count, for each statement, the explanations of a goal that have it
    #[command(after_help = "Example:\n  kbwhy impact go.obo -q 'GO:0006915 SubClassOf GO:0008150'")]
    Impact {
        #[command(flatten)]
        sets: SetFlags,
    },
    /// Find and explain what is wrong with an ontology or a rule file; fail if anything is
    #[command(
        after_help = "Examples:\n  kbwhy check zoo.owl\n  kbwhy check zoo.owl --allow equivalent --format sarif -o check.sarif"
    )]
    Check {
        /// Report this kind of finding, but do not fail on it
        #[arg(long, value_enum, value_name = "FINDING")]
        allow: Vec<FindingKind>,
        /// Also find the statements that the others entail
        #[arg(long)]
        redundant: bool,
    },
    /// Show what an edit gains and loses, under the statements that cause it
    #[command(
        override_usage = "kbwhy diff [OPTIONS] <OLD> <NEW> [--with <FILE>...]",
        after_help = "Examples:\n  git show main:zoo.owl | kbwhy diff - zoo.owl\n  kbwhy diff old.dl new.dl --with facts/ --format markdown"
    )]
    Diff {
        /// Further files, which belong to both versions
        #[arg(long, value_name = "FILE", num_args = 1..)]
        with: Vec<PathBuf>,
    },
    /// List the minimal sets of rules and facts whose removal stops a goal
    #[command(after_help = "Example:\n  kbwhy repair rules.dl -q false --over facts")]
    Repair {
        #[command(flatten)]
        sets: SetFlags,
    },
    /// List the statements that can bear on a goal
    #[command(after_help = "Example:\n  kbwhy relevant rules.dl -q 'manager(alice)' --exact")]
    Relevant {
        #[command(flatten)]
        sets: SetFlags,
        /// Only the statements in some explanation, and which are in all
        #[arg(long)]
        exact: bool,
    },
    /// List the entailed facts that match the goals, one a line
    #[command(after_help = "Example:\n  kbwhy query rules.dl -q 'manager(X)'")]
    Query {
        /// Print an ontology's facts in Manchester syntax, with labels
        #[arg(long)]
        labels: bool,
        #[command(flatten)]
        sentences: Sentences,
    },
    /// Write one goal's group-SAT formula as GCNF
    #[command(after_help = "Example:\n  kbwhy export rules.dl -q 'manager(alice)' -o goal.gcnf")]
    Export {
        #[command(flatten)]
        sets: SetFlags,
    },
    /// Check that each set in an explain result entails its goal and is minimal
    #[command(
        after_help = "Example:\n  kbwhy explain rules.dl --format jsonl | kbwhy verify rules.dl --against -"
    )]
    Verify {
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
        /// Read an s(CASP) program, and write its rules, their duals and its global constraints
        #[arg(long, help_heading = "Results")]
        dual: bool,
        #[command(flatten)]
        sentences: Sentences,
    },
    /// Save the static step as a snapshot, which every command takes as its input
    #[command(after_help = "Example:\n  kbwhy build go.obo -o go.kbwhy")]
    Build,
    /// Answer the queries of an s(CASP) program top-down, each answer with its justification
    #[command(after_help = "Example:\n  kbwhy solve opera.pl -q 'opera(A)' --human")]
    Solve {
        /// Give the bindings and the model of each answer, without its justification
        #[arg(long, help_heading = "Results", conflicts_with_all = ["level", "neg"])]
        no_tree: bool,
        #[command(flatten)]
        wording: Wording,
    },
    /// Time the static step of each input against the dynamic step of its five deepest facts
    #[command(after_help = "Example:\n  kbwhy bench ontologies/ --csv times.csv --chart times.svg")]
    Bench {
        #[command(flatten)]
        sets: SetFlags,
        /// Also write the table to FILE as CSV
        #[arg(long, value_name = "FILE")]
        csv: Option<PathBuf>,
        /// Also draw static against dynamic time in FILE, as SVG
        #[arg(long, value_name = "FILE", alias = "svg")]
        chart: Option<PathBuf>,
    },
    /// List the stable models of an answer set program; if it has costs, the optimal ones
    #[command(after_help = "Example:\n  kbwhy models colouring.lp --const n=3 --limit all")]
    Models,
    /// Answer commands at a prompt, over one static step
    #[command(after_help = "Example:\n  kbwhy shell rules.dl facts/ --limit 3")]
    Shell,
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

/// Every command accepts these. `usage` adds them, and hides those that a command does not use.
#[derive(Debug, Args)]
pub(super) struct Common {
    #[command(flatten)]
    pub input: Input,
    #[command(flatten)]
    pub goals: Goals,
    #[command(flatten)]
    pub run: Run,
}

#[derive(Debug, Args)]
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
    /// Store at most this many rule instances, and find the rest when needed [default: automatic]
    #[arg(long, value_name = "N|all", value_parser = stored_edges, help_heading = "Input")]
    pub stored_edges: Option<usize>,
    /// Where Soufflé and Nemo programs find their input files
    #[arg(short = 'F', long, value_name = "DIR", help_heading = "Input")]
    pub fact_dir: Option<PathBuf>,
    /// Show an ontology's labels in this language, such as de or pt-BR [default: en]
    #[arg(long, value_name = "TAG", help_heading = "Input")]
    pub language: Option<String>,
    /// Refuse an ontology that has axioms outside OWL 2 EL, or an import that is not found
    #[arg(long, help_heading = "Input")]
    pub strict: bool,
    /// List the axioms outside OWL 2 EL on standard error
    #[arg(long, help_heading = "Input")]
    pub left_out: bool,
    #[command(flatten)]
    pub program: Program,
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

#[derive(Debug, Args)]
#[command(next_help_heading = "Results")]
pub(super) struct Run {
    /// Results per goal [default: 10; for query, all]
    #[arg(long, value_name = "N|all", value_parser = limit)]
    pub limit: Option<Limit>,
    /// Time per goal, without the static step; what was found is kept
    #[arg(long, value_name = "SECONDS", value_parser = seconds)]
    pub timeout: Option<Duration>,
    /// Time for the whole run, reading and the static step included; then stop with status 3
    #[arg(long, value_name = "SECONDS", value_parser = seconds)]
    pub total_timeout: Option<Duration>,
    /// Stop with status 3 past this much memory, as in 500M or 4G [default: most of what is free]
    #[arg(long, value_name = "SIZE", value_parser = size)]
    pub max_memory: Option<u64>,
    /// The form of the results
    #[arg(long, value_enum, default_value_t, hide_possible_values = true)]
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

#[derive(Debug, Args)]
#[command(next_help_heading = "Answer set programs")]
pub(super) struct Program {
    /// Which models count [default: stable]
    #[arg(long, value_enum)]
    pub semantics: Option<Semantics>,
    /// Take the Nth model that `models` lists, or the Nth in --model-file [default: 1]
    #[arg(long, value_name = "N")]
    pub model: Option<NonZeroUsize>,
    /// Take the model from clingo's text or JSON output
    #[arg(long, value_name = "FILE")]
    pub model_file: Option<PathBuf>,
    /// Define a constant, in place of its #const
    #[arg(short, long = "const", value_name = "NAME=TERM")]
    pub constants: Vec<String>,
}

#[derive(Debug, Args)]
#[command(next_help_heading = "Wording")]
pub(super) struct Sentences {
    /// Sentences in place of atoms, by the #pred templates
    #[arg(long)]
    pub human: bool,
    /// A table of two columns, an atom and its sentence; implies --human
    #[arg(long, value_name = "FILE")]
    pub templates: Vec<PathBuf>,
}

#[derive(Debug, Args)]
#[command(next_help_heading = "Wording")]
pub(super) struct Wording {
    #[command(flatten)]
    pub sentences: Sentences,
    /// Show only what #show names; without #show, only the facts
    #[arg(long, group = "level")]
    pub short: bool,
    /// Show every atom and condition [default]
    #[arg(long, group = "level")]
    mid: bool,
    /// Also show each rule's text, each fact's place, all contributors of an aggregate and each link of a chain of subclasses
    #[arg(long, group = "level")]
    pub long: bool,
    /// Print N levels of each tree [default: all, but a terminal folds a tree of over 1,000 lines]
    #[arg(long, value_name = "N|all", value_parser = limit)]
    pub depth: Option<Limit>,
    /// Also show why each negated atom is absent
    #[arg(long)]
    pub neg: bool,
}
