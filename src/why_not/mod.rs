//! Why a goal does not hold: for each absent atom, the ways in which it might have followed, and
//! what fails in each.

mod axioms;
mod explore;
mod gap;
mod graph;
mod graphs;
mod hierarchy;
mod instances;
mod lines;
mod needs;
mod rank;
mod rules;
mod sizes;
mod trial;
mod wanted;

pub(crate) use explore::{Breadth, Explorer};
pub use graph::WhyNot;

use crate::budget::Budget;
use crate::error::{Diagnostic, Error};
use crate::read::atomic_goal;
use crate::reasoner::Reasoner;
use crate::sentences::Verbalizer;

impl Reasoner {
    /// Why a goal has no entailed instance; `None` if it has one. The goal is one atom, or an axiom.
    ///
    /// # Errors
    /// If the goal is neither, has a name that the knowledge base lacks, or the budget runs out.
    pub fn why_not(&self, goal: &str, budget: &Budget) -> Result<Option<WhyNot>, Error> {
        if self.kb.asp.is_some() {
            let error = Diagnostic::new("an answer set program has no nearest miss");
            return Err(error.with_hint("an `Explainer` gives its explanation graphs").into());
        }
        let extended = self.with_axiom(goal, true, budget)?;
        let (reasoner, query) = match &extended {
            Some((reasoner, query)) => (reasoner, query.clone()),
            None => (self, atomic_goal(&self.kb, goal)?),
        };
        if query.pattern.is_none() {
            let message = format!("`{}` has a name that appears nowhere in the input", query.text);
            return Err(Diagnostic::new(message).into());
        }
        if !reasoner.instances_of(&query).is_empty() {
            return Ok(None);
        }
        let words = Verbalizer::without_sentences(&reasoner.kb);
        let mut explorer = Explorer::new(reasoner, &words, Breadth::Default, budget);
        explorer.ask_goal(&query);
        match explorer.finish()? {
            (_, Some(stop)) => Err(stop.into()),
            (why_not, None) => Ok(Some(why_not)),
        }
    }
}
