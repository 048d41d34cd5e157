//! Terms, interned so that two are equal exactly if they are written alike.

use std::hash::BuildHasher;
use std::sync::{Arc, OnceLock};

use hashbrown::HashTable;
use rustc_hash::{FxBuildHasher, FxHashMap};
use smallvec::SmallVec;

use super::number::{self, Rational};
use crate::kb::print::{continues_name, starts_name};

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub(super) enum Term {
    /// A variable of a clause, by its position there.
    Slot(u32),
    /// A variable of the search, by its age.
    Var(u32),
    Number(u32),
    /// A name with its arguments, if it has any.
    Node(u32),
}

impl Term {
    pub fn is_variable(self) -> bool {
        matches!(self, Self::Slot(_) | Self::Var(_))
    }

    /// The value of a slot that has one; any other term as it is.
    pub fn filled(self, values: &[Term]) -> Self {
        let Self::Slot(slot) = self else { return self };
        values.get(slot as usize).copied().unwrap_or(self)
    }
}

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
pub(super) struct Name(u32);

/// Names with the same text and different roles are different names.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(super) enum Role {
    Plain,
    /// The `p` of `-p`.
    Classical,
    /// Arithmetic that is to be evaluated. No variable is ever bound to it.
    Operation,
    /// `[]`, the list cell, and the `_` that stands for any argument of a shape.
    Mark,
}

pub(super) type Functor = (Name, usize);
pub(super) type Args = SmallVec<[Term; 6]>;

#[derive(Clone)]
struct Spelling {
    text: Arc<str>,
    role: Role,
    is_word: bool,
}

/// Whether a name is written without quotes.
pub(super) fn is_word(text: &str) -> bool {
    text.starts_with(|c: char| starts_name(c) && !c.is_uppercase())
        && text.chars().all(continues_name)
}

#[derive(Clone, Copy)]
struct Node {
    name: Name,
    start: usize,
    arity: u32,
    is_ground: bool,
}

#[derive(Clone, Default)]
struct Names {
    spellings: Vec<Spelling>,
    /// For each role.
    ids: [FxHashMap<Arc<str>, Name>; 4],
}

/// Only grows, so a term outlives any backtracking.
///
/// Each search adds to a clone of the program's terms, so that reading a node is one index into one
/// array. Clones share their names until one of them adds a name.
#[derive(Clone, Default)]
pub(super) struct Terms {
    names: Arc<Names>,
    /// Each with its text, once that has been needed.
    numbers: Vec<(Rational, OnceLock<Box<str>>)>,
    number_ids: HashTable<u32>,
    nodes: Vec<Node>,
    /// Each node with its hash, so that growing reads no arguments.
    node_ids: HashTable<(u32, u64)>,
    args: Vec<Term>,
}

impl Terms {
    pub fn name(&mut self, text: &str, role: Role) -> Name {
        if let Some(&name) = self.names.ids[role as usize].get(text) {
            return name;
        }
        let Names { spellings, ids } = Arc::make_mut(&mut self.names);
        let (name, text) = (Name(spellings.len() as u32), Arc::<str>::from(text));
        ids[role as usize].insert(text.clone(), name);
        spellings.push(Spelling { is_word: is_word(&text), text, role });
        name
    }

    pub fn spelling(&self, name: Name) -> (&str, Role) {
        let Spelling { text, role, .. } = &self.names.spellings[name.0 as usize];
        (text, *role)
    }

    /// As `is_word` says of its spelling.
    pub fn is_word(&self, name: Name) -> bool {
        self.names.spellings[name.0 as usize].is_word
    }

    pub fn number(&mut self, value: Rational) -> Term {
        let hash = |value: &Rational| FxBuildHasher.hash_one((value.numer(), value.denom()));
        let numbers = &mut self.numbers;
        if let Some(&id) = self.number_ids.find(hash(&value), |&id| numbers[id as usize].0 == value)
        {
            return Term::Number(id);
        }
        let id = numbers.len() as u32;
        self.number_ids.insert_unique(hash(&value), id, |&id| hash(&numbers[id as usize].0));
        numbers.push((value, OnceLock::new()));
        Term::Number(id)
    }

    pub fn value(&self, number: u32) -> &Rational {
        &self.numbers[number as usize].0
    }

    pub fn numeral(&self, number: u32) -> &str {
        let (value, text) = &self.numbers[number as usize];
        text.get_or_init(|| number::text(value).into())
    }

