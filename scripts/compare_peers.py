#!/usr/bin/env python3
"""Reruns the comparison with ELK and PULi, Nemo and owlexplanation, and prints it as a table.

DATA has the folders `data` and `keys`. The peers come from their Python packages on first use; the
OWL ones need a JDK 17. Both sides run one after the other, so keep the machine otherwise idle.
It exits with 1 if any answer differs.
"""

import argparse
import gzip
import json
import os
import statistics
import subprocess
import sys
import tempfile
import time
from collections.abc import Iterator
from dataclasses import dataclass
from pathlib import Path

ROOT = Path(__file__).resolve().parent.parent
JUSTIFY = ROOT / "scripts/peers/justify"
TIMEOUT = "10"
REPEATS = 5

Row = tuple[str, str, str, str, str]
Word = str | Path


@dataclass
class Run:
    seconds: float
    processor_seconds: float
    megabytes: float
    out: str
    err: str

    def step(self, *names: str) -> float:
        """The summed seconds of these lines of `--stats`."""
        rows = (line.split() for line in self.err.splitlines())
        return sum(float(row[1]) for row in rows if row and row[0] in names)

    def peer_rows(self) -> dict[str, list[str]]:
        """For each goal: count, summed sizes, status, and ms to the first and to the last."""
        rows = (line.split("\t") for line in self.out.splitlines() if not line.startswith("#"))
        return {row[0]: row[1:] for row in rows}


def run(*command: Word, keep_output: bool = True, lines: Path | None = None) -> Run:
    with tempfile.TemporaryFile("w+") as out, tempfile.TemporaryFile("w+") as err:
        started = time.perf_counter()
        with (lines or Path(os.devnull)).open() as typed:
            child = subprocess.Popen(
                command, stdin=typed, stdout=out if keep_output else subprocess.DEVNULL, stderr=err
            )
        _, status, usage = os.wait4(child.pid, 0)
        seconds = time.perf_counter() - started
        child.returncode = os.waitstatus_to_exitcode(status)
        out.seek(0)
        err.seek(0)
        if child.returncode not in (0, 3):
            sys.exit(f"{command} failed:\n{err.read()}")
        return Run(seconds, usage.ru_utime + usage.ru_stime, usage.ru_maxrss / 1024, out.read(), err.read())


def row(work: str, peer: str, theirs: float, ours: float, unit: str = "s") -> Row:
    def shown(value: float) -> str:
        return f"{value:,.0f} {unit}" if value >= 100 else f"{value:.3g} {unit}"

    return work, peer, shown(theirs), shown(ours), f"{theirs / ours:,.1f}×"


