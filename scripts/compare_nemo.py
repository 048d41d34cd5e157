#!/usr/bin/env python3
"""Compares the facts that kbwhy and Nemo derive from random Nemo programs.

Needs nemo-python from PyPI. Facts with nulls are left out, since the two chases name and
number them differently. Prints the first program on which the two differ, and then exits with 1.
"""

import argparse
import importlib
import random
import subprocess
import sys
import tempfile
from pathlib import Path

CONSTANTS = ["0", "1", "2", "3", "-2", "a", "B", '"a"', '"ab"', '"b a"', "<http://e/x>"]
CELLS = ["0", "1", "02", "-2", "a", "B", '"""a"""', "b a", "<http://e/x>", "http://e/x"]
CELLS += ["", " a ", "3.0", "1.", "a|b", '"a" b', "é", '"""é"""', '"""0x10"""', '"""2.0"""', "a,b"]
VARIABLES = ["?x", "?y", "?z"]
FUNCTIONS = [
    "{} + {}", "{} - {}", "{} * {} + 1", "{} / {}", "REM({}, {})", "ABS({})", "MAX({}, {})",
    "MIN({}, {}, 2)", "SUM({}, {})", "PRODUCT({}, {})", "BITXOR({}, {})", "STRLEN({})", "STR({})",
    "UCASE({})", "STRREV({})", "CONCAT({}, STR({}))", "SUBSTR({}, 2)", 'SUBSTR("abc", {}, {})',
    "STRAFTER({}, {})", "STRBEFORE({}, {})", "COMPARE({}, {})", "INT({})", 'f"{{{}}}-{{{}}}"',
    "BITAND({}, {})", "STR(0.1 * {} + 0.2)", "STR(DOUBLE({}) / 3)", "STR(IRI({}))",
]  # fmt: skip
TESTS = [
    "{} < {}", "{} >= {}", "{} != {}", "{} = {}", "isIri({})", "isString({})", "isInteger({})",
    "NOT(isNumeric({}))", "CONTAINS({}, {})", "STRSTARTS({}, {})", 'REGEX({}, "^a.")',
    r'REGEX({}, "^\w$")',
]  # fmt: skip
LAYERS = 4
# Nulls stay in `made`, whose first column alone is read again.
EXISTENTIAL = "made(?x, !n) :- {lower}(?x, _) .\n{own}(?x, ?x) :- made(?x, _) ."


def relations(layer: int) -> list[str]:
    return [f"p{layer}", f"q{layer}"]


def random_rule(rng: random.Random, layer: int) -> str:
    """A safe rule. Only one that neither computes nor aggregates may be recursive."""
    kind = rng.choice(["plain", "plain", "computed", "aggregate"])
    lower = [name for below in range(layer) for name in relations(below)]
    usable = lower + relations(layer) * 2 if kind == "plain" else lower
    body = [f"{rng.choice(usable)}(?x, {rng.choice(['?y', '?y', '?x', '_'])})"]
    if rng.random() < 0.5:
        first, second = rng.choice(VARIABLES), rng.choice(VARIABLES * 3 + CONSTANTS[:3])
        body.append(f"{rng.choice(usable)}({first}, {second})")
    bound = [name for name in VARIABLES if any(name in atom for atom in body)]

    def filled(template: str) -> str:
        return template.format(rng.choice(bound), rng.choice(bound))

    if rng.random() < 0.3:
        body.append(filled(rng.choice(TESTS)))
    if rng.random() < 0.3:
        other = rng.choice([*bound, "_", "?free"])
        body.append(f"~{rng.choice(lower)}({rng.choice(bound)}, {other})")
    last = rng.choice(bound * 4 + CONSTANTS[:6])
    if kind == "computed":
        last = filled(rng.choice(FUNCTIONS))
        if rng.random() < 0.5:
            body.append(f"?value = {last}")
            last = "?value"
    elif kind == "aggregate" and len(bound) > 1:
        fold = rng.choice(["count", "sum", "min", "max"])
        # Nemo orders terms of mixed types by their internal numbers.
        body += [] if fold == "count" else [f"isInteger({bound[1]})"]
        distinct = bound[1:] if fold in ("count", "sum") else bound[1:2]
        last = f"#{fold}({', '.join(distinct)})"
    return f"{rng.choice(relations(layer))}(?x, {last}) :- {', '.join(body)} ."


def random_program(rng: random.Random, table: Path) -> str:
    rows = [f"{rng.choice(CELLS)},{rng.choice(CELLS)}\n" for _ in range(8)]
    table.write_text("".join(rows), encoding="utf-8")
    lines = [f'@import p0 :- csv{{resource="{table}", format=(any, any)}} .']
    lines += [f"q0({rng.choice(CONSTANTS)}, {rng.choice(CONSTANTS)}) ." for _ in range(10)]
    for layer in range(1, LAYERS):
        lines += [f"{name}({rng.choice(CONSTANTS)}, 1) ." for name in relations(layer)]
        lines += [random_rule(rng, layer) for _ in range(3)]
    if rng.random() < 0.2:
        lines.append(EXISTENTIAL.format(lower="q0", own="p1"))
    lines += [f"@output {name} ." for layer in range(LAYERS) for name in relations(layer)]
    return "\n".join(lines) + "\n"


def as_kbwhy_prints(term: object) -> str:
    """The bindings give a name as `<a>`, a string as `"a"` and an integer as an int."""
    text = str(term)
    return text[1:-1] if text.startswith("<") and text[1:-1].isalpha() else text


def nemo_facts(program: str) -> set[str] | None:
    """Gives nothing if Nemo panics, as it does on some valid programs."""
    nemo = importlib.import_module("nmo_python")
    try:
        engine = nemo.NemoEngine(nemo.load_string(program))
        engine.reason()
    except BaseException as error:
        if type(error).__name__ == "PanicException":
            return None
        raise
    return {
        f"{name}({','.join(map(as_kbwhy_prints, row))})"
        for layer in range(LAYERS)
        for name in relations(layer)
        for row in engine.result(name)
    }


def kbwhy_facts(kbwhy: str, program: str) -> set[str]:
    command = [kbwhy, "query", "-"]
    ran = subprocess.run(command, input=program, capture_output=True, text=True, timeout=60, check=False)
    return set(ran.stdout.splitlines()) if ran.returncode == 0 else {ran.stderr}


def main() -> int:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("kbwhy", help="the path of the binary")
    parser.add_argument("--programs", type=int, default=300)
    parser.add_argument("--seed", type=int, default=0)
    args = parser.parse_args()
    total, panics = 0, 0
    with tempfile.TemporaryDirectory() as folder:
        table = Path(folder, "p0.csv")
        for seed in range(args.seed, args.seed + args.programs):
            program = random_program(random.Random(seed), table)
            theirs, ours = nemo_facts(program), kbwhy_facts(args.kbwhy, program)
            if theirs is None:
                panics += 1
                continue
            if theirs != ours:
                print(f"seed {seed}:\n{program}\np0.csv:\n{table.read_text()}")
                print("Nemo alone: ", *sorted(theirs - ours))
                print("kbwhy alone:", *sorted(ours - theirs))
                return 1
            total += len(ours)
    print(f"{args.programs - panics} programs, {total} facts, no difference")
    print(f"Nemo panicked on {panics} more")
    return 0 if panics < args.programs / 2 else 1


if __name__ == "__main__":
    sys.exit(main())
