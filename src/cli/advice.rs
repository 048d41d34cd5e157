//! The library's advice, in terms of flags and commands.

use crate::advice::Advice;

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
    }
}
