//! Terms, atoms, rules and statements: what the user wrote, and where.
//!
//! A term such as `f(X, 1 + 2)` has a type for each stage of its life, because each stage needs
//! something that would slow or weaken the others:
//!
//! - *Written*: a reader's syntax tree keeps the text, to point at in messages.
//! - *Interned*: a [`Value`] is a ground term in 32 bits, so tables compare and hash it at once. A
//!   [`Term`] is a rule's pattern over values, with numbered variables.
//! - *Computed*: a [`Datum`] is a ground result that need not be interned, so any thread can test
//!   `1 + 2 < 4` without changing the knowledge base.
//! - *Unifiable*: the terms of s(CASP) hold variables that search binds and unbinds on both sides.

pub(crate) mod clingo;
mod constant;
mod constructor;
mod datum;
pub(crate) mod declarations;
pub(crate) mod function;
mod groups;
mod layers;
mod number;
pub(crate) mod owl;
mod predicate;
pub(crate) mod print;
pub(crate) mod program;
mod record;
mod relation;
mod rule;
mod spelling;
mod statement;
mod symbols;
mod table;
mod value;
mod value_map;

use std::sync::Arc;

pub(crate) use constant::{Constant, Kind};
pub(crate) use datum::Datum;
pub(crate) use function::{AggregateFunction, Function};
use layers::Layers;
pub(crate) use layers::List;
pub(crate) use number::{Number, Undefined};
pub(crate) use predicate::{Predicate, Predicates};
pub(crate) use print::{Printer, push_call};
pub(crate) use record::{Fact, Gap, Origin, Record, Wording};
pub use record::{Over, StatementId, StatementKind};
pub(crate) use relation::Relation;
pub(crate) use rule::{
    Aggregate, Atom, Body, Condition, Query, Rule, Template, Term, variables_in,
};
pub(crate) use spelling::{Notation, Prefixes, push_list, written};
pub use statement::Statement;
pub(crate) use symbols::Strings;
pub(crate) use table::Table;
pub(crate) use value::{Renaming, TermLimits, Value, Values, hash_of, mix};
pub(crate) use value_map::ValueMap;

use crate::csr::Csr;
use crate::error::Diagnostic;

/// The predicate of a violated constraint.
pub(crate) const FALSE: &str = "false";

/// A table that was named on the command line or in a program, or found in a folder.
#[derive(Clone, Debug)]
pub(crate) struct TableFile {
    pub file: String,
    /// The name of its predicate.
    pub name: String,
    /// Absent if it has no rows, or if a Soufflé or Nemo program reads it. Those often declare more
    /// inputs than their rules use.
    pub predicate: Option<Predicate>,
    pub is_in_folder: bool,
}

/// The language in which goals are typed and atoms are printed: that of the user's program.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub(crate) enum GoalSyntax {
    #[default]
    Native,
    Souffle,
    Nemo,
    Clingo,
}

/// Rules and facts, as a [`Loader`](crate::Loader) read them.
///
/// A knowledge base is a list of [`Statement`]s. It holds what was stated, and a
/// [`Reasoner`](crate::Reasoner) holds what follows.
///
/// ```
/// let kb = kbwhy::Loader::new().text("pets.dl", "cat(tom). pet(X) :- cat(X).")?.finish()?;
/// assert_eq!(kb.statements().len(), 2);
/// # Ok::<(), kbwhy::Error>(())
/// ```
#[derive(Clone, Debug, Default)]
pub struct KnowledgeBase {
    pub(crate) values: Values,
    pub(crate) predicates: Arc<Predicates>,
    pub(crate) prefixes: Prefixes,
    pub(crate) vocabulary: owl::Vocabulary,
    /// The stated tuples of each predicate. The chase shares the tables that no rule adds to.
    pub(crate) tables: Vec<Arc<Table>>,
    pub(crate) facts: List<Fact>,
    /// In the order of their statements.
    pub(crate) rules: List<Rule>,
    /// The rules of an answer set program, which has no others.
    pub(crate) asp: Option<Arc<program::Program>>,
    pub(crate) templates: List<Template>,
    /// What `#show` names: each predicate, and whether it is its negated atoms.
    pub(crate) shown: Vec<(Predicate, bool)>,
    /// The queries written in the files.
    pub(crate) queries: Vec<Query>,
    pub(crate) goal_syntax: GoalSyntax,
    pub(crate) declarations: declarations::Declarations,
    pub(crate) gaps: List<Gap>,
    /// The IRIs of the imports that were not found, each once.
    pub(crate) missing_imports: Vec<String>,
    /// Whether it comes from a snapshot that has no record of missing imports.
    pub(crate) may_lack_imports: bool,
    /// These four serve only to warn of slips while reading, so a snapshot has none of them.
    pub(crate) table_files: Vec<TableFile>,
    pub(crate) dlgp_files: Vec<u32>,
    /// Each cell such as `2.50` that was read as a number, with where it first stands.
    pub(crate) padded_numbers: Arc<rustc_hash::FxHashMap<Box<str>, Origin>>,
    /// The predicates that `#defined` names, so that having no facts is no slip.
    pub(crate) declared: Vec<Predicate>,
    pub(crate) limits: TermLimits,
    /// How many rule instances a chase may store, if that is not left to it.
    pub(crate) stored_edges: Option<usize>,
    pub(crate) warnings: Vec<Diagnostic>,
    pub(crate) statements: List<Record>,
    pub(crate) texts: Layers<Strings>,
    pub(crate) files: Vec<String>,
    /// For each row of each table, whether an unlabelled foreground fact states it. Goals state no
    /// such facts, so sharing forgets this.
    stated_plainly: Vec<Vec<bool>>,
}

