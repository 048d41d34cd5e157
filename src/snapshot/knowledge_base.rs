//! A knowledge base in a snapshot. `docs/snapshots.md` gives the layout.

use std::sync::Arc;

use super::rules::{Scope, read_names, write_atom, write_body, write_names};
use super::wire::{Damaged, Decoded, Decoder, Encoder, require};
use crate::kb::declarations::Declarations;
use crate::kb::{
    Constant, Fact, Gap, GoalSyntax, Kind, KnowledgeBase, Origin, Predicate, Query, Record, Rule,
    StatementId, StatementKind, Table, Template, TermLimits, Value, Wording,
};

/// A kind is stored as its position here, so new ones go at the end.
const KINDS: [Kind; 7] = [
    Kind::Text,
    Kind::Quoted,
    Kind::Number,
    Kind::Iri,
    Kind::Literal,
    Kind::Skolem,
    Kind::Template,
];
const GOAL_SYNTAXES: [GoalSyntax; 3] = [GoalSyntax::Native, GoalSyntax::Souffle, GoalSyntax::Nemo];

fn position<T: PartialEq>(all: &[T], item: T) -> u32 {
    all.iter().position(|other| *other == item).unwrap_or(all.len()) as u32
}

/// Many strings as one, with a word for the length of each and a word that goes with each.
fn write_strings<'a>(out: &mut Encoder, strings: impl Iterator<Item = (&'a str, u32)>) {
    let (mut text, mut words) = (String::new(), Vec::new());
    for (string, word) in strings {
        text.push_str(string);
        words.extend([string.len() as u32, word]);
    }
    out.text(&text);
    out.words(&words);
}

fn read_strings(
    input: &mut Decoder,
    mut each: impl FnMut(&str, u32) -> Decoded<()>,
) -> Decoded<()> {
    let (text, words) = (input.text()?, input.words()?);
    let mut rest = text.as_str();
    for &[length, word] in words.as_chunks().0 {
        let (string, after) = rest.split_at_checked(length as usize).ok_or(Damaged)?;
        each(string, word)?;
        rest = after;
    }
    Ok(())
}

fn constant(text: &str, kind: u32) -> Decoded<Constant<'_>> {
    Ok(Constant::new(*KINDS.get(kind as usize).ok_or(Damaged)?, text))
}

pub(super) fn write_table(out: &mut Encoder, table: &Table) {
    out.word(table.len());
    out.words(bytemuck::cast_slice(table.values()));
}

impl KnowledgeBase {
    pub(super) fn read_table(&self, input: &mut Decoder, predicate: Predicate) -> Decoded<Table> {
        let (rows, arity) = (input.word()?, self.predicates.arity(predicate));
        let values: Vec<Value> = input.words()?.into_iter().map(Value).collect();
        let is_whole =
            values.len() as u64 == u64::from(rows) * arity as u64 && (arity > 0 || rows <= 1);
        require(is_whole && values.iter().all(|value| self.values.has(*value)))?;
        Ok(Table::from_rows(arity, rows, values))
    }

    pub(super) fn encode(&self, out: &mut Encoder) {
        let symbols = self.values.symbols();
        let kind = |id| position(&KINDS, symbols.get(id).kind);
        write_strings(out, (0..symbols.len()).map(|id| (symbols.text(id), kind(id))));
        let compounds = self.values.compounds().flat_map(|parts| {
            [parts.len() as u32].into_iter().chain(parts.iter().map(|part| part.0))
        });
        out.words(&compounds.collect::<Vec<_>>());
        out.list(0..self.tables.len() as u32, |out, number| {
            let (predicate, table) = (Predicate(number), &self.tables[number as usize]);
            out.text(self.predicates.name_text(predicate));
            out.word(position(&KINDS, self.predicates.name(predicate).kind));
            out.word(table.arity() as u32);
            out.word(self.predicates.is_auxiliary(predicate));
            write_table(out, table);
        });
        out.list(self.prefixes.iter().collect::<Vec<_>>(), |out, (name, iri)| {
            [name, iri].into_iter().for_each(|text| out.text(text))
        });
        let entries: Vec<_> = self.vocabulary.entries().collect();
        out.words(&entries.iter().map(|(iri, ..)| iri.0).collect::<Vec<_>>());
        let labels = entries.iter().map(|(_, kinds, label)| {
            (label.unwrap_or(""), u32::from(*kinds) << 1 | u32::from(label.is_some()))
        });
        write_strings(out, labels);
        self.encode_statements(out);
        self.encode_rules(out);
        let goal_syntax = position(&GOAL_SYNTAXES, self.goal_syntax);
        out.record([self.limits.depth, self.limits.skolem_depth, goal_syntax]);
        out.long(self.limits.computed);
        self.declarations.encode(out);
        out.list(&self.missing_imports, |out, iri| out.text(iri));
    }

