//! Helpers that several test files share.
#![allow(dead_code, reason = "each test file uses some of these")]

pub mod generate;
pub mod random;

use std::collections::BTreeSet;
use std::io::Write;
use std::path::{Path, PathBuf};
use std::process::{Command, Stdio};

use kbwhy::{Budget, Cone, Loader, Over, Reasoner, Solver};
use serde_json::Value;

pub fn reasoner(program: &str) -> Reasoner {
    let kb = Loader::new().text("test.dl", program).and_then(Loader::finish);
    Reasoner::new(kb.unwrap_or_else(|error| panic!("{error}\n{program}")), &Budget::default())
        .unwrap()
}

pub fn cone(reasoner: &Reasoner, goal: &str) -> Cone {
    reasoner.cone(reasoner.instances(goal).unwrap()[0], Over::Both, &Budget::default()).unwrap()
}

pub fn solvers() -> Vec<Solver> {
    vec![
        Solver::Batsat,
        #[cfg(feature = "minisat")]
        Solver::Minisat,
    ]
}

/// The folder of real data and answer keys. A test that calls this is marked as ignored.
pub fn shared() -> PathBuf {
    std::env::var_os("KBWHY_DATA").expect("KBWHY_DATA must name the folder of real data").into()
}

/// A folder in which to run the real binary.
pub struct Sandbox(tempfile::TempDir);

#[derive(Debug)]
pub struct Ran {
    pub status: i32,
    pub out: String,
    pub err: String,
}

impl Sandbox {
    pub fn new() -> Self {
        Self(tempfile::tempdir().unwrap())
    }

    pub fn with(name: &str, content: impl AsRef<[u8]>) -> Self {
        Self::new().and(name, content)
    }

    pub fn and(self, name: &str, content: impl AsRef<[u8]>) -> Self {
        let path = self.path(name);
        std::fs::create_dir_all(path.parent().unwrap()).unwrap();
        std::fs::write(path, content).unwrap();
        self
    }

    pub fn path(&self, name: &str) -> PathBuf {
        self.0.path().join(name)
    }

    pub fn command(&self, args: &[&str]) -> Command {
        command_in(self.0.path(), args)
    }

    pub fn run(&self, args: &[&str]) -> Ran {
        run_in(self.0.path(), args, "")
    }

    pub fn pipe(&self, args: &[&str], input: &str) -> Ran {
        run_in(self.0.path(), args, input)
    }

    /// The objects that the command writes with `--format jsonl`.
    pub fn json(&self, args: &[&str]) -> Vec<Value> {
        self.run(&[args, &["--format", "jsonl"]].concat()).json()
    }

    /// The facts that `query` prints.
    pub fn facts(&self, args: &[&str]) -> Vec<String> {
        let ran = self.run(&[&["query"], args].concat());
        assert!(ran.status < 2, "{}", ran.err);
        ran.out.lines().map(str::to_owned).collect()
    }
}

pub fn command_in(folder: &Path, args: &[&str]) -> Command {
    let mut command = Command::new(env!("CARGO_BIN_EXE_kbwhy"));
    command.current_dir(folder).args(args).env_remove("CLICOLOR_FORCE");
    command.stdin(Stdio::piped()).stdout(Stdio::piped()).stderr(Stdio::piped());
    command
}

pub fn run_in(folder: &Path, args: &[&str], input: &str) -> Ran {
    let mut child = command_in(folder, args).spawn().unwrap();
    let mut stdin = child.stdin.take().unwrap();
    let output = std::thread::scope(|scope| {
        // A command that fails early does not read its input.
        scope.spawn(move || stdin.write_all(input.as_bytes()).ok());
        child.wait_with_output().unwrap()
    });
    let text = |bytes| String::from_utf8(bytes).unwrap();
    let ran = Ran {
        status: output.status.code().unwrap_or(-1),
        out: text(output.stdout),
        err: text(output.stderr),
    };
    assert!(ran.status >= 0 && !ran.err.contains("panicked"), "{args:?} crashed: {}", ran.err);
    ran
}

impl Ran {
    pub fn json(&self) -> Vec<Value> {
        assert_ne!(self.status, 2, "{}", self.err);
        self.out.lines().map(|line| serde_json::from_str(line).unwrap()).collect()
    }
}

/// The sets under `field` of a result, each statement by its label or else its text.
pub fn named_sets(result: &Value, field: &str) -> BTreeSet<BTreeSet<String>> {
    let name = |index: &Value| {
        let statement = &result["statements"][index.as_u64().unwrap() as usize];
        statement["label"].as_str().or(statement["text"].as_str()).unwrap().to_owned()
    };
    let sets = result[field].as_array().unwrap().iter();
    sets.map(|set| set.as_array().unwrap().iter().map(name).collect()).collect()
}

pub fn sets(names: &[&[&str]]) -> BTreeSet<BTreeSet<String>> {
    names.iter().map(|set| set.iter().map(|name| name.to_string()).collect()).collect()
}

pub fn gzipped(text: &str) -> Vec<u8> {
    let mut encoder = flate2::write::GzEncoder::new(Vec::new(), flate2::Compression::fast());
    encoder.write_all(text.as_bytes()).unwrap();
    encoder.finish().unwrap()
}