impl KnowledgeBase {
    /// The id of every statement, in order.
    pub fn statements(&self) -> impl ExactSizeIterator<Item = StatementId> + use<> {
        (0..self.statements.len() as u32).map(StatementId)
    }

    /// What looked wrong in the input without being an error.
    pub fn warnings(&self) -> &[Diagnostic] {
        &self.warnings
    }

    /// The axioms that are outside OWL 2 EL, and so were used in part or not at all.
    pub fn left_out(&self) -> impl ExactSizeIterator<Item = StatementId> {
        self.gaps.iter().map(|gap| gap.statement)
    }

    /// The IRIs of the imported ontologies that were not found, and whose axioms are so absent.
    pub fn missing_imports(&self) -> &[String] {
        &self.missing_imports
    }

    /// Moves the contents into layers that overlays share. It copies nothing, and changes no id.
    pub(crate) fn share(&mut self) {
        self.values.share();
        self.facts.share();
        self.rules.share();
        self.templates.share();
        self.gaps.share();
        self.statements.share();
        self.texts.share();
        self.stated_plainly.fill(Vec::new());
    }

    /// The same knowledge base without warnings, to add goals to while this one stays as it is.
    ///
    /// It copies a pointer for each predicate, and whatever was added since the last
    /// [`share`](Self::share). A table is copied only when it gains a fact.
    pub(crate) fn overlay(&self) -> Self {
        Self { warnings: Vec::new(), ..self.clone() }
    }

    pub(crate) fn has_ontology(&self) -> bool {
        !self.vocabulary.is_empty()
    }

    pub(crate) fn args(&self, fact: Fact) -> &[Value] {
        self.tables[fact.predicate.index()].row(fact.row)
    }

    pub(crate) fn rules_of(&self, statement: StatementId) -> &[Rule] {
        self.rules.run_of(statement, |rule| rule.statement)
    }

    /// The facts of each statement, by its number.
    pub(crate) fn facts_by_statement(&self) -> Csr<Fact> {
        Csr::grouped(self.statements.len(), || self.facts.iter().map(|it| (it.statement.0, *it)))
    }

    /// The rules of a statement, without any that stands for a conjunctive goal.
    pub(crate) fn stated_rules_of(&self, statement: StatementId) -> impl Iterator<Item = &Rule> {
        let is_goal =
            |rule: &Rule| self.predicates.name(rule.head.predicate).kind == Kind::Template;
        self.rules_of(statement).iter().filter(move |rule| !is_goal(rule))
    }

    pub(crate) fn files(&self) -> impl Iterator<Item = &str> {
        self.files.iter().map(String::as_str)
    }

    pub(crate) fn add_file(&mut self, name: &str) -> u32 {
        // Goals come from two sources by turns, and each would add its name again.
        let recent = (0..self.files.len()).rev().take(4).find(|&file| self.files[file] == name);
        recent.unwrap_or_else(|| {
            self.files.push(name.to_owned());
            self.files.len() - 1
        }) as u32
    }

    pub(crate) fn predicate(&mut self, name: &Constant, arity: usize) -> Predicate {
        self.predicates.find(name, arity).unwrap_or_else(|| {
            self.tables.push(Arc::new(Table::new(arity)));
            self.stated_plainly.push(Vec::new());
            Arc::make_mut(&mut self.predicates).intern(name, arity)
        })
    }

    pub(crate) fn mark_auxiliary(&mut self, predicate: Predicate) {
        Arc::make_mut(&mut self.predicates).mark_auxiliary(predicate);
    }

