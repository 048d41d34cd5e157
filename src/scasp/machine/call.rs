//! Calls: loops, consistency with the partial model, and resolution against clauses.

use smallvec::{SmallVec, smallvec};

use super::table::Entry;
use super::{ClauseRef, Goal, Machine, Rest, Site, StepKind};
use crate::scasp::clause::{Call, Clause, Test};
use crate::scasp::store::{Break, Outcome, require};
use crate::scasp::term::Term;

/// What it takes for a clause's head to match an atom.
pub(super) struct HeadMatch {
    /// The part of the atom under the first occurrence of each slot.
    pub values: SmallVec<[Option<Term>; 8]>,
    /// Parts of the atom and of the head that must also be equal.
    pub pairs: SmallVec<[(Term, Term); 4]>,
}

impl Machine<'_> {
    pub(super) fn call(&mut self, call: Call, site: Site) -> Outcome {
        let is_stratified = self.program.predicates[call.predicate].is_stratified;
        if let Some(entry) = self.table.find(&mut self.store, call)? {
            return self.reuse(entry, call, site);
        }
        require(!is_stratified || self.truths.get(&call.atom) != Some(&call.negated))?;
        let caller = site.caller.map(|caller| &self.table.entries[caller]);
        let depth = caller.map_or(1, |caller| caller.depth + 1);
        let is_open = !is_stratified && !self.store.terms.is_ground(call.atom);
        let open_depth = caller.map_or(0, |caller| caller.open_depth) + usize::from(is_open);
        if depth > self.max_depth {
            return Err(Break::TooDeep("calls", self.max_depth));
        }
        // Each such call is compared with all its opposites, so the same depth costs far more.
        let max_open_depth = (self.max_depth / 20).max(100);
        if open_depth > max_open_depth {
            return Err(Break::TooDeep("calls with variables, inside a choice,", max_open_depth));
        }
        let is_direct =
            !call.negated && caller.map_or(site.parent == Some(0), |caller| caller.is_direct);
        let variables = self.store.variables_in(call.atom)?;
        // Other proofs of a settled literal could help nothing after it. They are still answers
        // if the query itself leads to it.
        if is_stratified && !is_direct && self.are_rigid(&variables) {
            self.push(Goal::Commit(self.choices.len()));
        }

        let (id, caller) = (self.table.entries.len(), site.caller);
        let site = Site { caller: Some(id), ..self.record(site, StepKind::Call(id)) };
        let entry = Entry {
            call,
            variables: (!variables.spilled()).then_some(variables),
            site,
            caller,
            depth,
            open_depth,
            is_direct,
            is_done: false,
            supports: Vec::new(),
            general: None,
        };
        self.table.add(&self.store.terms, entry);
        if let Some(caller) = self.supported_by(call, caller) {
            self.table.add_support(caller, id);
        }
        self.push(Goal::Exit(id));
        self.push(if call.negated { Goal::Deny(id, 0) } else { Goal::Resolve(id, 0) });
        if !is_stratified {
            self.differ_from_opposites(call)?;
        }
        Ok(())
    }

    /// Whether a proof here can say nothing new of the variables.
    pub(super) fn are_rigid(&self, variables: &[u32]) -> bool {
        variables.iter().all(|&at| !self.store.may_constrain(at) && self.store.is_free(at))
    }

    /// The caller, if it and the call are true atoms that could lie on a positive loop.
    fn supported_by(&self, call: Call, caller: Option<usize>) -> Option<usize> {
        let component = |call: Call| self.program.predicates[call.predicate].component;
        caller.filter(|&caller| {
            let caller = self.table.entries[caller].call;
            !call.negated && !caller.negated && component(caller) == component(call)
        })
    }

    fn reuse(&mut self, entry: usize, call: Call, site: Site) -> Outcome {
        let Entry { call: Call { negated, .. }, is_done, .. } = self.table.entries[entry];
        require(negated == call.negated)?;
        if let Some(caller) = self.supported_by(call, site.caller) {
            require(!self.table.rests_on(&mut self.store, entry, caller)?)?;
            self.table.add_support(caller, entry);
        }
        if !is_done && !negated {
            self.table.note_assumption();
        }
        self.record(site, if is_done { StepKind::Proved(entry) } else { StepKind::Assumed(entry) });
        Ok(())
    }

    /// No values of the variables may make an atom both true and false.
    fn differ_from_opposites(&mut self, call: Call) -> Outcome {
        let count = self.table.opposites(call).len();
        self.store.meter.spend(count)?;
        for at in (0..count).rev() {
            let entry = &self.table.entries[self.table.opposites(call)[at]];
            if entry.general.is_none() && self.may_meet(entry.call.atom, call.atom) {
                self.push(Goal::Post(Test::differ(call.atom, entry.call.atom)));
            }
        }
        Ok(())
    }

    pub(super) fn may_meet(&self, a: Term, b: Term) -> bool {
        !self.store.terms.pairs(a, b).any(|(a, b)| self.store.terms.clash(a, b))
    }

    pub(super) fn exit(&mut self, id: usize) -> Outcome {
        self.table.finish(&mut self.store, id);
        let Entry { call, caller, .. } = self.table.entries[id];
        let predicates = &self.program.predicates;
        if !predicates[call.predicate].is_stratified {
            return self.check_when_known(id);
        }
        // A false atom may have been assumed along with a caller in its own component.
        let is_conditional = call.negated
            && caller.is_some_and(|caller| {
                let caller = self.table.entries[caller].call.predicate;
                predicates[caller].component == predicates[call.predicate].component
            });
        if !is_conditional && self.store.terms.is_ground(call.atom) {
            self.truths.insert(call.atom, !call.negated);
        }
        Ok(())
    }

    pub(super) fn resolve(&mut self, entry: usize, from: usize) -> Outcome {
        let Entry { call, site, .. } = self.table.entries[entry];
        let predicate = &self.program.predicates[call.predicate];
        let Some(position) = predicate.candidate(&self.store.terms, call.atom, from) else {
            return require(false);
        };
        let later = predicate.candidate(&self.store.terms, call.atom, position + 1);
        self.store.meter.charge(later.unwrap_or(predicate.clauses.len()) - from);
        if let Some(later) = later {
            self.offer([Goal::Resolve(entry, later)]);
        }
        let clause = &predicate.clauses[position];
        let Some(HeadMatch { values, pairs }) = self.match_head(clause, call.atom)? else {
            return require(false);
        };
        let values: SmallVec<[Term; 8]> = (0..clause.origins.len())
            .map(|slot| values.get(slot).copied().flatten())
            .map(|value| value.unwrap_or_else(|| self.store.fresh(false)))
            .collect();
        for (part, pattern) in pairs {
            let pattern = self.store.terms.substitute(pattern, |term| term.filled(&values));
            self.store.unify(part, pattern)?;
        }
        if !clause.body.is_empty() {
            let env = self.keep(values);
            self.push(Goal::Prove(Rest::whole(ClauseRef::Written(clause), env, site)));
        }
        Ok(())
    }

    /// `None` if the head and the atom clash. Nothing is bound.
    pub(super) fn match_head(&mut self, clause: &Clause, atom: Term) -> Outcome<Option<HeadMatch>> {
        let mut matched =
            HeadMatch { values: smallvec![None; clause.head_slots], pairs: SmallVec::new() };
        let mut stack: SmallVec<[_; 8]> =
            self.store.terms.pairs(atom, clause.head.unwrap_or(atom)).collect();
        while let Some((part, pattern)) = stack.pop() {
            self.store.meter.spend(2)?;
            let (part, terms) = (self.store.walk(part), &self.store.terms);
            match pattern {
                Term::Slot(slot) if matched.values[slot as usize].is_none() => {
                    matched.values[slot as usize] = Some(part);
                }
                _ if part == pattern => {}
                _ if terms.clash(part, pattern) => return Ok(None),
                _ if part.is_variable() || pattern.is_variable() => {
                    matched.pairs.push((part, pattern));
                }
                _ => stack.extend(terms.pairs(part, pattern)),
            }
        }
        Ok(Some(matched))
    }
}
