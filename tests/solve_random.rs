//! Compares `solve` with the plain meaning of seeded random programs.

mod common;

use std::collections::BTreeSet;

use common::Sandbox;
use fastrand::Rng;
use serde_json::Value;

/// An atom, and whether it is true.
type Literal = (String, bool);
type Model = BTreeSet<String>;

#[derive(Clone)]
struct Rule {
    head: Option<String>,
    body: Vec<Literal>,
}

fn literal_text((atom, is_true): &Literal) -> String {
    format!("{}{atom}", if *is_true { "" } else { "not " })
}

fn joined(literals: &[Literal]) -> String {
    literals.iter().map(literal_text).collect::<Vec<_>>().join(", ")
}

fn program_text(rules: &[Rule]) -> String {
    let line = |Rule { head, body }: &Rule| {
        let neck = if body.is_empty() { "" } else { " :- " };
        format!("{}{neck}{}.\n", head.as_deref().unwrap_or(""), joined(body))
    };
    rules.iter().map(line).collect()
}

fn listed_by_models(program: &str) -> Vec<Model> {
    let results = Sandbox::with("p.lp", program).json(&["models", "p.lp", "--limit", "all"]);
    results
        .iter()
        .filter_map(|result| serde_json::from_value(result["atoms"].clone()).ok())
        .collect()
}

fn satisfies(model: &Model, literals: &[Literal]) -> bool {
    literals.iter().all(|(atom, is_true)| model.contains(atom) == *is_true)
}

/// Tries every set of heads against the least model of its reduct.
fn stable_models(rules: &[Rule]) -> Vec<Model> {
    let atoms = Vec::from_iter(Model::from_iter(rules.iter().filter_map(|rule| rule.head.clone())));
    let bit = |atom: &String| 1u32 << atoms.binary_search(atom).unwrap_or(31);
    let masks = rules.iter().map(|Rule { head, body }| {
        let of = |sign| body.iter().filter(|it| it.1 == sign).fold(0, |set, it| set | bit(&it.0));
        // A violated constraint derives an atom that no candidate has.
        (head.as_ref().map_or(1 << 30, bit), of(true), of(false))
    });
    let masks: Vec<_> = masks.collect();
    let is_stable = |&candidate: &u32| {
        let step = |known: u32| {
            let fired =
                masks.iter().filter(|(_, pos, neg)| pos & !known == 0 && neg & candidate == 0);
            fired.fold(known, |known, (head, ..)| known | head)
        };
        (0..=atoms.len()).fold(0, |known, _| step(known)) == candidate
    };
    let model = |set: u32| atoms.iter().filter(|atom| set & bit(atom) != 0).cloned().collect();
    let is_coherent = |model: &Model| model.iter().all(|atom| !model.contains(&format!("-{atom}")));
    (0..1 << atoms.len()).filter(is_stable).map(model).filter(is_coherent).collect()
}

/// The answers to each query, and what was said on standard error.
fn solve(program: &str, queries: &[String], flags: &[&str]) -> (Vec<Vec<Value>>, String) {
    let sandbox = Sandbox::with("p.pl", program).and("queries", queries.join("\n"));
    let command = ["solve", "p.pl", "--queries", "queries", "--format", "jsonl"];
    let ran = sandbox.run(&[&command, flags].concat());
    let answers: Vec<Value> = ran.out.lines().map(|it| serde_json::from_str(it).unwrap()).collect();
    let of = |query: &String| answers.iter().filter(|it| it["goal"] == **query).cloned().collect();
    (queries.iter().map(of).collect(), ran.err)
}

fn strings(list: &Value) -> impl Iterator<Item = &str> {
    list.as_array().unwrap().iter().map(|text| text.as_str().unwrap())
}

/// The ground literals of an answer's model.
fn partial_model(answer: &Value) -> Vec<Literal> {
    let ground = strings(&answer["model"]).filter(|text| !text.contains(char::is_uppercase));
    let read = |text: &str| (text.trim_start_matches("not ").to_owned(), !text.starts_with("not "));
    ground.map(read).collect()
}

