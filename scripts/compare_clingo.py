#!/usr/bin/env python3
"""Compares kbwhy with clingo on seeded random stratified programs, and exits with 1 if they differ.

For each program: every rule instance of the whole chase, and the answers and instances of the
goal-directed one. For the first few seeds, also the explanations, proofs and why-not of a smaller one.
"""

import argparse
import re
import subprocess
import sys
import tempfile
from collections import Counter, defaultdict
from concurrent.futures import ProcessPoolExecutor
from functools import partial
from pathlib import Path
from typing import NamedTuple

import clingo
from explained_programs import Mismatch, check_explanations, require
from random_programs import Generator, Program, Rule, applied, clause

# Starting a process costs more than a program does, so this many share a file.
BATCH = 100
# It follows from each answer to each goal, so its cone is the union of theirs.
TOP = "top"


class Edge(NamedTuple):
    """A rule instance or a fact. Its rule is known by the line that it stands on."""

    line: str
    head: str
    premises: list[str]

    def text(self) -> str:
        """As an atom for clingo. One predicate for all edges would make the program unstratified."""
        return f"edge_{self.head.partition('(')[0]}({self.line},{self.head},{applied('of', self.premises)})"


def output(command: list[str], statuses: tuple[int, ...]) -> str:
    done = subprocess.run(command, capture_output=True, text=True, timeout=600, check=False)
    require(done.returncode in statuses, f"{command} gave status {done.returncode}:\n{done.stderr}")
    return done.stdout


def rules_of(programs: list[Program]) -> list[Rule]:
    rules = [rule for program in programs for rule in program.rules]
    return [*rules, Rule(TOP), *(Rule(TOP, [goal]) for program in programs for goal in program.goals)]


def clingo_edges(programs: list[Program], path: Path) -> list[str]:
    """The text of each instance whose body is true in clingo's one stable model.

    A rule derives its edge, and the edge its head, so that clingo grounds each body only once.
    """
    lines, facts = [], []
    for line, rule in enumerate(rules_of(programs), 1):
        edge = Edge(str(line), rule.head, list(rule.atoms)).text()
        if rule.is_fact():
            lines.append(f"{rule.head}.")
            facts.append(edge)
        else:
            lines.append(clause(edge, rule.clingo_body()))
    for predicate in (it for program in programs for it in program.predicates if it.stratum > 0):
        head = applied(predicate.name, [f"X{column}" for column, _ in enumerate(predicate.columns)])
        lines.append(clause(head, [f"edge_{predicate.name}(Line,{head},Premises)"]))
    path.write_text("\n".join(lines))
    # Printing the model is many times faster than reading it through the module's objects.
    # The module gives status 0 even after an error, so only the last word shows success.
    command = [sys.executable, "-m", "clingo", str(path), "--warn=none", "--verbose=0", "--models=2"]
    model, *rest = output(command, (0, 30)).splitlines()
    if rest != ["SATISFIABLE"]:
        raise Mismatch(f"clingo did not find exactly one model: {model[:200]} {rest[-1:]}")
    return facts + [atom for atom in model.split() if atom.startswith("edge_")]


def exported_edges(gcnf: str) -> list[Edge]:
    lines = dict(re.findall(r"^c group (\d+): .*:(\d+)\)$", gcnf, re.MULTILINE))
    atoms = dict(re.findall(r"^c variable (\d+): (.*)$", gcnf, re.MULTILINE))
    clauses = re.findall(r"^\{([1-9]\d*)\}(.*) (\d+) 0$", gcnf, re.MULTILINE)
    return [
        Edge(lines[group], atoms[head], [atoms[premise] for premise in body.split(" -")[1:]])
        for group, body, head in clauses
    ]


def cone(edges: list[Edge]) -> list[Edge]:
    """The edges from which `TOP` can be reached."""
    unvisited = defaultdict(list)
    for edge in edges:
        unvisited[edge.head].append(edge)
    reached = unvisited.pop(TOP)
    for edge in reached:
        for premise in edge.premises:
            reached += unvisited.pop(premise, ())
    return reached


