//! Class expressions and data ranges to the facts of the calculus.
//!
//! An expression on the left of an inclusion becomes a name that the calculus can conclude. One on
//! the right is taken apart. What the calculus cannot express stays a name that means nothing, which
//! is sound, and is noted as a gap. The definitions of names are background.

use itertools::Itertools;
use rustc_hash::{FxHashMap, FxHashSet};

use super::datatype::{self, ANY_VALUE};
use super::names::{El, Fresh, iri};
use crate::kb::owl::Owl;
use crate::kb::owl::iri::OWL;
use crate::kb::{Constant, Kind, KnowledgeBase, Predicate, StatementId, Value};

/// What a name is needed as. Each is defined once.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub(super) enum Role {
    Left,
    Right,
    Context,
    Property,
}

pub(super) struct Normaliser<'a> {
    pub kb: &'a mut KnowledgeBase,
    pub background: StatementId,
    /// The statement that the facts now being added belong to.
    pub statement: StatementId,
    /// The first construct that could not be expressed since this was last taken.
    pub gap: Option<&'static str>,
    /// The properties whose successors may be in a range; `None` if any may be.
    pub ranged: Option<FxHashSet<Value>>,
    pub thing: Value,
    pub nothing: Value,
    pub universal: Value,
    predicates: Vec<Predicate>,
    stated: Value,
    defined: FxHashMap<(Value, Role), (Value, Option<&'static str>)>,
    /// The background facts, so that none is added twice.
    in_background: FxHashSet<(Predicate, u32)>,
    rows_before: Vec<u32>,
}

impl<'a> Normaliser<'a> {
    pub fn new(kb: &'a mut KnowledgeBase, background: StatementId) -> Self {
        let predicates = El::ALL.iter().map(|(predicate, ..)| predicate.intern(kb)).collect_vec();
        let rows_before = predicates.iter().map(|it| kb.tables[it.index()].len()).collect();
        let [thing, nothing, universal] =
            ["Thing", "Nothing", "topObjectProperty"].map(|name| kb.values.intern(&iri(OWL, name)));
        let stated = Fresh::Stated.functor(&mut kb.values);
        let (defined, in_background) = Default::default();
        Self {
            kb,
            background,
            statement: background,
            gap: None,
            ranged: None,
            thing,
            nothing,
            universal,
            predicates,
            stated,
            defined,
            in_background,
            rows_before,
        }
    }

    pub fn predicate(&self, predicate: El) -> Predicate {
        self.predicates[predicate as usize]
    }

    pub fn add(&mut self, predicate: El, args: &[Value]) {
        if self.statement == self.background {
            return self.define(predicate, args);
        }
        self.kb.add_fact(self.statement, self.predicate(predicate), args);
    }

    /// Adds a background fact, unless it is one already. That lets a goal leave a snapshot's graph
    /// as it is. Only a row of `el_told` can be both a definition and part of an axiom.
    pub fn define(&mut self, name: El, args: &[Value]) {
        let predicate = self.predicate(name);
        let table = &self.kb.tables[predicate.index()];
        let row = table.find(args.iter().copied()).unwrap_or(table.len());
        let is_old = row < self.rows_before[name as usize] && name != El::Told;
        if !is_old && self.in_background.insert((predicate, row)) {
            self.kb.add_fact(self.background, predicate, args);
        }
    }

    pub fn note_gap(&mut self, construct: &'static str) {
        self.gap.get_or_insert(construct);
    }

    pub fn owl(&self, term: Value) -> Option<(Owl, Vec<Value>)> {
        self.kb.values.owl(term).map(|(constructor, args)| (constructor, args.to_vec()))
    }

    pub fn make(&mut self, constructor: Owl, args: &[Value]) -> Value {
        self.kb.values.intern_owl(constructor, args)
    }

    pub fn fresh(&mut self, functor: Fresh, args: &[Value]) -> Value {
        functor.apply(&mut self.kb.values, args)
    }