    /// A statement without content yet: its facts and rules name the returned id.
    pub(crate) fn add_statement(
        &mut self,
        origin: Origin,
        kind: StatementKind,
        label: Option<&str>,
        text: &str,
    ) -> StatementId {
        let text = self.texts.push(text);
        let wording = label.map_or(Wording::Text(text), |label| {
            self.texts.push(label);
            Wording::Labelled(text)
        });
        self.add_record(Record { origin, kind, wording })
    }

    pub(crate) fn add_axiom(
        &mut self,
        origin: Origin,
        kind: StatementKind,
        term: Value,
    ) -> StatementId {
        self.add_record(Record { origin, kind, wording: Wording::Axiom(term) })
    }

    fn add_record(&mut self, record: Record) -> StatementId {
        self.statements.push(record);
        StatementId(self.statements.len() as u32 - 1)
    }

    fn add_row(&mut self, predicate: Predicate, args: &[Value]) -> u32 {
        Arc::make_mut(&mut self.tables[predicate.index()]).insert(args)
    }

    pub(crate) fn add_fact(
        &mut self,
        statement: StatementId,
        predicate: Predicate,
        args: &[Value],
    ) {
        let row = self.add_row(predicate, args);
        self.facts.push(Fact { statement, predicate, row });
    }

    /// An unlabelled fact as a statement of its own. Stated twice, it is one statement.
    pub(crate) fn add_plain_fact(&mut self, origin: Origin, predicate: Predicate, args: &[Value]) {
        let row = self.add_row(predicate, args);
        if !origin.background {
            let stated = &mut self.stated_plainly[predicate.index()];
            stated.resize(stated.len().max(row as usize + 1), false);
            if std::mem::replace(&mut stated[row as usize], true) {
                return;
            }
        }
        let wording = Wording::Fact(self.facts.len() as u32);
        let statement = self.add_record(Record { origin, kind: StatementKind::Fact, wording });
        self.facts.push(Fact { statement, predicate, row });
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::read::Source;
    use crate::{Budget, Loader, Reasoner};

    fn shared(name: &str, text: &str) -> KnowledgeBase {
        let mut kb = Loader::new().text(name, text).unwrap().finish().unwrap();
        kb.share();
        kb
    }

    fn with_goal(base: &KnowledgeBase, goal: &str) -> (KnowledgeBase, Query) {
        let (mut kb, source) = (base.overlay(), Source::from_text("goal", goal));
        let query = crate::load::add_goal(&mut kb, &source, &source.text).unwrap();
        (kb, query)
    }

    #[test]
    fn an_overlay_shares_its_base_and_leaves_it_unchanged() {
        let base = shared("a.dl", "p(f(a)). p(b). q(g(X)) :- p(X).");
        let before = format!("{base:?}");
        let (kb, query) = with_goal(&base, "q(X), p(Y), Y != new");
        let chased = Reasoner::new(kb, &Budget::default()).unwrap();
        let (mut kb, graph) = chased.into_parts();
        assert_eq!(graph.instances(&kb, &query).len(), 4);
        assert_eq!(format!("{base:?}"), before);

        kb.share();
        kb.share();
        let (top, term) = (kb.overlay(), base.args(base.facts[0])[0]);
        assert!(std::ptr::eq(top.values.parts(term), base.values.parts(term)));
        assert!(std::ptr::eq(top.values.symbols().text(0), base.values.symbols().text(0)));
        assert!(std::ptr::eq(&top.facts[1], &base.facts[1]));
        assert!(std::ptr::eq(&top.statements[2], &base.statements[2]));
        assert!(std::ptr::eq(top.rules_of(StatementId(2)), base.rules_of(StatementId(2))));
        assert!(std::ptr::eq(&top.rules[base.rules.len()..], &kb.rules[base.rules.len()..]));
        assert!(top.values.find(&Constant::text("new")).is_some());
    }

    #[test]
    fn a_goal_between_named_classes_copies_no_table_and_no_label() {
        let text = "Prefix(:=<http://e/>) Ontology(SubClassOf(:A :B) SubClassOf(:B :C)
            AnnotationAssertion(rdfs:label :A \"first\"))";
        let base = shared("a.ofn", text);
        let (kb, _) = with_goal(&base, "first SubClassOf C");
        assert!(kb.tables.iter().zip(&base.tables).all(|(a, b)| Arc::ptr_eq(a, b)));
        let class = base.entity("http://e/A").unwrap();
        let [ours, theirs] = [&kb, &base].map(|kb| kb.vocabulary.label(class).unwrap());
        assert!(std::ptr::eq(ours, theirs));
    }
}
