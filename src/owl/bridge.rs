//! Joins Datalog to an ontology: a predicate named by the IRI of a class or a property is that entity.

use super::names::{El, Fresh};
use super::normalise::Normaliser;
use crate::error::Diagnostic;
use crate::kb::owl::Entity;
use crate::kb::{Atom, Body, Kind, Predicate, Rule, Term};

impl Normaliser<'_> {
    pub fn bridge(&mut self) {
        let mut is_given: Vec<_> = self.kb.tables.iter().map(|table| table.len() > 0).collect();
        self.kb.rules.iter().for_each(|rule| is_given[rule.head.predicate.index()] = true);
        for predicate in self.kb.predicates.iter() {
            self.bridge_predicate(predicate, is_given[predicate.index()]);
        }
    }

    fn bridge_predicate(&mut self, predicate: Predicate, is_given: bool) {
        let Some(entity) = self.kb.values.find(&self.kb.predicates.name(predicate)) else { return };
        let arity = self.kb.predicates.arity(predicate);
        let is = |kind| self.kb.vocabulary.is(entity, kind);
        let (is_class, is_link, is_data) =
            (is(Entity::Class), is(Entity::ObjectProperty), is(Entity::DataProperty));
        let [x, y, z] = [0, 1, 2].map(Term::Variable);
        let user =
            Atom { predicate, args: [x.clone(), y.clone()].into_iter().take(arity).collect() };
        let just = Fresh::Just.functor(&mut self.kb.values);
        let nominals: Vec<_> =
            user.args.iter().map(|arg| Term::Compound(just, vec![arg.clone()])).collect();
        let name = Term::Value(entity);
        let asserted = match arity {
            1 if is_class => {
                self.add_rule(user.clone(), vec![self.open_atom(El::ClassAssertion, [name, x])]);
                let class = Term::Value(self.right(entity));
                self.open_atom(El::Is, [nominals[0].clone(), class])
            }
            2 if is_link => {
                self.property(entity);
                let entailed = self.open_atom(El::ObjectAssertion, [name.clone(), x, y]);
                self.add_rule(user.clone(), vec![entailed]);
                self.open_atom(El::Link, [nominals[0].clone(), name, nominals[1].clone()])
            }
            2 if is_data => {
                if is_given {
                    let name = self.kb.predicate_text(predicate);
                    let message = format!(
                        "`{name}` is a data property, so the ontology does not see its facts"
                    );
                    let hint = "state them as DataPropertyAssertion axioms";
                    self.kb.warnings.push(Diagnostic::new(message).with_hint(hint));
                }
                let body = vec![
                    self.open_atom(El::DataAssertion, [name, x, z.clone()]),
                    self.open_atom(El::Literal, [z, y]),
                ];
                return self.add_rule(user, body);
            }
            _ => return,
        };
        if !is_given {
            return;
        }
        let values = &self.kb.values;
        for &value in self.kb.tables[predicate.index()].values() {
            if values.parts(value).is_empty() && values.root(value).kind == Kind::Iri {
                self.kb.vocabulary.declare(value, Entity::Individual);
            }
        }
        self.add_rule(asserted, vec![user.clone()]);
        for (nominal, individual) in nominals.iter().zip(&user.args) {
            let (nominal, individual) = (|| nominal.clone(), || individual.clone());
            let kinds = [El::Context, El::Object, El::Nominal];
            let mut heads = kinds.map(|kind| self.open_atom(kind, [nominal()])).to_vec();
            heads.push(self.open_atom(El::Individual, [individual(), nominal()]));
            heads.push(self.open_atom(El::Named, [nominal(), individual()]));
            heads.into_iter().for_each(|head| self.add_rule(head, vec![user.clone()]));
        }
    }

    fn open_atom<const N: usize>(&self, predicate: El, args: [Term; N]) -> Atom {
        Atom { predicate: self.predicate(predicate), args: args.into() }
    }

    fn add_rule(&mut self, head: Atom, atoms: Vec<Atom>) {
        let (body, variables) =
            (Body { atoms, conditions: Vec::new() }, ["X", "Y", "Z"].map(Box::from).into());
        self.kb.rules.push(Rule { statement: self.background, head, body, variables });
    }
}
