//! The line between the library and the command.

// The command compiles outside the crate, so it uses nothing but the public API.
#[path = "../src/cli/mod.rs"]
mod cli;

use std::path::{Path, PathBuf};

const _: fn() -> std::process::ExitCode = cli::main;

fn sources(folder: &Path) -> Vec<PathBuf> {
    let entries = std::fs::read_dir(folder).unwrap().map(|entry| entry.unwrap().path());
    let is_library =
        |path: &PathBuf| !["cli", "main.rs", "tests"].iter().any(|it| path.ends_with(it));
    entries
        .filter(is_library)
        .flat_map(|path| if path.is_dir() { sources(&path) } else { vec![path] })
        .collect()
}

/// Whether a line of code prints, ends the process, or has a flag in a string.
fn trespasses(line: &str) -> bool {
    let flag =
        regex_lite::Regex::new(r#""([^"]*[ (`])?(--[a-z]{2}|-[qoF] |kbwhy [a-z-]+`)"#).unwrap();
    let calls = ["print!(", "println!(", "process::exit", "io::stdout", "io::stderr"];
    !line.trim_start().starts_with("//")
        && (calls.iter().any(|it| line.contains(it)) || line.contains('-') && flag.is_match(line))
}

#[test]
fn the_library_never_prints_exits_or_names_a_flag() {
    assert!(trespasses(r#"hint("raise --max-depth")"#) && trespasses(r#"eprintln!("x");"#));
    let files = sources(&Path::new(env!("CARGO_MANIFEST_DIR")).join("src"));
    assert!(files.len() > 200);
    for path in files.iter().filter(|path| path.extension().is_some_and(|it| it == "rs")) {
        let text = std::fs::read_to_string(path).unwrap();
        assert_eq!(text.lines().find(|line| trespasses(line)), None, "{}", path.display());
    }
}
