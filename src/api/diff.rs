//! What an edit changes, grouped under the statements that cause it.

use std::cmp::Reverse;
use std::collections::BTreeMap;

use itertools::Itertools;
use rayon::prelude::*;
use rustc_hash::FxHashMap;

use super::smallest::SmallestFirst;
use super::{
    Change, Compared, Diff, Edit, Entry, Event, Goal, Kind, List, Loaded, Run, SetKind, refuse_asp,
};
use crate::budget::Meter;
use crate::caveats::Caveats;
use crate::chase::Storage;
use crate::derivation::has_conditions;
use crate::diff::{self, Dependence, Roots, Side, edits_behind};
use crate::reasoner::{Explained, Sought};
use crate::{AtomId, Error, Over, Reasoner, Result};

/// A change that gets a list.
struct Listed {
    /// 0 if it is lost, and 1 if it is gained.
    version: usize,
    atom: AtomId,
    explained: Explained,
    /// How many changes follow from it, and the first of them.
    following: usize,
    example: Option<AtomId>,
}

impl Run<'_> {
    pub fn diff(&mut self, loaded: &Loaded, request: &Diff) -> Result {
        refuse_asp(loaded.kb()?, "diff")?;
        let older = Run::new(&request.old, self.budget, self.driver).read()?;
        refuse_asp(older.kb()?, "diff")?;
        let mut chase = |it: &Loaded| self.chase(it, it.kb()?.overlay(), None, Storage::SPARING);
        let versions = [chase(&older)?, chase(loaded)?];
        let ([old, new], &Diff { limit, solver, timeout, .. }) = (&versions, request);
        let lister = SmallestFirst { limit, solver, timeout, whole: self.budget };

        let started = self.start("comparing");
        let sides = <[_; 2]>::from(rayon::join(|| Side::new(old, new), || Side::new(new, old)));
        let changes = <[_; 2]>::from(rayon::join(|| sides[0].changes(), || sides[1].changes()));
        self.measured("compare", started, &[(changes[0].len() + changes[1].len(), "change")]);

        let started = self.start("explaining");
        let mut all = Vec::new();
        for version in [1, 0] {
            all.extend(select(&sides[version], version, &changes[version], request.all, &lister)?);
        }
        let groups = grouped(&sides, all, &lister)?;
        let entries = groups.iter().enumerate().map(|(number, (edits, listed))| {
            let edit = |&(version, id): &diff::Edit| Edit {
                statement: versions[version].kb.statement(id),
                is_added: version == 1,
            };
            let [lost, gained] = [0, 1].map(|it| effect(listed.iter().filter(|c| c.version == it)));
            Entry {
                number,
                edits: edits.iter().map(edit).collect(),
                gained,
                lost,
                listed: listed.len(),
            }
        });
        let entries = entries.collect_vec();

        let imports = versions.iter().flat_map(|it| &it.kb.missing_imports).unique().cloned();
        let imports = imports.collect_vec();
        let caveats = Caveats {
            left_out: old.kb.gaps.len().max(new.kb.gaps.len()),
            missing_imports: &imports,
            truncated: versions.iter().any(|it| it.graph.is_any_truncated()),
        };
        let places = entries.iter().flat_map(|entry| (0..entry.listed).map(move |it| (entry, it)));
        let places = places.collect_vec();
        let has_conditions = versions.iter().any(|it| has_conditions(&it.kb));
        let kind = Kind::Sets { kind: SetKind::Explanation, over: Over::Both, has_conditions };
        self.lists(kind, places.len(), &|number, budget, sink| {
            let ((entry, position), budget) = (places[number], &budget.within(timeout));
            let listed = &groups[entry.number].1[position];
            let side = &sides[listed.version];
            let change = Change {
                is_gained: listed.version == 1,
                entry,
                position,
                following: listed.following,
                example: listed.example.map(|atom| side.own.atom_label(atom)),
                edited: side.edited(),
            };
            let goal = Goal::of_atom(side.own, listed.atom, budget);
            let goal = Goal { change: Some(&change), caveats, ..goal };
            let mut list = List::begin(sink, &goal)?;
            lister.list(&mut list, side.own, &Sought::Atom(listed.atom), &listed.explained)?;
            list.end(false)
        })?;
        self.measured("dynamic", started, &[(places.len(), "change")]);

        let [removed, added] =
            sides.each_ref().map(|it| it.edited().iter().filter(|it| **it).count());
        let left_out =
            |side: &Side| side.own.kb.left_out().filter(|id| side.is_edited(*id)).count();
        self.driver.event(Event::Compared(&Compared {
            entries: &entries,
            added,
            removed,
            edits_left_out: sides.iter().map(left_out).sum(),
            has_ontology: versions.iter().any(|it| it.kb.has_ontology()),
            violates_in_both: versions
                .iter()
                .all(|it| it.falsity().is_some() && it.inconsistency().is_none()),
            is_inconsistent: versions.each_ref().map(|it| it.inconsistency().is_some()),
            caveats,
        }))
    }
}

