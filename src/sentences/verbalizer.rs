//! A knowledge base's atoms and conditions, as text and as sentences.

use itertools::Itertools;

use super::lexicon::{Form, Lexicon, Template, listed};
use crate::justification::{Label, Level};
use crate::kb::{
    Aggregate, AggregateFunction, Atom, Body, Condition, Constant, Datum, FALSE, Kind,
    KnowledgeBase, Predicate, Printer, Relation, Statement, Term, Value, written,
};
use crate::owl::display::{Manchester, Shown};

/// Below this depth a term is plain text, which keeps the recursion on forms shallow.
const MAX_FORM_DEPTH: usize = 32;

pub(crate) struct Verbalizer<'a> {
    pub kb: &'a KnowledgeBase,
    /// Without one, every sentence is empty.
    lexicon: Option<Lexicon>,
    /// Whether `#show p/1` also shows `not p(...)`.
    pub shows_negations: bool,
}

impl<'a> Verbalizer<'a> {
    pub fn without_sentences(kb: &'a KnowledgeBase) -> Self {
        Self { kb, lexicon: None, shows_negations: false }
    }

    /// The templates of `table` come before those of the knowledge base.
    pub fn new(kb: &'a KnowledgeBase, table: Vec<Template>) -> Self {
        let words = Self::without_sentences(kb);
        let own = kb.templates.iter().map(|template| {
            let printer = Printer { kb, names: &template.variables, bindings: &[] };
            let atom = words.atom_form(&printer, &template.atom);
            Template { negated: template.negated, atom, text: template.text.clone() }
        });
        let lexicon = Some(Lexicon::new(table.into_iter().chain(own)));
        Self { lexicon, ..words }
    }

    /// The sentence, if sentences are wanted.
    pub fn say(&self, sentence: impl FnOnce() -> String) -> String {
        self.lexicon.as_ref().map_or(String::new(), |_| sentence())
    }

    /// The lowest level that shows a literal. Without any `#show`, the short one has the leaves.
    pub fn level(&self, predicate: Option<Predicate>, negated: bool, is_leaf: bool) -> Level {
        let is_named = |&(shown, sign): &(Predicate, bool)| {
            Some(shown) == predicate && (sign == negated || negated && self.shows_negations)
        };
        let is_short = self.kb.shown.iter().any(is_named) || self.kb.shown.is_empty() && is_leaf;
        if is_short { Level::Short } else { Level::Mid }
    }

