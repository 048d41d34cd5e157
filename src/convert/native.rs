//! A knowledge base as a program in the native language, with the same statements.

use std::io::{self, Write};

use crate::caveats::Caveats;
use crate::csr::Csr;
use crate::kb::print::{push_iri, push_quoted};
use crate::kb::{Kind, KnowledgeBase, Printer, Query, StatementId};
use crate::text::printable;

pub(crate) fn write(out: &mut impl Write, kb: &KnowledgeBase, queries: &[Query]) -> io::Result<()> {
    writeln!(out, "% Written by kbwhy translate.")?;
    let caveats = Caveats::new(kb, false);
    if !caveats.is_empty() {
        writeln!(out, "% These are the statements{}.", caveats.proviso("in"))?;
    }
    for (name, namespace) in kb.prefixes.iter() {
        let mut iri = String::new();
        push_iri(&mut iri, namespace);
        writeln!(out, "@prefix {name}: {iri} .")?;
    }
    let facts = Csr::grouped(kb.statements().len(), || {
        kb.facts.iter().map(|fact| (fact.statement.0, *fact))
    });
    let clauses = |id: StatementId| {
        let facts =
            facts[id.0].iter().map(|fact| kb.atom_text(fact.predicate, kb.args(*fact)) + ".");
        // A conjunctive goal is written as itself, and not as its rule.
        let rules = kb
            .rules_of(id)
            .iter()
            .filter(|rule| kb.predicates.name(rule.head.predicate).kind != Kind::Template);
        facts.chain(rules.map(|rule| kb.rule_text(rule)))
    };
    let (background, own): (Vec<_>, Vec<_>) =
        kb.statements().partition(|id| kb.statement(*id).is_background());
    for id in own {
        let statement = kb.statement(id);
        let label = statement
            .label()
            .map(str::to_owned)
            .or(statement.term().map(|_| statement.text().into_owned()));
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
        let (atom, mut text) = (
            Printer { kb, names: &template.variables, bindings: &[] }.atom(&template.atom),
            String::new(),
        );
        push_quoted(&mut text, &template.text);
        writeln!(out, "#pred {}{atom} :: {text}.", not(template.negated))?;
    }
    for (predicate, negated) in &kb.shown {
        writeln!(out, "#show {}{}.", not(*negated), kb.predicate_text(*predicate))?;
    }
    for query in queries {
        match query
            .pattern
            .as_ref()
            .filter(|atom| kb.predicates.name(atom.predicate).kind != Kind::Template)
        {
            Some(atom) => {
                writeln!(out, "?- {}.", Printer { kb, names: &[], bindings: &[] }.atom(atom))?
            }
            None => writeln!(out, "?- {}.", query.text)?,
        }
    }
    Ok(())
}
