//! The predicates and function terms that the translation shares with the calculus.

use crate::kb::{Constant, Kind, KnowledgeBase, Predicate, Value, Values};

macro_rules! predicates {
    ($($variant:ident $name:literal $arity:literal,)*) => {
        /// `calculus.dl` and `answers.dl` say what each one means.
        #[derive(Clone, Copy, Debug, PartialEq, Eq)]
        pub(crate) enum El { $($variant),* }

        impl El {
            pub(super) const ALL: &[(Self, &'static str, usize)] = &[$((Self::$variant, $name, $arity)),*];
        }
    };
}

predicates! {
    Is "el_is" 2, Link "el_link" 3, Loop "el_self" 2, Exists "el_exists" 1, Clash "el_clash" 0,
    Has "el_has" 3, Agree "el_agree" 3, Subproperty "el_subproperty" 2,

    Context "el_context" 1, Object "el_object" 1, Anonymous "el_anonymous" 1, Asked "el_asked" 1,
    Nominal "el_nominal" 1, Named "el_named" 2, Value "el_value" 1, Literal "el_literal" 2,
    Class "el_class" 2, Individual "el_individual" 2,
    Property "el_property" 1, NamedProperty "el_named_property" 1, Step "el_step" 1,
    Told "el_told" 2, ToldSome "el_told_some" 3, ToldSelf "el_told_self" 2,
    Both "el_both" 3, Some "el_some" 3, HasSelf "el_has_self" 2, Apart "el_apart" 3,
    ToldProperty "el_told_property" 2, Chain "el_chain" 3, Transitive "el_transitive" 2,
    Via "el_via" 2, Range "el_range" 2, Functional "el_functional" 1,
    KeyProperty "el_key_property" 1, KeyFirst "el_key_first" 2, KeyNext "el_key_next" 3, Key "el_key" 2,
    NominalsInClasses "el_nominals_in_classes" 0, Universal "el_universal" 0,

    SubClassOf "SubClassOf" 2, ClassAssertion "ClassAssertion" 2,
    ObjectAssertion "ObjectPropertyAssertion" 3, DataAssertion "DataPropertyAssertion" 3,
    Entailed "el_entailed" 1, False "false" 0,
}

impl El {
    pub(super) fn intern(self, kb: &mut KnowledgeBase) -> Predicate {
        let (_, name, arity) = Self::ALL[self as usize];
        kb.predicate(&Constant::text(name), arity)
    }

    pub fn find(self, kb: &KnowledgeBase) -> Option<Predicate> {
        let (_, name, arity) = Self::ALL[self as usize];
        kb.predicates.find(&Constant::text(name), arity)
    }

    /// The predicate of the calculus with this name, and whether the name is that of its twin.
    pub(crate) fn of(kb: &KnowledgeBase, predicate: Predicate) -> Option<(Self, bool)> {
        let written = kb.predicates.name_text(predicate);
        let (name, is_twin) =
            written.strip_suffix(TWIN).map_or((written, false), |name| (name, true));
        let arity = kb.predicates.arity(predicate);
        let own_arity = arity.checked_sub(is_twin.into())?;
        let found = Self::ALL.iter().find(|entry| (entry.1, entry.2) == (name, own_arity));
        found.map(|entry| (entry.0, is_twin))
    }
}

/// Ends the name of a predicate's conditional twin.
pub(super) const TWIN: &str = "_if";

/// The functors of the names that the translation makes up.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Fresh {
    /// A defined class, where it was not concluded from its own definition.
    Stated,
    /// A typical member of a class expression.
    Member,
    /// A typical successor: the property and the class expression.
    Successor,
    /// The context of an individual.
    Just,
    /// A path of two or more steps by a transitive property.
    Path,
    /// The start of a longer property chain or key.
    Prefix,
    /// The values that are not in a datatype.
    Outside,
    /// The one value that a context has for a functional property.
    Sole,
}

impl Fresh {
    const NAMES: [(Self, &'static str); 8] = [
        (Self::Stated, "el_stated"),
        (Self::Member, "el_member"),
        (Self::Successor, "el_successor"),
        (Self::Just, "el_just"),
        (Self::Path, "el_path"),
        (Self::Prefix, "el_prefix"),
        (Self::Outside, "el_outside"),
        (Self::Sole, "el_sole"),
    ];

    pub fn functor(self, values: &mut Values) -> Value {
        values.intern(&Constant::text(Self::NAMES[self as usize].1))
    }

    pub fn apply(self, values: &mut Values, args: &[Value]) -> Value {
        let parts = [&[self.functor(values)], args].concat();
        values.intern_compound(&parts)
    }

    pub fn of(values: &Values, value: Value) -> Option<(Self, &[Value])> {
        let args = values.parts(value).get(1..)?;
        let name = values.root(value).text;
        Self::NAMES.iter().find(|(_, known)| *known == name).map(|(fresh, _)| (*fresh, args))
    }
}

pub(super) fn iri(namespace: &str, local: &str) -> Constant<'static> {
    Constant::new(Kind::Iri, format!("{namespace}{local}"))
}
