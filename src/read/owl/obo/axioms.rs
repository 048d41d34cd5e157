//! Clauses to axioms. Each function gives nothing if the clause is not what it expects.

use super::Reader;
use super::clause::{Clause, Qualifiers};
use super::tags::characteristic;
use crate::kb::Value;
use crate::kb::owl::Owl;
use crate::read::owl::document::cardinality;

impl Reader<'_> {
    fn build(&mut self, constructor: Owl, args: &[Value]) -> Value {
        self.kb.values.intern_owl(constructor, args)
    }

    fn junction(&mut self, constructor: Owl, operands: &[Value]) -> Value {
        if let [only] = operands { *only } else { self.build(constructor, operands) }
    }

    fn emit(&mut self, clause: Clause, constructor: Owl, args: &[Value]) {
        let (axiom, line) = (self.build(constructor, args), self.line(clause.line));
        self.document.push(axiom, line);
    }

    /// Whether the clause relates its stanza to something by a metadata tag.
    fn is_annotation(&mut self, clause: Clause) -> bool {
        matches!(clause.tag, "relationship" | "property_value")
            && clause.words().first().is_some_and(|id| self.ids.is_annotation(self.document, id))
    }

    /// Adds the definitions, now that all their parts are known. With a view relation `r` in the
    /// header, each class that is defined as `D` is equivalent to `r some D` instead.
    pub(super) fn finish_definitions(&mut self, view: Option<&str>) {
        let view = view.map(|relation| self.id(relation));
        let viewed = |this: &mut Self, definition| match view {
            Some(view) => this.build(Owl::ObjectSomeValuesFrom, &[view, definition]),
            None => definition,
        };
        for index in 0..self.document.axioms.len() {
            let owl = |term| self.kb.values.owl(term);
            if let Some((Owl::EquivalentClasses, &[a, b])) = owl(self.document.axioms[index].term)
                && owl(a).is_some() != owl(b).is_some()
            {
                let args = match owl(a) {
                    Some(_) => [viewed(self, a), b],
                    None => [a, viewed(self, b)],
                };
                self.document.axioms[index].term = self.build(Owl::EquivalentClasses, &args);
            }
        }
        for ((class, constructor), (line, operands)) in std::mem::take(&mut self.definitions) {
            let definition = self.junction(constructor, &operands);
            let args = [class, viewed(self, definition)];
            let axiom = self.build(Owl::EquivalentClasses, &args);
            self.document.push(axiom, line);
        }
    }

    pub(super) fn term_clause(&mut self, class: Value, clause: Clause) -> Option<()> {
        if self.is_annotation(clause) {
            return Some(());
        }
        let qualifiers = clause.qualifiers()?;
        let operand = match (clause.tag, &clause.ids()?[..]) {
            ("relationship" | "intersection_of" | "union_of", [relation, filler]) => {
                self.restriction(relation, filler, &qualifiers)?
            }
            (tag, [other]) if tag != "relationship" => self.id(other),
            _ => return None,
        };
        let constructor = match clause.tag {
            "is_a" | "relationship" => Owl::SubClassOf,
            "disjoint_from" => Owl::DisjointClasses,
            "equivalent_to" => Owl::EquivalentClasses,
            "intersection_of" | "union_of" => {
                let union = clause.tag == "union_of";
                let key =
                    (class, if union { Owl::ObjectUnionOf } else { Owl::ObjectIntersectionOf });
                let line = self.line(clause.line);
                self.definitions.entry(key).or_insert((line, Vec::new())).1.push(operand);
                return Some(());
            }
            _ => return None,
        };
        let subject = match (qualifiers.get("gci_relation"), qualifiers.get("gci_filler")) {
            (None, None) => class,
            (relation, filler) => {
                let context = [self.id(relation?), self.id(filler?)];
                let context = self.build(Owl::ObjectSomeValuesFrom, &context);
                self.build(Owl::ObjectIntersectionOf, &[class, context])
            }
        };
        self.emit(clause, constructor, &[subject, operand]);
        Some(())
    }

    fn restriction(
        &mut self,
        relation: &str,
        filler: &str,
        qualifiers: &Qualifiers,
    ) -> Option<Value> {
        let is_class_level = self.ids.relation(relation).is_some_and(|found| found.is_class_level);
        let (property, filler) = (self.id(relation), self.id(filler));
        let mut count = |name| match qualifiers.get(name) {
            Some(digits) => cardinality(self.kb, digits).map(Some),
            None => Some(None),
        };
        let (exact, least, most) =
            (count("cardinality")?, count("minCardinality")?, count("maxCardinality")?);
        if exact.or(most).is_some_and(|count| self.kb.values.root(count).text == "0") {
            let other = self.build(Owl::ObjectComplementOf, &[filler]);
            return Some(self.build(Owl::ObjectAllValuesFrom, &[property, other]));
        }
        let bounds: &[_] = match exact {
            Some(_) => &[(Owl::ObjectExactCardinality, exact)],
            None => &[(Owl::ObjectMinCardinality, least), (Owl::ObjectMaxCardinality, most)],
        };
        let mut parts = Vec::new();
        for &(constructor, count) in bounds {
            parts.extend(count.map(|count| self.build(constructor, &[count, property, filler])));
        }
        if parts.is_empty() {
            let holds = |name| qualifiers.holds(name);
            let constructors: &[Owl] = match (holds("all_some"), holds("all_only")) {
                (true, true) => &[Owl::ObjectSomeValuesFrom, Owl::ObjectAllValuesFrom],
                (false, true) => &[Owl::ObjectAllValuesFrom],
                _ if is_class_level => &[Owl::ObjectHasValue],
                _ => &[Owl::ObjectSomeValuesFrom],
            };
            parts.extend(constructors.iter().map(|&c| self.build(c, &[property, filler])));
        }
        Some(self.junction(Owl::ObjectIntersectionOf, &parts))
    }

    pub(super) fn relation_clause(&mut self, property: Value, clause: Clause) -> Option<()> {
        // Between relations, this is an annotation.
        if clause.tag == "relationship" {
            return Some(());
        }
        clause.qualifiers()?;
        if let Some(constructor) = characteristic(clause.tag) {
            if clause.truth()? {
                self.emit(clause, constructor, &[property]);
            }
            return Some(());
        }
        let ids: Vec<Value> = clause.ids()?.iter().map(|id| self.id(id)).collect();
        let mut chain = |steps: &[Value]| [self.build(Owl::ObjectPropertyChain, steps), property];
        let (constructor, args) = match (clause.tag, &ids[..]) {
            ("is_a", &[other]) => (Owl::SubObjectPropertyOf, [property, other]),
            ("inverse_of", &[other]) => (Owl::InverseObjectProperties, [property, other]),
            ("equivalent_to", &[other]) => (Owl::EquivalentObjectProperties, [property, other]),
            ("disjoint_from", &[other]) => (Owl::DisjointObjectProperties, [property, other]),
            ("domain", &[class]) => (Owl::ObjectPropertyDomain, [property, class]),
            ("range", &[class]) => (Owl::ObjectPropertyRange, [property, class]),
            ("transitive_over", &[other]) => (Owl::SubObjectPropertyOf, chain(&[property, other])),
            ("holds_over_chain" | "equivalent_to_chain", [_, _, ..]) => {
                (Owl::SubObjectPropertyOf, chain(&ids))
            }
            _ => return None,
        };
        self.emit(clause, constructor, &args);
        Some(())
    }

    pub(super) fn instance_clause(&mut self, individual: Value, clause: Clause) -> Option<()> {
        if self.is_annotation(clause) {
            return Some(());
        }
        clause.qualifiers()?;
        let (constructor, args): (_, &[_]) = match (clause.tag, &clause.ids()?[..]) {
            ("instance_of", [class]) => (Owl::ClassAssertion, &[self.id(class), individual]),
            ("relationship" | "property_value", [relation, other]) => {
                (Owl::ObjectPropertyAssertion, &[self.id(relation), individual, self.id(other)])
            }
            _ => return None,
        };
        self.emit(clause, constructor, args);
        Some(())
    }
}
