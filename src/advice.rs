//! Advice whose wording depends on the front end.

macro_rules! advice {
    ($($name:ident: $text:literal,)*) => {
        /// Something that the user could do next, such as raising a limit; or the name of an option.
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
    ListModels: "a list of the models has their numbers",
    ListLeftOut: "the setting `lists_left_out` lists them",
    NameGoal: "name one, such as `p(a)`, or ask for all facts or the deepest ones",
    NameAxiom: "name one, such as `A SubClassOf B`, or ask for the unsatisfiable classes",
    NameQuery: "name one, such as `p(X)`, or write `?- p(X).` in the file",
    NameGroundGoal: "name a goal without variables",
    NameOneGoal: "name one goal, or write a page",
    GoalIsNoFile: "if this is a goal, give it with the request",
    ReadAsClingo: "name the file .lp, or set its syntax to clingo",
    ReadAsScasp: "or read it with `is_scasp`, as an s(CASP) program",
    AskAboutModel: "its models can be listed, and the atoms of one can be proved",
    ExplainFalse: "the explanations of `false` say why",
    ProveFalseAtoms: "a proof with `negations` also explains the false atoms",
    ProveEvery: "a request for every proof lists its support graphs",
    CheckTraced: "check the names in %!show_trace, or pick another model",
    UseJustified: "the justified semantics gives the models that have one",
    UseDefaultSearch: "ask over rules or both, and leave the algorithm as it is",
    GiveExplanations: "what is checked is a list of explanations in JSON Lines",
    LiftLimit: "lift the limit for the rest",
    LiftLimitToShow: "without a limit they are shown",
    LiftLimitToSearch: "without a limit it goes further",
    ListEachChange: "the setting `all` lists each",
    SeeWholeReport: "the text and the page have everything",
    ShowLong: "the long level lists them",
    CheckExplains: "an audit says why",
    Unfold: "without a bound on the depth they are shown",
    Prove: "A proof shows how.",
    OtherProofs: "there may be others",
    OtherGraphs: "there may be others",
    SweepAll: "all",
    SweepDeepest: "deepest",
    SweepUnsatisfiable: "unsatisfiable",
}
