//! A repair is one necessary statement, or a repair of one part with one member for each group.

use super::Search;
use super::marco::Wanted;
use super::reduce::Reduced;
use super::stream::Stream;
use crate::budget::{Meter, Stop};
use crate::horn::Node;
use crate::kb::StatementId;

pub(super) struct Union {
    necessary: std::vec::IntoIter<StatementId>,
    /// The last one is being listed.
    streams: Vec<Stream>,
    /// The present repair of that part: each group with the position of its chosen member.
    choice: Vec<(Node, usize)>,
}

impl Union {
    pub fn new(mut reduced: Reduced, search: &Search) -> Self {
        reduced.necessary.sort_unstable();
        let streams =
            reduced.parts.into_iter().rev().map(|part| Stream::new(part, Wanted::Repairs, search));
        let necessary = reduced.necessary.into_iter();
        Self { necessary, streams: streams.collect(), choice: Vec::new() }
    }

    pub fn next(&mut self, meter: &mut Meter) -> Result<Option<Vec<StatementId>>, Stop> {
        if let Some(statement) = self.necessary.next() {
            return Ok(Some(vec![statement]));
        }
        while let Some(stream) = self.streams.last_mut() {
            let advanced = self.choice.iter_mut().any(|(group, member)| {
                *member = (*member + 1) % stream.part.members[*group].len();
                *member > 0
            });
            if !advanced {
                self.choice =
                    stream.next(meter)?.into_iter().flatten().map(|group| (group, 0)).collect();
            }
            if !self.choice.is_empty() {
                let chosen = |&(group, member): &(Node, usize)| stream.part.members[group][member];
                return Ok(Some(self.choice.iter().map(chosen).collect()));
            }
            self.streams.pop();
        }
        Ok(None)
    }
}