    fn encode_statements(&self, out: &mut Encoder) {
        out.list(&self.files, |out, file| out.text(file));
        write_strings(out, (0..self.texts.len() as u32).map(|id| (self.texts.get(id), 0)));
        let facts =
            self.facts.iter().flat_map(|fact| [fact.statement.0, fact.predicate.0, fact.row]);
        out.words(&facts.collect::<Vec<_>>());
        let records = self.statements.iter().flat_map(|Record { origin, kind, wording }| {
            let (form, content) = match *wording {
                Wording::Fact(fact) => (0, fact),
                Wording::Text(text) => (1, text),
                Wording::Labelled(text) => (2, text),
                Wording::Axiom(term) => (3, term.0),
            };
            let is_rule = *kind == StatementKind::Rule;
            let flags = form << 2 | u32::from(is_rule) << 1 | u32::from(origin.background);
            [origin.file, origin.line, flags, content]
        });
        out.words(&records.collect::<Vec<_>>());
        out.list(&self.gaps, |out, gap| {
            out.word(gap.statement.0);
            out.text(&gap.construct);
            out.word(gap.is_partly_used);
        });
    }

    fn encode_rules(&self, out: &mut Encoder) {
        out.list(&self.rules, |out, rule| {
            out.word(rule.statement.0);
            write_names(out, &rule.variables);
            write_atom(out, &rule.head);
            write_body(out, &rule.body);
        });
        out.list(&self.queries, |out, query| {
            out.text(&query.text);
            out.word(query.variables);
            out.word(query.certain);
            out.list(&query.pattern, write_atom);
        });
        out.list(&self.templates, |out, template| {
            out.record([template.origin.file, template.origin.line, template.negated.into()]);
            write_names(out, &template.variables);
            write_atom(out, &template.atom);
            out.text(&template.text);
        });
        out.list(&self.shown, |out, (predicate, negated)| {
            out.record([predicate.0, u32::from(*negated)])
        });
    }

    pub(super) fn decode(input: &mut Decoder, version: u32) -> Decoded<Self> {
        let mut kb = Self::default();
        kb.decode_terms(input)?;
        kb.decode_statements(input)?;
        kb.decode_rules(input)?;
        let (depth, skolem_depth) = (input.word()?, input.word()?);
        kb.goal_syntax = GOAL_SYNTAXES[input.word_below(GOAL_SYNTAXES.len())? as usize];
        kb.limits = TermLimits { depth, skolem_depth, computed: input.long()? };
        if version >= 2 {
            kb.declarations = Declarations::decode(input)?;
            kb.missing_imports = input.list(Decoder::text)?;
        }
        Ok(kb)
    }

    fn decode_terms(&mut self, input: &mut Decoder) -> Decoded<()> {
        read_strings(input, |text, kind| {
            let next = self.values.symbols().len();
            require(self.values.intern(&constant(text, kind)?) == Value(next))
        })?;
        let words: Vec<Value> = input.words()?.into_iter().map(Value).collect();
        let mut rest = words.as_slice();
        while let Some((length, after)) = rest.split_first() {
            let (parts, after) = after.split_at_checked(length.0 as usize).ok_or(Damaged)?;
            let has_functor = parts.first().is_some_and(|functor| {
                self.values.has(*functor) && self.values.parts(*functor).is_empty()
            });
            require(has_functor && parts.iter().all(|part| self.values.has(*part)))?;
            self.values.intern_compound(parts);
            rest = after;
        }
        input.list(|input| {
            let (name, kind, arity, next) =
                (input.text()?, input.word()?, input.word_below(1 << 24)?, self.tables.len());
            let predicate = self.predicate(&constant(&name, kind)?, arity as usize);
            require(predicate.index() == next)?;
            if input.flag()? {
                self.mark_auxiliary(predicate);
            }
            self.tables[next] = Arc::new(self.read_table(input, predicate)?);
            Ok(())
        })?;
        input.list(|input| {
            self.prefixes.set(&input.text()?, &input.text()?);
            Ok(())
        })?;
        let mut iris = input.words()?.into_iter();
        read_strings(input, |label, word| {
            let iri =
                iris.next().filter(|&iri| iri < self.values.symbols().len()).ok_or(Damaged)?;
            let label = (word & 1 == 1).then_some(label);
            self.vocabulary.restore(Value(iri), (word >> 1) as u8, label);
            Ok(())
        })
    }