@dataclass
class Comparison:
    kbwhy: Path
    data: Path
    scratch: Path

    def median(self, *arguments: Word) -> Run:
        runs = [run(self.kbwhy, *arguments, "--stats", keep_output=False) for _ in range(REPEATS)]
        return sorted(runs, key=lambda each: each.seconds)[REPEATS // 2]

    def unzipped(self, path: Path) -> Path:
        plain = self.scratch / path.stem
        plain.write_bytes(gzip.decompress(path.read_bytes()))
        return plain

    def goal_file(self, goals: list[str]) -> Path:
        path = self.scratch / "goals.txt"
        path.write_text("".join(goal + "\n" for goal in goals))
        return path

    def list_all(self, ontology: Path, theirs: dict[str, list[str]]) -> Run:
        """Times the goals that the peer finished, having checked that the answers are its own."""
        finished = [goal for goal, cells in theirs.items() if cells[2] == "complete"]
        arguments: list[Word] = ["explain", ontology, "--queries", self.goal_file(finished)]
        arguments += ["--limit", "all", "--format", "jsonl"]
        timed = self.median(*arguments)
        for goal, line in zip(finished, run(self.kbwhy, *arguments).out.splitlines(), strict=True):
            sets = json.loads(line)["explanations"]
            if [str(len(sets)), str(sum(map(len, sets)))] != theirs[goal][:2]:
                sys.exit(f"the answers differ on {goal}")
        return timed

    def galen(self) -> Iterator[Row]:
        ontology = self.unzipped(self.data / "data/ontologies/large/galen.ofn.gz")
        peer = run(JUSTIFY, "glass", ontology, self.data / "keys/galen.tsv", "--quiet")
        ours = self.list_all(ontology, peer.peer_rows())
        yield row("GALEN, 1,000 goals, whole process", "ELK + PULi", peer.seconds, ours.seconds)
        yield row("the same, peak memory", "ELK + PULi", peer.megabytes, ours.megabytes, "MB")
        yield row("the same, dynamic step", "PULi", summed(peer.peer_rows()), ours.step("dynamic"))

    def go(self) -> Iterator[Row]:
        ontology = self.unzipped(self.data / "data/ontologies/large/go.ofn.gz")
        key = [line.split("\t") for line in (self.data / "keys/go.tsv").read_text().splitlines()[1:]]
        hard = [cells[0] for cells in key if cells[3] != "complete"]
        snapshot = self.scratch / "go.kbwhy"
        run(self.kbwhy, "build", ontology, "-o", snapshot)
        firsts = [self.median("explain", snapshot, "-q", goal, "--limit", "1").seconds for goal in hard]
        one = self.goal_file(hard[:1])
        loads = [run(JUSTIFY, "glass", ontology, one, "--quiet", "--limit", "1") for _ in range(3)]
        load = statistics.median(each.seconds for each in loads)
        yield row(
            "GO, first explanation of a hard goal, from a snapshot (slowest)", "ELK + PULi", load, max(firsts)
        )

        flags = ["--queries", str(self.goal_file(hard)), "--timeout", TIMEOUT, "--format", "jsonl"]
        counts = [json.loads(line) for line in run(self.kbwhy, "count", ontology, *flags).out.splitlines()]
        done = sum(count["complete"] for count in counts)
        peer = run(JUSTIFY, "glass", ontology, self.goal_file(hard), "--quiet", "--timeout", TIMEOUT)
        rows = peer.peer_rows()
        for goal, count in zip(hard, counts, strict=True):
            listed, is_all = int(rows[goal][0]), rows[goal][2] == "complete"
            if count["complete"] and (listed > count["count"] or (is_all and listed != count["count"])):
                sys.exit(f"the counts differ on {goal}")
        theirs = sum(cells[2] == "complete" for cells in rows.values())
        yield f"GO, {len(hard)} hard goals finished in {TIMEOUT} s each", "PULi", str(theirs), str(done), ""

        easy = self.goal_file([cells[0] for cells in key if cells[3] == "complete"])
        rows = run(JUSTIFY, "glass", ontology, easy, "--quiet").peer_rows()
        sets = sum(int(cells[0]) for cells in rows.values() if cells[2] == "complete")
        work = f"GO, the other {len(rows)} goals ({sets:,} sets), dynamic step"
        yield row(work, "PULi", summed(rows), self.list_all(ontology, rows).step("dynamic"))

    def shell(self) -> Iterator[Row]:
        """The peer of the shell is one command that is given all the goals."""
        ontology, snapshot = (
            self.unzipped(self.data / "data/ontologies/large/go.ofn.gz"),
            self.scratch / "go.kbwhy",
        )
        run(self.kbwhy, "build", ontology, "-o", snapshot)
        key = [line.split("\t") for line in (self.data / "keys/go.tsv").read_text().splitlines()[1:]]
        goals = [cells[0] for cells in key if cells[3] == "complete"][:100]
        lines = self.scratch / "lines.txt"
        lines.write_text("".join(f"count {goal}\n" for goal in goals))
        batch: list[Word] = [self.kbwhy, "count", snapshot, "--queries", self.goal_file(goals)]
        pairs = [(run(*batch), run(self.kbwhy, "shell", snapshot, lines=lines)) for _ in range(3 * REPEATS)]
        if pairs[0][0].out != pairs[0][1].out:
            sys.exit("the shell's answers differ from the batch's")
        theirs, ours = (statistics.median(each.processor_seconds for each in side) for side in zip(*pairs))
        yield row("GO, 100 counts in the shell, from a snapshot, processor time", "`--queries`", theirs, ours)

    def tables(self) -> Iterator[Row]:
        folder = self.data / "data/galen-tables"
        peer = run(ROOT / "scripts/peers/nemo-galen", folder).out.split()
        facts = run(self.kbwhy, "query", folder / "subsumption.dl", "-q", "subclass(X,Y)").out
        if facts.count("\n") != int(peer[3]):
            sys.exit("the numbers of facts differ on galen-tables")
        ours = self.median("build", folder / "subsumption.dl").step("read", "chase")
        yield row("galen-tables, static step with its graph", "Nemo", float(peer[1]), ours)

    def corpus(self) -> Iterator[Row]:
        theirs, ours, goals = 0.0, 0.0, 0
        for path in sorted((self.data / "data/ontologies/corpus-el").glob("*.gz")):
            ontology = self.unzipped(path)
            deepest = run(self.kbwhy, "query", ontology, "--deepest", "100000").out.splitlines()
            # The peer's driver takes no property assertions.
            chosen = [goal for goal in deepest if goal.startswith(("SubClassOf", "ClassAssertion"))]
            flags = ["--quiet", "--hermit", "--timeout", TIMEOUT]
            rows = run(JUSTIFY, "black", ontology, self.goal_file(chosen[:5]), *flags).peer_rows()
            theirs += summed(rows)
            ours += self.list_all(ontology, rows).step("dynamic")
            goals += sum(cells[2] == "complete" for cells in rows.values())
        yield row(f"the corpus, {goals} deepest facts, dynamic step", "owlexplanation", theirs, ours)


def summed(rows: dict[str, list[str]]) -> float:
    return sum(float(cells[4]) for cells in rows.values() if cells[2] == "complete") / 1000


def main() -> None:
    parts = ["galen", "go", "shell", "tables", "corpus"]
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("data", metavar="DATA", type=Path)
    parser.add_argument("--only", choices=parts, action="append")
    parser.add_argument("--kbwhy", type=Path, help="a binary to use in place of building one")
    args = parser.parse_args()
    if not args.kbwhy:
        subprocess.run(["cargo", "build", "--release", "--quiet"], cwd=ROOT, check=True)
    # Called without arguments, the driver only installs itself, which must not be timed.
    subprocess.run([JUSTIFY], capture_output=True, check=False)
    print("| Work | Peer | Peer's | kbwhy's | Ratio |\n|---|---|--:|--:|--:|")
    with tempfile.TemporaryDirectory() as scratch:
        comparison = Comparison(args.kbwhy or ROOT / "target/release/kbwhy", args.data, Path(scratch))
        for part in args.only or parts:
            for cells in getattr(comparison, part)():
                print("|", " | ".join(cells), "|", flush=True)


if __name__ == "__main__":
    main()
