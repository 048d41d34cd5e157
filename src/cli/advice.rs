//! The library's advice, in terms of flags and commands.

use kbwhy::Advice;

pub(super) fn in_flags(advice: Advice) -> &'static str {
    use Advice::*;
    match advice {
        SkipHeader => "--header skips the first row",
        NameFactDirectory => "-F names the directory that holds the facts",
        DefineConstantOnce => "it may have one plain #const, and one --const or [override]",
        WriteConstant => "write --const n=3",
        RaiseTermDepth => "raise it with --max-depth; the chase of such rules may never end",
        RaiseGroundingDepth => "bound the recursion, or raise the limit with --max-depth",
        RaiseCallDepth => {
            "put the recursive literal after those that bind its variables, or raise --max-depth"
        }
        RaiseComputed => "bound the value with a comparison, or raise --max-computed",
        Rebuild => "make it again with `kbwhy build`",
        Upgrade => "use a newer kbwhy, or make it again with `kbwhy build`",
        SaveMended => "`kbwhy build` saves the mended result",
        WriteModelFile => {
            "--model-file takes clingo's output, as text or with --outf=2, or that of `kbwhy models`"
        }
        ListAtoms => "`kbwhy models` lists the atoms that hold",
        ListModels => "`kbwhy models` lists them with their numbers",
        ListLeftOut => "--left-out lists them",
        NameGoal => "name one with -q 'p(a)', or use --queries FILE, --all or --deepest N",
        NameAxiom => {
            "name one with -q 'A SubClassOf B', or use --unsatisfiable root, --queries FILE or --all"
        }
        NameQuery => "name one with -q 'p(X)', or write `?- p(X).` in the file",
        NameGroundGoal => "name a goal without variables with -q",
        NameOneGoal => "name one goal with -q, or use --format html",
        GoalIsNoFile => "if this is a goal, put -q before it",
        ReadAsClingo => "name the file .lp, or add --syntax clingo",
        ReadAsScasp => "or run `kbwhy solve`, which reads it as an s(CASP) program",
        AskAboutModel => "`kbwhy models` lists its models, and `kbwhy prove` explains one",
        ExplainFalse => "`kbwhy explain -q false` says why",
        ProveFalseAtoms => "leave out --neg; `kbwhy prove --neg` also explains the false atoms",
        ProveEvery => "`kbwhy prove --every` lists its support graphs",
        CheckTraced => "check the names in %!show_trace, or pick another model with --model",
        UseJustified => "`--semantics justified` gives the models that have one",
        UseDefaultSearch => "leave out --over facts, --smallest-first and --algorithm",
        GiveExplanations => "--against takes what `kbwhy explain --format jsonl` wrote",
        LiftLimit => "use --limit all for the rest",
        LiftLimitToShow => "--limit all shows them",
        LiftLimitToSearch => "--limit all goes further",
        ListEachChange => "--all lists each",
        SeeWholeReport => "--format text and --format html have everything",
        ShowLong => "--long lists them",
        CheckExplains => "`kbwhy check` says why",
        Unfold => "--depth all shows the rest",
        Prove => "`kbwhy prove` shows how.",
        OtherProofs => "--different K and --every give others",
        OtherGraphs => "--every gives the others",
        SweepAll => "--all",
        SweepDeepest => "--deepest",
        SweepUnsatisfiable => "--unsatisfiable",
        #[allow(unreachable_patterns, reason = "seen from outside the library, there may be more")]
        other => other.text(),
    }
}