fn effect<'a>(changes: impl Iterator<Item = &'a Listed>) -> usize {
    changes.map(|change| 1 + change.following).sum()
}

fn explain(reasoner: &Reasoner, atom: AtomId, lister: &SmallestFirst) -> Result<Explained> {
    lister.whole.expiry().map_or(Ok(()), Err)?;
    lister.find(reasoner, &Sought::Atom(atom))?.ok_or_else(|| {
        let what = format!("{} has no explanation", reasoner.atom_text(atom));
        Error::Internal(Error::failed_replay(&what))
    })
}

/// One version's changes with their explanations: `all` of them, or the roots.
fn select(
    side: &Side,
    version: usize,
    changes: &[AtomId],
    all: bool,
    lister: &SmallestFirst,
) -> Result<Vec<Listed>> {
    let mut explained = FxHashMap::default();
    let explain_roots = |roots: &[u32], explained: &mut FxHashMap<usize, _>| -> Result {
        let is_new = |&it: &usize| roots[it] as usize == it && !explained.contains_key(&it);
        let new = (0..changes.len()).filter(is_new).collect_vec().into_par_iter();
        let new = new.map(|it| Ok((it, explain(side.own, changes[it], lister)?)));
        explained.extend(new.collect::<Result<Vec<_>>>()?);
        Ok(())
    };
    let mut roots = Vec::from_iter(0..changes.len() as u32);
    if !all {
        // Single steps rule out most changes. The explanations of the others rule out some more.
        let mut known = Roots::new(side, changes, &mut Meter::new(lister.whole))?;
        explain_roots(&known.of_each(), &mut explained)?;
        for (&change, it) in explained.iter().sorted_unstable_by_key(|(change, _)| **change) {
            known.learn(changes[change], &it.derivation);
        }
        roots = known.of_each();
    }
    explain_roots(&roots, &mut explained)?;

    let mut followers = vec![(0, None); changes.len()];
    for (change, &root) in roots.iter().enumerate().filter(|(it, root)| *it != **root as usize) {
        let (count, first) = &mut followers[root as usize];
        *count += 1;
        first.get_or_insert(changes[change]);
    }
    let kept = explained.into_iter().filter(|(change, _)| roots[*change] as usize == *change);
    let listed = kept.map(|(change, explained)| {
        let (following, example) = followers[change];
        Listed { version, atom: changes[change], explained, following, example }
    });
    Ok(listed.collect())
}

/// The changes under their edits. The widest effect is first, both among groups and within each.
fn grouped(
    sides: &[Side; 2],
    all: Vec<Listed>,
    lister: &SmallestFirst,
) -> Result<Vec<(Vec<diff::Edit>, Vec<Listed>)>> {
    let mut alike = FxHashMap::<_, Vec<_>>::default();
    for listed in all {
        let dependence = Dependence::of(sides, listed.version, &listed.explained.derivation);
        alike.entry(dependence).or_default().push(listed);
    }
    let mut groups = BTreeMap::<_, Vec<_>>::new();
    for (dependence, listed) in alike {
        groups.entry(edits_behind(sides, &dependence, lister.whole)?).or_default().extend(listed);
    }
    for listed in groups.values_mut() {
        listed.sort_by_cached_key(|it| {
            let (size, text) =
                (it.explained.smallest.set.len(), sides[it.version].own.atom_text(it.atom));
            (Reverse(it.following), size, Reverse(it.version), text)
        });
    }
    Ok(groups.into_iter().sorted_by_cached_key(|(_, it)| Reverse(effect(it.iter()))).collect())
}
