//! Predicates without rules. They are false, so a slip in a name changes answers unseen.

use rustc_hash::FxHashSet;

use crate::error::Diagnostic;
use crate::scasp::clause::{Call, Place};
use crate::scasp::print::indicator;
use crate::scasp::program::{Program, Query};
use crate::scasp::term::Role;
use crate::text::nearest;

/// Each is compared with every defined name.
const MOST_SUGGESTIONS: usize = 100;

/// What to write in place of one of Prolog's own predicates.
fn in_place_of(name: &str) -> Option<&'static str> {
    const OTHERS: &str = "findall/3 bagof/3 setof/3 forall/2 call/1 once/1 assert/1 assertz/1 \
        retract/1 write/1 writeln/1 format/2 nl/0 var/1 nonvar/1 ground/1 atom/1 atomic/1 \
        compound/1 integer/1 float/1 is_list/1 member/2 append/3 length/2 reverse/2 sum_list/2 \
        nth0/3 nth1/3 sort/2 msort/2 between/3";
    match name {
        "dif/2" => Some("write `X \\= Y`"),
        "number/1" => Some("`X #= X` holds exactly for numbers"),
        _ => OTHERS.split(' ').any(|it| it == name).then_some("define it by rules of your own"),
    }
}

impl Program {
    /// Looks at the bodies of rules, and at what directives name.
    pub(super) fn check_rules(&mut self) -> Result<(), Diagnostic> {
        let mut calls: Vec<_> = self.clauses().flat_map(|clause| clause.placed_calls()).collect();
        calls.sort_by_key(|(_, place)| (place.source, place.start));
        self.check_calls(&calls)?;
        let called: FxHashSet<_> = calls.iter().map(|(call, _)| call.predicate).collect();
        let unused = self.predicates.iter().enumerate().filter_map(|(id, predicate)| {
            let is_used = called.contains(&id) || !predicate.clauses.is_empty();
            // One file of templates may word `-p` for many programs.
            let is_plain = self.terms.spelling(predicate.functor.0).1 == Role::Plain;
            Some((id, predicate.declared.filter(|_| !is_used && is_plain)?))
        });
        for (id, place) in unused.take(MOST_SUGGESTIONS).collect::<Vec<_>>() {
            // A template may be for a term, so only a near miss is worth a word.
            let near = self.nearest_defined(id);
            if near.is_some() || self.predicates[id].shown.contains(&true) {
                self.warn_undefined(id, near, place);
            }
        }
        Ok(())
    }

    pub(crate) fn check(&mut self, query: &Query) -> Result<(), Diagnostic> {
        self.check_calls(&query.clause.placed_calls().collect::<Vec<_>>())
    }

    fn check_calls(&mut self, calls: &[(Call, Place)]) -> Result<(), Diagnostic> {
        let mut seen = FxHashSet::default();
        for &(Call { predicate: id, .. }, place) in calls {
            let predicate = &self.predicates[id];
            if !predicate.clauses.is_empty() || predicate.declared.is_some() || !seen.insert(id) {
                continue;
            }
            let name = indicator(&self.terms, predicate.functor);
            if let Some(hint) = in_place_of(&name) {
                let error = Diagnostic::new(format!("Prolog's {name} is not built in"));
                return Err(self.point(place, error.with_hint(hint)));
            }
            let near = (self.warnings.len() < MOST_SUGGESTIONS).then(|| self.nearest_defined(id));
            self.warn_undefined(id, near.flatten(), place);
        }
        Ok(())
    }

    fn nearest_defined(&self, predicate: usize) -> Option<String> {
        let defined = self.predicates.iter().filter(|other| !other.clauses.is_empty());
        let defined: Vec<_> = defined.map(|other| indicator(&self.terms, other.functor)).collect();
        let name = indicator(&self.terms, self.predicates[predicate].functor);
        nearest(&name, defined.iter().map(|name| (name.as_str(), name))).cloned()
    }

    fn warn_undefined(&mut self, predicate: usize, near: Option<String>, place: Place) {
        let name = indicator(&self.terms, self.predicates[predicate].functor);
        let hint = match near {
            Some(near) => format!("did you mean {near}?"),
            None => format!("so it is false; `#dynamic {name}.` says that this is meant"),
        };
        let warning = Diagnostic::new(format!("no rule or fact defines {name}"));
        self.warnings.push(self.point(place, warning.with_hint(hint)));
    }
}
