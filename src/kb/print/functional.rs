//! Writes terms in functional syntax.

use crate::kb::owl::Owl;
use crate::kb::owl::iri::STRING;
use crate::kb::spelling::{push_iri, push_quoted, written};
use crate::kb::{Kind, KnowledgeBase, Value};

impl KnowledgeBase {
    /// The term on one line, with full IRIs.
    pub(crate) fn functional(&self, term: Value) -> String {
        written(|out| self.push_functional(out, term))
    }

    /// The readers bound the depth of OWL terms, so this may recurse.
    fn push_functional(&self, out: &mut String, term: Value) {
        let text = |value| self.values.root(value).text;
        let is_iri =
            || self.values.parts(term).is_empty() && self.values.root(term).kind == Kind::Iri;
        match self.values.owl(term) {
            None if is_iri() => push_iri(out, &text(term)),
            None => out.push_str(&self.value_text(term)),
            Some((Owl::Literal, &[lexical, datatype])) => {
                push_quoted(out, &text(lexical));
                if text(datatype) != STRING {
                    out.push_str("^^");
                    push_iri(out, &text(datatype));
                }
            }
            Some((Owl::TaggedLiteral, &[lexical, language])) => {
                push_quoted(out, &text(lexical));
                out.extend(["@", &text(language)]);
            }
            Some((Owl::AnonymousIndividual, &[name])) => out.extend(["_:", &text(name)]),
            Some((constructor, args)) => {
                out.extend([if constructor == Owl::List { "" } else { constructor.name() }, "("]);
                for (i, &arg) in args.iter().enumerate() {
                    out.extend((i > 0).then_some(' '));
                    self.push_functional(out, arg);
                }
                out.push(')');
            }
        }
    }
}
