//! Answers "why does this follow?" for Datalog knowledge bases, OWL 2 EL ontologies, answer set
//! programs and s(CASP) programs.
//!
//! Start at [`api`]: an [`Explainer`](api::Explainer) takes a typed request and streams typed
//! answers, and can do all that the `kbwhy` command does. [`render`] writes those answers in each
//! format. Whatever explains a goal comes as a [`Justification`].
//!
//! Below that lies a low-level API, for programs that run their own loop over the goals. A
//! [`Loader`] reads rules and facts. A [`Reasoner`] chases them once. Each goal then has a [`Cone`],
//! which lists its explanations (justifications, or group MUSes) and its repairs.
//!
//! ```
//! use kbwhy::{Budget, Loader, Over, Reasoner, Search};
//!
//! let program = "
//!     [r1] manager(X) :- boss(X, _).
//!     [r2] ceo(X) :- boss(X, X).
//!     [r3] manager(X) :- ceo(X).
//!     boss(alice, alice).";
//! let kb = Loader::new().text("boss.dl", program)?.finish()?;
//! let reasoner = Reasoner::new(kb, &Budget::default())?;
//!
//! let goal = reasoner.instances("manager(alice)")?[0];
//! let cone = reasoner.cone(goal, Over::Both, &Budget::default())?;
//! let sets: Vec<_> = cone.explanations(&Search::default()).collect::<Result<_, _>>()?;
//! assert_eq!(sets.len(), 2);
//! assert_eq!(reasoner.knowledge_base().statement(sets[0][0]).label(), Some("r1"));
//! # Ok::<(), kbwhy::Error>(())
//! ```

#![forbid(unsafe_code)]

// The command names the library as any other program does.
#[cfg(feature = "cli")]
extern crate self as kbwhy;

mod advice;
pub mod api;
mod asp;
mod budget;
mod caveats;
mod chase;
#[cfg(feature = "cli")]
#[doc(hidden)]
pub mod cli;
mod convert;
mod csr;
mod derivation;
mod diff;
mod error;
mod eval;
mod findings;
mod graph;
mod horn;
mod justification;
mod kb;
mod load;
mod memory;
mod minimal_sets;
mod options;
mod owl;
mod proofs;
mod read;
mod reasoner;
pub mod render;
mod scasp;
mod sentences;
mod slips;
mod snapshot;
mod sync;
mod text;
mod verify;
mod why_not;

pub use advice::{Advice, Phrasebook};
pub use budget::{Budget, Stop};
use error::Result;
pub use error::{Diagnostic, Error, Severity};
pub use graph::{AtomId, Cone};
pub use justification::{Justification, Label, Level, Node, Proof, Role, Verdict};
pub use kb::{KnowledgeBase, Over, Statement, StatementId, StatementKind};
pub use load::Loader;
pub use minimal_sets::{Algorithm, Count, Relevance, Search, Sets, Solver};
pub use proofs::{DifferentProofs, Step, SupportGraph};
pub use read::Syntax;
pub use reasoner::Reasoner;
pub use why_not::WhyNot;

#[cfg(doctest)]
#[doc = include_str!("../docs/library.md")]
struct Guide;