def require_same(what: str, ours: list[str], theirs: list[str]) -> None:
    """Counts matter: an instance that is found twice is a fault too."""
    if sorted(ours) != sorted(theirs):
        extra, missing = Counter(ours) - Counter(theirs), Counter(theirs) - Counter(ours)
        raise Mismatch(f"{what}: extra {sorted(extra)[:5]}, missing {sorted(missing)[:5]}")


def native(rules: list[Rule]) -> str:
    return "\n".join(clause(rule.head, rule.native_body()) for rule in rules)


def compare_chases(binary: str, programs: list[Program], folder: Path) -> Counter[str]:
    rules, file, goals = rules_of(programs), folder / "random.dl", folder / "goals.txt"
    file.write_text(native(rules))
    goals.write_text("\n".join(goal for program in programs for goal in program.goals))

    def kbwhy(command: str, *flags: str) -> str:
        return output([binary, command, str(file), *flags, "--threads", "1"], (0, 1))

    whole = exported_edges(kbwhy("export", "-q", TOP, "--no-prune"))
    require_same("whole chase", [edge.text() for edge in whole], clingo_edges(programs, folder / "random.lp"))
    needed = cone(whole)
    restricted = exported_edges(kbwhy("export", "-q", TOP))
    require_same("goal-directed chase", [it.text() for it in restricted], [it.text() for it in needed])
    answers = [premise for edge in needed if edge.head == TOP for premise in edge.premises]
    require_same("goal-directed answers", kbwhy("query", "--queries", str(goals)).split(), answers)

    lengths = [len(edge.premises) for edge in whole if edge.head != TOP]
    return Counter(
        {
            "rule instances": sum(length > 0 for length in lengths),
            "instances of 8 atoms or more": sum(length >= 8 for length in lengths),
            "goal-directed answers": len(answers),
        }
    )


def narrowed(binary: str, programs: list[Program], folder: Path, mismatch: Mismatch) -> str:
    """The report on the first program that fails alone, or else on the fewest that fail together."""
    middle = len(programs) // 2
    for half in (programs[:middle], programs[middle:]) if middle else ():
        try:
            compare_chases(binary, half, folder)
        except Mismatch as smaller:
            return narrowed(binary, half, folder, smaller)
    return f"--seed {programs[0].seed} --count {len(programs)}: {mismatch}\n{native(rules_of(programs))}"


def compare_batch(binary: str, explained: range, seeds: range) -> Counter[str]:
    programs = [Generator(seed).program() for seed in seeds]
    with tempfile.TemporaryDirectory() as name:
        folder = Path(name)
        try:
            tally = compare_chases(binary, programs, folder)
        except Mismatch as mismatch:
            raise Mismatch(narrowed(binary, programs, folder, mismatch)) from None
        path = folder / "explained.dl"
        for seed in (seed for seed in seeds if seed in explained):
            try:
                check_explanations(binary, seed, path, tally)
            except Mismatch as mismatch:
                raise Mismatch(f"--seed {seed} --count 1: {mismatch}\n{path.read_text()}") from None
    return tally


def main() -> int:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("binary", help="the kbwhy to test")
    parser.add_argument("--count", "--programs", type=int, default=3000, help="how many programs")
    parser.add_argument("--seed", "--first-seed", type=int, default=0, help="the seed of the first")
    parser.add_argument("--explain", type=int, default=200, help="for how many seeds to check explanations")
    parser.add_argument("--jobs", type=int, default=1, help="how many batches to run at once")
    options = parser.parse_args()
    seeds = range(options.seed, options.seed + options.count)
    batches = [seeds[start : start + BATCH] for start in range(0, len(seeds), BATCH)]
    with ProcessPoolExecutor(options.jobs) as pool:
        try:
            tallies = list(
                pool.map(partial(compare_batch, options.binary, seeds[: options.explain]), batches)
            )
        except Mismatch as mismatch:
            print(mismatch, file=sys.stderr)
            pool.shutdown(cancel_futures=True)
            return 1
    counts = ", ".join(f"{count} {what}" for what, count in sorted(sum(tallies, Counter[str]()).items()))
    print(f"{options.count} programs agree with clingo {clingo.__version__}: {counts}")
    return 0


if __name__ == "__main__":
    sys.exit(main())
