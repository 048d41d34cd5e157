//! Files as people, Windows and spreadsheets save them.

mod common;

use common::{Ran, Sandbox, gzipped};
use encoding_rs::{EUC_KR, GBK, SHIFT_JIS, WINDOWS_1251, WINDOWS_1252};

/// The same text in each form that must make no difference.
fn forms(text: &str) -> Vec<Vec<u8>> {
    let marked = format!("\u{feff}{text}");
    vec![
        text.into(),
        marked.clone().into(),
        marked.encode_utf16().flat_map(u16::to_le_bytes).collect(),
        text.encode_utf16().flat_map(u16::to_be_bytes).collect(),
        WINDOWS_1252.encode(text).0.into_owned(),
        text.replace('\n', "\r\n").into(),
        text.replace('\n', "\r").into(),
        text.trim_end().into(),
        text.replace('\n', "\n\n").into(),
        format!("```text\n{text}```\n").into(),
        gzipped(text),
    ]
}

const PROGRAMS: [(&str, &str); 5] = [
    ("p(X) :- q(X).\nq(café).\n?- p(X).\n", "p(café)"),
    ("@facts\nq(café).\n@queries\n[p] ?(X) :- q(X).\n", "p(café)"),
    (".decl p, q(x: symbol)\n.output p\np(x) :- q(x).\nq(\"café\").\n", "p(\"café\")"),
    ("p(?x) :- q(?x) .\nq(café) .\n@output p .\n", "p(café)"),
    ("Ontology(\nSubClassOf(<urn:café> <urn:shop>)\n)\n", "SubClassOf(<urn:café> <urn:shop>)"),
];

fn facts(name: &str, content: impl AsRef<[u8]>, is_ontology: bool) -> Vec<String> {
    Sandbox::with(name, content).facts(&[name, "--all"][..1 + usize::from(is_ontology)])
}

#[test]
fn every_language_is_read_in_every_form() {
    for (program, fact) in PROGRAMS {
        for form in forms(program) {
            assert_eq!(facts("p", &form, fact.starts_with("Sub")), [fact], "{form:?}");
        }
    }
    for form in forms("# goals\nq(café)\t1\n") {
        let sandbox = Sandbox::with("p.dl", PROGRAMS[0].0).and("goals", form);
        assert_eq!(sandbox.facts(&["p.dl", "--queries", "goals"]), ["q(café)"]);
    }
}

#[test]
fn content_counts_above_a_wrong_extension() {
    for (program, fact) in PROGRAMS {
        for name in ["p.dl", "p.rls", "p.csv", "p.txt"] {
            assert_eq!(facts(name, program, fact.starts_with("Sub")), [fact], "{name}");
        }
    }
    for name in ["t.dl", "t.tsv", "t.dat"] {
        assert_eq!(Sandbox::with(name, "a,1\nb,2\n").facts(&[name, "-q", "t(X,2)"]), ["t(b,2)"]);
    }
}

fn table(content: impl AsRef<[u8]>, flags: &[&str]) -> Ran {
    Sandbox::with("t.csv", content).run(&[&["query", "t.csv", "-q", "t(X,Y)"], flags].concat())
}

#[test]
fn a_code_page_is_guessed_aloud() {
    for (encoding, text) in [
        (WINDOWS_1251, "Москва столица России"),
        (GBK, "北京是中国的首都 城市"),
        (SHIFT_JIS, "東京は日本の首都です 表"),
        (EUC_KR, "서울은 한국의 수도입니다"),
    ] {
        let ran = table(encoding.encode(&format!("a,b\n1,{text}\n")).0, &["--header"]);
        assert_eq!(ran.out, format!("t(1,\"{text}\")\n"));
        assert!(ran.err.contains(encoding.name()) && ran.err.contains("t.csv:2"), "{}", ran.err);
    }
    let stray = table([b"a,\x92\n", "b,çà été\n".as_bytes()].concat(), &[]);
    assert!(stray.status == 2 && stray.err.contains("t.csv:1"), "{}", stray.err);
}