/// How many queries came out in each way.
#[derive(Debug, Default)]
struct Tally {
    answered: usize,
    denied: usize,
    undecided: usize,
}

fn compare(
    program: &str,
    models: &[Model],
    queries: &[Vec<Literal>],
    limit: &str,
    tally: &mut Tally,
) {
    let texts: Vec<_> = queries.iter().map(|query| joined(query)).collect();
    let (answers, errors) = solve(program, &texts, &["--long", "--limit", limit]);
    for ((query, text), answers) in queries.iter().zip(&texts).zip(&answers) {
        let wanted: Vec<_> = models.iter().filter(|model| satisfies(model, query)).collect();
        let gave_up = format!("{text}: 0 answers; the list may be incomplete: a choice ranges");
        if errors.lines().any(|line| line.starts_with(&gave_up)) {
            tally.undecided += 1;
            continue;
        }
        let denied = format!("{text}: No answer");
        let is_denied = errors.lines().any(|line| line.starts_with(&denied));
        let found = [answers.is_empty(), is_denied];
        assert_eq!(found, [wanted.is_empty(); 2], "{program}?- {text}.\n{errors}");
        *if is_denied { &mut tally.denied } else { &mut tally.answered } += 1;
        let partial: Vec<_> = answers.iter().map(partial_model).collect();
        for literals in &partial {
            let is_part = wanted.iter().any(|model| satisfies(model, literals));
            assert!(is_part, "{program}?- {text}.\nin no stable model: {literals:?}");
        }
        for model in wanted.iter().filter(|_| limit == "all") {
            let is_covered = partial.iter().any(|literals| satisfies(model, literals));
            assert!(is_covered, "{program}?- {text}.\nno answer is part of {model:?}");
        }
    }
}

/// Each atom, its negation, and some pairs.
fn queries_over(rng: &mut Rng, atoms: &[String]) -> Vec<Vec<Literal>> {
    let literals: Vec<_> =
        atoms.iter().flat_map(|atom| [(atom.clone(), true), (atom.clone(), false)]).collect();
    let pairs = (0..6).map(|_| [(); 2].map(|()| rng.choice(&literals).unwrap().clone()).to_vec());
    let singles = literals.iter().map(|literal| vec![literal.clone()]);
    BTreeSet::from_iter(singles.chain(pairs)).into_iter().collect()
}

fn seeds(usual: u64) -> std::ops::Range<u64> {
    0..std::env::var("KBWHY_SEEDS").map_or(usual, |count| count.parse().unwrap())
}

fn even_loop(a: &str, b: &str) -> [Rule; 2] {
    [(a, b), (b, a)].map(|(a, b)| Rule { head: Some(a.into()), body: vec![(b.into(), false)] })
}

#[test]
fn ground_queries_succeed_exactly_in_stable_models() {
    let (mut tally, mut kinds) = (Tally::default(), [0; 3]);
    for seed in seeds(400) {
        let rng = &mut Rng::with_seed(seed);
        let atoms = ["a", "b", "c", "d", "p(1)", "p(2)", "-a", "e"].map(String::from);
        let atoms = &atoms[..rng.usize(3..=8)];
        let atom = |rng: &mut Rng| rng.choice(atoms).unwrap().clone();
        let mut rules: Vec<_> =
            (0..rng.usize(0..3)).flat_map(|_| even_loop(&atom(rng), &atom(rng))).collect();
        let positive = rng.u8(3..9);
        for _ in 0..rng.usize(2..10) {
            let head = (rng.u8(..8) > 0).then(|| atom(rng));
            let length = rng.usize(1..4) - usize::from(head.is_some() && rng.u8(..4) == 0);
            let body = (0..length).map(|_| (atom(rng), rng.u8(..10) < positive)).collect();
            rules.push(Rule { head, body });
        }
        rng.shuffle(&mut rules);
        let program = program_text(&rules);
        let models = listed_by_models(&program);
        assert_eq!(
            BTreeSet::from_iter(&models),
            BTreeSet::from_iter(&stable_models(&rules)),
            "{program}"
        );
        let queries = queries_over(rng, atoms);
        compare(&program, &models, &queries, "all", &mut tally);
        kinds[models.len().min(2)] += 1;
    }
    println!("{tally:?}");
    assert!(tally.answered > 1000 && tally.denied > 1000 && tally.undecided == 0);
    assert!(kinds.iter().all(|&count| count > 20), "programs with 0, 1 and more models: {kinds:?}");
}

