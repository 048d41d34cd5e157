//! Seeded random ontologies, and their meaning by the textbook completion rules for EL.

use std::collections::BTreeSet;

use fastrand::Rng;

/// Classes are numbers: the named ones, and then these.
pub const CLASSES: usize = 7;
const THING: usize = CLASSES;
pub const NOTHING: usize = CLASSES + 1;
/// Three that only a question mentions. After them comes one for each existential restriction.
const FRESH: [usize; 3] = [CLASSES + 2, CLASSES + 3, CLASSES + 4];
pub const PROPERTIES: usize = 2;
const NAMES: usize = CLASSES + 5 + PROPERTIES * CLASSES;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Axiom {
    Sub(usize, usize),
    /// `a and b SubClassOf c`
    And(usize, usize, usize),
    /// `a SubClassOf r some b`
    Has(usize, usize, usize),
    /// `r some a SubClassOf b`
    Having(usize, usize, usize),
    SubProperty(usize, usize),
    Same(usize, usize),
    /// `a EquivalentTo b and r some c`
    Defined(usize, usize, usize, usize),
}

use Axiom::*;

pub fn class(number: usize) -> String {
    match number {
        THING => "<http://www.w3.org/2002/07/owl#Thing>".to_owned(),
        NOTHING => "<http://www.w3.org/2002/07/owl#Nothing>".to_owned(),
        _ => format!("<e:C{number}>"),
    }
}

pub fn random(rng: &mut Rng, count: usize) -> Vec<Axiom> {
    let mut axioms = Vec::new();
    while axioms.len() < count {
        let mut names = Vec::from_iter(0..CLASSES);
        rng.shuffle(&mut names);
        let (a, b, c, r) = (names[0], names[1], names[2], rng.usize(..PROPERTIES));
        let axiom = match rng.u8(..16) {
            0..6 => Sub(a, b),
            6 => And(a.min(b), a.max(b), c),
            7 | 8 => And(a.min(b), a.max(b), NOTHING),
            9 | 10 => Has(a, r, b),
            11 => Having(r, a, b),
            12 => Having(r, THING, b),
            13 => SubProperty(r, 1 - r),
            14 => Same(a.min(b), a.max(b)),
            _ => Defined(a, b, r, c),
        };
        axioms.extend((!axioms.contains(&axiom)).then_some(axiom));
    }
    axioms
}

/// Axiom `i` is on line `i`, counted from 0. With `is_mirrored`, operands are in the other order.
pub fn document(axioms: &[Axiom], is_mirrored: bool) -> String {
    let some = |r, filler| format!("ObjectSomeValuesFrom(<e:r{r}> {})", class(filler));
    let pair = |a: String, b: String| if is_mirrored { b + " " + &a } else { a + " " + &b };
    let line = |axiom: &Axiom| match *axiom {
        Sub(a, b) => format!("SubClassOf({} {})", class(a), class(b)),
        And(a, b, NOTHING) => format!("DisjointClasses({})", pair(class(a), class(b))),
        And(a, b, c) => {
            format!("SubClassOf(ObjectIntersectionOf({}) {})", pair(class(a), class(b)), class(c))
        }
        Has(a, r, b) => format!("SubClassOf({} {})", class(a), some(r, b)),
        Having(r, THING, b) => format!("ObjectPropertyDomain(<e:r{r}> {})", class(b)),
        Having(r, a, b) => format!("SubClassOf({} {})", some(r, a), class(b)),
        SubProperty(r, s) => format!("SubObjectPropertyOf(<e:r{r}> <e:r{s}>)"),
        Same(a, b) => format!("EquivalentClasses({})", pair(class(a), class(b))),
        Defined(a, b, r, c) => {
            let both = format!("ObjectIntersectionOf({})", pair(class(b), some(r, c)));
            format!("EquivalentClasses({})", pair(class(a), both))
        }
    };
    format!("Ontology({})", String::from_iter(axioms.iter().map(|axiom| line(axiom) + "\n")))
}

pub struct Completion {
    /// For each class, a bit for each class above it.
    above: [u32; NAMES],
    links: BTreeSet<(usize, usize, usize)>,
}

