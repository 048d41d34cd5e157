//! The reader and the search, on damaged programs and from several threads.

use std::sync::Arc;
use std::time::Duration;

use fastrand::Rng;

use super::{Detail, Options, Program, write_dual};
use crate::budget::Budget;
use crate::justification::Level;
use crate::read::Source;

const PROGRAMS: [&str; 6] = [
    include_str!("../../datasets/opera.pl"),
    include_str!("../../datasets/adviser.pl"),
    include_str!("../../datasets/birds.pl"),
    include_str!("../../datasets/hanoi.pl"),
    include_str!("../../datasets/queens.pl"),
    include_str!("../../datasets/tank.pl"),
];

fn damaged(rng: &mut Rng) -> String {
    const PIECES: &str =
        "( ) [ ] | , . ' \" \\ \\u % /* # - _ X é not\t 0 1r0 1e9 /0 ** #< \\= :- @( ::";
    let pieces: Vec<_> = PIECES.split(' ').collect();
    let mut chars: Vec<char> = rng.choice(PROGRAMS).unwrap().chars().collect();
    for _ in 0..rng.usize(1..4) {
        let at = rng.usize(..chars.len());
        let end = chars.len().min(at + rng.usize(..4));
        chars.splice(at..end, rng.choice(&pieces).unwrap().chars().take(rng.usize(..5)));
    }
    chars.truncate(if rng.u8(..10) == 0 { rng.usize(..=chars.len()) } else { chars.len() });
    chars.into_iter().collect()
}

#[test]
fn a_damaged_program_is_solved_or_refused_with_a_place_and_a_hint() {
    let (mut refused, mut answered) = (0, 0);
    for seed in 0..3000 {
        let text = damaged(&mut Rng::with_seed(seed));
        let program = match Program::open(vec![Source::from_text("p.pl", &text)]) {
            Ok(program) => program,
            Err(error) => {
                assert!(error.place().is_some() && error.hint().is_some(), "{error}\n{text}");
                refused += usize::from(error.to_string().contains("p.pl"));
                continue;
            }
        };
        let lexicon = program.lexicon(Vec::new());
        write_dual(&mut Vec::new(), &program, Some(&lexicon), &Budget::default()).unwrap();
        let detail = Some(Detail { level: Level::Long, negations: true, templated: true });
        let options = Options { max_depth: 30, detail, lexicon: Some(&lexicon), needs_texts: true };
        // Damage can make the search endless. What it finds by then does not matter.
        let budget = Budget::default().with_timeout(Duration::from_millis(200));
        for query in program.queries() {
            answered += program.solve(query, options, &budget).take(2).flatten().count();
        }
    }
    assert!(refused > 500 && answered > 100, "{refused} refused, {answered} answered");
}

#[test]
fn threads_ask_overlays_of_one_program() {
    let program =
        Program::open(vec![Source::from_text("p.pl", "p(a). q(X) :- not p(X).")]).unwrap();
    let ask = |text: &str| {
        let (mut overlay, source) = (program.overlay(), Arc::new(Source::from_text("query", text)));
        let query = overlay.query(&source, &source.text).unwrap();
        overlay.check(&query).unwrap();
        assert!(Arc::ptr_eq(&overlay.predicates[0], &program.predicates[0]));
        let options = Options { max_depth: 30, detail: None, lexicon: None, needs_texts: true };
        (overlay.solve(&query, options, &Budget::default()).count(), overlay.warnings.len())
    };
    std::thread::scope(|scope| {
        let asked = ["q(b)", "r(b)"].map(|text| scope.spawn(move || ask(text)));
        assert_eq!(asked.map(|thread| thread.join().unwrap()), [(1, 0), (0, 1)]);
    });
    assert_eq!((program.predicates.len(), program.warnings.len()), (2, 0));
}

#[test]
fn reading_stops_when_the_budget_runs_out() {
    let mut source = Source::from_text("p.pl", &"p(a).\n".repeat(1000));
    source.files.budget = Budget::default().with_timeout(Duration::ZERO);
    assert!(Program::open(vec![source]).is_err());
}
