//! A knowledge base as a program in the native language, with the same statements.

use std::io::{self, Write};

use crate::caveats::Caveats;
use crate::kb::print::{push_iri, push_quoted};
use crate::kb::{Atom, Kind, KnowledgeBase, Printer, Query, StatementId, written};
use crate::text::printable;

pub(crate) fn write(out: &mut impl Write, kb: &KnowledgeBase, queries: &[Query]) -> io::Result<()> {
    writeln!(out, "% Written by kbwhy translate.")?;
    let caveats = Caveats::new(kb, false);
    if !caveats.is_empty() {
        writeln!(out, "% These are the statements{}.", caveats.proviso("in"))?;
    }
    for (name, namespace) in kb.prefixes.iter() {
        writeln!(out, "@prefix {name}: {} .", written(|iri| push_iri(iri, namespace)))?;
    }
    let facts = kb.facts_by_statement();
    let clauses = |id: StatementId| {
        let facts =
            facts[id.0].iter().map(|fact| kb.atom_text(fact.predicate, kb.args(*fact)) + ".");
        // A conjunctive goal is written as itself, and not as its rule.
        facts.chain(kb.stated_rules_of(id).map(|rule| kb.rule_text(rule)))
    };
    let (background, own): (Vec<_>, Vec<_>) =
        kb.statements().partition(|id| kb.statement(*id).is_background());
    for id in own {
        let statement = kb.statement(id);
        let axiom = statement.term().map(|_| statement.text());
        let label = statement.label().map(Into::into).or(axiom);
        let label = label.map_or(String::new(), |label| {
            format!("[{}] ", printable(&label.replace('\\', "\\\\").replace(']', "\\]")))
        });
        match clauses(id).collect::<Vec<_>>().as_slice() {
            [] => writeln!(out, "% {label}gives no fact or rule.")?,
            [clause] => writeln!(out, "{label}{clause}")?,
            several => writeln!(out, "{label}{{ {} }}", several.join(" "))?,
        }
    }
    let mut always = background.into_iter().flat_map(clauses).peekable();
    if always.peek().is_some() {
        writeln!(out, "#background {{")?;
        always.try_for_each(|clause| writeln!(out, "  {clause}"))?;
        writeln!(out, "}}")?;
    }
    write_directives(out, kb, queries)
}

fn write_directives(out: &mut impl Write, kb: &KnowledgeBase, queries: &[Query]) -> io::Result<()> {
    let not = |negated| if negated { "not " } else { "" };
    for template in &kb.templates {
        let atom = Printer { kb, names: &template.variables, bindings: &[] }.atom(&template.atom);
        let text = written(|text| push_quoted(text, &template.text));
        writeln!(out, "#pred {}{atom} :: {text}.", not(template.negated))?;
    }
    for (predicate, negated) in &kb.shown {
        writeln!(out, "#show {}{}.", not(*negated), kb.predicate_text(*predicate))?;
    }
    let is_own = |atom: &&Atom| kb.predicates.name(atom.predicate).kind != Kind::Template;
    let printer = Printer { kb, names: &[], bindings: &[] };
    for query in queries {
        let atom = query.pattern.as_ref().filter(is_own).map(|atom| printer.atom(atom));
        writeln!(out, "?- {}.", atom.as_ref().unwrap_or(&query.text))?;
    }
    Ok(())
}
