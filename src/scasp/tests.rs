//! The reader and the search on damaged programs.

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
        let program = match Program::from_source(Source::from_text("p.pl", &text)) {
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
