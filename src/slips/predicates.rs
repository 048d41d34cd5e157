//! Predicates that are used and never supplied, and tables that are supplied and never used.

use rustc_hash::FxHashSet;

use crate::error::Diagnostic;
use crate::kb::program::{Head, Sign};
use crate::kb::{Condition, FALSE, KnowledgeBase, Predicate, Query, Rule, StatementId, TableFile};
use crate::text::nearest;

/// Each suggestion is compared with every predicate, and few warnings of a kind are shown anyway.
const MAX_SUGGESTIONS: usize = 200;
/// Among shorter names, such as `p` and `q`, each is a slip of the finger from every other.
const MIN_MISSPELT_LENGTH: usize = 4;

/// When it is a slip that nothing supplies a predicate.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
enum Slip {
    Always,
    /// `flies :- bird, not abnormal.` is how a default is written, even while it has no exception.
    IfMisspelt,
    /// The rules of a DLGP file are an ontology with many like names, of which any one data set
    /// uses only a part. So the name that was meant must be very near, or one that no rule uses.
    IfFactsAreIdle,
}

/// A predicate in the body of a statement.
struct Use {
    predicate: Predicate,
    statement: StatementId,
    slip: Slip,
}

fn uses(kb: &KnowledgeBase) -> impl Iterator<Item = Use> {
    let in_datalog = kb.rules.iter().flat_map(|rule @ &Rule { statement, .. }| {
        let is_dlgp = kb.dlgp_files.contains(&kb.statement(statement).origin().file);
        let slip = if is_dlgp { Slip::IfFactsAreIdle } else { Slip::Always };
        let atoms = rule.body.atoms.iter().map(move |atom| (atom.predicate, slip));
        let judged = rule.body.nonmonotone_predicates().into_iter().map(|predicate| {
            let negates = |it: &Condition| matches!(it, Condition::Negated(atom) if atom.predicate == predicate);
            let is_negated = rule.body.conditions.iter().any(negates);
            (predicate, if is_negated { Slip::IfMisspelt } else { Slip::Always })
        });
        atoms.chain(judged).map(move |(predicate, slip)| Use { predicate, statement, slip })
    });
    let in_program = kb.asp.iter().flat_map(|program| &program.rules).flat_map(|rule| {
        rule.literals().map(|literal| {
            let is_needed = literal.sign == Sign::Plain && !matches!(rule.head, Head::Note(_));
            let slip = if is_needed { Slip::Always } else { Slip::IfMisspelt };
            Use { predicate: literal.atom.predicate, statement: rule.statement, slip }
        })
    });
    in_datalog.chain(in_program)
}

/// For each predicate, whether a fact, a rule or a table, even an empty one, can give it atoms.
fn supplied(kb: &KnowledgeBase) -> Vec<bool> {
    let mut is_supplied: Vec<bool> = kb.tables.iter().map(|table| table.len() > 0).collect();
    let in_program = kb.asp.iter().flat_map(|it| &it.rules).flat_map(|rule| rule.heads());
    for head in kb.rules.iter().map(|rule| &rule.head).chain(in_program) {
        is_supplied[head.predicate.index()] = true;
    }
    // An empty file does not show how many columns it has.
    let empty = kb.table_files.iter().filter(|table| table.predicate.is_none());
    let empty: FxHashSet<_> = empty.map(|table| table.name.as_str()).collect();
    for predicate in kb.predicates.iter() {
        is_supplied[predicate.index()] |= empty.contains(kb.predicates.name_text(predicate));
    }
    kb.declared.iter().for_each(|predicate| is_supplied[predicate.index()] = true);
    is_supplied
}

/// Whether the user is not the one to supply it.
fn is_built_in(kb: &KnowledgeBase, predicate: Predicate) -> bool {
    kb.predicates.is_auxiliary(predicate) || kb.predicates.name_text(predicate) == FALSE
}

/// Whether two names are alike on purpose, as `able` and `unable` or `step1` and `step2` are.
fn are_akin(a: &str, b: &str) -> bool {
    const NEGATIONS: [&str; 13] =
        ["-", "a", "ab", "de", "dis", "il", "im", "in", "ir", "no", "non", "not", "un"];
    let negates = |long: &str, short| {
        long.strip_suffix(short).is_some_and(|it| NEGATIONS.contains(&it.trim_end_matches('_')))
    };
    let letters = |name| str::chars(name).filter(|c| !c.is_ascii_digit());
    negates(a, b) || negates(b, a) || letters(a).eq(letters(b))
}