    pub fn datatype(&mut self, name: &str) -> Value {
        self.kb.values.intern(&Constant::new(Kind::Iri, datatype::expand(name)))
    }

    /// Runs `define` in the background the first time that `term` is needed in this role.
    pub fn once(
        &mut self,
        term: Value,
        role: Role,
        define: impl FnOnce(&mut Self) -> Value,
    ) -> Value {
        let (name, gap) = self.defined.get(&(term, role)).copied().unwrap_or_else(|| {
            let outer = (std::mem::replace(&mut self.statement, self.background), self.gap.take());
            let defined = (define(self), self.gap);
            (self.statement, self.gap) = outer;
            self.defined.insert((term, role), defined);
            defined
        });
        self.gap = self.gap.or(gap);
        name
    }

    /// No two of these names have a member in common.
    pub fn apart(&mut self, group: Value, names: &[Value]) {
        for (position, name) in names.iter().enumerate() {
            let position =
                self.kb.values.intern(&Constant::new(Kind::Number, position.to_string()));
            self.add(El::Apart, &[group, position, *name]);
        }
    }

    /// An inverse is a property of its own, with no tie to the one that it inverts.
    pub fn property(&mut self, property: Value) -> Value {
        self.once(property, Role::Property, |this| {
            this.define(El::Property, &[property]);
            match (this.owl(property), Fresh::of(&this.kb.values, property)) {
                (_, Some((Fresh::Path, _))) => return property,
                (Some(_), _) => this.note_gap("ObjectInverseOf"),
                (None, None) if property == this.universal => this.define(El::Universal, &[]),
                (None, None) => this.named_property(property),
                (None, Some(_)) => {}
            }
            if property == this.universal {
                this.define(El::NominalsInClasses, &[]);
            }
            this.define(El::Step, &[property]);
            property
        })
    }

    fn named_property(&mut self, property: Value) {
        self.define(El::NamedProperty, &[property]);
        let name = self.kb.values.root(property).text;
        let any = match name.strip_prefix(OWL) {
            Some("bottomObjectProperty") => self.thing,
            Some("bottomDataProperty") => self.datatype(ANY_VALUE),
            Some("topDataProperty") => return self.note_gap("owl:topDataProperty"),
            _ => return,
        };
        let has_any = self.make(Owl::ObjectSomeValuesFrom, &[property, any]);
        self.define(El::Some, &[has_any, property, any]);
        self.define(El::Told, &[has_any, self.nothing]);
    }

    /// The context of an individual, which is also the name of the class of it alone.
    pub fn nominal(&mut self, individual: Value) -> Value {
        let nominal = self.fresh(Fresh::Just, &[individual]);
        self.once(nominal, Role::Context, |this| {
            for predicate in [El::Context, El::Object, El::Nominal] {
                this.define(predicate, &[nominal]);
            }
            if this.owl(individual).is_none() {
                this.define(El::Individual, &[individual, nominal]);
                this.define(El::Named, &[nominal, individual]);
            }
            nominal
        })
    }

