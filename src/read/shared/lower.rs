//! Written clauses to statements.

use rustc_hash::FxHashSet;

use super::fault::{Fault, Read, fault};
use super::limits::UNFOLDING;
use super::scope::{Scope, ground_terms};
use super::syntax::{Clause, Dialect, Literal, Term, variables};
use crate::kb::{
    Constant, FALSE, KnowledgeBase, Origin, Relation, Rule, StatementId, StatementKind, Template,
};

/// The predicate of an equality that a DLGP statement derives.
pub(crate) const EQUALS: &str = "=";

/// Adds the clauses as one statement.
pub(crate) fn add_statement<'a>(
    kb: &mut KnowledgeBase,
    origin: Origin,
    label: Option<&str>,
    clauses: &[Clause<'a>],
    dialect: Dialect,
) -> Read<'a, ()> {
    if label.is_none() && add_if_plain_fact(kb, origin, clauses) {
        return Ok(());
    }
    let texts = clauses.iter().map(|clause| clause.text(&kb.prefixes));
    let text = match (clauses, dialect) {
        ([clause], Dialect::Dlgp) if clause.heads.is_empty() => {
            format!("! {}", clause.text(&kb.prefixes))
        }
        ([_], _) => texts.collect(),
        _ => {
            let closed = texts.map(|text| format!(" {}.", text.trim_end_matches('.')));
            format!("{{{} }}", closed.collect::<String>())
        }
    };
    let only_facts = clauses.iter().all(|clause| clause.body.is_empty());
    let kind = if only_facts { StatementKind::Fact } else { StatementKind::Rule };
    let statement = kb.add_statement(origin, kind, label, &text);
    clauses.iter().try_for_each(|clause| add_clause(kb, statement, clause, dialect))
}

/// Adds the clauses, and says so, if they are just one ground atom.
pub(crate) fn add_if_plain_fact(
    kb: &mut KnowledgeBase,
    origin: Origin,
    clauses: &[Clause],
) -> bool {
    if let [Clause { heads, body, .. }] = clauses
        && let ([Literal::Atom(atom)], []) = (heads.as_slice(), body.as_slice())
        && let Some(args) = ground_terms(kb, &atom.args)
    {
        let predicate = kb.predicate(&atom.predicate, args.len());
        kb.add_plain_fact(origin, predicate, &args);
        return true;
    }
    false
}

/// Adds the facts and the rules of a clause to a statement.
pub(crate) fn add_clause<'a>(
    kb: &mut KnowledgeBase,
    statement: StatementId,
    clause: &Clause<'a>,
    dialect: Dialect,
) -> Read<'a, ()> {
    let in_heads = variables(clause.heads.iter().flat_map(Literal::terms));
    UNFOLDING.check(clause.heads.len() * clause.body.len(), clause.source)?;
    let mut scope = Scope::new(kb, clause.source, dialect);
    let mut literals = clause.body.clone();
    if dialect == Dialect::Dlgp {
        literals.iter_mut().for_each(|literal| equality_as_atom(literal, true, clause.source));
    }
    let mut draft = scope.draft(&literals)?;
    let bound: FxHashSet<_> = scope.bound_by(&mut draft, &in_heads)?;
    let (frontier, unbound): (Vec<&str>, Vec<&str>) =
        in_heads.iter().partition(|name| bound.contains(**name));
    let is_existential = |name: &str| dialect == Dialect::Dlgp || name.starts_with('!');
    if let Some(name) = unbound.iter().find(|name| !is_existential(name)) {
        return Err(unsafe_head(clause, name, dialect));
    }
    if !unbound.is_empty() {
        scope.skolemise(statement, &unbound, &frontier);
    }

    let mut heads = Vec::new();
    for mut literal in clause.heads.iter().cloned() {
        if dialect == Dialect::Dlgp {
            equality_as_atom(&mut literal, false, clause.source);
        }
        let Literal::Atom(atom) = literal else {
            let hint = "move the rest to the body, after `:-`";
            return Err(fault(clause.source, "only an atom can be a head", hint));
        };
        heads.push(scope.head(&atom, &mut draft)?);
    }
    let (body, variables) = scope.finish(draft)?;
    if heads.is_empty() {
        let predicate = kb.predicate(&Constant::text(FALSE), 0);
        heads.push(crate::kb::Atom { predicate, args: Vec::new() });
    }
    for head in heads {
        let args: Option<Vec<_>> = head.args.iter().map(|arg| arg.ground(&kb.values)).collect();
        if let Some(args) = args.filter(|_| clause.body.is_empty()) {
            kb.add_fact(statement, head.predicate, &args);
        } else {
            let (body, variables) = (body.clone(), variables.clone());
            kb.rules.push(Rule { statement, head, body, variables });
        }
    }
    Ok(())
}

/// In DLGP, an equality in a head, or one between two constants, is an atom that rules can derive.
fn equality_as_atom<'a>(literal: &mut Literal<'a>, in_body: bool, source: &'a str) {
    use super::syntax::Atom;
    if let Literal::Comparison(Relation::Equal, left, right) = literal
        && (!in_body
            || matches!((&*left, &*right), (Term::Constant(a), Term::Constant(b)) if a != b))
    {
        let args = vec![left.clone(), right.clone()];
        *literal = Literal::Atom(Atom { predicate: Constant::text(EQUALS), args, source });
    }
}

pub(crate) fn add_template<'a>(
    kb: &mut KnowledgeBase,
    origin: Origin,
    literal: &Literal<'a>,
    text: &str,
) -> Read<'a, ()> {
    let (Literal::Atom(written) | Literal::Not(written)) = literal else { return Ok(()) };
    if written.args.iter().any(|arg| arg.is_computed()) {
        let hint = "use variables and constants in its atom";
        return Err(fault(written.source, "a template cannot compute", hint));
    }
    let mut scope = Scope::new(kb, written.source, Dialect::Native);
    let mut draft = scope.draft(&[])?;
    let atom = scope.head(written, &mut draft)?;
    let (_, variables) = scope.finish(draft)?;
    let negated = matches!(literal, Literal::Not(_));
    kb.templates.push(Template { negated, atom, variables, text: text.to_owned(), origin });
    Ok(())
}

fn unsafe_head<'a>(clause: &Clause<'a>, name: &'a str, dialect: Dialect) -> Fault<'a> {
    let quote = match dialect {
        Dialect::Nemo => "write `!` in place of `?` if some such thing is to exist".to_owned(),
        _ => format!("write \"{name}\" in quotes if it is a constant"),
    };
    let uses = |body: &[Literal]| variables(body.iter().flat_map(Literal::terms)).contains(&name);
    let is_witness = |term: &Term| match term {
        Term::Aggregate(_, elements) => elements.iter().any(|(_, body)| uses(body)),
        _ => false,
    };
    if name != "_" && clause.body.iter().flat_map(Literal::terms).any(is_witness) {
        let message = format!("`{name}` is a witness of an aggregate, which is not supported");
        let hint = "repeat the aggregate's body outside it, to give the variable its values";
        return fault(name, message, hint);
    }
    if clause.body.is_empty() {
        return fault(name, format!("a fact cannot have the variable `{name}`"), &quote);
    }
    let message =
        format!("unsafe rule: `{name}` is in the head, but no body atom gives it a value");
    match name {
        "_" => fault(name, message, "each `_` is a new variable; give this one a name"),
        _ => fault(name, message, &format!("use `{name}` in an atom of the body, or {quote}")),
    }
}
