//! What can be asked. Each request has only the options that apply to it.

use std::time::Duration;

use super::{Document, Input, ModelChoice};
use crate::asp::AutoTracing;
use crate::findings::FindingKind;
use crate::options::options;
use crate::{Algorithm, Level, Over, Solver};

macro_rules! requests {
    ($($name:ident: $word:literal,)*) => {
        /// A question for an [`Explainer`](super::Explainer). Each struct converts to it by `into`.
        #[derive(Clone, Debug)]
        #[non_exhaustive]
        pub enum Request {
            $(#[doc = concat!("See [`", stringify!($name), "`].")] $name($name),)*
        }

        impl Request {
            /// As in `why-not`.
            pub fn name(&self) -> &'static str {
                match self {
                    $(Self::$name(_) => $word,)*
                }
            }
        }

        $(impl From<$name> for Request {
            fn from(options: $name) -> Self {
                Self::$name(options)
            }
        })*
    };
}

requests! {
    Explain: "explain",
    Repair: "repair",
    Count: "count",
    Relevant: "relevant",
    Impact: "impact",
    Audit: "check",
    Diff: "diff",
    Prove: "prove",
    WhyNot: "why-not",
    Query: "query",
    Models: "models",
    Solve: "solve",
    Verify: "verify",
    Translate: "translate",
    Export: "export",
}