/// A rule with a `d(X)` for each variable, anywhere among the literals that call earlier
/// predicates, and so often after a literal that has the variable.
fn rule_with_variables(rng: &mut Rng) -> Rule {
    const NAMES: [&str; 5] = ["s", "t", "p", "q", "r"];
    let atom = |rng: &mut Rng, name: usize| {
        format!("{}({})", NAMES[name], rng.choice(["X", "X", "Y", "Y", "1", "2"]).unwrap())
    };
    let rank = rng.usize(2..=NAMES.len());
    let head = (rank < NAMES.len()).then(|| atom(rng, rank));
    let literal = |rng: &mut Rng, names| {
        let name = rng.usize(..names);
        (atom(rng, name), rng.bool())
    };
    let mut body: Vec<_> = (0..rng.usize(1..3)).map(|_| literal(rng, rank)).collect();
    body.extend((rng.u8(..4) == 0).then(|| ("X = Y".to_owned(), rng.u8(..4) == 0)));
    let last = (rng.u8(..3) == 0).then(|| literal(rng, NAMES.len()));
    let text = format!("{head:?}{body:?}{last:?}");
    let variables = ["X", "Y"].into_iter().filter(|variable| text.contains(variable));
    body.extend(variables.map(|variable| (format!("d({variable})"), true)));
    rng.shuffle(&mut body);
    body.extend(last);
    Rule { head, body }
}

fn instances(rule: &Rule) -> impl Iterator<Item = Rule> {
    [("1", "1"), ("1", "2"), ("2", "1"), ("2", "2")].into_iter().filter_map(|(x, y)| {
        let ground = |atom: &String| atom.replace('X', x).replace('Y', y);
        let (tests, atoms): (Vec<_>, Vec<_>) = rule.body.iter().partition(|it| it.0 == "X = Y");
        let body = atoms.iter().map(|(atom, is_true)| (ground(atom), *is_true)).collect();
        let applies = tests.iter().all(|(_, is_true)| (x == y) == *is_true);
        applies.then(|| Rule { head: rule.head.as_ref().map(ground), body })
    })
}

#[test]
fn rules_with_variables_mean_what_their_instances_do() {
    let mut tally = Tally::default();
    for seed in seeds(200) {
        let rng = &mut Rng::with_seed(seed);
        let mut rules: Vec<_> = (0..rng.usize(2..6)).map(|_| rule_with_variables(rng)).collect();
        // These choose among infinitely many atoms.
        rules.extend(even_loop("s(X)", "t(X)"));
        rules.extend(["d(1)", "d(2)"].map(|fact| Rule { head: Some(fact.into()), body: vec![] }));
        let program = program_text(&rules);
        let models = stable_models(&rules.iter().flat_map(instances).collect::<Vec<_>>());
        let atoms = ["p(1)", "q(1)", "q(2)", "r(2)", "s(1)", "t(2)"].map(String::from);
        let queries = queries_over(rng, &atoms);
        compare(&program, &models, &queries, "1", &mut tally);
    }
    println!("{tally:?}");
    assert!(tally.answered > 500 && tally.denied > 500 && tally.undecided * 50 < tally.denied);
}

const RELATIONS: [&str; 6] = ["#<", "#=<", "#=", "#<>", "#>=", "#>"];

fn relates(left: f64, relation: &str, right: f64) -> bool {
    let at = RELATIONS.iter().position(|known| *known == relation.replace("\\=", "#<>"));
    [left < right, left <= right, left == right, left != right, left >= right, left > right]
        [at.unwrap()]
}