/// The candidate that `predicate` is most likely meant to be.
fn meant(kb: &KnowledgeBase, predicate: Predicate, candidates: &[Predicate]) -> Option<Predicate> {
    // Two IRIs are long and alike, however different their last parts are.
    let name = |it: Predicate| kb.predicates.name_text(it).rsplit(['#', '/']).next().unwrap_or("");
    let (typed, arity) = (name(predicate), kb.predicates.arity(predicate));
    let namesakes = candidates.iter().filter(|it| name(**it).eq_ignore_ascii_case(typed));
    namesakes.copied().min_by_key(|it| kb.predicates.arity(*it) != arity).or_else(|| {
        let is_alike =
            |it: &Predicate| kb.predicates.arity(*it) == arity && !are_akin(name(*it), typed);
        let alike = candidates.iter().copied().filter(is_alike).map(|it| (name(it), it));
        (typed.len() >= MIN_MISSPELT_LENGTH).then(|| nearest(typed, alike)).flatten()
    })
}

/// A warning at the first use of each body predicate that nothing supplies.
pub(crate) fn unsupplied_predicates(kb: &KnowledgeBase) -> Vec<Diagnostic> {
    let mut is_settled = supplied(kb);
    let is_candidate = |it: &Predicate| is_settled[it.index()] && !is_built_in(kb, *it);
    let candidates: Vec<_> = kb.predicates.iter().filter(is_candidate).collect();
    let mut is_used = vec![false; is_settled.len()];
    uses(kb).for_each(|it| is_used[it.predicate.index()] = true);
    let mut idle = candidates.clone();
    idle.retain(|it| !is_used[it.index()] && kb.tables[it.index()].len() > 0);

    let (mut warnings, mut compared) = (Vec::new(), FxHashSet::default());
    for Use { predicate, statement, slip } in uses(kb) {
        if is_settled[predicate.index()] || is_built_in(kb, predicate) {
            continue;
        }
        let is_namesake = |it: &Predicate| kb.predicates.name(*it) == kb.predicates.name(predicate);
        let may_compare = compared.len() < MAX_SUGGESTIONS;
        let is_first = compared.insert((predicate, slip));
        let near = match slip {
            _ if !is_first || !may_compare => None,
            Slip::IfFactsAreIdle => {
                let name = |it| kb.predicates.name_text(it);
                let is_very_near = |it: &_| strsim::osa_distance(name(*it), name(predicate)) == 1;
                let namesake = candidates.iter().copied().find(is_namesake);
                let near = namesake.or_else(|| meant(kb, predicate, &idle));
                near.or_else(|| meant(kb, predicate, &candidates).filter(is_very_near))
            }
            Slip::Always | Slip::IfMisspelt => meant(kb, predicate, &candidates),
        };
        let hint = match near {
            Some(near) => format!("did you mean `{}`?", kb.predicate_text(near)),
            None if slip != Slip::Always => continue,
            None => "it is always false; check its name, and that its table is given".to_owned(),
        };
        is_settled[predicate.index()] = true;
        let message = format!("no fact or rule gives `{}`", kb.predicate_text(predicate));
        warnings.push(kb.point(statement, Diagnostic::new(message).with_hint(hint)));
    }
    warnings
}

/// A warning for each table that neither a rule nor a goal looks at. A shell and a snapshot have
/// later goals, which may.
pub(crate) fn unused_tables(
    kb: &KnowledgeBase,
    goals: &[Query],
    has_later_goals: bool,
) -> Vec<Diagnostic> {
    if kb.table_files.is_empty() || kb.rules.is_empty() && kb.asp.is_none() {
        return Vec::new();
    }
    let (mut is_used, is_supplied) = (vec![false; kb.predicates.len()], supplied(kb));
    let asked =
        goals.iter().chain(&kb.queries).flat_map(|goal| &goal.pattern).map(|it| it.predicate);
    let shown = kb.shown.iter().map(|(predicate, _)| *predicate);
    for predicate in uses(kb).map(|it| it.predicate).chain(asked).chain(shown) {
        is_used[predicate.index()] = true;
    }
    let is_wanted =
        |it: &Predicate| is_used[it.index()] && !is_supplied[it.index()] && !is_built_in(kb, *it);
    let wanted: Vec<_> = kb.predicates.iter().filter(is_wanted).collect();
    // A folder often serves several programs, so a spare table in it is a slip only if one is wanted.
    let is_suspect = |it: &&TableFile| !(it.is_in_folder || has_later_goals) || !wanted.is_empty();
    let suspects = kb.table_files.iter().filter(is_suspect);
    let unused =
        suspects.filter_map(|it| Some((it, it.predicate?))).filter(|it| !is_used[it.1.index()]);
    let warning = |((table, predicate), number): ((&TableFile, Predicate), usize)| {
        let hint = match (number < MAX_SUGGESTIONS).then(|| meant(kb, predicate, &wanted)).flatten()
        {
            Some(near) => format!(
                "the rules use `{}`; a table is named after its file, and has an argument for each column",
                kb.predicate_text(near)
            ),
            None => "leave the table out, or check that a rule has its name".to_owned(),
        };
        let message = format!("no rule or goal uses the table `{}`", kb.predicate_text(predicate));
        Diagnostic::new(message).at_line(&table.file, 1).with_hint(hint)
    };
    unused.zip(0..).map(warning).collect()
}
