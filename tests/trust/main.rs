//! kbwhy must never look right while it is wrong, and never cost a user a file.

#[path = "../common/mod.rs"]
mod common;

mod budgets;
mod caveats;
mod foreign;
mod outputs;
mod replay;
mod slips;
mod verify;

/// Runs a line of bash in the sandbox, with `kbwhy` on the path.
#[cfg(target_os = "linux")]
fn bash(sandbox: &common::Sandbox, line: &str) -> common::Ran {
    let folder = std::path::Path::new(env!("CARGO_BIN_EXE_kbwhy")).parent().unwrap();
    let output = std::process::Command::new("bash")
        .args(["-c", &format!("PATH=$1:$PATH; {line}"), "bash"])
        .arg(folder)
        .current_dir(sandbox.path("."))
        .stdin(std::process::Stdio::null())
        .output()
        .unwrap();
    let text = |bytes: &[u8]| String::from_utf8_lossy(bytes).into_owned();
    let status = output.status.code().unwrap_or(-1);
    common::Ran { status, out: text(&output.stdout), err: text(&output.stderr) }
}

/// The words of a command line, as a shell would split them.
fn run(sandbox: &common::Sandbox, line: &str) -> common::Ran {
    sandbox.run(&shlex::split(line).unwrap().iter().map(String::as_str).collect::<Vec<_>>())
}
