#!/usr/bin/env python3
"""Compares kbwhy with HermiT on seeded random EL ontologies, and exits with 1 if they differ.

For each ontology: consistency, every atomic subsumption and class assertion, and some goals under
the goal-directed chase. For the first few, also the justifications of one goal. It needs a JDK 17.
"""

import argparse
import json
import random
import subprocess
import sys
import tempfile
from collections import Counter
from pathlib import Path
from typing import Any

from random_ontologies import Generator, Ontology

ROOT = Path(__file__).resolve().parent.parent
# A run in which HermiT gives up on a larger share of the ontologies shows too little.
MOST_SKIPPED = 0.1


class Disagreement(Exception):
    pass


class TooSlow(Exception):
    """HermiT gave no answer in its time."""


class Hermit:
    """One Java process for the whole run; `peers/Serve.java` describes the requests."""

    def __init__(self, process: "subprocess.Popen[str]") -> None:
        assert process.stdin and process.stdout
        self.requests, self.answers = process.stdin, process.stdout

    def ask(self, request: str, ontology: Ontology, *goal: str) -> list[str]:
        print(request, " ".join(ontology.axioms), *goal, sep="\t", file=self.requests, flush=True)
        lines = []
        while (line := self.answers.readline()) != "\n":
            if not line:
                sys.exit(f"HermiT ended while it was asked to {request} the ontology of seed {ontology.seed}")
            lines.append(line.rstrip("\n"))
        if lines == ["timeout"]:
            raise TooSlow
        return lines

    def entails(self, ontology: Ontology, goal: str) -> bool:
        return self.ask("entails", ontology, goal) == ["true"]


class Comparison:
    def __init__(self, binary: str, hermit: Hermit, path: Path) -> None:
        self.binary, self.hermit, self.path = binary, hermit, path
        self.tally: Counter[str] = Counter()

    def kbwhy(self, command: str, *flags: str) -> list[Any]:
        words = [self.binary, command, str(self.path), *flags, "--strict", "--format=jsonl", "--threads=1"]
        done = subprocess.run(words, capture_output=True, text=True, timeout=600, check=False)
        if done.returncode not in (0, 1):
            raise Disagreement(f"{words} gave status {done.returncode}:\n{done.stderr}")
        return [json.loads(line) for line in done.stdout.splitlines()]

    def compare(self, ontology: Ontology, justifies: bool) -> None:
        self.path.write_text("Ontology(\n" + "\n".join(ontology.axioms) + "\n)\n")
        entailed = self.compare_entailments(ontology)
        chosen = random.Random(ontology.seed).sample(sorted(entailed), min(2, len(entailed)))
        self.compare_goals(ontology, chosen)
        if "false" in entailed:
            self.tally["inconsistent"] += 1
            return
        self.tally["entailments"] += len(entailed)
        self.tally["with an unsatisfiable class"] += any("owl#Nothing" in axiom for axiom in entailed)
        if justifies and chosen and not ontology.has_chain_range:
            self.compare_justifications(ontology, chosen[0])

    def compare_entailments(self, ontology: Ontology) -> set[str]:
        theirs = set(self.hermit.ask("classify", ontology))
        listed = (result["goal"] for result in self.kbwhy("query", "--all"))
        ours = {goal for goal in listed if goal.startswith(("SubClassOf", "ClassAssertion", "false"))}
        if ours != theirs:
            raise Disagreement(f"extra: {sorted(ours - theirs)}\nmissing: {sorted(theirs - ours)}")
        return theirs

    def compare_goals(self, ontology: Ontology, entailed: list[str]) -> None:
        """With few goals, the chase leaves most of the ontology alone."""
        expected = [(goal, True) for goal in entailed]
        expected += [(goal, self.hermit.entails(ontology, goal)) for goal in ontology.guesses]
        results = self.kbwhy("query", *(f"--query={goal}" for goal, _ in expected))
        if [result["entailed"] for result in results] != [holds for _, holds in expected]:
            raise Disagreement(f"goal-directed: expected {expected}\nbut got {results}")
        self.tally["goal-directed answers"] += len(results)

    def compare_justifications(self, ontology: Ontology, goal: str) -> None:
        try:
            theirs = [int(line) for line in self.hermit.ask("justify", ontology, goal)]
        except TooSlow:
            self.tally["goals too slow for HermiT to justify"] += 1
            return
        (result,) = self.kbwhy("explain", "-q", goal, "--limit", "all")
        ours = [result["count"], sum(len(each) for each in result["explanations"])]
        if ours != theirs:
            raise Disagreement(
                f"{goal}: the count and summed size of justifications are {ours}, not {theirs}"
            )
        self.tally["goals justified"] += 1


def main() -> int:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--kbwhy", default=str(ROOT / "target/release/kbwhy"))
    parser.add_argument("--justify", default=str(ROOT / "scripts/peers/justify"))
    parser.add_argument("--count", type=int, default=300, help="how many ontologies")
    parser.add_argument("--seed", type=int, default=0, help="the seed of the first")
    parser.add_argument("--explain", type=int, default=50, help="of how many to compare justifications")
    options = parser.parse_args()
    seeds = range(options.seed, options.seed + options.count)
    disagreements = skipped = 0
    pipe = subprocess.PIPE
    with (
        tempfile.TemporaryDirectory() as folder,
        subprocess.Popen([options.justify, "serve"], stdin=pipe, stdout=pipe, text=True) as process,
    ):
        comparison = Comparison(options.kbwhy, Hermit(process), Path(folder, "random.ofn"))
        for seed in seeds:
            try:
                comparison.compare(Generator(seed).ontology(), seed in seeds[: options.explain])
            except TooSlow:
                skipped += 1
            except Disagreement as disagreement:
                disagreements += 1
                print(f"--seed {seed} --count 1: {disagreement}\n{comparison.path.read_text()}", flush=True)
    counts = ", ".join(f"{count} {what}" for what, count in sorted(comparison.tally.items()))
    print(f"{len(seeds)} ontologies, {skipped} too slow for HermiT, {disagreements} disagreements: {counts}")
    return int(disagreements > 0 or skipped > MOST_SKIPPED * len(seeds))


if __name__ == "__main__":
    sys.exit(main())
