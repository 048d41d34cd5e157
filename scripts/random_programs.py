"""Seeded random stratified programs that mean the same to kbwhy and to clingo.

They are made to reach every kind of join plan. Each column holds either numbers or any terms, and
arithmetic is only done on numbers, since kbwhy reports an undefined value where clingo drops it.
"""

import random
import re
from collections.abc import Sequence
from dataclasses import dataclass, field
from typing import TypeVar

T = TypeVar("T")

NUMBER, TERM = "n", "t"
# Variables are single capitals, so that `str.translate` can give them values.
JOINED = {NUMBER: "UVWXYZ", TERM: "ST"}
COMPUTED = "IJKLMNOPQR"
# Stands for a number that differs between the copies of a rule.
BLANK = "$"
# `f` has two arities, and shares one with `k`: a match has to check both name and arity.
FUNCTORS = [("f", "n"), ("f", "n"), ("k", "n"), ("f", "nn"), ("g", "nt"), ("h", "t")]
ARITIES = [0, 1, 1, 2, 2, 2, 2, 3, 3, 3, 4, 5]
# The planner keeps several join orders for up to seven atoms, and one order for more.
BODY_LENGTHS = [1, 1, 2, 2, 3, 3, 4, 4, 5, 6, 7, 8]
RELATIONS = ["<", "<=", "<=", ">", ">=", ">=", "=", "!=", "!="]
# Enough rows that a join is split into tasks, which take 128 each.
CROWD = 150


@dataclass
class Rule:
    """A fact if it has no body. Each condition is given in kbwhy's spelling, then in clingo's."""

    head: str
    atoms: Sequence[str] = ()
    conditions: Sequence[tuple[str, str]] = ()

    def is_fact(self) -> bool:
        return not self.atoms and not self.conditions

    def native_body(self) -> list[str]:
        return [*self.atoms, *(native for native, _ in self.conditions)]

    def clingo_body(self) -> list[str]:
        return [*self.atoms, *(other for _, other in self.conditions)]


@dataclass
class Predicate:
    name: str
    # The sort of each column: `NUMBER` or `TERM`.
    columns: str
    stratum: int


@dataclass
class Program:
    seed: int
    predicates: list[Predicate]
    rules: list[Rule]
    # Atoms with variables in some columns, for the goal-directed chase.
    goals: list[str]
    # Ground atoms, which may or may not hold.
    guesses: list[str]


@dataclass
class Draft:
    """A rule being built."""

    stratum: int
    bound: dict[str, list[str]] = field(default_factory=lambda: {NUMBER: [], TERM: []})
    conditions: list[tuple[str, str]] = field(default_factory=list)
    unused: list[str] = field(default_factory=lambda: list(COMPUTED))

    def add(self, *conditions: str) -> None:
        self.conditions += [(condition, condition) for condition in conditions]

    def new_variable(self, sort: str) -> str:
        self.bound[sort].append(self.unused.pop())
        return self.bound[sort][-1]


def clause(head: str, body: Sequence[str]) -> str:
    return f"{head} :- {', '.join(body)}." if body else f"{head}."


def applied(name: str, args: Sequence[str]) -> str:
    return f"{name}({','.join(args)})" if args else name


