//! Advice whose wording depends on the front end.

macro_rules! advice {
    ($($name:ident: $text:literal,)*) => {
        /// Something that the user could do next, such as raising a limit.
        ///
        /// The library words it without naming a flag. A front end can put it in its own terms,
        /// through [`Diagnostic::reworded`](crate::Diagnostic::reworded) and a [`Phrasebook`].
        #[derive(Clone, Copy, Debug, PartialEq, Eq)]
        #[non_exhaustive]
        pub enum Advice {
            $(#[doc = $text] $name,)*
        }

        impl Advice {
            /// The library's own words for it.
            pub fn text(self) -> &'static str {
                match self {
                    $(Self::$name => $text,)*
                }
            }
        }
    };
}

/// A front end's words for each piece of advice. [`Advice::text`] is one.
pub type Phrasebook = fn(Advice) -> &'static str;

advice! {
    SkipHeader: "the setting `header` skips the first row",
    NameFactDirectory: "the setting `fact_directory` names the directory that holds the facts",
    DefineConstantOnce: "it may have one plain #const, and one override",
    WriteConstant: "write it as `n=3`",
    RaiseTermDepth: "raise `max_depth`; the chase of such rules may never end",
    RaiseGroundingDepth: "bound the recursion, or raise `max_depth`",
    RaiseCallDepth: "put the recursive literal after those that bind its variables, or raise `max_depth`",
    RaiseComputed: "bound the value with a comparison, or raise `max_computed`",
    Rebuild: "build it again from its sources",
    Upgrade: "use a newer kbwhy, or build it again from its sources",
    SaveMended: "save it again to keep the mended result",
    WriteModelFile: "a model file is clingo's output as text or JSON, or kbwhy's own list of models",
    ListAtoms: "a list of models has the atoms that hold",
}