impl Completion {
    pub fn of(axioms: &[Axiom]) -> Self {
        let normal = axioms.iter().flat_map(|&axiom| match axiom {
            Same(a, b) => vec![Sub(a, b), Sub(b, a)],
            Defined(a, b, r, c) => {
                let some = CLASSES + 5 + r * CLASSES + c;
                vec![Sub(a, b), Has(a, r, c), Having(r, c, some), And(b, some, a)]
            }
            _ => vec![axiom],
        });
        let (normal, above) =
            (Vec::from_iter(normal), std::array::from_fn(|x| 1 << x | 1 << THING));
        let mut known = Self { above, links: BTreeSet::new() };
        loop {
            let before = Self { above: known.above, links: known.links.clone() };
            let is = |x: usize, class: usize| before.above[x] >> class & 1 == 1;
            for (x, axiom) in (0..CLASSES + 5).flat_map(|x| normal.iter().map(move |it| (x, *it))) {
                match axiom {
                    Sub(a, b) if is(x, a) => known.above[x] |= 1 << b,
                    And(a, b, c) if is(x, a) && is(x, b) => known.above[x] |= 1 << c,
                    Has(a, r, b) if is(x, a) => _ = known.links.insert((x, r, b)),
                    _ => {}
                }
            }
            for &(x, link, y) in &before.links {
                known.above[x] |= before.above[y] & 1 << NOTHING;
                for axiom in &normal {
                    match *axiom {
                        Having(r, a, b) if r == link && is(y, a) => known.above[x] |= 1 << b,
                        SubProperty(r, s) if r == link => _ = known.links.insert((x, s, y)),
                        _ => {}
                    }
                }
            }
            if (known.above, &known.links) == (before.above, &before.links) {
                return known;
            }
        }
    }

    pub fn is_below(&self, a: usize, b: usize) -> bool {
        self.above[a] & (1 << b | 1 << NOTHING) != 0
    }

    /// The pairs that `query --all` lists.
    pub fn listed(&self) -> BTreeSet<(usize, usize)> {
        let pairs = (0..CLASSES).flat_map(|a| (0..CLASSES).chain([NOTHING]).map(move |b| (a, b)));
        let is_telling = |a, b| a != b && (b == NOTHING || !self.is_below(a, NOTHING));
        pairs.filter(|&(a, b)| self.is_below(a, b) && is_telling(a, b)).collect()
    }

    /// The empty classes that an empty class is below or linked to, in any number of steps.
    pub fn dependencies(&self, class: usize) -> BTreeSet<usize> {
        let mut reached = BTreeSet::from([class]);
        for _ in 0..CLASSES {
            let leads = |x: usize, y: usize| {
                self.above[x] >> y & 1 == 1
                    || (0..PROPERTIES).any(|r| self.links.contains(&(x, r, y)))
            };
            let next = (0..CLASSES).filter(|&y| reached.iter().any(|&x| leads(x, y)));
            reached = next.filter(|&y| self.is_below(y, NOTHING)).collect();
        }
        reached
    }
}

pub fn entails(axioms: &[Axiom], axiom: Axiom) -> bool {
    let [x, y, z] = FRESH;
    let with = |more: &[Axiom], a, b| Completion::of(&[axioms, more].concat()).is_below(a, b);
    match axiom {
        Sub(a, b) => with(&[], a, b),
        And(a, b, c) => with(&[Sub(x, a), Sub(x, b)], x, c),
        Has(a, r, b) => with(&[Having(r, b, x)], a, x),
        Having(r, a, b) => with(&[Has(x, r, a)], x, b),
        SubProperty(r, s) => with(&[Has(x, r, y), Having(s, y, z)], x, z),
        Same(a, b) => with(&[], a, b) && with(&[], b, a),
        Defined(a, b, r, c) => {
            with(&[], a, b)
                && entails(axioms, Has(a, r, c))
                && with(&[Sub(x, b), Has(x, r, c)], x, a)
        }
    }
}

/// The axiom that says that nothing has a property.
pub fn emptiness(property: usize) -> Axiom {
    Having(property, THING, NOTHING)
}