class Generator:
    """The predicates end in the seed, so that many programs can share one file."""

    def __init__(self, seed: int, longest_body: int = max(BODY_LENGTHS)) -> None:
        self.seed = seed
        self.lengths = [length for length in BODY_LENGTHS if length <= longest_body]
        self.rng = random.Random(seed)
        self.is_crowded = self.chance(0.02)
        self.numbers = 13 if self.is_crowded else self.pick([2, 3, 3, 4, 5])
        self.skew = self.pick([1, 1, 2] if self.is_crowded else [1, 2, 4])
        strata = [0] * self.pick([2, 3]) + [self.pick([1, 1, 2, 2, 3]) for _ in range(self.pick([2, 3, 4]))]
        self.predicates = [self.predicate(number, stratum) for number, stratum in enumerate(strata)]
        self.derived = [predicate for predicate in self.predicates if predicate.stratum > 0]
        self.facts: set[str] = set()

    def chance(self, probability: float) -> bool:
        return self.rng.random() < probability

    def pick(self, items: Sequence[T]) -> T:
        return items[int(self.rng.random() * len(items))]

    def predicate(self, number: int, stratum: int) -> Predicate:
        name = f"{'abcdefg'[number]}_{self.seed}"
        if number == 0:
            return Predicate(name, NUMBER * self.pick([2, 3]), stratum)
        arity = self.pick([1, 2, 2] if self.is_crowded else ARITIES)
        return Predicate(name, "".join(TERM if self.chance(0.2) else NUMBER for _ in range(arity)), stratum)

    def value(self, sort: str) -> str:
        """Skew makes the small numbers commoner, so the best join order depends on the values."""
        if sort == NUMBER or self.chance(0.1):
            return str(int(self.numbers * self.rng.random() ** self.skew))
        if self.chance(0.45):
            return self.pick("ab")
        functor, sorts = self.pick(FUNCTORS)
        return applied(functor, [self.value(sort) for sort in sorts])

    def ground_atom(self, predicate: Predicate) -> str:
        return applied(predicate.name, [self.value(sort) for sort in predicate.columns])

    def operand(self, sort: str, variables: dict[str, list[str]]) -> str:
        if variables[sort] and self.chance(0.88):
            return self.pick(variables[sort])
        return BLANK if sort == NUMBER else self.value(sort)

    def compound(self, variables: dict[str, list[str]]) -> str:
        functor, sorts = self.pick(FUNCTORS)
        return applied(functor, [self.operand(sort, variables) for sort in sorts])

    def pattern(self, predicate: Predicate, variables: dict[str, list[str]]) -> str:
        args = [
            self.compound(variables) if sort == TERM and self.chance(0.4) else self.operand(sort, variables)
            for sort in predicate.columns
        ]
        return applied(predicate.name, args)

    def arithmetic(self, variables: dict[str, list[str]]) -> str:
        return f"{self.operand(NUMBER, variables)} {self.pick('++--*')} {self.operand(NUMBER, variables)}"

    def lower(self, draft: Draft) -> Predicate:
        """A predicate to negate or aggregate. A derived one has to be finished first, goals or no goals."""
        below = [predicate for predicate in self.predicates if predicate.stratum < draft.stratum]
        derived = [predicate for predicate in below if predicate.stratum > 0]
        return self.pick(derived if derived and self.chance(0.6) else below)

    def add_identity(self, draft: Draft) -> None:
        """The one kind of condition that the join decides without the evaluator."""
        sort = TERM if len(draft.bound[TERM]) > 1 and self.chance(0.4) else NUMBER
        left = self.operand(sort, draft.bound)
        others = [variable for variable in draft.bound[sort] if variable != left]
        right = self.operand(sort, {sort: others})
        draft.add(f"{left} {'!=' if self.chance(0.8) else '='} {right}")

    def add_comparison(self, draft: Draft) -> None:
        sort = TERM if draft.bound[TERM] and self.chance(0.5) else NUMBER
        right = self.arithmetic(draft.bound) if self.chance(0.3) else self.operand(sort, draft.bound)
        draft.add(f"{self.operand(sort, draft.bound)} {self.pick(RELATIONS)} {right}")

    def add_computed_key(self, draft: Draft) -> None:
        """An equality from which the join can compute a variable that an atom also binds."""
        if draft.bound[TERM] and self.chance(0.5):
            sides = [self.pick(draft.bound[TERM]), self.compound(draft.bound)]
        else:
            sides = [self.operand(NUMBER, draft.bound), self.arithmetic(draft.bound)]
        self.rng.shuffle(sides)
        draft.add(" = ".join(sides))

    def add_assignment(self, draft: Draft) -> None:
        """The bounds keep recursion through the new value finite."""
        value = self.arithmetic(draft.bound)
        variable = draft.new_variable(NUMBER)
        draft.add(f"{variable} = {value}", f"{variable} <= {self.numbers}", f"{variable} > -2")

    def add_match(self, draft: Draft) -> None:
        whole = self.operand(TERM, draft.bound)
        draft.add(f"{self.pick('fk')}({draft.new_variable(NUMBER)}) = {whole}")

    def add_division(self, draft: Draft) -> None:
        """Some other literal rules the divisor 0 out, before or after the division."""
        dividend = self.operand(NUMBER, draft.bound)
        divisor = self.pick(draft.bound[NUMBER] or ["2"])
        if self.chance(0.5):
            draft.add(f"{divisor} != 0")
        else:
            successor = draft.unused.pop()
            draft.add(f"{successor} = {divisor} + 1", f"{successor} != 1")
        operator = self.pick("/\\")
        draft.add(f"{draft.new_variable(NUMBER)} = {dividend} {operator} {divisor}")

    def add_negation(self, draft: Draft) -> None:
        variables = {sort: [*names, "_"] for sort, names in draft.bound.items()}
        draft.add("not " + self.pattern(self.lower(draft), variables))

    def element(self, draft: Draft, sort: str) -> str:
        """`A` and `B` are local. The tuple has no other variable, so aggregates have few values."""
        source = self.lower(draft)
        if NUMBER not in source.columns:
            source = self.predicates[0]
        inside = {NUMBER: ["B", "B", *draft.bound[NUMBER]], TERM: ["_", "_", *draft.bound[TERM]]}
        args = [self.operand(column, inside) for column in source.columns]
        args[source.columns.index(NUMBER)] = "A"
        local = {NUMBER: ["A", "B"] if "B" in args else ["A"], TERM: []}
        body = [applied(source.name, args)]
        if self.chance(0.4):
            body.append(self.pick(["", "not "]) + self.pattern(self.lower(draft), local))
        if self.chance(0.2):
            body.append(f"A {self.pick(RELATIONS)} {self.operand(NUMBER, draft.bound)}")
        # No fact of a batch has a number near this, so only the chase can intern the term. It is
        # small enough that its square fits clingo's 32 bits.
        offset = 100 + self.seed % 100 * 20
        first = "A" if sort == NUMBER else self.pick(["f(A)", f"f(A + {offset})"])
        return f"{first}{',B' if 'B' in args and self.chance(0.6) else ''} : {', '.join(body)}"

    def add_aggregate(self, draft: Draft) -> None:
        fold = self.pick(["#count", "#sum", "#min", "#max"])
        is_extreme = fold in ("#min", "#max")
        sort = TERM if is_extreme and self.chance(0.5) else NUMBER
        elements = [self.element(draft, sort) for _ in range(self.pick([1, 1, 1, 2]))]
        aggregate = f"{fold} {{ {'; '.join(elements)} }}"
        if self.chance(0.4):
            draft.add(f"{aggregate} {self.pick(RELATIONS)} {self.operand(sort, draft.bound)}")
            return
        other = self.operand(sort, draft.bound)
        result = draft.new_variable(sort)
        # In kbwhy, the extreme of nothing gives a variable no value.
        finite = f", {result} != #inf, {result} != #sup" if is_extreme else ""
        draft.conditions.append((f"{result} = {aggregate}", f"{result} = {aggregate}{finite}"))
        if sort == TERM and self.chance(0.6):
            draft.add(f"{result} != {other}")

    def add_range(self, draft: Draft) -> str:
        end, variable = self.pick([1, 2, 3]), draft.new_variable(NUMBER)
        draft.conditions.append((f"{variable} = #range(0, {end}, 1)", f"{variable} = 0..{end - 1}"))
        return variable

    def head(self, predicate: Predicate, draft: Draft, is_recursive: bool) -> str:
        """A recursive rule builds terms from numbers only, and numbers by remainders: so it ends."""
        args = []
        for sort in predicate.columns:
            if self.chance(0.8):
                args.append(self.operand(sort, draft.bound))
            elif sort == TERM:
                args.append(self.compound({**draft.bound, TERM: []} if is_recursive else draft.bound))
            elif self.chance(0.2):
                # Only in the head does each value of the range make an instance of its own.
                args.append(self.add_range(draft))
            else:
                args.append(f"({self.arithmetic(draft.bound)}) \\ {self.numbers}")
        return applied(predicate.name, args)

    def base_rule(self, predicate: Predicate) -> Rule:
        """A projection of a stated table, so that the predicate has atoms which are not stated."""
        source = self.predicates[0]
        variables = {NUMBER: list(JOINED[NUMBER][: len(source.columns)]), TERM: []}
        return Rule(self.pattern(predicate, variables), [applied(source.name, variables[NUMBER])])

    def rule(self, is_plain: bool) -> Rule:
        """A plain rule computes nothing, so the join alone decides its instances."""
        predicate = self.pick(self.derived)
        draft = Draft(predicate.stratum)
        usable = [other for other in self.predicates if other.stratum <= predicate.stratum]
        sources = [self.pick(usable) for _ in range(self.pick(self.lengths))]
        # With more variables than this, a body would have too many instances.
        most = {2: 6, 3: 5, 4: 4, 5: 4}.get(self.numbers, 2)
        count = min(most, self.pick([2, 3, 4]) + len(sources) // 3)
        pool = {NUMBER: list(JOINED[NUMBER][:count]), TERM: list(JOINED[TERM])}
        atoms = [self.pattern(source, pool) for source in sources]
        text = "".join(atoms)
        draft.bound = {sort: [name for name in names if name in text] for sort, names in pool.items()}
        for _ in range(self.pick([0, 1, 1, 2] if is_plain else [0, 0, 1])):
            self.add_identity(draft)
        if is_plain:
            args = [self.operand(sort, draft.bound) for sort in predicate.columns]
            return Rule(applied(predicate.name, args), atoms, draft.conditions)

        if self.chance(0.15):
            source = self.pick(usable)
            args = [
                self.arithmetic(draft.bound) if sort == NUMBER else self.operand(sort, draft.bound)
                for sort in source.columns[:1]
            ]
            args += [self.operand(sort, draft.bound) for sort in source.columns[1:]]
            atoms.append(applied(source.name, args))
            sources.append(source)
        kinds = [self.add_comparison, self.add_computed_key, self.add_negation, self.add_aggregate] * 2
        kinds += [self.add_assignment, self.add_match, self.add_division]
        for _ in range(self.pick([0, 1, 1, 1, 2, 2])):
            self.pick(kinds)(draft)
        is_recursive = any(source.stratum == predicate.stratum for source in sources)
        head = self.head(predicate, draft, is_recursive)
        self.rng.shuffle(draft.conditions)
        return Rule(head, atoms, draft.conditions)

    def filled(self, rule: Rule) -> Rule:
        """A copy of the rule with a number in each blank."""

        def fill(text: str, numbers: list[str]) -> str:
            for number in numbers:
                text = text.replace(BLANK, number, 1)
            return text

        def numbers(text: str) -> list[str]:
            return [self.value(NUMBER) for _ in range(text.count(BLANK))]

        head, *atoms = (fill(text, numbers(text)) for text in (rule.head, *rule.atoms))
        conditions = []
        for native, other in rule.conditions:
            chosen = numbers(native)
            conditions.append((fill(native, chosen), fill(other, chosen)))
        return Rule(head, atoms, conditions)

    def support(self, rule: Rule) -> None:
        """States the atoms of one instance. By chance alone, a long body would hardly ever hold."""
        values = {ord(name): self.value(sort) for sort, names in JOINED.items() for name in names}
        self.facts.update(atom.translate(values) for atom in rule.atoms if not re.search("[-+*]", atom))

    def goal(self) -> str:
        predicate = self.pick(self.derived)
        args = [
            self.value(sort) if self.chance(0.45) else f"G{column}"
            for column, sort in enumerate(predicate.columns)
        ]
        return applied(predicate.name, args)

    def program(self) -> Program:
        for predicate in self.predicates:
            rows = self.pick([2, 4, 8] if predicate.stratum == 0 else [0, 0, 2])
            self.facts.update(self.ground_atom(predicate) for _ in range(rows))
        if self.is_crowded:
            crowded = self.pick([self.predicates[0], self.pick(self.predicates)])
            self.facts.update(self.ground_atom(crowded) for _ in range(3 * CROWD))
        rules = [self.filled(self.base_rule(it)) for it in self.derived if self.chance(0.5)]
        for _ in range(self.pick([2, 3, 4, 5])):
            is_plain = self.chance(0.45)
            rule = self.rule(is_plain)
            # From eight copies on, the chase runs them as one rule over a table of constants.
            copies = self.pick([2, 7, 8, 9]) if is_plain and self.chance(0.07) else 1
            rules += [self.filled(rule) for _ in range(copies)]
            for _ in range(self.pick([0, 1, 1, 2])):
                self.support(rules[-1])
        goals = [self.goal() for _ in range(self.pick([1, 1, 2]))]
        guesses = [self.ground_atom(self.pick(self.derived)) for _ in range(4)]
        facts = [Rule(fact) for fact in sorted(self.facts)]
        return Program(self.seed, self.predicates, facts + rules, goals, guesses)