    /// The same expression with fewer kinds of constructor, and whether that loses nothing.
    fn simplified(&mut self, constructor: Owl, args: &[Value]) -> Option<(Value, bool)> {
        use Owl::*;
        let is_data = matches!(
            constructor,
            DataMinCardinality | DataMaxCardinality | DataExactCardinality | DataHasValue
        );
        let some = if is_data { DataSomeValuesFrom } else { ObjectSomeValuesFrom };
        match (constructor, args) {
            (ObjectHasValue | DataHasValue, &[property, value]) => {
                let one = self.make(if is_data { DataOneOf } else { ObjectOneOf }, &[value]);
                Some((self.make(some, &[property, one]), true))
            }
            (ObjectUnionOf | DataUnionOf, &[only]) => Some((only, true)),
            (ObjectOneOf | DataOneOf, [_, _, ..]) => {
                let ones: Vec<_> = args.iter().map(|one| self.make(constructor, &[*one])).collect();
                let union = if constructor == DataOneOf { DataUnionOf } else { ObjectUnionOf };
                Some((self.make(union, &ones), true))
            }
            (
                ObjectMinCardinality
                | DataMinCardinality
                | ObjectMaxCardinality
                | DataMaxCardinality
                | ObjectExactCardinality
                | DataExactCardinality,
                &[count, property, ref filler @ ..],
            ) => {
                let anything = || if is_data { self.datatype(ANY_VALUE) } else { self.thing };
                let filler = filler.first().copied().unwrap_or_else(anything);
                let at_least_one = self.make(some, &[property, filler]);
                let is_min = matches!(constructor, ObjectMinCardinality | DataMinCardinality);
                match &*self.kb.values.root(count).text {
                    "0" if is_min => Some((self.thing, true)),
                    "0" => Some((self.make(ObjectComplementOf, &[at_least_one]), true)),
                    _ if matches!(constructor, ObjectMaxCardinality | DataMaxCardinality) => None,
                    count => Some((at_least_one, is_min && count == "1")),
                }
            }
            _ => None,
        }
    }

    /// The name that the calculus concludes of exactly the members of an expression.
    pub fn left(&mut self, expression: Value) -> Value {
        let Some((constructor, args)) = self.owl(expression) else {
            if datatype::is_unplaced(&self.kb.values.root(expression).text) {
                self.note_gap("a datatype outside the profile");
            }
            return expression;
        };
        self.once(expression, Role::Left, |this| match (constructor, args.as_slice()) {
            (Owl::ObjectIntersectionOf | Owl::DataIntersectionOf, [first, rest @ ..]) => {
                let mut so_far = (*first, this.left(*first));
                for next in rest {
                    let (both, name) =
                        (this.make(constructor, &[so_far.0, *next]), this.left(*next));
                    this.define(El::Both, &[both, so_far.1, name]);
                    so_far = (both, both);
                }
                so_far.1
            }
            (Owl::ObjectSomeValuesFrom | Owl::DataSomeValuesFrom, &[property, filler]) => {
                let args = [expression, this.property(property), this.left(filler)];
                this.define(El::Some, &args);
                expression
            }
            (Owl::ObjectHasSelf, &[property]) => {
                let property = this.property(property);
                this.define(El::HasSelf, &[expression, property]);
                expression
            }
            (Owl::ObjectOneOf, &[individual]) => this.nominal(individual),
            (Owl::DataOneOf, &[literal]) => this.value(literal),
            (Owl::ObjectUnionOf | Owl::DataUnionOf, alternatives) => {
                for alternative in alternatives {
                    let name = this.left(*alternative);
                    this.define(El::Told, &[name, expression]);
                }
                expression
            }
            _ => match this.simplified(constructor, &args) {
                Some((simpler, true)) => this.left(simpler),
                _ => {
                    this.note_gap(constructor.name());
                    expression
                }
            },
        })
    }

    /// The name that stands for a named class on the right of an axiom.
    fn stated(&self, class: Value) -> Value {
        self.kb.values.find_compound(&[self.stated, class]).unwrap_or(class)
    }

