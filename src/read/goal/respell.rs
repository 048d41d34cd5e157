//! Lets the constants of a goal meet those of the knowledge base.

use crate::kb::print::DECIMAL;
use crate::kb::{self, Body, Condition, Constant, Function, Kind, KnowledgeBase};
use crate::read::shared::syntax::{Literal, Term};
use crate::read::shared::typed;

fn each_constant<'a>(term: &mut Term<'a>, visit: &mut impl FnMut(&mut Constant<'a>)) {
    match term {
        Term::Constant(constant) => visit(constant),
        Term::Compound(_, args) => args.iter_mut().for_each(|arg| each_constant(arg, visit)),
        _ => {}
    }
}

fn each_argument<'a>(literals: &mut [Literal<'a>], mut visit: impl FnMut(&mut Constant<'a>)) {
    let atoms = literals.iter_mut().filter(|literal| !matches!(literal, Literal::Comparison(..)));
    atoms.flat_map(Literal::terms_mut).for_each(|term| each_constant(term, &mut visit));
}

fn term_uses(term: &kb::Term, wanted: fn(Function) -> bool) -> bool {
    match term {
        kb::Term::Call(function, _) if wanted(*function) => true,
        kb::Term::Call(_, args) | kb::Term::Compound(_, args) => {
            args.iter().any(|arg| term_uses(arg, wanted))
        }
        _ => false,
    }
}

fn body_uses(body: &Body, wanted: fn(Function) -> bool) -> bool {
    body.conditions.iter().any(|condition| match condition {
        Condition::Compare(_, left, right) => term_uses(left, wanted) || term_uses(right, wanted),
        Condition::Negated(_) => false,
        Condition::Range(..) => wanted(Function::Range),
        // Like a sum, any aggregate may make a number.
        Condition::Aggregate(aggregate) => {
            wanted(Function::Add)
                || aggregate.elements.iter().any(|(tuple, body)| {
                    tuple.iter().any(|term| term_uses(term, wanted)) || body_uses(body, wanted)
                })
        }
    })
}

/// Whether some rule might compute this constant, which the input need not hold.
fn may_be_computed(kb: &KnowledgeBase, constant: &Constant) -> bool {
    let wanted: fn(Function) -> bool = match constant.kind {
        Kind::Number => |_| true,
        Kind::Text if matches!(&*constant.text, "true" | "false") => |_| true,
        Kind::Skolem | Kind::Template => return false,
        _ => Function::makes_text,
    };
    kb.rules.iter().any(|rule| {
        rule.head.args.iter().any(|arg| term_uses(arg, wanted)) || body_uses(&rule.body, wanted)
    })
}

/// Interns the constants of a goal that only the chase may bring about.
pub(super) fn admit_computed(kb: &mut KnowledgeBase, goal: &[Literal]) {
    each_argument(&mut goal.to_vec(), |constant| {
        if kb.values.find(constant).is_none() && may_be_computed(kb, constant) {
            kb.values.intern(constant);
        }
    });
}

/// Replaces each constant that the knowledge base cannot have by one that it has, and that
/// another of the languages writes in the same way.
pub(super) fn as_known(kb: &KnowledgeBase, goal: &mut [Literal]) {
    each_argument(goal, |constant| {
        if kb.values.find(constant).is_some() {
            return;
        }
        let text = &*constant.text;
        let of_kind = |kind, text: &str| Constant::new(kind, text.to_owned());
        let bracketed = text.strip_prefix('<').and_then(|rest| rest.strip_suffix('>'));
        let others = match (constant.kind, bracketed) {
            (Kind::Text | Kind::Quoted, Some(iri)) => {
                vec![of_kind(Kind::Iri, iri), of_kind(Kind::Text, text), of_kind(Kind::Text, iri)]
            }
            _ if may_be_computed(kb, constant) => return,
            (Kind::Text, _) => vec![of_kind(Kind::Quoted, text), of_kind(Kind::Iri, text)],
            (Kind::Quoted, _) => vec![of_kind(Kind::Text, text), of_kind(Kind::Iri, text)],
            (Kind::Iri, _) => {
                vec![of_kind(Kind::Text, text), of_kind(Kind::Text, &format!("<{text}>"))]
            }
            (Kind::Number, _) => {
                let decimal = typed(text.to_owned().into(), DECIMAL);
                vec![of_kind(Kind::Number, &format!("{text}.0")), decimal]
            }
            _ => return,
        };
        if let Some(known) = others.into_iter().find(|other| kb.values.find(other).is_some()) {
            *constant = known;
        }
    });
}
