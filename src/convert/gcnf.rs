//! A goal's group-SAT formula in the GCNF format of MUS tools.

use std::io::{self, Write};

use crate::caveats::Caveats;
use crate::graph::Cone;
use crate::reasoner::Reasoner;
use crate::text::printable;

/// MARCO refuses a formula without a soft group, so one that says nothing stands in.
const EMPTY_GROUP: &str = "c group 1 is in no explanation: the formula has no statements";

/// Group 0 is the negated goal and the background. The group MUSes are the explanations.
pub(crate) fn write(
    out: &mut impl Write,
    reasoner: &Reasoner,
    goal: &str,
    caveats: Caveats,
    cone: Option<&Cone>,
) -> io::Result<()> {
    writeln!(out, "c goal: {}", printable(goal))?;
    if !caveats.is_empty() {
        writeln!(out, "c this is the goal's formula{}", caveats.proviso("in"))?;
    }
    let Some(cone) = cone else {
        writeln!(out, "c the goal is not entailed\n{EMPTY_GROUP}")?;
        return writeln!(out, "p gcnf 2 2 1\n{{0}} -1 0\n{{1}} 2 0");
    };
    let (horn, statements) = (&cone.horn, cone.statements());
    for (group, id) in (1..).zip(&statements) {
        let statement = reasoner.knowledge_base().statement(*id);
        writeln!(out, "c group {group}: {} ({})", printable(&statement.text()), statement.place())?;
    }
    let variable = |atom: u32| atom - horn.groups() + 1;
    for atom in horn.atoms() {
        let text = reasoner.atom_text(cone.atom(atom));
        writeln!(out, "c variable {}: {}", variable(atom), printable(&text))?;
    }
    let (variables, clauses) = (horn.atoms().len(), horn.clauses().len() + 1);
    if statements.is_empty() {
        writeln!(out, "{EMPTY_GROUP}\np gcnf {0} {1} 1\n{{1}} {0} 0", variables + 1, clauses + 1)?;
    } else {
        writeln!(out, "p gcnf {variables} {clauses} {}", statements.len())?;
    }
    writeln!(out, "{{0}} -{} 0", variable(horn.goal()))?;
    for clause in horn.clauses() {
        let group = statements.binary_search(&cone.statement(clause)).map_or(0, |at| at + 1);
        write!(out, "{{{group}}}")?;
        for &premise in horn.body(clause).iter().filter(|&&node| !horn.is_group(node)) {
            write!(out, " -{}", variable(premise))?;
        }
        writeln!(out, " {} 0", variable(horn.head(clause)))?;
    }
    Ok(())
}
