//! OWL 2 EL as Datalog: a fixed calculus over facts that the axioms translate to.

mod axioms;
mod bridge;
mod datatype;
pub(crate) mod display;
mod goal;
mod literal;
mod names;
mod normalise;
mod probes;

pub(crate) use goal::add_goal;
pub(crate) use names::El;
pub(crate) use probes::Probes;

use crate::kb::owl::Entity;
use crate::kb::{
    Atom, Constant, KnowledgeBase, Origin, Rule, StatementId, StatementKind, Term, Value,
};
use names::TWIN;
use normalise::Normaliser;

/// What results call the file of the statements that every ontology needs.
pub(crate) const FILE: &str = "OWL 2 EL";
/// To be read as background, before `translate`. The rules of the first get conditional twins.
pub(crate) const CALCULUS: &str = include_str!("calculus.dl");
pub(crate) const ANSWERS: &str = include_str!("answers.dl");

fn add_background(kb: &mut KnowledgeBase) -> StatementId {
    let origin = Origin { file: kb.add_file(FILE), line: 1, background: true };
    kb.add_statement(origin, StatementKind::Rule, None, "the meaning of OWL")
}

/// Adds a statement for each distinct axiom. `calculus` are the positions of the rules of `CALCULUS`.
pub(crate) fn translate(
    kb: &mut KnowledgeBase,
    calculus: std::ops::Range<usize>,
    axioms: &[(Value, Origin)],
) {
    let background = add_background(kb);
    for number in calculus {
        let twins = conditional_twins(kb, number, background);
        kb.rules.extend(twins);
    }
    let mut normaliser = Normaliser::new(kb, background);
    axioms::translate(&mut normaliser, axioms);
    normaliser.bridge();
    mark_auxiliary(kb);
}

fn mark_auxiliary(kb: &mut KnowledgeBase) {
    for predicate in kb.predicates.iter() {
        if kb.predicates.name_text(predicate).starts_with("el_") {
            kb.mark_auxiliary(predicate);
        }
    }
}

/// Lets a file that `translate` wrote take goals in OWL's syntaxes, as its ontology did.
pub(crate) fn recover_vocabulary(kb: &mut KnowledgeBase) {
    let calculus = [El::Is, El::Context, El::Subproperty, El::Clash];
    if calculus.iter().any(|name| name.find(kb).is_none()) {
        return;
    }
    for (table, kind) in [
        (El::Class, Entity::Class),
        (El::Individual, Entity::Individual),
        (El::NamedProperty, Entity::ObjectProperty),
    ] {
        let Some(predicate) = table.find(kb) else { continue };
        let table = &kb.tables[predicate.index()];
        (0..table.len()).for_each(|row| kb.vocabulary.declare(table.row(row)[0], kind));
    }
    mark_auxiliary(kb);
}

/// The versions of a rule in which some premises, and so the head, hold only if a class has members.
fn conditional_twins(kb: &mut KnowledgeBase, number: usize, statement: StatementId) -> Vec<Rule> {
    let mut rule = Rule { statement, ..kb.rules[number].clone() };
    let class = Term::Variable(rule.variables.len() as u32);
    rule.variables.push("Assumed".into());
    let mut twin = |atom: &Atom| {
        let (El::Is | El::Link | El::Loop | El::Exists | El::Clash | El::Has | El::Agree, _) =
            El::of(kb, atom.predicate)?
        else {
            return None;
        };
        let name = Constant::text(format!("{}{TWIN}", kb.predicates.name_text(atom.predicate)));
        let args = [std::slice::from_ref(&class), atom.args.as_slice()].concat();
        Some(Atom { predicate: kb.predicate(&name, args.len()), args })
    };
    let Some(head) = twin(&rule.head) else { return Vec::new() };
    let mut variants = vec![Rule { head, ..rule.clone() }];
    for (position, atom) in rule.body.atoms.iter().enumerate() {
        let Some(conditional) = twin(atom) else { continue };
        for mut variant in variants.clone() {
            variant.body.atoms[position] = conditional.clone();
            variants.push(variant);
        }
    }
    variants.split_off(1)
}