options! {
    /// The minimal sets of statements that entail each goal, each as an [`Item::Set`](super::Item).
    ///
    /// If an answer set program has no model, the explanations of the goal `false` are its minimal
    /// sets of clashing constraints. [`Repair`] and [`Count`] take that goal in the same way.
    struct Explain {
        /// What to explain.
        goals: Goals,
        /// Which statements the sets are made of.
        over: Over,
        /// How many sets to list for each goal.
        limit: Limit,
        /// How to list them. [`Algorithm::Resolution`] gives the smallest first.
        algorithm: Algorithm,
        /// The SAT solver.
        solver: Solver,
        /// Whether to skip relevance propagation and the reductions. That only costs time.
        unpruned: bool,
        /// Whether the proof of a set has sentences.
        sentences: Sentences,
        /// Whether the proof of a set also says why each negated atom is absent.
        negations: bool,
    }

    /// The minimal sets of statements whose removal stops each goal, each as an
    /// [`Item::Set`](super::Item).
    struct Repair {
        /// What to stop.
        goals: Goals,
        /// Which statements the sets are made of.
        over: Over,
        /// How many sets to list for each goal.
        limit: Limit,
        /// The SAT solver.
        solver: Solver,
        /// Whether to skip relevance propagation and the reductions.
        unpruned: bool,
    }

    /// The number of each goal's explanations, as one [`Item::Count`](super::Item).
    struct Count {
        /// Whose explanations to count.
        goals: Goals,
        /// Which statements explanations are made of.
        over: Over,
        /// The SAT solver.
        solver: Solver,
        /// Whether to skip relevance propagation and the reductions.
        unpruned: bool,
    }

    /// The statements that can bear on each goal, as one [`Item::Relevant`](super::Item).
    struct Relevant {
        /// What they bear on.
        goals: Goals,
        /// Which statements count.
        over: Over,
        /// Whether to give only those in some explanation, and to tell which are in all.
        exact: bool,
        /// The SAT solver.
        solver: Solver,
        /// Whether to skip relevance propagation and the reductions.
        unpruned: bool,
    }

    /// In how many of each goal's explanations each statement is: an [`Item::Count`](super::Item),
    /// and then an [`Item::Impact`](super::Item).
    struct Impact {
        /// Whose explanations to count.
        goals: Goals,
        /// Which statements explanations are made of.
        over: Over,
        /// The SAT solver.
        solver: Solver,
        /// Whether to skip relevance propagation and the reductions.
        unpruned: bool,
    }

    /// What is wrong with the knowledge base. Each list is about a [`Goal::finding`](super::Goal),
    /// and starts with its smallest known explanation. [`Event::Audited`](super::Event) comes last.
    struct Audit {
        /// Whether to look for redundant statements too.
        redundant: bool,
        /// The kinds of finding that leave the outcome as [`Outcome::Answered`](super::Outcome).
        allowed: Vec<FindingKind>,
        /// How many explanations to list for each finding. The default is one.
        limit: Limit,
        /// How long each finding may take, and the test of each statement for redundancy.
        timeout: Option<Duration>,
        /// The SAT solver.
        solver: Solver,
    }

    /// What the knowledge base has gained and lost since an older version. Each list is about a
    /// [`Goal::change`](super::Goal), and starts with its smallest known explanation in the version
    /// that entails it. [`Event::Compared`](super::Event) comes last.
    struct Diff {
        /// The older version.
        old: Input,
        /// Whether to list also the changes that follow from other changes.
        all: bool,
        /// How many explanations to list for each change. The default is one.
        limit: Limit,
        /// How long each change may take.
        timeout: Option<Duration>,
        /// The SAT solver.
        solver: Solver,
    }

    /// How each goal follows, with an [`Item::Proof`](super::Item) for each proof.
    ///
    /// For an answer set program, no goal means the whole model. Its annotations give
    /// [`Item::Trees`](super::Item) instead, and `negations` gives [`Item::Graph`](super::Item).
    struct Prove {
        /// What to prove.
        goals: Goals,
        /// Which proofs to give.
        proofs: Proofs,
        /// How many proofs to list for each goal.
        limit: Limit,
        /// Whether the proofs have sentences.
        sentences: Sentences,
        /// Whether to say also why each negated atom is absent.
        negations: bool,
        /// Asks for xclingo's trees, with these atoms as their own labels.
        auto_tracing: Option<AutoTracing>,
        /// The SAT solver, for the assumptions of an explanation graph.
        solver: Solver,
    }

    /// Why each goal does not hold: an [`Item::NearestMiss`](super::Item), and then an
    /// [`Item::Graph`](super::Item) for each explanation graph. An answer set program has only the
    /// graphs.
    struct WhyNot {
        /// What fails to hold.
        goals: Goals,
        /// How many graphs to list, and how many instances of each rule the nearest miss shows.
        limit: Limit,
        /// Whether the nodes have sentences.
        sentences: Sentences,
        /// The SAT solver, for the assumptions of an explanation graph.
        solver: Solver,
    }

    /// The entailed facts that match each goal, each as an [`Item::Fact`](super::Item).
    struct Query {
        /// What to match. Each goal gives one list, however many instances it has.
        goals: Goals,
        /// How many facts to list for each goal. The default is all.
        limit: Limit,
        /// Whether the facts have sentences.
        sentences: Sentences,
    }

    /// The models of an answer set program, or the optimal ones if it has costs, each as an
    /// [`Item::Model`](super::Item).
    struct Models {
        /// The semantics, which by default is that of the input. A number or a file picks one model.
        choice: ModelChoice,
        /// How many models to list.
        limit: Limit,
    }

    /// The answers to each query of an s(CASP) program, each as an [`Item::Answer`](super::Item).
    struct Solve {
        /// The queries, as in `p(X), X #> 3`.
        goals: Goals,
        /// How many answers to list for each query.
        limit: Limit,
        /// Whether to leave out the justification of each answer.
        without_trees: bool,
        /// How much of the search the trees have.
        level: Level,
        /// Whether the trees have the default negations.
        negations: bool,
        /// Whether the trees have sentences.
        sentences: Sentences,
    }

    /// Checks a result of [`Explain`] with a plain evaluator, as one [`Item::Check`](super::Item) for
    /// each of its goals.
    struct Verify {
        /// The result, in JSON Lines.
        against: Option<Document>,
        /// What the sets are made of, where the result does not say.
        over: Over,
        /// How long each goal may take.
        timeout: Option<Duration>,
    }

    /// The input as a native program, or an s(CASP) program with its dual, in pieces that are each
    /// an [`Item::Text`](super::Item).
    struct Translate {
        /// The goals to write as the queries of a native program.
        goals: Goals,
        /// Whether to write sentences in place of rules.
        sentences: Sentences,
    }

    /// One goal's group-SAT formula as GCNF, in pieces that are each an [`Item::Text`](super::Item).
    struct Export {
        /// The goal.
        goals: Goals,
        /// Which statements are groups.
        over: Over,
        /// Whether to write the whole entailment graph.
        unpruned: bool,
    }

    /// The goals of a request. With none, they are the queries in the files. A `&str` converts to it.
    struct Goals {
        /// Atoms, conjunctions or axioms. One with variables stands for all its entailed instances.
        texts: Vec<String>,
        /// What messages and results call the place of those texts. The default is `goal`.
        origin: Option<String>,
        /// Files with a goal a line.
        lists: Vec<Document>,
        /// Whether to add every derived fact.
        all: bool,
        /// Adds this many of the facts that a breadth-first chase derives last.
        deepest: Option<usize>,
        /// Adds the classes that can have no members.
        unsatisfiable: Option<Unsatisfiable>,
        /// `(i, n)` keeps only every `n`th goal, starting with the `i`th. Both count from 1.
        shard: Option<(usize, usize)>,
        /// How long each goal may take. What was found by then is kept, and [`Explain`] takes up to
        /// a second more if that is no explanation at all.
        timeout: Option<Duration>,
    }

    /// Whether results are also put in words, and by what templates. A `bool` converts to it.
    struct Sentences {
        /// Whether to word them by the `#pred` templates.
        wanted: bool,
        /// Tables of two columns, an atom and its sentence. They come first, and imply `wanted`.
        templates: Vec<Document>,
    }
}

