//! Seeded mutation of every kind of input. Whatever loads is chased and explained.
//!
//! `KBWHY_FUZZ=N` runs N times as many rounds.

mod common;

use std::panic::{AssertUnwindSafe, catch_unwind};
use std::time::Duration;

use common::Sandbox;
use fastrand::Rng;
use kbwhy::{Budget, Error, Loader, Over, Reasoner, Search};

const NATIVE: &str = r#"@prefix e: <http://e/>. [l] { a(f(X), "é\n") :- b(X, 1.5), X != e:c. } #background { b(c, 1.5). }
    n(#range(0, 3, 1)). s(N * 2, #concat(Y, x)) :- b(Y, _), N = #sum { X, Y : n(X), not a(X, _) }, 0 < N <= 9.
    #pred n(X) :: "@(X) counts". #show n/1. :- a(_, _). ?- a(X, Y), b(X, _)."#;
const DLGP: &str = "@base <http://b/> @top t @una [f] p(a, \"x\"@en), X = a. q(X, Z) :- p(X, Y). ! :- q(X, X). [q] ?(X) :- q(X, Y).";
const SOUFFLE: &str = r#".type L = [h: float, t: L] .type S = A {} | B {l: L}
.decl e, r(a: symbol, n: number) .decl same(a: L, b: L) eqrel
.decl s(x: S) .input s(filename="s.facts", columns="0") .output r
e("é", 0x1). /* c */ s($B([1, nil])).
r(cat(a, substr(a, 0, 2)), -n % 2), r(a, range(n, 3)) :- (e(a, n) ; e(a, n), !s($A)), match(".*", a).
r("m", min(k, 2)) :- k = sum n bor 1 : { e(_, n), n < count : s(_) }. // d"#;
const NEMO: &str = r#"@prefix z: <http://z/> . @parameter $n = 2 .
@import t :- csv{resource="t.csv", delimiter=";", format=(any, int), limit=3} . @import g :- turtle{resource="g.ttl"} .
#[name("r")] z:p(?x, !y) :- t(?x, _), ~g(?x, ?u, "é"@fr) . % c
q(f"{?x}!", SUBSTR("abc", ?n / $n)) :- t(?x, ?n), isIri(?x), ?n >= 1 .
c(?x, #sum(?n, ?x) + 1) :- t(?x, ?n) . @export c :- csv{} ."#;
const TABLES: [(&str, &str); 3] = [
    ("s.facts", "$A\n$B([1.5, [2, nil]])\n"),
    ("t.csv", "sep=;\na;1\n\n\"\"\"b;é\"\"@en\" ;2\n"),
    ("g.ttl", "@prefix : <http://e/> . :a :p [ :q 1.5, \"x\"@en ] ."),
];

fn rounds(base: usize) -> usize {
    base * std::env::var("KBWHY_FUZZ").map_or(1, |factor| factor.parse().unwrap())
}

/// Replaces a few short stretches by others of the same sample.
fn spliced<T: Copy>(rng: &mut Rng, original: &[T]) -> Vec<T> {
    let mut items = original.to_vec();
    for _ in 0..rng.usize(1..4) {
        let (at, longest) = (rng.usize(..=items.len()), if rng.bool() { 3 } else { 12 });
        let piece = original[rng.usize(..original.len())..].iter().take(rng.usize(..longest));
        items.splice(at..(at + rng.usize(..longest)).min(items.len()), piece.copied());
    }
    items
}

fn mutated(rng: &mut Rng, sample: &str) -> String {
    spliced(rng, &sample.chars().collect::<Vec<_>>()).into_iter().collect()
}

/// Only keeps a mutant that derives without end from holding up the test.
fn budget() -> Budget {
    Budget::default().with_timeout(Duration::from_millis(200))
}

fn reason(loader: &mut Loader) -> Result<Reasoner, Error> {
    Reasoner::new(loader.max_depth(3).max_computed(100).finish()?, &budget())
}

fn explain(reasoner: &Reasoner) {
    let kb = reasoner.knowledge_base();
    kb.statements()
        .for_each(|id| _ = (format!("{:?}", kb.statement(id)), kb.statement(id).axiom()));
    for goal in reasoner.goals().concat().into_iter().chain(reasoner.derived()).take(6) {
        reasoner.atom_text(goal);
        if let Ok(cone) = reasoner.cone(goal, Over::Both, &budget()) {
            cone.explanations(&Search::default().with_limit(2).with_budget(budget()))
                .for_each(drop);
        }
    }
}

/// Says whether the input loaded. A panic is reported with `input`.
fn survives(input: &dyn std::fmt::Debug, load: impl FnOnce() -> Result<Reasoner, Error>) -> bool {
    let run = || load().map(|reasoner| explain(&reasoner)).map_err(|error| error.to_string());
    catch_unwind(AssertUnwindSafe(run)).unwrap_or_else(|_| panic!("on {input:?}")).is_ok()
}

/// Some file systems wait for the disk when a file is truncated and written again.
fn rewrite(path: &std::path::Path, bytes: &[u8]) {
    std::fs::remove_file(path).ok();
    std::fs::write(path, bytes).unwrap();
}

fn with_tables() -> Sandbox {
    TABLES.iter().fold(Sandbox::new(), |sandbox, (name, table)| sandbox.and(name, table))
}

fn load(sandbox: &Sandbox, name: &str, text: &str) -> Result<Reasoner, Error> {
    reason(Loader::new().fact_directory(sandbox.path(".")).text(name, text)?)
}

#[test]
fn programs() {
    let (sandbox, rng) = (with_tables(), &mut Rng::with_seed(1));
    for (name, sample) in [("p.dl", NATIVE), ("p.dlgp", DLGP), ("p.dl", SOUFFLE), ("p.rls", NEMO)] {
        load(&sandbox, name, sample).unwrap();
        let texts = (0..rounds(5000)).map(|_| mutated(rng, sample));
        assert!(
            texts.filter(|text| survives(text, || load(&sandbox, name, text))).count() > 100,
            "{name}"
        );
    }
}

#[test]
fn goals() {
    let (sandbox, rng) = (with_tables(), &mut Rng::with_seed(2));
    for (program, goal) in [
        (NATIVE, "?- s(N, \"cx\"), not a(f(_), e:c), N = #count { X : n(X) } * 2."),
        (SOUFFLE, "r(a, n), !s($B([1, nil])), n < count : { e(a, _) }."),
        (NEMO, "z:p(X, _:y_1(a)), t(?x, ?n), ~c(?x, ?k), STRLEN(\"é\") <= ?n ."),
    ] {
        let with_goal = |goal: &str| {
            reason(Loader::new().fact_directory(sandbox.path(".")).text("p", program)?.goal(goal))
        };
        with_goal(goal).unwrap();
        let goals = (0..rounds(1500)).map(|_| mutated(rng, goal));
        assert!(goals.filter(|goal| survives(goal, || with_goal(goal))).count() > 50, "{goal}");
    }
}

#[test]
fn tables_and_their_bytes() {
    let rng = &mut Rng::with_seed(3);
    for ((name, table), program) in TABLES.into_iter().zip([SOUFFLE, NEMO, NEMO]) {
        let sandbox = with_tables();
        let utf16 = table.encode_utf16().flat_map(u16::to_le_bytes).collect();
        let mut loaded = 0;
        for sample in [table.into(), table.into(), utf16, common::gzipped(table)]
            .iter()
            .cycle()
            .take(rounds(1500))
        {
            let bytes: Vec<u8> = spliced(rng, sample);
            rewrite(&sandbox.path(name), &bytes);
            loaded += usize::from(survives(&bytes, || load(&sandbox, "p", program)));
            survives(&bytes, || {
                reason(
                    Loader::new().header(bytes.len().is_multiple_of(2)).file(sandbox.path(name))?,
                )
            });
        }
        assert!(loaded > 20, "{name}");
    }
}

fn ontologies() -> Vec<(String, String)> {
    let entries =
        std::fs::read_dir(concat!(env!("CARGO_MANIFEST_DIR"), "/tests/ontologies")).unwrap();
    let paths = entries.map(|entry| entry.unwrap().path()).filter(|path| path.is_file());
    let mut files: Vec<_> = paths
        .map(|path| (path.display().to_string(), std::fs::read_to_string(path).unwrap()))
        .collect();
    files.sort();
    files
}

#[test]
fn ontologies_are_translated() {
    let (sandbox, rng) = (Sandbox::new(), &mut Rng::with_seed(4));
    let mut loaded = 0;
    for (name, sample) in ontologies().iter().cycle().take(rounds(1200)) {
        let text = mutated(rng, sample);
        loaded += usize::from(survives(&text, || load(&sandbox, name, &text)));
    }
    assert!(loaded > 100);
}

#[test]
fn snapshots() {
    let (sandbox, rng) = (with_tables(), &mut Rng::with_seed(5));
    let ontology = "Prefix(:=<urn:e:>) Ontology(SubClassOf(:A ObjectSomeValuesFrom(:r :B)) ObjectPropertyDomain(:r :C) ClassAssertion(:A :i))";
    let path = sandbox.path("p.kbwhy");
    let opens = |bytes: &[u8], what: &dyn std::fmt::Debug| {
        rewrite(&path, bytes);
        survives(what, || Reasoner::open(&path))
    };
    for sample in [NATIVE, DLGP, SOUFFLE, NEMO, ontology] {
        let (mut saved, mut loaded) = (Vec::new(), 0);
        load(&sandbox, "p", sample).unwrap().save(&mut saved).unwrap();
        for _ in 0..rounds(2000) {
            let mut bytes = saved.clone();
            let at = rng.usize(..bytes.len() - 12);
            match rng.u8(..4) {
                0 => bytes = spliced(rng, &saved),
                1 => bytes[at] = rng.u8(..),
                2 => bytes[at] = bytes[at].wrapping_add(if rng.bool() { 1 } else { 255 }),
                _ => bytes.copy_within(at..at + 4, rng.usize(..saved.len() - 12)),
            }
            let what = (sample, at);
            assert_eq!(opens(&bytes, &what), bytes == saved);
            let end = bytes.len() - 8;
            let checksum = xxhash_rust::xxh3::xxh3_64(&bytes[..end]);
            bytes[end..].copy_from_slice(&checksum.to_le_bytes());
            loaded += usize::from(opens(&bytes, &what));
        }
        assert!(loaded > 100, "{sample}");
    }
}
