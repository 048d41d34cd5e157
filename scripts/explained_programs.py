"""Checks what kbwhy says about one small random program against clingo's rule instances.

That is: every printed proof step, the sizes of shortest proofs, `verify` on the explanations,
goal-directed runs, and why-not under a reordering of rules and bodies.
"""

import json
import random
import subprocess
from collections import Counter
from pathlib import Path
from typing import Any

import clingo
from random_programs import Generator, Rule, clause

# The label of a rule, its head and its premises.
Instance = tuple[str, str, frozenset[str]]
# Listing the explanations of every atom takes too long in a program with more.
MOST_INSTANCES = 100
# The ways in which a body can fail, which why-not searches, multiply with its length.
LONGEST_BODY = 3


def native(rules: list[Rule], rng: random.Random) -> str:
    """The program with its rules and their bodies in random order."""
    lines = [
        f"[{label}] {clause(rule.head, rng.sample(rule.native_body(), len(rule.native_body())))}"
        for label, rule in enumerate(rules)
    ]
    return "\n".join(rng.sample(lines, len(lines)))


def solve(rules: list[Rule]) -> set[Instance]:
    """The rule instances whose bodies are true in clingo's one stable model."""
    control = clingo.Control(["--warn=none"])
    for label, rule in enumerate(rules):
        record = f"fired({label},{rule.head},of({','.join(rule.atoms)}))"
        control.add(clause(rule.head, rule.clingo_body()) + clause(record, rule.clingo_body()))
    control.ground([("base", [])])
    with control.solve(yield_=True) as models:
        symbols = next(iter(models)).symbols(atoms=True)
        fired = [symbol.arguments for symbol in symbols if symbol.name == "fired"]
    return {(str(n), str(head), frozenset(map(str, of.arguments))) for n, head, of in fired}


def shortest_sizes(instances: set[Instance]) -> dict[str, int]:
    sizes: dict[str, int] = {}
    for _ in instances:
        before = dict(sizes)
        for _, head, premises in instances:
            if premises <= sizes.keys():
                size = 1 + sum(sizes[premise] for premise in premises)
                sizes[head] = min(size, sizes.get(head, size))
        if sizes == before:
            break
    return sizes


class Mismatch(Exception):
    pass


def require(holds: bool, what: object) -> None:
    if not holds:
        raise Mismatch(what)


def run(binary: str, args: list[str], stdin: str = "") -> list[Any]:
    command = [binary, *args, "--format", "jsonl", "--threads", "1"]
    done = subprocess.run(command, input=stdin, capture_output=True, text=True, timeout=120, check=False)
    require(done.returncode < (1 if args[0] == "verify" else 2), (args, done.stdout, done.stderr))
    return [json.loads(line) for line in done.stdout.splitlines()]


def check_proofs(results: list[Any], instances: set[Instance], tally: Counter[str]) -> None:
    sizes = shortest_sizes(instances)
    for result in results:
        require(result["proofs"][0]["size"] == sizes[result["goal"]], ("size", result))
        for step in (step for proof in result["proofs"] for step in proof["steps"]):
            label = result["statements"][step["statement"]]["label"]
            require((label, step["atom"], frozenset(step["premises"])) in instances, step)
            require(not sizes.keys() & set(step["absent"]), step)
            tally["steps"] += 1
            tally["steps with conditions"] += bool(step["absent"] or "conditions" in step)


def check_explanations(binary: str, seed: int, path: Path, tally: Counter[str]) -> None:
    program = Generator(seed, LONGEST_BODY).program()
    rules, rng = program.rules, random.Random(seed)
    instances = solve(rules)
    if len(instances) > MOST_INSTANCES:
        return
    tally["programs explained"] += 1
    path.write_text(native(rules, rng))
    model = {head for _, head, _ in instances}
    derived = {head for label, head, _ in instances if not rules[int(label)].is_fact()}
    file = str(path)

    whole = run(binary, ["explain", file, "--all", "--limit", "50"])
    require({result["goal"] for result in whole} == derived, ("model", sorted(derived)))
    if whole:
        run(binary, ["verify", file, "--against", "-"], "\n".join(map(json.dumps, whole)))
    check_proofs(run(binary, ["prove", file, "--all", "--every"]), instances, tally)

    for result in rng.sample(whole, min(3, len(whole))):
        (alone,) = run(binary, ["explain", file, "-q", result["goal"], "--limit", "50"])
        require(alone["count"] == result["count"], ("goal-directed", result["goal"]))
        check_proofs(run(binary, ["prove", file, "-q", result["goal"]]), instances, tally)
        tally["goal-directed runs"] += 1

    absent = sorted(set(program.guesses) - model)
    goals = [word for goal in absent for word in ("-q", goal)]
    if not goals:
        return
    require(not any(it["entailed"] for it in run(binary, ["query", file, *goals])), absent)
    misses = run(binary, ["why-not", file, *goals, "--limit", "3"])
    for result in misses:
        for edge in (edge for graph in result["graphs"] for edge in graph["edges"]):
            require(edge["from"].removeprefix("not ") not in model or edge["from"] in model, edge)
        tally["why-not goals"] += 1
    path.write_text(native(rules, rng))
    for one, other in zip(misses, run(binary, ["why-not", file, *goals, "--limit", "3"])):
        require(one == other, ("order", one, other))