#[test]
fn xml_may_declare_its_encoding() {
    let xml = "<?xml version='1.0' encoding='windows-1251'?>\n<Ontology xmlns='http://www.w3.org/2002/07/owl#'><SubClassOf><Class IRI='urn:я'/><Class IRI='urn:b'/></SubClassOf></Ontology>";
    let ran = Sandbox::with("o.owx", WINDOWS_1251.encode(xml).0).run(&["query", "o.owx", "--all"]);
    assert_eq!((ran.out.as_str(), ran.err.as_str()), ("SubClassOf(<urn:я> <urn:b>)\n", ""));
}

#[test]
fn every_way_to_name_a_table_reads_it_alike() {
    let programs = [
        ("p.dl", "#input t from \"t.csv\" header. ?- t(X, Y)."),
        ("p.dl", "#input t from \"t.csv\" columns(full_name, id). ?- t(X, Y)."),
        (
            "p.dl",
            ".decl t(a: symbol, n: number) .input t(filename=\"t.csv\", rfc4180=true, headers=true) .output t",
        ),
        ("p.rls", "@import t :- csv{ignore_headers=true, format=(string, int)} . @output t ."),
    ];
    let plain = "Full Name,ID\nZoé Léa,1\nBo,2\n";
    let laid_out = [
        plain.replace(',', ";"),
        plain.replace(',', "\t"),
        plain.replace('\n', ",\n"),
        format!("Staff\n\n{plain}"),
        format!("Staff,\n,\n{plain},\n"),
        " FULL NAME , id\n\"Zoé Léa\",\"1\"\n\"Bo\",\"2\"\n".to_owned(),
    ];
    // Soufflé and Nemo read the rows as they are, so for their programs only the encoding may vary.
    let encoded = forms(plain).into_iter().map(|form| {
        let has_blank_line = form.starts_with(b"```") || form.ends_with(b"\n\n");
        (form, if has_blank_line { &programs[..2] } else { &programs[..] })
    });
    for (form, programs) in encoded.chain(laid_out.map(|form| (form.into_bytes(), &programs[..2])))
    {
        for (name, program) in programs {
            let found = Sandbox::with(name, program).and("t.csv", &form).facts(&[name]);
            assert_eq!(
                found,
                ["t(\"Bo\",2)", "t(\"Zoé Léa\",1)"],
                "{program} {}",
                String::from_utf8_lossy(&form)
            );
        }
    }
}

#[test]
fn a_header_that_is_read_as_a_fact_gets_a_warning() {
    for (content, warns) in [
        ("from,to\na,b\n", true),
        ("gene,weight in kg\nada,1.5\nbrca,2\n", true),
        ("Staff,\nann,bo\ncy,di\n", true),
        ("Employee,Manager\nann,bob\nbob,cy\n", true),
        ("Hunter,Prey\nfox,hen\nhen,worm\n", true),
        ("HUNTER,PREY\nFox,Hen\nHen,Worm\n", true),
        ("Ann,bo\ncy,di\ned,flo\n", false),
        (".tmp,cell_.tmp\n.tmp1,cell_.tmp1\n.tmp2,cell_.tmp2\n", false),
        ("ann,bo\ncy,di\ned,flo\n", false),
        ("start,n1\nn1,n2\nn2,n3\n", false),
        ("type,2\nuser,3\n", false),
    ] {
        let ran = table(content, &[]);
        assert_eq!(ran.out.lines().count(), content.lines().count());
        assert_eq!(
            ran.err.contains("looks like a header") && ran.err.contains("--header"),
            warns,
            "{content}"
        );
    }
    let program = ".decl t(owner: symbol, pet: symbol) .input t .output t";
    let ran = Sandbox::with("p.dl", program)
        .and("t.facts", "Owner\tPet\nann\trex\n")
        .run(&["query", "p.dl"]);
    assert!(ran.err.contains("t.facts:1") && ran.err.contains("headers=true"), "{}", ran.err);
}

#[test]
fn text_among_numbers_gets_a_warning() {
    for (cell, warns) in
        [("2,5", true), ("2.5E+00", true), ("n/a", true), ("007", false), ("", false)]
    {
        let ran = table(format!("a;1\nb;2\nc;{cell}\n"), &[]);
        assert!(ran.out.contains(&format!("t(c,\"{cell}\")")), "{}", ran.out);
        assert_eq!(
            ran.err.contains("cell 2 was read as text") && ran.err.contains("t.csv:3"),
            warns,
            "{cell}"
        );
    }
}

