//! Files of facts, as Soufflé and Nemo themselves read them.

mod common;

use common::{Ran, Sandbox};

fn souffle(columns: &str, options: &str, facts: &str) -> Ran {
    let program = format!(
        ".type P = [a: number, b: symbol]\n.decl r({columns})\n.input r({options})\n.output r"
    );
    Sandbox::with("p.dl", program).and("r.facts", facts).run(&["query", "p.dl"])
}

fn nemo(import: &str, rest: &str, table: &str) -> Ran {
    let import = import.replace('{', "{resource=\"t\", ");
    let program = format!("@import r :- {import} .\n{rest}\n@output r .");
    Sandbox::with("p.rls", program).and("t", table).run(&["query", "p.rls"])
}

#[track_caller]
fn assert_quiet(ran: &Ran, facts: &[&str]) {
    assert_eq!((&ran.out.lines().collect::<Vec<_>>()[..], ran.err.as_str()), (facts, ""));
}

const PAIR: &str = "a: symbol, b: symbol";

#[test]
fn souffle_keeps_spaces_and_blank_rows() {
    assert_quiet(&souffle("a: symbol, n: number", "rfc4180=true", "x , 1\n"), &[r#"r("x ",1)"#]);
    assert_quiet(&souffle(PAIR, "rfc4180=true", "x, \"y\"\n"), &[r#"r("x"," \"y\"")"#]);
    let blanks = [r#"r(" "," ")"#, r#"r("","")"#, r#"r("x","y")"#];
    assert_quiet(&souffle(PAIR, "", "x\ty\n\t\n \t \n"), &blanks);
    assert_quiet(&souffle("a: symbol", "", "sep=,\n\n"), &[r#"r("")"#, r#"r("sep=,")"#]);
    assert_quiet(&souffle("", "", "\n"), &["r()"]);
}

#[test]
fn souffle_takes_exactly_one_line_for_the_header() {
    let facts = [r#"r("a","b")"#, r#"r("x","y")"#];
    assert_quiet(&souffle(PAIR, "headers=true", "Title\nx\ty\na\tb\n"), &facts);
    assert_quiet(&souffle(PAIR, "headers=true", "\nx\ty\na\tb\n"), &facts);
}

#[test]
fn souffle_stops_at_the_last_cell_that_it_needs() {
    assert_quiet(&souffle("a: symbol", "", "x\ty\nz\n"), &[r#"r("x")"#, r#"r("z")"#]);
    let facts = [r#"r("x")"#, r#"r("z")"#];
    assert_quiet(&souffle("a: symbol", "rfc4180=true", "x,\"open\nz\n"), &facts);
}

#[test]
fn souffle_keeps_the_commas_of_a_record() {
    let ran = souffle("p: P, b: symbol", "delimiter=\",\"", "[1, f(x)],y\n[2,\"a\\nb\"],[c,d]\n");
    assert_quiet(&ran, &[r#"r([1,"f(x)"],"y")"#, r#"r([2,"anb"],"[c,d]")"#]);
}

#[test]
fn souffle_reads_numbers_by_their_type() {
    let ran = souffle("n: number, u: unsigned, f: float", "", " +07\t0xFFFFFFFFFFFFFFFF\t1e-1\n");
    assert_quiet(&ran, &["r(7,18446744073709551615,0.1)"]);
}

#[test]
fn what_souffle_refuses_is_refused_with_its_line() {
    for (columns, options, facts, words) in [
        (PAIR, "", "x\ty\n\n", "blank line"),
        (PAIR, "", "x\ty\na;b\nc;d\n", "delimiter=\";\""),
        (PAIR, "delimiter=\",\"", "x,y\n[a,b\n", "square brackets"),
        (PAIR, "rfc4180=true", "x,y\n\"a\" ,b\n", "quoted cell"),
        ("n: number", "", "1\n2 \n", "spaces are part"),
        ("n: number", "", "1\n0x2\n", "not an integer"),
        ("n: unsigned", "", "1\n-2\n", "not an unsigned"),
    ] {
        let ran = souffle(columns, options, facts);
        assert!(
            ran.status == 2 && ran.err.contains(words) && ran.err.contains("r.facts:2"),
            "{facts}: {}",
            ran.err
        );
    }
}

#[test]
fn data_that_merely_stands_out_is_no_header() {
    for facts in
        [".tmp\tcell_.tmp\n.tmp1\tcell_.tmp1\n.tmp2\tcell_.tmp2\n", "main\tEntry\nf1\t1\nf2\t2\n"]
    {
        let ran = souffle(PAIR, "", facts);
        assert_eq!((ran.out.lines().count(), ran.err.as_str()), (3, ""));
    }
}

#[test]
fn nemo_has_quotes_between_tabs_too() {
    let ran = nemo("tsv{format=(string, string)}", "", "\"x\"\ty\n\"q\" z\tw\n \"s\"\t\n");
    assert_quiet(&ran, &[r#"r(" \"s\"","")"#, r#"r("q z","w")"#, r#"r("x","y")"#]);
}

#[test]
fn nemo_keeps_empty_cells_but_not_empty_lines() {
    assert_quiet(&nemo("csv{}", "", "red\n\"\"\n\nblue\n"), &[r#"r("")"#, "r(blue)", "r(red)"]);
    assert_quiet(&nemo("csv{limit=0}", "", ",\na,\n"), &[r#"r("","")"#, r#"r(a,"")"#]);
}

#[test]
fn nemo_leaves_out_what_does_not_fit_and_kbwhy_says_so() {
    let ran = nemo("csv{format=(any, int), limit=3}", "", "a,1\nb,2,\nc, 3\nd,4\ne,5\n");
    assert_eq!(ran.out, "r(a,1)\nr(d,4)\n");
    for words in ["t:2", "1 row of the wrong width", "t:3", "1 row with a cell of the wrong type"] {
        assert!(ran.err.contains(words), "{}", ran.err);
    }
    assert!(nemo("csv{}", "", "a\n\"b\nc\n").err.contains("does not end with a quote"));
    let none_fits = nemo("csv{format=(any, any)}", "", "a;1\nb;2\n");
    assert!(
        none_fits.status == 2 && none_fits.err.contains("delimiter=\";\""),
        "{}",
        none_fits.err
    );
}

#[test]
fn a_cell_of_any_type_is_what_nemo_makes_of_it() {
    let decimal = r#""2.5"^^<http://www.w3.org/2001/XMLSchema#decimal>"#;
    let facts = [&format!("r({decimal})"), "r(3)", "r(4)", "r(<a|b>)", "r(<true>)"];
    assert_quiet(&nemo("csv{}", "", "2.50\n3.0\n4.\na|b\ntrue\n"), &facts);
    let rules = "o(?x) :- r(?x), ?x > 1 . o(yes) :- r(true) . o(DOUBLE(?x)) :- r(?x) . @output o .";
    let ran = nemo("csv{}", rules, "2.50\ntrue\n");
    assert_quiet(&ran, &["o(2.5)", &format!("r({decimal})"), "r(<true>)"]);
}

/// Rows are read some thousands at a time, so these lengths put the last row at each kind of place.
#[test]
fn a_long_table_keeps_every_row_its_line_and_its_first_error() {
    let souffle = ".decl e(a: number, b: symbol)\n.input e(filename=\"e.tsv\")\n";
    for length in [2047, 2048, 2049, 4096, 7000] {
        let rows: String = (1..=length).map(|row| format!("{row}\tv{}\n", row % 7)).collect();
        let sandbox = Sandbox::with("e.tsv", &rows).and("s.dl", souffle);
        let faulty =
            Sandbox::with("e.tsv", format!("{rows}short\n{rows}a\tb\tc\td\n")).and("s.dl", souffle);
        for file in ["e.tsv", "s.dl"] {
            assert_eq!(sandbox.run(&["query", file, "-q", "e(X,Y)"]).out.lines().count(), length);
            let goal = format!("e({length},Y)");
            let last = sandbox.json(&["explain", file, "-q", &goal]);
            assert_eq!(last[0]["statements"][0]["line"], length);
            let error = faulty.run(&["query", file, "-q", "e(X,Y)"]).err;
            assert!(error.contains(&format!("e.tsv:{}:", length + 1)), "{error}");
        }
    }
}
