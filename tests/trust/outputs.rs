//! No output replaces an input, and `-o` writes where `>` would.
#![cfg(target_os = "linux")]

use crate::bash;
use crate::common::Sandbox;

const FILES: [(&str, &str); 17] = [
    ("p.dl", "g :- a. a. ?- g."),
    ("reads.dl", "#input e from \"e.csv\".\nr(X) :- e(X). ?- r(X)."),
    ("e.csv", "a\n"),
    ("tables/t.csv", "a\n"),
    ("s.dl", ".decl f(x: symbol)\n.input f\n.output f\n"),
    ("f.facts", "a\n"),
    ("n.rls", "@import e :- csv{resource=\"e.csv\"} .\n@output e .\n"),
    ("main.lp", "#include \"part.lp\"."),
    ("part.lp", "a."),
    ("model.txt", "Answer: 1\na\n"),
    ("main.pl", "#include 'part.pl'.\n?- a."),
    ("part.pl", "a."),
    ("main.ofn", "Ontology(<urn:main> Import(<urn:part>))"),
    ("part.ofn", "Ontology(<urn:part> SubClassOf(<urn:a> <urn:b>))"),
    ("words.csv", "g,all is well\n"),
    ("goals.txt", "g\n"),
    ("script", "g -o script\n"),
];

fn sandbox() -> Sandbox {
    FILES.iter().fold(Sandbox::new(), |sandbox, (name, text)| sandbox.and(name, text))
}

#[test]
fn a_file_that_was_read_is_never_written() {
    for line in [
        "kbwhy explain p.dl -o ./p.dl",
        "kbwhy query reads.dl -o e.csv",
        "kbwhy query tables -q 't(X)' -o tables/t.csv",
        "kbwhy query s.dl -o f.facts",
        "kbwhy query n.rls -o e.csv",
        "kbwhy models main.lp -o part.lp",
        "kbwhy prove main.lp --model-file model.txt -o model.txt",
        "kbwhy solve main.pl -o part.pl",
        "kbwhy query main.ofn --all -o part.ofn",
        "kbwhy build main.ofn -o part.ofn",
        "kbwhy explain main.ofn --unsatisfiable all -o part.ofn",
        "kbwhy explain p.dl --templates words.csv -o words.csv",
        "kbwhy explain p.dl --queries goals.txt -o goals.txt",
        "kbwhy explain p.dl --format jsonl -o r; kbwhy verify p.dl --against r -o r",
        "kbwhy build p.dl -o kb; kbwhy explain kb -o p.dl",
        "kbwhy bench reads.dl --csv e.csv",
        "kbwhy bench p.dl --chart p.dl",
        "kbwhy explain - -o p.dl < p.dl",
        "ln -s e.csv link; kbwhy query reads.dl -o link",
        "ln e.csv twin; kbwhy query reads.dl -o twin",
        "kbwhy query reads.dl -o /dev/fd/3 3>> e.csv",
        "echo 'g -o p.dl' | kbwhy shell p.dl; exit 2",
        "echo 'query -o e.csv' | kbwhy shell reads.dl; exit 2",
        "kbwhy shell p.dl < script; exit 2",
    ] {
        let sandbox = sandbox();
        let ran = bash(&sandbox, line);
        assert!(ran.status == 2 && ran.err.contains("which is an input"), "{line}: {ran:?}");
        for (name, text) in FILES {
            assert_eq!(std::fs::read_to_string(sandbox.path(name)).unwrap(), text, "{line}");
        }
    }
}

#[test]
fn links_and_descriptors_are_written_through() {
    for (line, expected) in [
        ("mkdir d; ln -s d/new l; kbwhy query p.dl -o l; test -L l && cat d/new", "g\n"),
        (
            "echo old > f; ln -s f a; ln -s a b; kbwhy query p.dl -o b; test -L a -a -L b && cat f",
            "g\n",
        ),
        ("echo older > f; ln f twin; kbwhy query p.dl -o f; cat twin", "g\n"),
        (
            "echo 1 > log; { kbwhy query p.dl -o /dev/fd/3; echo 2 >&3; } 3>> log; cat log",
            "1\ng\n2\n",
        ),
        ("{ echo 1; kbwhy query p.dl -o /dev/fd/1; echo 2; } > log; cat log", "1\ng\n2\n"),
        ("echo 1 > log; ln -s /dev/fd/3 l; kbwhy query p.dl -o l 3>> log; cat log", "1\ng\n"),
        ("{ echo 1 >&3; kbwhy query p.dl -o /dev/fd/3; echo 2 >&3; } 3> log; cat log", "1\ng\n2\n"),
        ("mkfifo pipe; cat pipe & kbwhy query p.dl -o pipe; wait; test -p pipe", "g\n"),
        ("echo kept > f; kbwhy shell p.dl -o f; cat f", "kept\n"),
    ] {
        let ran = bash(&sandbox(), line);
        assert_eq!((ran.status, ran.out.as_str()), (0, expected), "{line}: {}", ran.err);
    }
    for line in ["ln -s l l; kbwhy query p.dl -o l", "kbwhy bench p.dl --csv x --chart ./x"] {
        assert_eq!(bash(&sandbox(), line).status, 2, "{line}");
    }
}