/// How long a list may be. A number converts to it.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub enum Limit {
    /// Ten results, unless the request says otherwise.
    #[default]
    Default,
    /// This many.
    At(usize),
    /// Every result.
    All,
}

/// Which proofs of a goal to give.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub enum Proofs {
    /// One with the fewest steps.
    #[default]
    Shortest,
    /// This many, each as far as possible from those before.
    Different(usize),
    /// Every support graph, up to the limit.
    Every,
}

/// Which unsatisfiable classes to take as goals.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[cfg_attr(feature = "cli", derive(clap::ValueEnum))]
#[non_exhaustive]
pub enum Unsatisfiable {
    /// Every one.
    All,
    /// Those that owe it to no other class.
    Root,
}

impl Request {
    /// The goals, if they are the atoms that the lists are about.
    pub(crate) fn goals(&self) -> Option<&Goals> {
        match self {
            Self::Explain(Explain { goals, .. })
            | Self::Repair(Repair { goals, .. })
            | Self::Count(Count { goals, .. })
            | Self::Relevant(Relevant { goals, .. })
            | Self::Impact(Impact { goals, .. })
            | Self::Prove(Prove { goals, .. })
            | Self::WhyNot(WhyNot { goals, .. })
            | Self::Query(Query { goals, .. }) => Some(goals),
            _ => None,
        }
    }

    /// Whether the justifications are to be read as sentences.
    pub(crate) fn has_sentences(&self) -> bool {
        matches!(self, Self::Explain(Explain { sentences, .. }) | Self::Prove(Prove { sentences, .. }) | Self::WhyNot(WhyNot { sentences, .. }) | Self::Solve(Solve { sentences, .. }) if sentences.are_wanted())
    }
}

impl From<&str> for Goals {
    fn from(goal: &str) -> Self {
        Self::default().texts([goal.to_owned()])
    }
}

impl From<bool> for Sentences {
    fn from(wanted: bool) -> Self {
        Self::default().wanted(wanted)
    }
}

impl From<usize> for Limit {
    fn from(count: usize) -> Self {
        Self::At(count)
    }
}

impl Goals {
    /// Whether any are named, so that the queries in the files do not count.
    pub fn is_given(&self) -> bool {
        !self.texts.is_empty() || !self.lists.is_empty() || self.has_sweep()
    }

    /// Whether it takes the whole chase to know the goals.
    pub(crate) fn has_sweep(&self) -> bool {
        self.all || self.deepest.is_some() || self.unsatisfiable.is_some()
    }

    /// Whether the goal at this position, counted from 0, is in the shard.
    pub(crate) fn keeps(&self, position: usize) -> bool {
        self.shard.is_none_or(|(first, step)| position.checked_rem(step) == first.checked_sub(1))
    }
}

impl Sentences {
    pub(crate) fn are_wanted(&self) -> bool {
        self.wanted || !self.templates.is_empty()
    }
}

impl Limit {
    pub(super) fn or(self, default: Option<usize>) -> Option<usize> {
        match self {
            Self::Default => default,
            Self::At(count) => Some(count),
            Self::All => None,
        }
    }

    pub(super) fn or_ten(self) -> Option<usize> {
        self.or(Some(10))
    }
}
