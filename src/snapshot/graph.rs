//! The entailment graph in a snapshot.

use std::sync::Arc;

use rayon::prelude::*;

use super::knowledge_base::write_table;
use super::wire::{Damaged, Decoded, Decoder, Encoder, require};
use crate::csr::Csr;
use crate::graph::Graph;
use crate::kb::KnowledgeBase;

impl Graph {
    pub(super) fn encode(&self, kb: &KnowledgeBase, out: &mut Encoder) {
        for (predicate, stated) in kb.predicates.iter().zip(&kb.tables) {
            let table = &self.tables[predicate.index()];
            out.word(self.is_truncated(predicate));
            out.list((table.len() > stated.len()).then_some(&**table), write_table);
        }
        out.words(self.edges.starts());
        out.words(self.edges.items());
    }

    pub(super) fn decode(kb: &KnowledgeBase, input: &mut Decoder) -> Decoded<Self> {
        let (mut tables, mut truncated) = (Vec::new(), Vec::new());
        for (predicate, stated) in kb.predicates.iter().zip(&kb.tables) {
            truncated.push(input.flag()?);
            let derived = input.list(|input| kb.read_table(input, predicate))?.pop();
            tables.push(derived.map_or(stated.clone(), Arc::new));
        }
        let (starts, items) = (input.words()?, input.words()?);
        let atoms: usize = tables.iter().map(|table| table.len() as usize).sum();
        require(starts.len() == atoms + 1 && starts.is_sorted())?;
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
        let edge_count =
            (0..atoms as u32).into_par_iter().map(count_edges).sum::<Decoded<usize>>()?;
        Ok(Self::assemble(tables, edges.into(), edge_count, truncated))
    }
}