    pub fn node(&mut self, name: Name, args: &[Term]) -> Term {
        let hash = FxBuildHasher.hash_one((name, args));
        let same = |&(id, stored): &(u32, u64)| {
            stored == hash
                && self.nodes[id as usize].name == name
                && self.args(Term::Node(id)) == args
        };
        if let Some(&(id, _)) = self.node_ids.find(hash, same) {
            return Term::Node(id);
        }
        let id = self.nodes.len() as u32;
        let is_ground = args.iter().all(|&arg| self.is_ground(arg));
        self.nodes.push(Node { name, start: self.args.len(), arity: args.len() as u32, is_ground });
        self.args.extend_from_slice(args);
        self.node_ids.insert_unique(hash, (id, hash), |&(_, hash)| hash);
        Term::Node(id)
    }

    pub fn apply(&mut self, text: &str, role: Role, args: &[Term]) -> Term {
        let name = self.name(text, role);
        self.node(name, args)
    }

    pub fn functor(&self, term: Term) -> Option<Functor> {
        let Term::Node(id) = term else { return None };
        let node = &self.nodes[id as usize];
        Some((node.name, node.arity as usize))
    }

    /// The spelling of a node's name.
    pub fn label(&self, term: Term) -> Option<(&str, Role)> {
        self.functor(term).map(|(name, _)| self.spelling(name))
    }

    pub fn args(&self, term: Term) -> &[Term] {
        let Term::Node(id) = term else { return &[] };
        let node = &self.nodes[id as usize];
        &self.args[node.start..node.start + node.arity as usize]
    }

    /// The arguments of two nodes side by side, the last first, as a stack wants them.
    pub fn pairs(&self, a: Term, b: Term) -> impl Iterator<Item = (Term, Term)> {
        self.args(a).iter().copied().zip(self.args(b).iter().copied()).rev()
    }

    /// Whether it is written without variables, bound or not.
    pub fn is_ground(&self, term: Term) -> bool {
        match term {
            Term::Slot(_) | Term::Var(_) => false,
            Term::Number(_) => true,
            Term::Node(id) => self.nodes[id as usize].is_ground,
        }
    }

    /// Whether a glance shows that no values of the variables make the two equal.
    pub fn clash(&self, a: Term, b: Term) -> bool {
        match (a, b) {
            (Term::Slot(_) | Term::Var(_), _) | (_, Term::Slot(_) | Term::Var(_)) => false,
            _ if self.is_ground(a) && self.is_ground(b) => a != b,
            _ => self.functor(a) != self.functor(b),
        }
    }

    /// Replaces each variable by what `replace` makes of it.
    pub fn substitute(&mut self, term: Term, mut replace: impl FnMut(Term) -> Term) -> Term {
        let Ok(term) = rewrite::<_, std::convert::Infallible>(self, term, |terms, term| {
            Ok(match term {
                Term::Slot(_) | Term::Var(_) => Visit::Keep(replace(term)),
                _ => terms.enter_unless_ground(term),
            })
        });
        term
    }

    pub fn enter_unless_ground(&self, term: Term) -> Visit {
        match self.functor(term) {
            Some((name, _)) if !self.is_ground(term) => Visit::Enter(name, term),
            _ => Visit::Keep(term),
        }
    }
}

impl AsMut<Terms> for Terms {
    fn as_mut(&mut self) -> &mut Terms {
        self
    }
}

/// What `rewrite` puts in the place of a subterm.
pub(super) enum Visit {
    Keep(Term),
    /// This name, over the rewritten arguments of this node.
    Enter(Name, Term),
}

/// Rebuilds a term from the top down and from left to right, on a stack of its own.
pub(super) fn rewrite<C: AsMut<Terms>, E>(
    context: &mut C,
    mut term: Term,
    mut visit: impl FnMut(&mut C, Term) -> Result<Visit, E>,
) -> Result<Term, E> {
    let mut open: SmallVec<[(Name, Term, usize); 4]> = SmallVec::new();
    let mut done: SmallVec<[Term; 12]> = SmallVec::new();
    loop {
        match visit(context, term)? {
            Visit::Keep(kept) => done.push(kept),
            Visit::Enter(name, node) => open.push((name, node, done.len())),
        }
        let terms = context.as_mut();
        term = loop {
            let Some(&(name, node, start)) = open.last() else { return Ok(done[0]) };
            if let Some(&next) = terms.args(node).get(done.len() - start) {
                break next;
            }
            let args = &done[start..];
            let same = terms.args(node) == args && terms.functor(node) == Some((name, args.len()));
            let rebuilt = if same { node } else { terms.node(name, args) };
            done.truncate(start);
            done.push(rebuilt);
            open.pop();
        };
    }
}
