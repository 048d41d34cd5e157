//! Which statements of one version the other has too. Places, labels and order play no part.

use rustc_hash::{FxHashMap, FxHashSet};

use crate::derivation::is_calculus_rule;
use crate::kb::owl::canonical;
use crate::kb::{
    Constant, Kind, KnowledgeBase, Predicate, Renaming, Rule, StatementId, Term, Value,
};

/// One version's names and statements, as the other has them.
pub(super) struct Matching {
    pub values: Renaming,
    pub predicates: Vec<Option<Predicate>>,
    /// For each statement, whether the other version lacks it.
    pub edited: Vec<bool>,
}

impl Matching {
    pub fn new(own: &KnowledgeBase, other: &KnowledgeBase) -> Self {
        let (texts, mut shared) = (by_text(other), other.values.clone());
        let functions = skolem_functions(own, &texts);
        let values = shared.adopt(&own.values, |value| functions.get(&value).cloned());
        let find = |it| other.predicates.find(&own.predicates.name(it), own.predicates.arity(it));
        let predicates = Vec::from_iter(own.predicates.iter().map(find));

        let axioms = other.statements().filter_map(|id| other.statement(id).term());
        let axioms: FxHashSet<_> = axioms.map(|term| canonical(&mut shared, term)).collect();
        let (facts, other_facts) = (own.facts_by_statement(), other.facts_by_statement());
        let rules = texts.values().flatten().filter(|id| other_facts[id.0].is_empty());
        let shapes: FxHashSet<_> = rules.map(|id| shape(other, *id)).collect();
        let is_edited = |id: StatementId| match own.statement(id).term() {
            Some(term) => !axioms.contains(&canonical(&mut shared, values.get(term))),
            None if is_calculus_rule(own, id) => false,
            None if own.rules_of(id).is_empty() => facts[id.0].iter().any(|&fact| {
                let args = own.args(fact).iter().map(|arg| values.get(*arg));
                let table = predicates[fact.predicate.index()].map(|it| &other.tables[it.index()]);
                table.and_then(|table| table.find(args)).is_none()
            }),
            // The rule of a query in the file is no part of what is stated.
            None if own.stated_rules_of(id).next().is_none() => false,
            None if texts.contains_key(&*own.statement(id).text()) => false,
            None => !facts[id.0].is_empty() || !shapes.contains(&shape(own, id)),
        };
        let edited = own.statements().map(is_edited).collect();
        Self { values, predicates, edited }
    }
}

/// The statements that have a text of their own, which axioms and plain facts do not.
fn by_text(kb: &KnowledgeBase) -> FxHashMap<String, Vec<StatementId>> {
    let mut texts = FxHashMap::<_, Vec<_>>::default();
    let statements = kb.statements().map(|id| kb.statement(id));
    for statement in statements.filter(|it| it.term().is_none() && it.plain_fact().is_none()) {
        texts.entry(statement.text().into_owned()).or_default().push(statement.id());
    }
    texts
}

/// The rules of a statement, without its spacing and the names of its variables.
fn shape(kb: &KnowledgeBase, statement: StatementId) -> Vec<String> {
    let nameless = |rule: &Rule| {
        let variables = (0..rule.variables.len()).map(|it| format!("V{it}").into()).collect();
        kb.rule_text(&Rule { variables, ..rule.clone() })
    };
    kb.stated_rules_of(statement).map(nameless).collect()
}

/// The function for an existential variable has the number of its statement in its name, so a line
/// that is added above renames it. This gives the names that the other version has for them.
fn skolem_functions(
    own: &KnowledgeBase,
    others: &FxHashMap<String, Vec<StatementId>>,
) -> FxHashMap<Value, Constant<'static>> {
    let in_rules = own.rules.iter().flat_map(|rule| {
        rule.head.args.iter().filter_map(|arg| match arg {
            Term::Value(value) | Term::Compound(value, _) => Some((rule.statement, *value)),
            _ => None,
        })
    });
    let in_facts =
        own.facts.iter().flat_map(|it| own.args(*it).iter().map(|arg| (it.statement, *arg)));
    let is_function = |&(_, value): &(_, Value)| {
        own.values.parts(value).is_empty() && own.values.root(value).kind == Kind::Skolem
    };
    let mut functions = in_rules.chain(in_facts).filter(is_function).peekable();
    let mut partners = FxHashMap::default();
    for (text, ids) in functions.peek().map(|_| by_text(own)).unwrap_or_default() {
        partners.extend(ids.into_iter().zip(others.get(&text).into_iter().flatten().copied()));
    }
    let taken: FxHashSet<_> = partners.values().collect();
    let renamed = functions.filter_map(|(id, function)| {
        let name = own.values.root(function).text;
        let word = name.strip_suffix(&format!("_{}", id.0 + 1))?;
        let name = match partners.get(&id) {
            _ if own.statement(id).text().contains(&format!("_:{name}")) => return None,
            Some(partner) => format!("{word}_{}", partner.0 + 1),
            // Its own name means another function there, and no name has a space.
            None if taken.contains(&id) => format!("{name} "),
            None => return None,
        };
        Some((function, Constant::new(Kind::Skolem, name)))
    });
    renamed.collect()
}
