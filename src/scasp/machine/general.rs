//! Literals that a finished `forall` has made true for a whole set of values.
//!
//! Each becomes a clause whose body describes the set. An atom stays out of the set exactly if it
//! fails that clause, which is what the dual of a clause proves.

use std::rc::Rc;

use rustc_hash::{FxHashMap, FxHashSet};

use super::dual::Fit;
use super::{ClauseRef, Env, Goal, Machine, Rest, UNSHOWN};
use crate::scasp::clause::{Clause, Condition, Relation, Test};
use crate::scasp::store::{Break, Outcome, Sort};
use crate::scasp::term::Term;

impl Machine<'_> {
    pub(super) fn leave_case(&mut self) -> Outcome {
        let scope = self.scope(self.store.scope);
        let (oldest, entries) = (scope.oldest, scope.first_entry..self.table.entries.len());
        self.store.scope = scope.outer;
        self.store.meter.spend(entries.len())?;
        let mut made: FxHashMap<_, Vec<Rc<Clause>>> = FxHashMap::default();
        for id in entries {
            let call = self.table.entries[id].call;
            if self.program.predicates[call.predicate].is_stratified {
                continue;
            }
            let Some(clause) = self.generalise(call.atom, oldest)? else { continue };
            self.table.generalise(id, clause.clone());
            // The proof compared its literals for one value of the variables, not across values.
            for other in made.get(&(call.predicate, !call.negated)).into_iter().flatten() {
                self.store.meter.spend(20)?;
                self.keep_disjoint(&clause, other);
            }
            made.entry((call.predicate, call.negated)).or_default().push(clause);
        }
        Ok(())
    }

    /// The sort of a variable without a value, and its constraints.
    fn description(&mut self, variable: u32) -> Vec<Test> {
        let number = Test::number(Term::Var(variable));
        let sort = match self.store.variable(variable).sort {
            Sort::Any => None,
            Sort::Number => Some(number),
            Sort::NotNumber => Some(number.negation()),
        };
        sort.into_iter().chain(self.store.constraints_on(variable)).collect()
    }

    /// The clause for an atom that has variables from `oldest` on.
    fn generalise(&mut self, atom: Term, oldest: u32) -> Outcome<Option<Rc<Clause>>> {
        let (mut stack, mut seen, mut body) = (vec![atom], FxHashSet::default(), Vec::new());
        while let Some(term) = stack.pop() {
            for variable in self.store.variables_in(term)? {
                if variable < oldest || !seen.insert(variable) {
                    continue;
                }
                for test in self.description(variable) {
                    let right = self.store.resolve(test.right)?;
                    body.push((Condition::Test(Test { right, ..test }), self.place));
                    stack.push(right);
                }
            }
        }
        let head = self.store.resolve(atom)?;
        Ok((!seen.is_empty()).then(|| {
            Rc::new(Clause::new(&mut self.store.terms, Some(head), body, oldest, self.place))
        }))
    }

    fn keep_disjoint(&mut self, a: &Clause, b: &Clause) {
        let (Some(first), Some(second)) = (a.head, b.head) else { return };
        if !self.may_meet(first, second) {
            return;
        }
        let terms = &mut self.store.terms;
        let shift = |term| match term {
            Term::Slot(slot) => Term::Slot(slot + a.origins.len() as u32),
            _ => term,
        };
        let meet = Test::new(first, Relation::Unify, terms.substitute(second, shift));
        let mut body = vec![(Condition::Test(meet), a.place)];
        body.extend(a.conditions());
        body.extend(b.conditions().map(|(test, place)| (test.substitute(terms, shift), place)));
        let clause = Rc::new(Clause::new(terms, None, body, u32::MAX, a.place));
        self.push(Goal::Refute(Rest::whole(ClauseRef::Made(clause), Env::default(), UNSHOWN)));
    }

    /// A conflict says where to split only if the atom has its values, so the check waits until
    /// the call is proved, and for an atom with existential variables until its scope ends.
    pub(super) fn check_when_known(&mut self, id: usize) -> Outcome {
        let call = self.table.entries[id].call;
        if self.table.general_opposites(call).is_empty() {
            return Ok(());
        }
        let variables = self.store.variables_in(call.atom)?;
        // A variable from outside the case is rigid for now, but may yet get a value.
        let store = &self.store;
        if variables.iter().all(|&at| store.variable(at).is_universal && store.is_free(at)) {
            return self.avoid_general_opposites(id);
        }
        self.postponed.push((id, self.store.scope));
        Ok(())
    }

    /// Compares the literals that the current scope postponed with their general opposites.
    pub(super) fn check_postponed(&mut self) -> Outcome {
        let scope = self.store.scope;
        // A scope has a higher number than those that were open when it was entered.
        let inside = self.postponed.iter().rev().take_while(|(_, other)| *other >= scope);
        let ids: Vec<_> = inside.filter(|(_, other)| *other == scope).map(|(id, _)| *id).collect();
        ids.into_iter().try_for_each(|id| self.avoid_general_opposites(id))
    }

    /// Younger literals were compared with this one when they were called.
    fn avoid_general_opposites(&mut self, id: usize) -> Outcome {
        let call = self.table.entries[id].call;
        let opposites = self.table.general_opposites(call).iter().filter(|&&other| other < id);
        let clauses: Vec<_> =
            opposites.filter_map(|&other| self.table.entries[other].general.clone()).collect();
        self.store.meter.spend(clauses.len())?;
        for clause in clauses {
            if clause.head.is_some_and(|head| self.may_meet(head, call.atom)) {
                self.push(Goal::Avoid(clause, call.atom));
            }
        }
        Ok(())
    }

    pub(super) fn avoid(&mut self, clause: Rc<Clause>, atom: Term) -> Outcome {
        if let Fit::Fits(env) = self.fit(&clause, atom)? {
            self.push(Goal::Refute(Rest::whole(ClauseRef::Made(clause), env, UNSHOWN)));
        }
        Ok(())
    }

    /// An atom has turned out to lie in the set of its opposite. The `forall` might have treated
    /// that atom unlike the rest of its case, so the case is marked for splitting. Where no test
    /// tells the atom from the rest, answers may be lost, and the search says so.
    pub(super) fn note_conflict(&mut self, rest: &Rest) -> Outcome {
        let values = self.values(rest.env)[..rest.clause.head_slots].to_vec();
        let (mut is_exact, mut seen) = (rest.clause.head.is_some(), FxHashSet::default());
        for (&origin, value) in rest.clause.origins.iter().zip(values) {
            let Term::Var(at) = origin else { continue };
            let (scope, value) = (self.store.variable(at).scope, self.store.resolve(value)?);
            if !self.store.variable(at).is_universal || !self.store.is_free(at) {
                is_exact = false;
                continue;
            }
            let tests = match value {
                Term::Var(other) if other >= self.scope(scope).oldest => {
                    is_exact &= self.store.variable(other).is_universal && seen.insert(other);
                    self.description(other)
                }
                Term::Node(_) if !self.store.terms.is_ground(value) => {
                    is_exact = false;
                    vec![self.store.shape(at, value)]
                }
                _ => vec![Test::new(origin, Relation::Unify, value)],
            };
            for test in tests {
                let is_visible = |term: Term| test.relation == Relation::Number || term == value;
                if !self.store.terms.is_ground(test.right) && !is_visible(test.right) {
                    is_exact = false;
                } else if let Err(Break::Undecided(test)) =
                    self.store.post(Test { left: origin, ..test })
                {
                    if test.left == origin {
                        self.scopes[scope - 1].refinement.get_or_insert(test);
                        return Ok(());
                    }
                    is_exact = false;
                }
            }
        }
        if !is_exact {
            self.missed_at.get_or_insert(rest.clause.place);
        }
        Ok(())
    }
}
