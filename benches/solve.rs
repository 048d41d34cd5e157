//! What justification trees add to the time of `kbwhy solve`, and what unrelated choices do.
//!
//! The variants of a row take turns, and the fastest run of each counts, so that the ratios hold
//! on a busy machine.

use std::path::Path;
use std::process::{Command, Stdio};
use std::time::{Duration, Instant};

const VIEWS: [&[&str]; 12] = [
    &["--no-tree"],
    &["--short"],
    &["--short", "--neg"],
    &["--mid"],
    &["--mid", "--neg"],
    &["--long"],
    &["--short", "--human"],
    &["--short", "--neg", "--human"],
    &["--mid", "--human"],
    &["--mid", "--neg", "--human"],
    &["--long", "--human"],
    &["--mid", "--format", "jsonl"],
];

/// The least time that each list of arguments takes.
fn fastest(folder: &Path, variants: &[Vec<&str>], rounds: usize) -> Vec<f64> {
    let mut times = vec![Duration::MAX; variants.len()];
    for _ in 0..rounds {
        for (args, time) in variants.iter().zip(&mut times) {
            let mut command = Command::new(env!("CARGO_BIN_EXE_kbwhy"));
            command.current_dir(folder).arg("solve").args(args);
            command.stdout(Stdio::null()).stderr(Stdio::null());
            let started = Instant::now();
            assert!(command.status().unwrap().success());
            *time = started.elapsed().min(*time);
        }
    }
    times.iter().map(Duration::as_secs_f64).collect()
}

fn main() {
    let (scratch, root) = (tempfile::tempdir().unwrap(), Path::new(env!("CARGO_MANIFEST_DIR")));
    let write = |name: &str, text: String| std::fs::write(scratch.path().join(name), text).unwrap();
    for name in ["adviser.pl", "hamiltonian.pl", "queens.pl", "hanoi.pl"] {
        write(name, std::fs::read_to_string(root.join("datasets").join(name)).unwrap());
    }
    // Repeating a query leaves the start of the process and the reading out of the ratio.
    write("advice", "chosen(velotrin)\n".repeat(200));
    write("cycles", "reached(a)\n".repeat(20));
    write(
        "choices.pl",
        (0..10).map(|i| format!("a{i} :- not b{i}. b{i} :- not a{i}.\n")).collect(),
    );

    let advice = ["adviser.pl", "--queries", "advice"];
    let works = [
        ("adviser", &["adviser.pl"][..], 300),
        ("200 x adviser", &advice, 40),
        ("20 x cycles", &["hamiltonian.pl", "--queries", "cycles"], 40),
        ("8 queens", &["queens.pl", "-q", "queens(8,Q)", "--limit", "1"], 40),
        ("Hanoi", &["hanoi.pl", "-q", "hanoi(10,M)"], 100),
    ];
    let times = works.map(|(_, args, rounds)| {
        fastest(scratch.path(), &VIEWS.map(|view| [args, view].concat()), rounds)
    });
    println!("{:<24}{}", "", works.map(|(name, ..)| format!("{name:>15}")).concat());
    for (at, view) in VIEWS.iter().enumerate() {
        let cells = times.each_ref().map(|times| match at {
            0 => format!("{:>12.1} ms", times[0] * 1000.0),
            _ => format!("{:>15.2}", times[at] / times[0]),
        });
        println!("{:<24}{}", view.join(" "), cells.concat());
    }

    for (name, base, more) in [
        ("adviser as a page, with its picture", &["adviser.pl"][..], &["--format", "html"][..]),
        ("200 x adviser, with ten unrelated choices", &advice, &["choices.pl"]),
    ] {
        let times = fastest(scratch.path(), &[base.to_vec(), [base, more].concat()], 40);
        println!("{name}: {:.2} times as long", times[1] / times[0]);
    }
}
