#!/usr/bin/env python3
"""Reruns the comparison with ELK and PULi, Nemo, Ascent and owlexplanation, and prints it as a table.

DATA has the folders `data` and `keys`. The peers come from their Python packages and crates on first use;
the OWL ones need a JDK 17. Both sides run one after the other, so keep the machine otherwise idle.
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
ASCENT = ROOT / "scripts/peers/ascent-workload"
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
        # A finding or a change gives status 1.
        if child.returncode not in ((0, 1, 3) if command[1] in ("check", "diff") else (0, 3)):
            sys.exit(f"{command} failed:\n{err.read()}")
        return Run(seconds, usage.ru_utime + usage.ru_stime, usage.ru_maxrss / 1024, out.read(), err.read())


def middle(runs: list[Run]) -> Run:
    return sorted(runs, key=lambda each: each.seconds)[len(runs) // 2]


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
        return middle(runs)

    def unzipped(self, path: Path) -> Path:
        plain = self.scratch / path.stem
        plain.write_bytes(gzip.decompress(path.read_bytes()))
        return plain

    def goal_file(self, goals: list[str]) -> Path:
        path = self.scratch / "goals.txt"
        path.write_text("".join(goal + "\n" for goal in goals))
        return path

    def count_facts(self, rules: Path, goal: str) -> int:
        """Reads them as a stream: a child's peak memory starts from that of this process."""
        with subprocess.Popen([self.kbwhy, "query", rules, "-q", goal], stdout=subprocess.PIPE) as child:
            return sum(1 for _ in child.stdout or [])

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
        build: list[Word] = [self.kbwhy, "build", folder / "subsumption.dl"]
        nemo = [ROOT / "scripts/peers/nemo-galen", folder]
        pairs = [(run(*nemo).out.split(), run(*build, keep_output=False)) for _ in range(REPEATS)]
        if self.count_facts(folder / "subsumption.dl", "subclass(X,Y)") != int(pairs[0][0][3]):
            sys.exit("the numbers of facts differ on galen-tables")
        theirs = statistics.median(float(peer[1]) for peer, _ in pairs)
        yield row("galen-tables, `build`", "Nemo", theirs, middle([ours for _, ours in pairs]).seconds)

    def by_turns(self, workload: str, *arguments: Word) -> tuple[Run, Run]:
        """The median runs of the faster form of Ascent, and of kbwhy."""
        folder = self.data / "data/workloads" / workload
        commands: list[list[Word]] = [
            [ASCENT, folder],
            [ASCENT, folder, "--parallel"],
            [self.kbwhy, *arguments],
        ]
        run(*commands[0])  # The first call compiles it.
        turns = [[run(*command, keep_output=False) for command in commands] for _ in range(REPEATS)]
        serial, parallel, ours = (middle(list(side)) for side in zip(*turns))
        return min(serial, parallel, key=lambda each: each.seconds), ours

    def workloads(self) -> Iterator[Row]:
        ratios = []
        for name in ["closure", "same-generation", "alias", "points-to"]:
            folder = self.data / "data/workloads" / name
            for line in run(ASCENT, folder).out.splitlines():
                predicate, size = line.split("\t")
                if self.count_facts(folder / "rules.dl", f"{predicate}(X,Y)") != int(size):
                    sys.exit(f"the numbers of {predicate} facts differ on {name}")
            theirs, ours = self.by_turns(name, "build", folder / "rules.dl")
            ratios.append(theirs.seconds / ours.seconds)
            yield row(f"{name}, `build`", "Ascent", theirs.seconds, ours.seconds)
            yield row("the same, peak memory", "Ascent", theirs.megabytes, ours.megabytes, "MB")
        yield (
            "the geometric mean of the four times",
            "Ascent",
            "",
            "",
            f"{statistics.geometric_mean(ratios):.1f}×",
        )

    def points_to(self) -> Iterator[Row]:
        key = self.data / "keys/workloads/points-to.tsv"
        rules = self.data / "data/workloads/points-to/rules.dl"
        explain: list[Word] = ["explain", rules, "--queries", key, "--threads", "1", "--format", "jsonl"]
        counts = [json.loads(line)["count"] for line in run(self.kbwhy, *explain).out.splitlines()]
        if counts != [int(line.split("\t")[1]) for line in key.read_text().splitlines()[1:]]:
            sys.exit("the numbers of explanations differ on points-to")
        theirs, ours = self.by_turns("points-to", *explain)
        work = f"points-to, up to ten explanations for each of {len(counts)} goals, one thread"
        yield (
            work,
            "Ascent, which only derives",
            f"{theirs.seconds:.3g} s",
            f"{ours.seconds:.3g} s",
            f"1/{ours.seconds / theirs.seconds:.1f}",
        )

    def uberon(self) -> Iterator[Row]:
        ontology = self.unzipped(next((self.data / "data/ontologies/releases").glob("uberon*")))
        peer = run(JUSTIFY, "glass", ontology, self.goal_file([]), "--quiet")
        ours = self.median("explain", ontology, "--unsatisfiable", "all")
        yield row("Uberon, `--unsatisfiable all`, whole process", "ELK", peer.seconds, ours.seconds)
        yield row("the same, peak memory", "ELK", peer.megabytes, ours.megabytes, "MB")

    def check(self) -> Iterator[Row]:
        """The peer of `check` is the search for unsatisfiable classes alone."""
        ontology = self.unzipped(next((self.data / "data/ontologies/releases").glob("uberon*")))
        commands: list[list[Word]] = [["explain", ontology, "--unsatisfiable", "all"], ["check", ontology]]
        turns = [[run(self.kbwhy, *command) for command in commands] for _ in range(REPEATS)]
        theirs, ours = (middle(list(side)) for side in zip(*turns))
        yield row("Uberon, `check`", "`--unsatisfiable all`", theirs.seconds, ours.seconds)

    def diff(self) -> Iterator[Row]:
        """The peer only lists the entailments of each release, and explains nothing."""
        old, new = map(self.unzipped, sorted((self.data / "data/ontologies/releases").glob("hp-*")))
        dumps = [[run(JUSTIFY, "dump", path) for _ in range(3)] for path in (old, new)]
        before, after = (set(each[0].peer_rows()) for each in dumps)
        changes = {(goal, "gained") for goal in after - before} | {(goal, "lost") for goal in before - after}
        arguments: list[Word] = ["diff", old, new, "--all", "--format", "jsonl"]
        lines = map(json.loads, run(self.kbwhy, *arguments).out.splitlines())
        if {(line["goal"], line["change"]) for line in lines} != changes:
            sys.exit("the changes differ on HPO")
        theirs = sum(middle(each).seconds for each in dumps)
        work = f"HPO, two releases, `diff --all` ({len(changes):,} changes, each explained)"
        yield row(work, "ELK, listing both", theirs, self.median(*arguments).seconds)
        yield row("the same, `diff`", "ELK, listing both", theirs, self.median("diff", old, new).seconds)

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
    parts = ["workloads", "points_to", "tables", "uberon", "check", "diff", "galen", "go", "shell", "corpus"]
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