    /// Says that whatever is in the name `sub` is in an expression.
    pub fn include(&mut self, sub: Value, expression: Value) {
        // This says nothing, but would put every empty class below the expression.
        if sub == self.nothing {
            return;
        }
        let Some((constructor, args)) = self.owl(expression) else {
            if let Some(wider) = datatype::widened(&self.kb.values.root(expression).text) {
                self.note_gap("a datatype outside the profile");
                let wider = self.datatype(wider);
                self.add(El::Told, &[sub, wider]);
            }
            if expression != self.thing {
                self.add(El::Told, &[sub, self.stated(expression)]);
            }
            return;
        };
        match (constructor, args.as_slice()) {
            (Owl::ObjectIntersectionOf | Owl::DataIntersectionOf, all) => {
                all.iter().for_each(|one| self.include(sub, *one))
            }
            (Owl::ObjectSomeValuesFrom | Owl::DataSomeValuesFrom, &[property, filler]) => {
                let is_data = constructor == Owl::DataSomeValuesFrom;
                let args =
                    [sub, self.property(property), self.successor(sub, property, filler, is_data)];
                self.add(El::ToldSome, &args);
            }
            (Owl::ObjectHasSelf, &[property]) => {
                let property = self.property(property);
                self.add(El::ToldSelf, &[sub, property]);
            }
            (Owl::ObjectOneOf | Owl::DataOneOf, [_]) => {
                let name = self.left(expression);
                self.note_nominal(sub, constructor == Owl::ObjectOneOf);
                self.add(El::Told, &[sub, name]);
            }
            (Owl::ObjectComplementOf | Owl::DataComplementOf, &[other]) => {
                let (group, other) =
                    (self.make(Owl::SubClassOf, &[sub, expression]), self.left(other));
                self.apart(group, &[sub, other]);
                self.add(El::Told, &[sub, expression]);
            }
            _ => {
                let simpler = self.simplified(constructor, &args);
                simpler.iter().for_each(|(simpler, _)| self.include(sub, *simpler));
                if !simpler.is_some_and(|(_, is_exact)| is_exact) {
                    self.note_gap(constructor.name());
                    self.add(El::Told, &[sub, expression]);
                }
            }
        }
    }

    /// Only where a class leads to an individual does it matter whether the class has members.
    fn note_nominal(&mut self, sub: Value, is_individual: bool) {
        if is_individual && !matches!(Fresh::of(&self.kb.values, sub), Some((Fresh::Just, _))) {
            self.define(El::NominalsInClasses, &[]);
        }
    }

    /// A name whose members are in an expression.
    pub fn right(&mut self, expression: Value) -> Value {
        if self.owl(expression).is_none()
            && datatype::widened(&self.kb.values.root(expression).text).is_none()
        {
            return self.stated(expression);
        }
        self.once(expression, Role::Right, |this| {
            let member = this.fresh(Fresh::Member, &[expression]);
            this.include(member, expression);
            member
        })
    }

    /// The context of a typical member of a class expression.
    pub fn context(&mut self, expression: Value) -> Value {
        if let Some((Owl::ObjectOneOf, &[individual])) = self.kb.values.owl(expression) {
            return self.nominal(individual);
        }
        self.once(expression, Role::Context, |this| {
            let name = this.right(expression);
            this.add_anonymous(name);
            name
        })
    }

    fn add_anonymous(&mut self, context: Value) {
        for predicate in [El::Context, El::Object, El::Anonymous] {
            self.define(predicate, &[context]);
        }
    }

    /// The context of a successor. It is shared with other properties unless a range may apply.
    fn successor(&mut self, sub: Value, property: Value, filler: Value, is_data: bool) -> Value {
        let is_nominal = matches!(self.kb.values.owl(filler), Some((Owl::ObjectOneOf, [_])));
        let is_ranged = self.ranged.as_ref().is_none_or(|ranged| ranged.contains(&property));
        if is_nominal || !(is_ranged || is_data) {
            self.note_nominal(sub, is_nominal);
            return self.context(filler);
        }
        let successor = self.fresh(Fresh::Successor, &[property, filler]);
        self.once(successor, Role::Context, |this| {
            if is_data {
                let any = this.define_datatypes();
                this.define(El::Context, &[successor]);
                this.define(El::Told, &[successor, any]);
            } else {
                this.add_anonymous(successor);
            }
            this.define(El::Via, &[successor, property]);
            this.include(successor, filler);
            successor
        })
    }

    pub fn declare_class(&mut self, class: Value) {
        let context = self.context(class);
        if class != self.thing && class != self.nothing {
            self.define(El::Class, &[class, context]);
        }
    }
}
