//! A knowledge base's statements as sentences.

use std::io::{self, Write};

use super::name;
use crate::csr::Csr;
use crate::kb::{FALSE, Kind, Printer, Rule};
use crate::owl::display::spoken;
use crate::proofs::is_calculus_rule;
use crate::sentences::Verbalizer;
use crate::text::printable;

pub(crate) fn write(out: &mut impl Write, voice: &Verbalizer) -> io::Result<()> {
    let kb = voice.kb;
    let facts = Csr::grouped(kb.statements().len(), || {
        kb.facts.iter().map(|fact| (fact.statement.0, *fact))
    });
    for id in kb.statements().filter(|id| !is_calculus_rule(kb, *id)) {
        let statement = kb.statement(id);
        let sentences: Vec<_> = match statement.term() {
            Some(_) => vec![printable(&spoken(&statement.text())).into_owned()],
            None => {
                let facts =
                    facts[id.0].iter().map(|fact| voice.atom(fact.predicate, kb.args(*fact)));
                let is_goal =
                    |rule: &&Rule| kb.predicates.name(rule.head.predicate).kind == Kind::Template;
                let rules = kb.rules_of(id).iter().filter(|rule| !is_goal(rule));
                let facts = facts.map(|fact| printable(&fact).into_owned());
                facts.chain(rules.map(|it| rule(voice, it))).collect()
            }
        };
        let label = statement.label().map_or(String::new(), |_| name(&statement) + " ");
        sentences.iter().try_for_each(|sentence| writeln!(out, "{label}{sentence}."))?;
    }
    Ok(())
}

fn rule(voice: &Verbalizer, rule: &Rule) -> String {
    let printer = Printer { kb: voice.kb, names: &rule.variables, bindings: &[] };
    let body = voice.body(&printer, &rule.body);
    let body =
        body.iter().map(|literal| printable(literal)).collect::<Vec<_>>().join(", and\n    ");
    match printable(&voice.sentence(&printer, &rule.head, false)) {
        head if body.is_empty() => head.into_owned(),
        _ if printer.atom(&rule.head) == FALSE => format!("it must never be that\n    {body}"),
        head => format!("{head}, if\n    {body}"),
    }
}
