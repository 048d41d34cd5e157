//! Goals over an ontology.

use super::document::Document;
use super::functional::is_axiom;
use super::lexer::{Lexer, Shape, Token};
use super::lookup::{candidates, is_variable};
use super::manchester::is_heading;
use super::parser::{Parsed, Parser};
use crate::kb::owl::Sort;
use crate::kb::owl::iri::THING;
use crate::kb::owl::keyword::is_section;
use crate::kb::print::continues_name;
use crate::kb::{Constant, Kind, KnowledgeBase};
use crate::read::shared::Source;

fn is_functional(text: &str) -> bool {
    let lexer = Lexer::functional(text);
    is_axiom(lexer.token.text) && lexer.ahead().token.text == "("
}

fn is_name(token: Token) -> bool {
    token.is_name() && token.text.starts_with(|c: char| c.is_alphanumeric() || "_:<'".contains(c))
}

/// Whether a goal is in functional or Manchester syntax, and not a Datalog atom.
pub(crate) fn is_owl_goal(kb: &KnowledgeBase, text: &str) -> bool {
    if kb.vocabulary.is_empty() {
        return false;
    }
    let mut lexer = Lexer::manchester(text);
    if is_functional(text) {
        // A rule file may have a predicate of the same name, whose arguments have commas.
        return lexer.tokens().all(|token| token.text != ",");
    }
    if is_heading(lexer.token.text) {
        return true;
    }
    let mut open = 0_isize;
    let mut previous = "";
    for token in lexer.tokens() {
        if open == 0 && is_section(token.keyword()) && !matches!(previous, "" | "," | "=" | "not") {
            return true;
        }
        open += isize::from(token.text == "(") - isize::from(token.text == ")");
        previous = token.text;
    }
    if lexer.take("not") {
        lexer.take("(");
    }
    // No Datalog goal starts with two names in a row.
    is_name(lexer.token) && is_name(lexer.ahead().token)
}

/// The Datalog atom for a goal such as `Sofa SubClassOf X` or `X Type Sofa`, if `text` is one.
///
/// Only `X`, `Y` and `Z` are variables, and only where the ontology has no such name. Any other
/// unknown name is more likely a slip, and must not be answered as if it matched everything.
pub(crate) fn pattern(
    kb: &mut KnowledgeBase,
    source: &Source,
    text: &str,
) -> Parsed<Option<String>> {
    let tokens = Vec::from_iter(Lexer::manchester(text).tokens().take(5));
    let (left, keyword, right) = match tokens[..] {
        [left, keyword, right] => (left, keyword, right),
        [left, keyword, right, stop] if stop.text == "." => (left, keyword, right),
        _ => return Ok(None),
    };
    let (predicate, sides) = match keyword.keyword() {
        "SubClassOf" => ("SubClassOf", [(left, Sort::Class), (right, Sort::Class)]),
        "Type" | "Types" => ("ClassAssertion", [(right, Sort::Class), (left, Sort::Individual)]),
        _ => return Ok(None),
    };
    let are_variables =
        sides.map(|(token, _)| is_variable(token) && candidates(kb, token).is_empty());
    if !are_variables.contains(&true) || !is_name(left) || !is_name(right) {
        return Ok(None);
    }
    // The facts that variables match say nothing of `Thing`, so they would deny what holds.
    let thing = kb.values.find(&Constant::new(Kind::Iri, THING));
    if [left, right]
        .iter()
        .any(|it| thing.is_some_and(|thing| candidates(kb, *it).contains(&thing)))
    {
        return Ok(None);
    }
    let mut unused = Document::default();
    let mut parser = Parser::new(kb, source, Lexer::manchester(text), &mut unused);
    let mut args = Vec::new();
    for ((token, sort), is_variable) in sides.into_iter().zip(are_variables) {
        args.push(match is_variable {
            true => token.text.to_owned(),
            false => parser.resolve(token, sort).map(|entity| parser.kb.value_text(entity))?,
        });
    }
    Ok(Some(format!("{predicate}({})", args.join(", "))))
}

/// The axiom that `text`, a slice of the source, asks about.
pub(crate) fn goal(kb: &mut KnowledgeBase, source: &Source, text: &str) -> Parsed {
    let warnings = kb.warnings.len();
    parse(kb, source, text).map_err(|error| {
        let Some(label) = unquoted_label(kb, text) else { return error };
        // These took the words of the label for names of their own.
        kb.warnings.truncate(warnings);
        let hint = format!("did you mean `{label}`? a label of several words needs single quotes");
        error.with_hint(hint)
    })
}

/// The longest label of several words that the goal spells without quotes, now in its quotes.
fn unquoted_label(kb: &KnowledgeBase, goal: &str) -> Option<String> {
    let goal = goal.split_whitespace().collect::<Vec<_>>().join(" ");
    let words = Lexer::manchester(&goal).tokens().filter(|token| token.shape == Shape::Word);
    let starts: Vec<_> = words.map(|word| word.text.as_ptr()).collect();
    let is_spelt = |label: &&str| {
        goal.match_indices(label).any(|(at, found)| {
            starts.contains(&found.as_ptr())
                && !goal[at + found.len()..].starts_with(continues_name)
        })
    };
    let labels = kb.vocabulary.logical().filter_map(|entity| kb.vocabulary.label(entity));
    let label =
        labels.filter(|label| label.contains(' ')).filter(is_spelt).max_by_key(|it| it.len())?;
    Some(format!("'{}'", label.replace('\\', "\\\\").replace('\'', "\\'")))
}

fn parse(kb: &mut KnowledgeBase, source: &Source, text: &str) -> Parsed {
    let functional = is_functional(text);
    let lexer = if functional { Lexer::functional(text) } else { Lexer::manchester(text) };
    let mut unused = Document::default();
    let mut parser = Parser::new(kb, source, lexer, &mut unused);
    parser.is_goal = true;
    let axiom = if functional { parser.term(Sort::Axiom) } else { parser.sentence() }?;
    parser.lexer.take(".");
    match parser.lexer.token.shape {
        Shape::End => Ok(axiom),
        _ => Err(parser.expected("the end of the goal")),
    }
}
