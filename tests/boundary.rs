//! The command compiles outside the crate, so it uses nothing but the public API.

#[path = "../src/cli/mod.rs"]
mod cli;

const _: fn() -> std::process::ExitCode = cli::main;