    fn datum_form(&self, datum: &Datum, depth: usize) -> Form<'static> {
        let (root, args) = (datum.root(&self.kb.values), datum.args(&self.kb.values));
        let is_name = matches!(root.kind, Kind::Text | Kind::Quoted);
        match datum.known() {
            _ if is_name && args.is_empty() => Form::Constant(root.text.into_owned().into()),
            _ if is_name && depth < MAX_FORM_DEPTH => Form::Compound(
                root.text.into_owned().into(),
                args.iter().map(|arg| self.datum_form(arg, depth + 1)).collect(),
            ),
            Some(iri) if root.kind == Kind::Iri && args.is_empty() && self.kb.has_ontology() => {
                Form::Constant(self.kb.manchester(iri).into())
            }
            _ => {
                let printer = Printer { kb: self.kb, names: &[], bindings: &[] };
                Form::Constant(written(|out| printer.push_datum(out, datum)).into())
            }
        }
    }

    fn term_form(&self, printer: &Printer, term: &Term) -> Form<'static> {
        match term {
            Term::Variable(variable) => match printer.bindings.get(*variable as usize) {
                Some(Some(datum)) => self.datum_form(datum, 0),
                _ => Form::Variable(printer.term(term).into(), None),
            },
            Term::Value(value) => self.datum_form(&Datum::Known(*value), 0),
            Term::Compound(functor, args) => Form::Compound(
                self.kb.values.root(*functor).text.into_owned().into(),
                args.iter().map(|arg| self.term_form(printer, arg)).collect(),
            ),
            Term::Call(..) => Form::Constant(printer.term(term).into()),
        }
    }

    fn atom_form(&self, printer: &Printer, atom: &Atom) -> Form<'static> {
        let name = self.kb.predicates.name(atom.predicate);
        let text = match name.kind {
            Kind::Iri => written(|out| self.kb.prefixes.push_constant(out, &name, true)),
            _ => name.text.into_owned(),
        };
        let args = atom.args.iter().map(|arg| self.term_form(printer, arg));
        Form::Compound(text.into(), args.collect())
    }

    /// The sentence for a ground atom.
    pub fn atom(&self, predicate: Predicate, args: &[Value]) -> String {
        self.say(|| match Manchester::spoken(self.kb).shown(predicate, args) {
            Shown::As(text) => text,
            _ if self.kb.predicates.name(predicate).kind == Kind::Template => {
                format!("the goal {} holds", self.kb.atom_text(predicate, args))
            }
            _ => {
                let atom = Atom::ground(predicate, args);
                self.sentence(&Printer { kb: self.kb, names: &[], bindings: &[] }, &atom, false)
            }
        })
    }

    /// An axiom with plain words for its keywords. Any other statement stays as it is.
    pub fn statement(&self, statement: Statement) -> String {
        self.say(|| match statement.term() {
            Some(axiom) => Manchester::spoken(self.kb).axiom(axiom),
            None => statement.text().into_owned(),
        })
    }

    pub fn sentence(&self, printer: &Printer, atom: &Atom, negated: bool) -> String {
        let Some(lexicon) = &self.lexicon else { return String::new() };
        let is_false =
            self.kb.predicates.name_text(atom.predicate) == FALSE && atom.args.is_empty();
        if is_false && !negated && !lexicon.has_template(FALSE) {
            return "a constraint is violated".to_owned();
        }
        lexicon.sentence(&self.atom_form(printer, atom), negated)
    }

    pub fn literal(&self, printer: &Printer, atom: &Atom, negated: bool) -> Label {
        let text = format!("{}{}", if negated { "not " } else { "" }, printer.atom(atom));
        Label { text, sentence: self.sentence(printer, atom, negated) }
    }

    fn operand(&self, printer: &Printer, term: &Term) -> String {
        match self.term_form(printer, term) {
            Form::Constant(text) => text.into_owned(),
            _ => printer.term(term),
        }
    }

    pub fn condition(&self, printer: &Printer, condition: &Condition) -> Label {
        let sentence = self.say(|| match condition {
            Condition::Compare(relation, left, right) => {
                let verb = match relation {
                    Relation::Equal => "is",
                    Relation::Differ => "is not",
                    Relation::LessOrEqual => "is at most",
                    Relation::GreaterOrEqual => "is at least",
                    Relation::Less => "is less than",
                    Relation::Greater => "is greater than",
                };
                format!("{} {verb} {}", self.operand(printer, left), self.operand(printer, right))
            }
            Condition::Negated(atom) => self.sentence(printer, atom, true),
            Condition::Range(..) => printer.condition(condition).replacen(" = ", " is in ", 1),
            Condition::Aggregate(aggregate) => {
                let value = self.operand(printer, &Term::Variable(aggregate.result));
                format!("{value} is {}", self.aggregate(printer, aggregate))
            }
        });
        Label { text: printer.condition(condition), sentence }
    }

    fn aggregate(&self, printer: &Printer, aggregate: &Aggregate) -> String {
        let noun = match aggregate.fold {
            AggregateFunction::Count => "the number of",
            AggregateFunction::Sum => "the sum of",
            AggregateFunction::Min => "the least",
            AggregateFunction::Max => "the greatest",
            AggregateFunction::Mean => "the mean",
        };
        let mut elements = aggregate.elements.iter().map(|(tuple, body)| {
            let tuple = tuple.iter().map(|term| self.operand(printer, term)).join(", ");
            format!("{tuple} such that {}", listed(&self.body(printer, body)))
        });
        format!("{noun} {}", elements.join(", or "))
    }

    /// A sentence for each literal. An aggregate is worded where its value is used.
    pub fn body(&self, printer: &Printer, body: &Body) -> Vec<String> {
        let mut bindings = printer.bindings.to_vec();
        bindings.resize(printer.names.len(), None);
        let mut sentences: Vec<_> =
            body.atoms.iter().map(|atom| self.sentence(printer, atom, false)).collect();
        for condition in &body.conditions {
            let printer = Printer { bindings: &bindings, ..*printer };
            if let Condition::Aggregate(aggregate) = condition {
                let words = Constant::new(Kind::Template, self.aggregate(&printer, aggregate));
                bindings[aggregate.result as usize] = Some(Datum::Constant(words));
            } else {
                sentences.push(self.condition(&printer, condition).sentence);
            }
        }
        sentences
    }
}
