//! Folds each chain of plain subsumptions into one step.
//!
//! `A SubClassOf D` may rest on `A SubClassOf C` and an axiom, and that on `A SubClassOf B` and
//! another. The lines in between tell a reader nothing, so only the long level has them. The others
//! show `A SubClassOf D` above its three axioms.

use crate::justification::{Level, Line};
use crate::kb::KnowledgeBase;
use crate::kb::owl::Owl;

/// How a line follows from its first premise by an axiom about a named class or property.
#[derive(Clone, Copy, PartialEq, Eq)]
enum Link {
    /// The axiom leads to another name, so a chain can go on from here.
    Plain,
    /// It leads to an expression, which ends the chain.
    Last,
}

fn link(kb: &KnowledgeBase, lines: &[Line], line: &Line) -> Option<Link> {
    let (None, &[_, last]) = (line.statement, &line.premises[..]) else { return None };
    let axiom = kb.statement(lines[last].statement?).term()?;
    let (Owl::SubClassOf | Owl::SubObjectPropertyOf, &[sub, sup]) = kb.values.owl(axiom)? else {
        return None;
    };
    let is_named = |term| kb.values.owl(term).is_none();
    is_named(sub).then_some(if is_named(sup) { Link::Plain } else { Link::Last })
}

/// `told` has the lines whose step applies an axiom to what its first premise says.
///
/// The calculus builds an intersection two operands at a time, and `composed` has those lines. The
/// partial ones are folded in the same way, so the whole stands above all its operands.
pub(super) fn fold(kb: &KnowledgeBase, lines: &mut [Line], told: &[usize], composed: &[usize]) {
    let (mut links, mut uses) = (vec![None; lines.len()], vec![0usize; lines.len()]);
    told.iter().for_each(|&at| links[at] = link(kb, lines, &lines[at]));
    lines.iter().flat_map(|line| &line.premises).for_each(|&premise| uses[premise] += 1);
    let linked = told.iter().filter(|&&at| links[at].is_some()).map(|&at| lines[at].premises[0]);
    let inner_links = linked.filter(|&before| links[before] == Some(Link::Plain));
    let operands = composed.iter().flat_map(|&at| &lines[at].premises).copied();
    let partial = operands.filter(|operand| composed.binary_search(operand).is_ok());
    // A line that two steps rest on stays, so that its axioms are listed once.
    let folded = Vec::from_iter(inner_links.chain(partial).filter(|&at| uses[at] == 1));
    folded.into_iter().for_each(|at| lines[at].level = Level::Long);
}
