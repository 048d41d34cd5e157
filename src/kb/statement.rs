//! Statements: the units that explanations are made of.

use std::borrow::Cow;
use std::fmt;

use super::{
    Fact, KnowledgeBase, Origin, Over, Record, StatementId, StatementKind, Value, Wording,
};
use crate::error::Diagnostic;

/// A fact, a rule with all its instances, a block, or an OWL axiom.
///
/// It is the unit that an explanation keeps or drops. `pet(X) :- cat(X).` is one statement however
/// many cats there are, and so is each row of a table.
///
/// ```
/// let kb = kbwhy::Loader::new().text("pets.dl", "[cats] pet(X) :- cat(X).")?.finish()?;
/// let rule = kb.statement(kb.statements().next().unwrap());
/// assert_eq!((rule.label(), rule.line()), (Some("cats"), 1));
/// assert_eq!(rule.kind(), kbwhy::StatementKind::Rule);
/// # Ok::<(), kbwhy::Error>(())
/// ```
#[derive(Clone, Copy)]
pub struct Statement<'a> {
    pub(crate) kb: &'a KnowledgeBase,
    id: StatementId,
    record: &'a Record,
}

impl KnowledgeBase {
    /// The statement with this id.
    ///
    /// # Panics
    /// May panic if the id comes from another knowledge base.
    pub fn statement(&self, id: StatementId) -> Statement<'_> {
        Statement { kb: self, id, record: &self.statements[id.0 as usize] }
    }

    /// A message about a statement, with its place and its text.
    pub(crate) fn point(&self, id: StatementId, diagnostic: Diagnostic) -> Diagnostic {
        let statement = self.statement(id);
        let text = statement.text();
        diagnostic
            .at_span(statement.file(), &text, 0..text.len())
            .at_line(statement.file(), statement.line())
    }
}

impl<'a> Statement<'a> {
    /// Its number in its knowledge base.
    pub fn id(&self) -> StatementId {
        self.id
    }

    /// Whether it is a fact or a rule.
    pub fn kind(&self) -> StatementKind {
        self.record.kind
    }

    /// The label in square brackets, if it was given one.
    pub fn label(&self) -> Option<&'a str> {
        match self.record.wording {
            Wording::Labelled(text) => Some(self.kb.texts.get(text + 1)),
            _ => None,
        }
    }

    /// The statement on one line, without its label. An OWL axiom is in Manchester syntax.
    pub fn text(&self) -> Cow<'a, str> {
        match self.record.wording {
            Wording::Fact(index) => {
                let fact = self.kb.facts[index as usize];
                self.kb.atom_text(fact.predicate, self.kb.args(fact)).into()
            }
            Wording::Text(text) | Wording::Labelled(text) => self.kb.texts.get(text).into(),
            Wording::Axiom(term) => self.kb.manchester(term).into(),
        }
    }

    /// For an OWL axiom, its functional syntax with full IRIs.
    pub fn axiom(&self) -> Option<String> {
        self.term().map(|term| self.kb.functional(term))
    }

    pub(crate) fn term(&self) -> Option<Value> {
        if let Wording::Axiom(term) = self.record.wording { Some(term) } else { None }
    }

    /// The one fact of a table row, or of an unlabelled ground atom.
    pub(crate) fn plain_fact(&self) -> Option<Fact> {
        let Wording::Fact(index) = self.record.wording else { return None };
        Some(self.kb.facts[index as usize])
    }

    /// The name of the file that it came from.
    pub fn file(&self) -> &'a str {
        &self.kb.files[self.record.origin.file as usize]
    }

    /// The line on which it starts, counted from 1.
    pub fn line(&self) -> usize {
        self.record.origin.line as usize
    }

    /// Whether it always holds and appears in no explanation.
    pub fn is_background(&self) -> bool {
        self.record.origin.background
    }

    pub(crate) fn origin(&self) -> Origin {
        self.record.origin
    }

    /// Whether it is a group of the formula, and so can be part of an explanation.
    pub(crate) fn is_group(&self, over: Over) -> bool {
        !self.is_background()
            && match over {
                Over::Both => true,
                Over::Facts => self.kind() == StatementKind::Fact,
                Over::Rules => self.kind() == StatementKind::Rule,
            }
    }
}

impl fmt::Debug for Statement<'_> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "{} ({}:{})", self.text(), self.file(), self.line())
    }
}
