//! When two spellings are the same axiom.

use itertools::Itertools;
use smallvec::SmallVec;

use super::Owl;
use super::iri::standard_name;
use crate::kb::{Value, Values};

/// The same term with the operands of every set in order, so that equal axioms are one value.
pub(crate) fn canonical(values: &mut Values, term: Value) -> Value {
    use Owl::*;
    let Some((constructor, args)) = values.owl(term) else { return term };
    let mut args = SmallVec::<[Value; 4]>::from_slice(args);
    args.iter_mut().for_each(|arg| *arg = canonical(values, *arg));
    match constructor {
        ObjectIntersectionOf
        | ObjectUnionOf
        | ObjectOneOf
        | DataIntersectionOf
        | DataUnionOf
        | DataOneOf
        | List
        | Body
        | Head
        | EquivalentClasses
        | EquivalentObjectProperties
        | EquivalentDataProperties
        | SameIndividual => {
            args.sort_unstable();
            args.dedup();
        }
        // Here a repeated operand says something: that it is apart from itself.
        DisjointClasses
        | DisjointObjectProperties
        | DisjointDataProperties
        | DifferentIndividuals
        | InverseObjectProperties => args.sort_unstable(),
        DisjointUnion => args[1..].sort_unstable(),
        DatatypeRestriction => {
            let facets = args[1..].chunks(2).sorted_unstable().dedup().flatten();
            args = args[..1].iter().chain(facets).copied().collect();
        }
        ObjectMinCardinality
        | ObjectMaxCardinality
        | ObjectExactCardinality
        | DataMinCardinality
        | DataMaxCardinality
        | DataExactCardinality
            if args.get(2).is_some_and(|filler| is_everything(values, *filler)) =>
        {
            args.truncate(2)
        }
        _ => {}
    }
    values.intern_owl(constructor, &args)
}

/// Whether this is the filler that a cardinality has when none is written.
fn is_everything(values: &Values, filler: Value) -> bool {
    let name = values.root(filler).text;
    matches!(standard_name(&name), Some(("owl", "Thing") | ("rdfs", "Literal")))
}