/// `own * X + inner * Y`, related to a constant.
struct Comparison(i32, i32, &'static str, i32);

/// The clauses of `p0(X)`, `p1(X)` and so on. Each has an inner variable Y, on which it may call
/// the next predicate, positively or not.
struct Chain(Vec<Vec<(Vec<Comparison>, Option<bool>)>>);

impl Chain {
    fn new(rng: &mut Rng) -> Self {
        let clause = |rng: &mut Rng, calls: bool| {
            let comparison = |rng: &mut Rng| {
                let (own, inner) = rng.choice([(1, 0), (0, 1), (0, 1), (1, -1), (1, 1)]).unwrap();
                Comparison(own, inner, rng.choice(RELATIONS).unwrap(), rng.i32(-2..=2))
            };
            let comparisons = (0..rng.usize(1..5)).map(|_| comparison(rng)).collect();
            (comparisons, (calls && rng.u8(..4) > 0).then(|| rng.u8(..3) == 0))
        };
        Self(
            [true, false]
                .map(|calls| (0..rng.usize(1..3)).map(|_| clause(rng, calls)).collect())
                .into(),
        )
    }

    fn text(&self) -> String {
        let mut text = String::new();
        for (level, clauses) in self.0.iter().enumerate() {
            for (comparisons, call) in clauses {
                let shown = |Comparison(own, inner, relation, constant): &Comparison| {
                    (format!("{own}*X + {inner}*Y {relation} {constant}"), true)
                };
                let call = call.map(|sign| (format!("p{}(Y)", level + 1), sign));
                let body: Vec<_> = comparisons.iter().map(shown).chain(call).collect();
                text += &format!("p{level}(X) :- {}.\n", joined(&body));
            }
        }
        text
    }

    /// With unit coefficients and whole constants, a grid twice as fine as that of `x`, and a
    /// little wider, meets every interval in which Y can lie.
    fn holds(&self, level: usize, x: f64) -> bool {
        let (fineness, reach) = (4 << level, 10 + 4 * level as i32);
        let mut grid =
            (-reach * fineness..=reach * fineness).map(|at| f64::from(at) / f64::from(fineness));
        grid.any(|y| {
            self.0[level].iter().any(|(comparisons, call)| {
                comparisons.iter().all(|&Comparison(own, inner, relation, constant)| {
                    relates(f64::from(own) * x + f64::from(inner) * y, relation, constant.into())
                }) && call.is_none_or(|sign| self.holds(level + 1, y) == sign)
            })
        })
    }
}

/// Whether X may be `x` in the answer.
fn admits(answer: &Value, x: f64) -> bool {
    let is_met = |constraint: &str| match constraint.split(' ').collect::<Vec<_>>()[..] {
        ["number(X)"] => true,
        ["not", "number(X)"] => false,
        ["X", relation, limit] => relates(x, relation, limit.parse().unwrap()),
        _ => panic!("{constraint} is not projected onto X"),
    };
    answer["bindings"]["X"].as_str().is_none_or(|value| value.parse() == Ok(x))
        && strings(&answer["constraints"]).all(is_met)
}

#[test]
fn linear_answers_cover_exactly_the_numbers_for_which_the_query_holds() {
    let mut mixed = 0;
    for seed in seeds(200) {
        let chain = Chain::new(&mut Rng::with_seed(seed));
        let queries = ["p0(X)", "not p0(X)"].map(String::from);
        let (answers, errors) = solve(&chain.text(), &queries, &["--long", "--limit", "all"]);
        assert!(!errors.contains("error"), "{}{errors}", chain.text());
        let mut seen = BTreeSet::new();
        for x in (-14..=14).map(|half| f64::from(half) / 2.0) {
            let holds = chain.holds(0, x);
            let found = [0, 1].map(|query| answers[query].iter().any(|answer| admits(answer, x)));
            assert_eq!(found, [holds, !holds], "{}at {x}", chain.text());
            let denials = answers[1].iter().filter(|answer| admits(answer, x));
            assert!(denials.count() <= 1, "{}gives {x} twice", chain.text());
            seen.insert(holds);
        }
        mixed += seen.len() - 1;
    }
    assert!(mixed > 50);
}
