//! The grammar of rules, directives and annotations.

use super::lexer::{ANNOTATIONS, Class};
use super::syntax::{Aggregate, Element, Head, Item, Literal, Part, Term};
use super::terms::{Parser, unsupported};
use crate::kb::clingo::Operator;
use crate::kb::program::{Note, Sign};
use crate::kb::{AggregateFunction, Constant, Kind, Relation};
use crate::read::shared::{Read, fault};

const AGGREGATES: [&str; 6] = ["{", "#count", "#sum", "#sum+", "#min", "#max"];
const FULL_STOP: &str = "a statement ends with a full stop";

/// The relation with its sides exchanged.
fn mirrored(relation: Relation) -> Relation {
    match relation {
        Relation::Less => Relation::Greater,
        Relation::Greater => Relation::Less,
        Relation::LessOrEqual => Relation::GreaterOrEqual,
        Relation::GreaterOrEqual => Relation::LessOrEqual,
        Relation::Equal | Relation::Differ => relation,
    }
}

impl<'a> Parser<'a> {
    /// The next statement with its text, unless the file ends.
    pub fn item(&mut self) -> Read<'a, Option<(Item<'a>, &'a str)>> {
        let (mark, word) = (self.mark(), self.token.text);
        let item = match word {
            _ if self.token.class == Class::End => return Ok(None),
            _ if self.sees(&ANNOTATIONS) => {
                let item = self.annotation()?;
                // To clingo the whole line is a comment, so no statement can start in it.
                self.end_line();
                item
            }
            "#script" => return unsupported(word, "scripts"),
            "#theory" => return unsupported(word, "theory atoms"),
            "#external" | "#heuristic" | "#project" | "#edge" => {
                return unsupported(word, &format!("`{word}` directives"));
            }
            "#const" | "#show" | "#include" | "#program" | "#defined" | "#minimize"
            | "#minimise" | "#maximize" | "#maximise" => {
                self.take();
                let mut item = self.directive(word)?;
                self.expect(".", FULL_STOP)?;
                if let Item::Constant { overrides, .. } = &mut item
                    && self.eats("[")
                {
                    *overrides = self.token.text == "override";
                    if !*overrides && self.token.text != "default" {
                        return self
                            .expected("`default` or `override`", "or leave out the brackets");
                    }
                    self.take();
                    self.expect("]", "one word stands in these brackets")?;
                }
                item
            }
            ":~" => {
                self.take();
                let body = self.body()?;
                self.expect(".", FULL_STOP)?;
                self.expect("[", "a weak constraint ends with `[weight@priority, terms]`")?;
                let terms = self.cost(false)?;
                self.expect("]", "the terms of a cost have commas between them")?;
                Item::Rule(Head::Note(Note::Cost, terms), body)
            }
            _ => {
                let head = self.head()?;
                let body = if self.eats(":-") { self.body()? } else { Vec::new() };
                self.expect(".", FULL_STOP)?;
                Item::Rule(head, body)
            }
        };
        Ok(Some((item, self.since(mark))))
    }

    fn directive(&mut self, word: &'a str) -> Read<'a, Item<'a>> {
        let mark = self.mark();
        Ok(match word {
            "#const" if self.token.class == Class::Name => {
                let name = self.take();
                self.expect("=", "a constant is defined as in `#const n = 3.`")?;
                Item::Constant { name, term: self.term()?, overrides: false }
            }
            "#const" => return self.expected("a name", "as in `#const n = 3.`"),
            "#include" if self.token.class == Class::String => {
                self.take();
                Item::Nothing
            }
            "#include" => {
                let hint = "clingo's own libraries are scripts, which are not supported";
                return self.expected("a file's name in quotes", hint);
            }
            "#program" => match (self.take(), self.sees(&["."])) {
                ("base", true) => Item::Nothing,
                _ => return unsupported(self.since(mark), "program parts other than `base`"),
            },
            "#defined" => signature(&self.term()?).map_or(Item::Nothing, Item::Defined),
            "#show" if self.sees(&["."]) => Item::Show(None),
            "#show" => {
                let term = self.term()?;
                match signature(&term).filter(|_| self.sees(&["."])) {
                    Some(signature) => Item::Show(Some(signature)),
                    None => {
                        let body = if self.eats(":") { self.body()? } else { Vec::new() };
                        Item::Rule(Head::Note(Note::Show, vec![term]), body)
                    }
                }
            }
            _ => Item::Costs(self.braced(|parser| {
                let terms = parser.cost(word.starts_with("#max"))?;
                Ok(Element { terms, ..Element::default() })
            })?),
        })
    }

    fn cost(&mut self, is_gain: bool) -> Read<'a, Vec<Term<'a>>> {
        let weight = self.term()?;
        let weight = if is_gain { Term::Operation(Operator::Negate, vec![weight]) } else { weight };
        let zero = Term::Constant(Constant::new(Kind::Number, "0"));
        let mut terms = vec![weight, if self.eats("@") { self.term()? } else { zero }];
        while self.eats(",") {
            terms.push(self.term()?);
        }
        Ok(terms)
    }

    /// In the older dialect the atom stands outside the braces, and a colon before the body.
    fn annotation(&mut self) -> Read<'a, Item<'a>> {
        let (mark, word) = (self.mark(), self.take());
        let mut terms = Vec::new();
        if word != "%!mute_body" && self.eats("{") {
            terms = self.list(&[","], Self::term)?;
            self.expect("}", "the terms of an annotation have commas between them")?;
        }
        let has_text = |terms: &[Term]| matches!(terms.first(), Some(Term::Constant(it)) if matches!(it.kind, Kind::Text | Kind::Quoted));
        let no_text = |source| {
            let hint = r#"as in %!trace_rule {"% is wet",X} or %!trace {wet(X),"% is wet",X}."#;
            Err(fault(source, "this annotation has no text", hint))
        };
        let note = match word {
            "%!trace" => Note::Trace,
            "%!show_trace" => Note::ShowTrace,
            "%!mute" => Note::Mute,
            "%!trace_rule" if !has_text(&terms) => return no_text(self.since(mark)),
            _ => {
                self.eats(".");
                return Ok(if terms.is_empty() { Item::MuteBody } else { Item::TraceRule(terms) });
            }
        };
        let atom =
            if terms.is_empty() || has_text(&terms) { self.term()? } else { terms.remove(0) };
        if !atom.is_atom() || (note != Note::Trace && !terms.is_empty()) {
            let hint = "it is about one atom, as in %!show_trace {wet(X)}.";
            return Err(fault(self.since(mark), "this annotation names no single atom", hint));
        }
        if note == Note::Trace && !has_text(&terms) {
            return no_text(self.since(mark));
        }
        let mut body = vec![Part::Literal(Literal::Atom(Sign::Plain, atom))];
        if self.eats(":-") || self.eats(":") {
            body.extend(self.body()?);
        }
        self.expect(".", FULL_STOP)?;
        Ok(Item::Rule(Head::Note(note, terms), body))
    }

    fn head(&mut self) -> Read<'a, Head<'a>> {
        if self.sees(&[":-"]) {
            return Ok(Head::Disjunction(Vec::new()));
        }
        let mark = self.mark();
        let mut parts = self.list(&[";", "|", ","], |parser| parser.part(true))?;
        if !parts.iter().any(|part| matches!(part, Part::Aggregate(_))) {
            return Ok(Head::Disjunction(parts));
        }
        if let (Some(Part::Aggregate(choice)), true) = (parts.pop(), parts.is_empty())
            && choice.sign == Sign::Plain
        {
            return Ok(Head::Choice(choice));
        }
        Err(fault(self.since(mark), "a choice must be the whole head", "give it a rule of its own"))
    }

    fn body(&mut self) -> Read<'a, Vec<Part<'a>>> {
        if self.sees(&["."]) {
            return Ok(Vec::new());
        }
        self.list(&[",", ";"], |parser| parser.part(false))
    }

    fn part(&mut self, is_head: bool) -> Read<'a, Part<'a>> {
        let mark = self.mark();
        match self.literal_or_aggregate(Some(is_head))? {
            Part::Literal(literal) if self.sees(&[":"]) => {
                let (literal, condition) = (Some(literal), self.condition()?);
                let source = self.since(mark);
                Ok(Part::Conditional(Element { terms: Vec::new(), literal, condition, source }))
            }
            part => Ok(part),
        }
    }

    fn condition(&mut self) -> Read<'a, Vec<Literal<'a>>> {
        let has_literals = self.eats(":") && !self.sees(&[";", "}", ".", ":-"]);
        if has_literals { self.list(&[","], Self::literal) } else { Ok(Vec::new()) }
    }

    fn literal(&mut self) -> Read<'a, Literal<'a>> {
        match self.literal_or_aggregate(None)? {
            Part::Literal(literal) => Ok(literal),
            _ => self.expected("a literal", "aggregates do not nest"),
        }
    }

    fn relation(&mut self) -> Option<Relation> {
        let relation = match self.token.text {
            "==" => Relation::Equal,
            "<>" => Relation::Differ,
            text => Relation::ALL.into_iter().find(|relation| relation.symbol() == text)?,
        };
        self.take();
        Some(relation)
    }

    /// `is_head` is absent where no aggregate may stand.
    fn literal_or_aggregate(&mut self, is_head: Option<bool>) -> Read<'a, Part<'a>> {
        let mark = self.mark();
        let nots = usize::from(self.eats("not")) + usize::from(self.eats("not"));
        let sign = [Sign::Plain, Sign::Not, Sign::NotNot][nots];
        let aggregate = |parser: &mut Self, guard| match is_head {
            Some(is_head) => parser.aggregate((mark, sign), guard, is_head).map(Part::Aggregate),
            None => parser.expected("a literal", "aggregates do not nest"),
        };
        if self.sees(&AGGREGATES) {
            return aggregate(self, None);
        }
        if self.sees(&["#true", "#false"]) {
            return Ok(Part::Literal(Literal::Truth(sign.holds(self.take() == "#true"))));
        }
        let (first, mut relation) = (self.term()?, self.relation());
        if self.sees(&AGGREGATES) {
            let relation = relation.map_or(Relation::GreaterOrEqual, mirrored);
            return aggregate(self, Some((relation, first)));
        }
        let mut rest = Vec::new();
        while let Some(known) = relation {
            rest.push((known, self.term()?));
            relation = self.relation();
        }
        Ok(Part::Literal(match (rest.is_empty(), sign) {
            (true, _) if first.is_atom() => Literal::Atom(sign, first),
            (true, _) => {
                let hint = "a predicate starts with a lower-case letter";
                return Err(fault(self.since(mark), "expected an atom or a comparison", hint));
            }
            (false, Sign::Not) => Literal::Chain(first, rest).negated(self.since(mark))?,
            (false, _) => Literal::Chain(first, rest),
        }))
    }

    /// Elements in braces. `start` reads what comes before the condition of each.
    fn braced(
        &mut self,
        mut start: impl FnMut(&mut Self) -> Read<'a, Element<'a>>,
    ) -> Read<'a, Vec<Element<'a>>> {
        self.expect("{", "the elements stand in braces")?;
        if self.eats("}") {
            return Ok(Vec::new());
        }
        let elements = self.list(&[";"], |parser| {
            let (mark, element) = (parser.mark(), start(parser)?);
            Ok(Element { condition: parser.condition()?, source: parser.since(mark), ..element })
        })?;
        self.expect("}", "elements have semicolons between them")?;
        Ok(elements)
    }

    fn aggregate(
        &mut self,
        (mark, sign): (usize, Sign),
        guard: Option<(Relation, Term<'a>)>,
        is_head: bool,
    ) -> Read<'a, Aggregate<'a>> {
        let word = if self.sees(&["{"]) { "" } else { self.take() };
        let fold = AggregateFunction::ALL.into_iter().find(|fold| word.starts_with(fold.symbol()));
        let elements = self.braced(|parser| {
            let mut element = Element::default();
            if fold.is_some() && !parser.sees(&[":"]) {
                element.terms = parser.list(&[","], Self::term)?;
            }
            if fold.is_some() && is_head {
                parser.expect(":", "an element in a head is `terms : atom : condition`")?;
            }
            if fold.is_none() || is_head {
                element.literal = Some(parser.literal()?);
            }
            Ok(element)
        })?;
        let mut guards = Vec::from_iter(guard);
        let starts_term = self.sees(&["(", "-", "~", "|", "#inf", "#sup"])
            || !matches!(self.token.class, Class::Symbol | Class::End);
        if let Some(relation) = self.relation().or(starts_term.then_some(Relation::LessOrEqual)) {
            guards.push((relation, self.term()?));
        }
        let (skips_negative, source) = (word == "#sum+", self.since(mark));
        Ok(Aggregate { sign, fold, skips_negative, elements, guards, source })
    }
}

/// The name and the arity in a term such as `-p/2`.
fn signature(term: &Term) -> Option<(String, usize)> {
    let Term::Operation(Operator::Divide, sides) = term else { return None };
    let [name, Term::Constant(Constant { kind: Kind::Number, text })] = &sides[..] else {
        return None;
    };
    let (sign, name) = match name {
        Term::Operation(Operator::Negate, inner) => ("-", inner.first()?),
        name => ("", name),
    };
    let Term::Symbol(name, args) = name else { return None };
    args.is_empty().then_some((format!("{sign}{name}"), text.parse().ok()?))
}