    fn decode_statements(&mut self, input: &mut Decoder) -> Decoded<()> {
        self.files = input.list(Decoder::text)?;
        read_strings(input, |text, _| {
            self.texts.push(text);
            Ok(())
        })?;
        let fact = |&[statement, predicate, row]: &[u32; 3]| Fact {
            statement: StatementId(statement),
            predicate: Predicate(predicate),
            row,
        };
        self.facts.extend(input.words()?.as_chunks().0.iter().map(fact));
        for &[file, line, flags, content] in input.words()?.as_chunks().0 {
            let wording = match flags >> 2 {
                0 if (content as usize) < self.facts.len() => Wording::Fact(content),
                1 if (content as usize) < self.texts.len() => Wording::Text(content),
                2 if (content as usize) < self.texts.len().saturating_sub(1) => {
                    Wording::Labelled(content)
                }
                3 if self.values.has(Value(content)) => Wording::Axiom(Value(content)),
                _ => return Err(Damaged),
            };
            require((file as usize) < self.files.len())?;
            let kind = if flags & 2 == 0 { StatementKind::Fact } else { StatementKind::Rule };
            let origin = Origin { file, line, background: flags & 1 == 1 };
            self.statements.push(Record { origin, kind, wording });
        }
        let has_row = |fact: &Fact| {
            self.tables.get(fact.predicate.index()).is_some_and(|table| fact.row < table.len())
        };
        let has_statement = |fact: &Fact| (fact.statement.0 as usize) < self.statements.len();
        require(self.facts.iter().all(|fact| has_row(fact) && has_statement(fact)))?;
        let gaps = input.list(|input| {
            let statement = self.decode_statement(input)?;
            Ok(Gap { statement, construct: input.text()?.into(), is_partly_used: input.flag()? })
        })?;
        self.gaps = gaps.into();
        Ok(())
    }

    fn decode_statement(&self, input: &mut Decoder) -> Decoded<StatementId> {
        input.word_below(self.statements.len()).map(StatementId)
    }

    fn decode_rules(&mut self, input: &mut Decoder) -> Decoded<()> {
        let rules = input.list(|input| {
            let (statement, variables) = (self.decode_statement(input)?, read_names(input)?);
            let scope = Scope::new(self, variables.len());
            Ok(Rule { statement, head: scope.atom(input)?, body: scope.body(input)?, variables })
        })?;
        require(rules.is_sorted_by_key(|rule| rule.statement))?;
        self.rules = rules.into();
        self.queries = input.list(|input| {
            let (text, variables, certain) =
                (input.text()?, input.word_below(1 << 24)?, input.flag()?);
            let pattern =
                input.list(|input| Scope::new(self, variables as usize).atom(input))?.pop();
            Ok(Query { text, pattern, variables, certain })
        })?;
        let templates = input.list(|input| {
            let file = input.word_below(self.files.len())?;
            let origin = Origin { file, line: input.word()?, background: false };
            let (negated, variables) = (input.flag()?, read_names(input)?);
            let atom = Scope::new(self, variables.len()).atom(input)?;
            Ok(Template { origin, negated, atom, text: input.text()?, variables })
        })?;
        self.templates = templates.into();
        self.shown = input
            .list(|input| Ok((Predicate(input.word_below(self.tables.len())?), input.flag()?)))?;
        Ok(())
    }
}