#[test]
fn no_row_is_lost_in_silence() {
    assert!(table("", &[]).err.contains("t.csv is empty"));
    for content in ["a,b\n1,2,3\n4,5,6\n", &format!("a,b,\n{}1,2,3\n", "1,2,\n".repeat(60))] {
        let ran = table(content, &["--header"]);
        assert!(ran.status == 2 && ran.err.contains("this row has 3 cells"), "{}", ran.err);
    }
}

#[test]
fn quotes_in_a_file_without_quoting_are_named_as_the_cause() {
    let sandbox = Sandbox::with("p.dl", ".decl t(n: number) .input t").and("t.facts", "\"1\"\n");
    assert!(sandbox.run(&["query", "p.dl", "--all"]).err.contains("rfc4180=true"));
}

#[test]
fn a_column_of_prices_is_numeric_and_one_of_versions_is_not() {
    for (heading, cells, expected, warning) in [
        ("x", "2.50 1.25 3.10 4", r#"2.5 1.25 3.1 4"#, ""),
        ("x", "-0.50 2.00", r#"-0.5 2.0"#, ""),
        ("price", "2.50 2.5 1.9 1.10", r#"2.5 2.5 1.9 1.1"#, ""),
        ("x", "2.50 3.1", r#"2.5 3.1"#, "read as the number 2.5"),
        ("x", "1.1 1.10", r#"1.1 "1.10""#, "may hold versions"),
        ("x", "1.9 1.10", r#"1.9 "1.10""#, "may hold versions"),
        ("version", "20.04 20.10", r#"20.04 "20.10""#, ""),
        ("x", "1.10 1.2.3", r#""1.10" "1.2.3""#, ""),
        ("x", "007 010", r#""007" "010""#, ""),
    ] {
        let rows = cells.split(' ').enumerate().map(|(i, cell)| format!("{i},{cell}\n"));
        let ran = table(format!("n,{heading}\n{}", rows.collect::<String>()), &["--header"]);
        let facts = expected.split(' ').enumerate().map(|(i, value)| format!("t({i},{value})\n"));
        assert_eq!(ran.out, facts.collect::<String>());
        assert!(ran.err.contains(warning) && ran.err.is_empty() == warning.is_empty(), "{ran:?}");
    }
    assert!(table("a,$2.50\nb,$1.25\n", &[]).err.contains("read as text"));
    let far_apart = format!("a,1.10\n{}z,1.1\n", "b,2.25\n".repeat(100));
    assert!(table(far_apart, &[]).out.contains(r#"t(a,"1.10")"#));
}

#[test]
fn a_quote_may_follow_a_space() {
    let ran = table("k, \"a,b\"\nl,  \" c \"\"d\"\"\" \nm, \"e\" f\n", &[]);
    let facts = [r#"t(k,"a,b")"#, r#"t(l," c \"d\"")"#, r#"t(m,"\"e\" f")"#];
    assert_eq!((ran.out.lines().collect::<Vec<_>>(), ran.err.as_str()), (facts.to_vec(), ""));
}

#[test]
fn templates_may_come_from_any_spreadsheet() {
    for words in [
        "predicate;sentence\nreads(x,y);x reads y\n",
        "sep=|\nreads(x,y)|x reads y\n",
        "\"reads(x,y)\"\t\"x reads y\"\n",
        "# a \"note\n\"reads(x,y)\", \"x reads y\",\n",
    ] {
        let sandbox = Sandbox::with("p.dl", "reads(ann, wiki).").and("w.csv", words);
        let sentences = sandbox.facts(&["p.dl", "-q", "reads(X,Y)", "--templates", "w.csv"]);
        assert_eq!(sentences, ["ann reads wiki"], "{words}");
    }
}

#[test]
fn goals_may_come_from_a_spreadsheet() {
    let sandbox = Sandbox::with("p.dl", r#"reads(ann, "My wiki"). p(a). "it rains"."#);
    let goals =
        "sep=,\n\"reads(ann, \"\"My wiki\"\")\",1\np(a),\np(a);3\n,\n\"p(X)\";2\n\"it rains\"\t1\n";
    let ran = sandbox.pipe(&["query", "p.dl", "--queries", "-"], goals);
    assert_eq!(ran.out, "reads(ann,\"My wiki\")\np(a)\np(a)\np(a)\n\"it rains\"\n", "{}", ran.err);
}
