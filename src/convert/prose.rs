//! A knowledge base's statements as sentences.

use std::io::{self, Write};

use itertools::Itertools;

use crate::derivation::is_calculus_rule;
use crate::kb::{FALSE, Printer, Rule};
use crate::sentences::Verbalizer;
use crate::text::printable;

pub(crate) fn write(out: &mut impl Write, words: &Verbalizer) -> io::Result<()> {
    let kb = words.kb;
    let facts = kb.facts_by_statement();
    for id in kb.statements().filter(|id| !is_calculus_rule(kb, *id)) {
        let statement = kb.statement(id);
        let sentences: Vec<_> = match statement.term() {
            Some(_) => vec![printable(&words.statement(statement)).into_owned()],
            None => {
                let facts =
                    facts[id.0].iter().map(|fact| words.atom(fact.predicate, kb.args(*fact)));
                let facts = facts.map(|fact| printable(&fact).into_owned());
                facts.chain(kb.stated_rules_of(id).map(|it| rule(words, it))).collect()
            }
        };
        let label = statement.label().map_or(String::new(), |_| statement.name() + " ");
        sentences.iter().try_for_each(|sentence| writeln!(out, "{label}{sentence}."))?;
    }
    Ok(())
}

fn rule(words: &Verbalizer, rule: &Rule) -> String {
    let printer = Printer { kb: words.kb, names: &rule.variables, bindings: &[] };
    let body = words.body(&printer, &rule.body);
    let body = body.iter().map(|literal| printable(literal)).join(", and\n    ");
    let is_false = words.kb.predicates.name_text(rule.head.predicate) == FALSE;
    match printable(&words.sentence(&printer, &rule.head, false)) {
        head if body.is_empty() => head.into_owned(),
        _ if is_false && rule.head.args.is_empty() => format!("it must never be that\n    {body}"),
        head => format!("{head}, if\n    {body}"),
    }
}
