//! What the tags of clauses mean.

use crate::kb::owl::Owl;

/// The axiom that each of these clauses of a relation states if its value is `true`.
const CHARACTERISTICS: [(&str, Owl); 6] = [
    ("is_transitive", Owl::TransitiveObjectProperty),
    ("is_symmetric", Owl::SymmetricObjectProperty),
    ("is_asymmetric", Owl::AsymmetricObjectProperty),
    ("is_reflexive", Owl::ReflexiveObjectProperty),
    ("is_functional", Owl::FunctionalObjectProperty),
    ("is_inverse_functional", Owl::InverseFunctionalObjectProperty),
];

/// The other tags that state an axiom, in some kind of stanza.
const LOGICAL: [&str; 13] = [
    "is_a",
    "relationship",
    "intersection_of",
    "union_of",
    "instance_of",
    "disjoint_from",
    "equivalent_to",
    "inverse_of",
    "domain",
    "range",
    "transitive_over",
    "holds_over_chain",
    "equivalent_to_chain",
];

pub(super) const VIEW_RELATION: &str = "logical-definition-view-relation";

pub(super) fn characteristic(tag: &str) -> Option<Owl> {
    CHARACTERISTICS.iter().find(|(name, _)| *name == tag).map(|(_, axiom)| *axiom)
}

fn logical_tags() -> impl Iterator<Item = &'static str> {
    LOGICAL.into_iter().chain(CHARACTERISTICS.map(|(name, _)| name))
}

pub(super) fn is_logical(tag: &str) -> bool {
    LOGICAL.contains(&tag) || characteristic(tag).is_some()
}

/// The annotations that nearly every stanza has, which need no closer look.
pub(super) fn is_common_annotation(tag: &str) -> bool {
    matches!(tag, "def" | "synonym" | "xref" | "namespace" | "comment" | "subset" | "alt_id")
        || matches!(tag, "property_value" | "created_by" | "creation_date" | "is_obsolete")
        || matches!(tag, "replaced_by" | "consider")
}

/// Whether a tag that states no axiom looks like a slip for one that does. OBO allows tags of
/// one's own, so being unknown is not enough.
pub(super) fn is_misspelt(tag: &str) -> bool {
    let bare = |tag: &str| tag.to_ascii_lowercase().replace(['_', '-'], "");
    let tag = bare(tag);
    logical_tags().map(bare).any(|known| {
        let slips = known.len() / 6;
        known.len().abs_diff(tag.len()) <= slips && strsim::osa_distance(&known, &tag) <= slips
    })
}

/// Whether the clause stands for axioms that a tool is to write out.
pub(super) fn is_macro(tag: &str) -> bool {
    tag.starts_with("treat-xrefs-as-")
        || matches!(tag, "expand_expression_to" | "expand_assertion_to")
}

/// Whether the clause bears on the axioms, but only if it is in the header.
pub(super) fn is_directive(tag: &str) -> bool {
    matches!(tag, "import" | "idspace" | "owl-axioms" | VIEW_RELATION)
}

/// Whether a header may have this tag.
pub(super) fn is_of_header(tag: &str) -> bool {
    is_directive(tag)
        || is_macro(tag)
        || matches!(tag, "format-version" | "data-version" | "version" | "ontology" | "date")
        || matches!(tag, "saved-by" | "auto-generated-by" | "subsetdef" | "synonymtypedef")
        || matches!(tag, "default-namespace" | "namespace-id-rule" | "remark" | "property_value")
}
