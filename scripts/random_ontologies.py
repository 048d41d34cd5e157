"""Seeded random small ontologies in OWL 2 EL."""

import random
from dataclasses import dataclass

THING = "<http://www.w3.org/2002/07/owl#Thing>"
CLASSES, SIBLINGS, PROPERTIES, INDIVIDUALS = 7, 8, 4, 3

# How often each kind of axiom comes in each of three styles, which the seeds take in turn.
# - General: every constructor, nested.
# - Nominal: classes lead to individuals, ranges say more of those, and disjointness makes that
#   clash. With few assertions, most clashes empty a class and leave the ontology consistent.
# - Populated: the same with more assertions and fewer clashes, like the W3C's wine ontology. What
#   a class would imply for an individual often follows from the assertions too, sooner or later.
WEIGHTS = {
    "inclusion": (45, 12, 2),
    "superclass": (0, 26, 6),
    "named superclass": (0, 0, 14),
    "has value": (0, 14, 16),
    "equivalence": (10, 5, 4),
    "disjoint expressions": (2, 2, 0),
    "disjoint classes": (1, 11, 1),
    "subproperty": (7, 4, 2),
    "chain": (8, 3, 2),
    "range": (8, 14, 16),
    "domain": (4, 3, 12),
    "type": (6, 4, 4),
    "link": (6, 1, 12),
    "other assertion": (4, 2, 0),
}
POPULATED = 2
EXPRESSIONS = ["class", "one", "self", "value", "some", "and"]


@dataclass
class Ontology:
    seed: int
    axioms: list[str]
    # Axioms to ask about, which may or may not be entailed.
    guesses: list[str]
    # Some of its subsets break the profile's rule on ranges and chains.
    has_chain_range: bool


def entity(letter: str, number: int) -> str:
    return f"<http://example.org/{letter}{number}>"


