//! The minimal sets of one part, found when they are asked for.

use super::marco::{Marco, Wanted};
use super::part::{Part, Turn};
use super::portfolio::Portfolio;
use super::resolution::Resolution;
use super::{Algorithm, Search};
use crate::budget::{Meter, Stop};
use crate::horn::Node;

enum Method {
    /// The goal's clauses, which are made of groups alone, and none of which holds another.
    Clauses(std::ops::Range<u32>),
    Marco(Box<Marco>),
    Resolution(Box<Resolution>),
    Portfolio(Box<Portfolio>),
}

pub(super) struct Stream {
    pub part: Part,
    method: Method,
}

impl Stream {
    pub fn new(part: Part, wanted: Wanted, search: &Search) -> Self {
        let horn = &part.horn;
        let method = match (wanted, search.algorithm) {
            (Wanted::Repairs, _) | (_, Algorithm::Marco) => {
                Method::Marco(Marco::new(horn, wanted, search.solver).into())
            }
            (_, Algorithm::Resolution) => Method::Resolution(Resolution::new(&part, true).into()),
            (_, Algorithm::Auto) if part.is_solved() => Method::Clauses(horn.clauses()),
            (_, Algorithm::Auto) => Method::Portfolio(Portfolio::new(horn, search.solver).into()),
        };
        Self { part, method }
    }

    pub fn next(&mut self, meter: &mut Meter) -> Result<Option<Vec<Node>>, Stop> {
        let horn = &self.part.horn;
        loop {
            let turn = match &mut self.method {
                Method::Clauses(rest) => {
                    return Ok(rest.next().map(|clause| horn.body(clause).to_vec()));
                }
                Method::Marco(marco) => marco.turn(horn, meter)?,
                Method::Resolution(resolution) => resolution.turn(horn, meter)?,
                Method::Portfolio(portfolio) => portfolio.turn(&self.part, meter)?,
            };
            match turn {
                Turn::Found(set) => return Ok(Some(set)),
                Turn::Working => {}
                Turn::Done => self.method = Method::Clauses(0..0),
            }
        }
    }
}
