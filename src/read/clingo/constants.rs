//! The values of `#const` and of the overrides that the host sets.

use petgraph::algo::kosaraju_scc;
use petgraph::graph::{DiGraph, NodeIndex};
use rustc_hash::FxHashMap;

use super::scope::Scope;
use super::syntax::{self, Item};
use super::terms::Parser;
use crate::advice::Advice;
use crate::error::Diagnostic;
use crate::kb::program::Conjunction;
use crate::kb::{KnowledgeBase, Term, Value};
use crate::read::shared::Source;

pub(super) type Constants<'a> = FxHashMap<&'a str, Value>;

struct Definition<'a> {
    name: &'a str,
    term: syntax::Term<'a>,
    overrides: bool,
    text: &'a str,
    source: &'a Source,
}

/// Each of `overrides` is one `#const`. Definitions may use each other in any order.
pub(super) fn define<'a>(
    kb: &mut KnowledgeBase,
    overrides: &'a [Source],
    sources: impl Iterator<Item = &'a Source>,
) -> Result<Constants<'a>, Diagnostic> {
    let mut written = overrides.iter().map(of_override).collect::<Result<Vec<_>, _>>()?;
    for source in sources.filter(|source| source.text.contains("#const")) {
        let mut parser = Parser::new(&source.text);
        while let Some((item, text)) = parser.item().map_err(|fault| source.locate(fault))? {
            source.check_budget(text)?;
            if let Item::Constant { name, term, overrides } = item {
                written.push(Definition { name, term, overrides, text, source });
            }
        }
    }
    written.sort_by_key(|definition| !definition.overrides);
    let (mut definitions, mut positions) = (Vec::<Definition>::new(), FxHashMap::default());
    for definition in written {
        let position = *positions.entry(definition.name).or_insert(definitions.len());
        match definitions.get(position) {
            None => definitions.push(definition),
            Some(earlier) if earlier.overrides != definition.overrides => {}
            Some(_) => {
                let Definition { name, text, source, .. } = definition;
                let error = Diagnostic::new(format!("the constant `{name}` is defined twice"));
                return Err(source.point(text, error.with_advice(Advice::DefineConstantOnce)));
            }
        }
    }

    let mut uses = DiGraph::<(), ()>::new();
    definitions.iter().for_each(|_| _ = uses.add_node(()));
    for (node, definition) in uses.node_indices().zip(&definitions) {
        definition.term.walk(&mut |term| {
            if let syntax::Term::Symbol(name, args) = term
                && let Some(&used) = positions.get(name).filter(|_| args.is_empty())
            {
                uses.add_edge(node, NodeIndex::new(used), ());
            }
        });
    }
    let mut constants = Constants::default();
    // A component comes after all that it uses.
    for nodes in kosaraju_scc(&uses) {
        let is_cycle = nodes.len() > 1 || uses.contains_edge(nodes[0], nodes[0]);
        let Definition { name, term, text, source, .. } = &definitions[nodes[0].index()];
        let mut scope = Scope::new(kb, &constants, text);
        let terms = scope.expand(|scope| scope.term(term, &mut Conjunction::default()));
        let is_small = |value| match kb.values.parts(value) {
            [] => true,
            parts => kb.limits.allow(kb.values.extent_of(parts)),
        };
        match terms.map_err(|fault| source.locate(fault))?[..] {
            [Term::Value(value)] if !is_cycle && is_small(value) => constants.insert(name, value),
            _ => {
                let message = format!("the constant `{name}` has no single value");
                let hint = "it may use other constants, but no variable, interval, pool or cycle";
                return Err(source.fault(text, message, hint));
            }
        };
    }
    Ok(constants)
}

fn of_override(source: &Source) -> Result<Definition<'_>, Diagnostic> {
    let mut parser = Parser::new(&source.text);
    match parser.item().map_err(|fault| source.locate(fault))? {
        Some((Item::Constant { name, term, .. }, text)) if text == source.text => {
            Ok(Definition { name, term, overrides: true, text, source })
        }
        _ => {
            let error = Diagnostic::new("this is more than the definition of one constant");
            Err(source.point(&source.text, error.with_advice(Advice::WriteConstant)))
        }
    }
}