class Generator:
    """Properties 0 and 1 are simple. Inclusions only lead upwards, which keeps chains regular."""

    def __init__(self, seed: int) -> None:
        self.seed = seed
        self.rng = random.Random(seed)
        self.style = seed % 3
        self.axioms: list[str] = []
        self.ranges: list[tuple[int, str]] = []
        self.last_links: list[int] = []

    def name(self, letter: str, count: int) -> str:
        return entity(letter, self.rng.randrange(count))

    def names(self, letter: str, count: int, how_many: int) -> str:
        return " ".join(entity(letter, number) for number in self.rng.sample(range(count), how_many))

    def has_value(self) -> str:
        return f"ObjectHasValue({self.name('r', PROPERTIES)} {self.name('i', INDIVIDUALS)})"

    def expression(self, depth: int) -> str:
        (kind,) = self.rng.choices(EXPRESSIONS, [9, 1, 0.6, 1.2, 4 * depth, 2 * depth])
        if kind == "one":
            return f"ObjectOneOf({self.name('i', INDIVIDUALS)})"
        if kind == "self":
            return f"ObjectHasSelf({self.name('r', 2)})"
        if kind == "value":
            return self.has_value()
        if kind == "some":
            return f"ObjectSomeValuesFrom({self.name('r', PROPERTIES)} {self.expression(depth - 1)})"
        if kind == "and":
            return f"ObjectIntersectionOf({self.pair(depth - 1)})"
        return self.name("C", CLASSES)

    def pair(self, depth: int) -> str:
        while True:
            first, second = self.expression(depth), self.expression(self.rng.randint(0, depth))
            if first != second:
                return f"{first} {second}" if self.rng.random() < 0.5 else f"{second} {first}"

    def other_than(self, named: str, depth: int) -> str:
        while (expression := self.expression(depth)) == named:
            pass
        return expression

    def add_disjoint(self, classes: str, siblings: int) -> None:
        """The siblings occur in no other kind of axiom, so they add no clash.

        They make the table of disjointness large and skewed, which changes the order of joins.
        """
        self.axioms.append(f"DisjointClasses({classes} {self.names('D', SIBLINGS, siblings)})")

    def add(self, kind: str) -> None:
        rng, add = self.rng, self.axioms.append
        low, high = sorted(rng.sample(range(PROPERTIES), 2))
        named, two = self.name("C", CLASSES), self.names("i", INDIVIDUALS, 2)
        if kind == "inclusion":
            add(f"SubClassOf({self.pair(2)})")
        elif kind == "superclass":
            add(f"SubClassOf({named} {self.other_than(named, 1)})")
        elif kind == "named superclass":
            add(f"SubClassOf({self.names('C', CLASSES, 2)})")
        elif kind == "has value":
            add(f"SubClassOf({named} {self.has_value()})")
        elif kind == "equivalence":
            add(f"EquivalentClasses({named} {self.other_than(named, 2)})")
        elif kind == "disjoint expressions":
            add(f"DisjointClasses({self.pair(1)})")
        elif kind == "disjoint classes":
            self.add_disjoint(self.names("C", CLASSES, rng.choice([2, 2, 3])), rng.choice([0, SIBLINGS]))
        elif kind == "subproperty":
            add(f"SubObjectPropertyOf({entity('r', low)} {entity('r', high)})")
        elif kind == "chain" and high >= 2:
            links = rng.choice([[low, high], [high, low], [high, high], [low, 0, 1]])
            chain = " ".join(entity("r", link) for link in links)
            add(f"SubObjectPropertyOf(ObjectPropertyChain({chain}) {entity('r', high)})")
            self.last_links.append(links[-1])
        elif kind == "range":
            self.ranges.append((rng.choice([0, 0, 1, 1, 2, 3]), self.expression(rng.randint(0, 1))))
        elif kind == "domain":
            add(f"ObjectPropertyDomain({entity('r', low)} {self.expression(1)})")
        elif kind == "type":
            add(f"ClassAssertion({self.expression(1)} {self.name('i', INDIVIDUALS)})")
        elif kind == "link":
            add(f"ObjectPropertyAssertion({self.name('r', PROPERTIES)} {two})")
        elif kind == "other assertion":
            negative = f"NegativeObjectPropertyAssertion({entity('r', low)} {two})"
            add(rng.choice([f"SameIndividual({two})", f"DifferentIndividuals({two})", negative]))

    def ontology(self) -> Ontology:
        weights = [by_style[self.style] for by_style in WEIGHTS.values()]
        for kind in self.rng.choices(list(WEIGHTS), weights, k=self.rng.randint(8, 22)):
            self.add(kind)
        if self.style == POPULATED:
            for number in range(CLASSES):
                self.add_disjoint(entity("C", number), SIBLINGS)
        has_chain_range = False
        for number, filler in self.ranges:
            # The profile demands that the last link of a chain has the ranges of what it implies.
            heirs = self.last_links if number >= 2 else []
            has_chain_range |= bool(heirs)
            for heir in sorted({number, *heirs}):
                self.axioms.append(f"ObjectPropertyRange({entity('r', heir)} {filler})")
        if self.rng.random() < 0.05:
            self.axioms.append(f"ReflexiveObjectProperty({self.name('r', 2)})")
        if self.rng.random() < 0.05:
            self.axioms.append(f"SubClassOf({THING} {self.expression(1)})")
        guesses = [
            f"SubClassOf({self.names('C', CLASSES, 2)})",
            f"SubClassOf({self.pair(1)})",
            f"ClassAssertion({self.expression(1)} {self.name('i', INDIVIDUALS)})",
        ]
        # A name that no axiom happens to use can still be asked about.
        kinds = [("Class", "C", CLASSES), ("ObjectProperty", "r", PROPERTIES)]
        declarations = [
            f"Declaration({kind}({entity(letter, number)}))"
            for kind, letter, count in [*kinds, ("NamedIndividual", "i", INDIVIDUALS)]
            for number in range(count)
        ]
        return Ontology(self.seed, declarations + self.axioms, guesses, has_chain_range)
