//! The one way in: an [`Explainer`] takes a [`Request`] and streams [`Event`]s.
//!
//! The answer to a request is a list for each goal. A list is [`Event::Begin`], an [`Event::Item`]
//! for each result as it is found, and [`Event::End`], which says whether that was all. To have the
//! answer as text, JSON or a page instead, give the same request to a
//! [`Writer`](crate::render::Writer).
//!
//! ```
//! use kbwhy::Budget;
//! use kbwhy::api::{End, Event, Explain, Explainer, Input, Item};
//!
//! let input = Input::default().text("pets.dl", "pet(X) :- cat(X). cat(tom). pet(tom).");
//! let explainer = Explainer::open(&input, &Budget::default(), |_| ())?;
//!
//! let mut sets = Vec::new();
//! let request = Explain::default().goals("pet(tom)").into();
//! explainer.ask(&request, &Budget::default(), |event| {
//!     match event {
//!         Event::Item(_, Item::Set(set)) => sets.push(set.statements().len()),
//!         Event::End(_, ending) => assert!(matches!(ending.end, End::Complete)),
//!         _ => {}
//!     }
//!     Ok(())
//! })?;
//! sets.sort();
//! assert_eq!(sets, [1, 2]);
//! # Ok::<(), kbwhy::Error>(())
//! ```
//!
//! Nothing here prints, ends the process or knows of a flag.

mod audit;
mod bench;
mod claims;
mod conflicts;
mod diff;
mod end;
mod event;
mod explainer;
mod goal;
mod graphs;
mod input;
mod justifier;
mod kind;
mod list;
mod listing;
mod loaded;
mod models;
mod prepare;
mod prove;
mod query;
mod request;
mod review;
mod run;
mod sets;
mod smallest;
mod solve;
mod solved;
mod translate;
mod verify;
mod why_not;

pub use bench::{Bench, Timing};
pub(crate) use claims::StatementRecord;
pub use end::{End, Ending, Outcome};
pub use event::{Check, Event, Fact, Fault, Item, Model, NearestMiss, Note, Set};
pub use explainer::Explainer;
pub use goal::{Goal, Subject, Sweep};
pub use input::{Document, Input, ModelChoice};
use justifier::Justifier;
pub use kind::SetKind;
pub(crate) use kind::{Kind, Needs};
pub(crate) use list::{Answerer, Done, Driver};
use list::{Break, List, Sink, repeats_at_limit};
use loaded::{Loaded, needs_asp, refuse_asp};
use prepare::{Extent, Prepared, Target};
pub use request::{
    Audit, Count, Diff, Explain, Export, Goals, Impact, Limit, Models, Proofs, Prove, Query,
    Relevant, Repair, Request, Sentences, Solve, Translate, Unsatisfiable, Verify, WhyNot,
};
pub use review::{Audited, Change, Compared, Edit, Entry, Finding, Suspect};
use run::Run;
use sets::Question;

pub use crate::asp::{AutoTracing, Semantics};
pub use crate::caveats::Caveats;
pub use crate::findings::FindingKind;
pub use crate::scasp::Answer;
