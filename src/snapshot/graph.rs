//! The entailment graph in a snapshot.

use std::sync::Arc;

use rayon::prelude::*;

use super::knowledge_base::write_table;
use super::wire::{Damaged, Decoded, Decoder, Encoder, require};
use crate::chase::{OnDemand, Rounds};
use crate::csr::Csr;
use crate::graph::{Graph, Stored, starts_of};
use crate::kb::{KnowledgeBase, Predicate};

impl Graph {
    pub(super) fn encode(&self, kb: &KnowledgeBase, out: &mut Encoder) {
        for (predicate, stated) in kb.predicates.iter().zip(&kb.tables) {
            let table = &self.tables[predicate.index()];
            out.word(self.is_truncated(predicate));
            out.list((table.len() > stated.len()).then_some(&**table), write_table);
        }
        out.words(&self.stored.first_list);
        out.words(self.stored.lists.starts());
        out.words(self.stored.lists.items());
        out.words(&self.on_demand.rules);
        out.words(self.on_demand.rounds.starts.as_flattened());
        out.list(&self.on_demand.steps, |out, (predicate, steps)| {
            out.word(predicate.0);
            write_table(out, steps);
        });
    }

    pub(super) fn decode(kb: &KnowledgeBase, input: &mut Decoder, version: u32) -> Decoded<Self> {
        let (mut tables, mut truncated) = (Vec::new(), Vec::new());
        for (predicate, stated) in kb.predicates.iter().zip(&kb.tables) {
            truncated.push(input.flag()?);
            let derived = input.list(|input| kb.read_table(input, predicate))?.pop();
            tables.push(derived.map_or(stated.clone(), Arc::new));
        }
        let atoms: usize = tables.iter().map(|table| table.len() as usize).sum();
        require(i32::try_from(atoms).is_ok())?;
        // Before version 3, every edge was stored and every atom had a list.
        let first_list = match version {
            ..3 => starts_of(tables.iter().map(|table| table.len())),
            _ => input.words()?,
        };
        let (starts, items) = (input.words()?, input.words()?);
        require(first_list.len() == tables.len() + 1 && first_list.is_sorted())?;
        require(starts.len() == first_list[tables.len()] as usize + 1 && starts.is_sorted())?;
        require(starts.last() == Some(&(items.len() as u32)))?;
        let edges = Csr::from_parts(starts, items);
        let count_edges = |atom: u32| {
            let (mut words, mut edge_count) = (&edges[atom], 0);
            while let Some(([statement, count], rest)) = words.split_first_chunk() {
                let (premises, rest) = rest.split_at_checked(*count as usize).ok_or(Damaged)?;
                require((*statement as usize) < kb.statements().len())?;
                require(premises.iter().all(|&atom| (atom as usize) < atoms))?;
                (words, edge_count) = (rest, edge_count + 1);
            }
            Ok(edge_count)
        };
        let counts = (0..edges.len() as u32).into_par_iter().map(count_edges);
        let edge_count = counts.sum::<Decoded<usize>>()?;
        let on_demand =
            if version < 3 { OnDemand::default() } else { decode_on_demand(kb, input)? };
        Ok(Self::assemble(
            tables,
            Stored { first_list, lists: edges, edge_count },
            on_demand,
            truncated,
        ))
    }
}

fn decode_on_demand(kb: &KnowledgeBase, input: &mut Decoder) -> Decoded<OnDemand> {
    let (rules, starts) = (input.words()?, input.words()?);
    require(rules.iter().all(|&rule| (rule as usize) < kb.rules.len()))?;
    let (starts, rest) = starts.as_chunks();
    require(
        rest.is_empty() && starts.iter().all(|[table, _]| (*table as usize) < kb.tables.len()),
    )?;
    let steps = input.list(|input| {
        let predicate = Predicate(input.word_below(kb.tables.len())?);
        Ok((predicate, Arc::new(kb.read_table(input, predicate)?)))
    })?;
    Ok(OnDemand::new(rules, Rounds::new(starts.to_vec()), steps))
}
