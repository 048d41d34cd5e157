//! Runs every command that the docs and `tests/transcripts` show, and compares what it prints.
//!
//! A transcript is a `console` block in a Markdown file: `$ kbwhy ...` lines, each followed by its
//! standard error, its standard output and, unless it is 0, `[status N]`. A block whose first
//! word is `file` is written to the path after that word. Commands run in a folder that also has
//! `datasets`. With `KBWHY_BLESS=1`, the transcripts are rewritten from what the commands print.

mod common;

use std::path::{Path, PathBuf};

use common::Sandbox;

fn files_in(folder: &Path) -> Vec<PathBuf> {
    let entries = std::fs::read_dir(folder).unwrap().map(|entry| entry.unwrap().path());
    entries.flat_map(|path| if path.is_dir() { files_in(&path) } else { vec![path] }).collect()
}

/// The page with the output of each of its commands as it is now, and the number of commands.
fn replay(page: &str, root: &Path) -> (String, usize) {
    let mut sandbox = Sandbox::new();
    for path in files_in(&root.join("datasets")) {
        sandbox = sandbox
            .and(path.strip_prefix(root).unwrap().to_str().unwrap(), std::fs::read(&path).unwrap());
    }
    let (mut replayed, mut commands) = (String::new(), 0);
    let mut lines = page.split_inclusive('\n');
    while let Some(line) = lines.next() {
        replayed += line;
        let fence = &line[..line.len() - line.trim_start_matches('`').len()];
        if fence.len() < 3 {
            continue;
        }
        let block: Vec<_> = lines.by_ref().take_while(|line| line.trim_end() != fence).collect();
        match line[fence.len()..].split_whitespace().collect::<Vec<_>>()[..] {
            ["console"] => {
                for command in block.iter().filter(|line| line.starts_with("$ ")) {
                    let words = shlex::split(command.strip_prefix("$ kbwhy ").unwrap()).unwrap();
                    let ran = sandbox.run(&words.iter().map(String::as_str).collect::<Vec<_>>());
                    let status = if ran.status == 0 {
                        String::new()
                    } else {
                        format!("[status {}]\n", ran.status)
                    };
                    replayed.extend([command, ran.err.as_str(), &ran.out, &status]);
                    commands += 1;
                }
            }
            [.., "file", name] => {
                sandbox = sandbox.and(name, block.concat());
                replayed.extend(block);
            }
            _ => replayed.extend(block),
        }
        replayed.extend([fence, "\n"]);
    }
    (replayed, commands)
}

#[test]
fn commands_print_what_the_pages_show() {
    let root = Path::new(env!("CARGO_MANIFEST_DIR"));
    let mut pages =
        [files_in(&root.join("docs")), files_in(&root.join("tests/transcripts"))].concat();
    pages.push(root.join("README.md"));
    let mut total = 0;
    for path in
        pages.iter().filter(|path| path.extension().is_some_and(|extension| extension == "md"))
    {
        let page = std::fs::read_to_string(path).unwrap();
        let (replayed, commands) = replay(&page, root);
        total += commands;
        if std::env::var_os("KBWHY_BLESS").is_some() {
            std::fs::write(path, replayed).unwrap();
        } else {
            let difference = replayed.lines().zip(page.lines()).find(|(now, shown)| now != shown);
            assert!(replayed == page, "{} is out of date: {difference:?}", path.display());
        }
    }
    assert!(total > 60);
}
