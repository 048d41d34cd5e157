//! Shell completions and manual pages, from the definition of the command line.

use std::io::{self, Write};

use clap_complete::Shell;

use super::usage::grammar;

pub(super) fn completions(shell: Shell) -> io::Result<()> {
    // The generator offers hidden flags too, so each command is built again without them.
    let mut shown = grammar().mut_subcommands(|command| {
        let args = command.get_arguments().filter(|arg| !arg.is_hide_set());
        let about = command.get_about().cloned().unwrap_or_default();
        clap::Command::new(command.get_name().to_owned()).about(about).args(args)
    });
    let mut script = Vec::new();
    clap_complete::generate(shell, &mut shown, "kbwhy", &mut script);
    io::stdout().write_all(&script)
}

/// The main page on standard output, or a page for each command in `folder`.
pub(super) fn pages(folder: Option<&std::path::Path>) -> io::Result<()> {
    match folder {
        Some(folder) => std::fs::create_dir_all(folder)
            .and_then(|()| clap_mangen::generate_to(grammar(), folder)),
        None => clap_mangen::Man::new(grammar()).render(&mut io::stdout()),
    }
}
