//! Literals as sentences, by templates. It knows terms only as trees of text.

use std::borrow::Cow;

use rustc_hash::FxHashMap;
use smallvec::SmallVec;

const NO_EVIDENCE: &str = "there is no evidence that ";

/// A term. An atom is a `Compound`, with or without arguments; `-p` is the classical negation of `p`.
#[derive(Clone, Debug, PartialEq, Eq)]
pub(crate) enum Form<'a> {
    /// As a sentence shows it, without quotes.
    Constant(Cow<'a, str>),
    /// Its name, and in words what is known of it, as in `not equal to monday`.
    Variable(Cow<'a, str>, Option<&'a str>),
    Compound(Cow<'a, str>, Vec<Form<'a>>),
}

impl Form<'_> {
    /// A template's atom: it borrows nothing, and nothing is known of its variables.
    pub fn into_pattern(self) -> Form<'static> {
        let owned = |text: Cow<str>| Cow::Owned(text.into_owned());
        match self {
            Self::Constant(text) => Form::Constant(owned(text)),
            Self::Variable(name, _) => Form::Variable(owned(name), None),
            Self::Compound(name, args) => {
                Form::Compound(owned(name), args.into_iter().map(Self::into_pattern).collect())
            }
        }
    }
}

/// How to word the literals that match. In the text, `@(X)` and `@(X:noun)` stand for a variable.
#[derive(Clone, Debug)]
pub(crate) struct Template {
    pub negated: bool,
    pub atom: Form<'static>,
    pub text: String,
}

/// The part of a term under each occurrence of a variable in a template's atom.
type Matched<'a> = SmallVec<[(&'a str, &'a Form<'a>); 6]>;

/// A template with its text cut at the marks.
#[derive(Debug)]
struct Phrase {
    negated: bool,
    atom: Form<'static>,
    opening: String,
    marks: Vec<Mark>,
}

#[derive(Debug)]
struct Mark {
    /// A position in `Matched`.
    variable: usize,
    noun: Option<String>,
    /// The words up to the next mark.
    after: String,
}

impl Phrase {
    /// A mark that names no variable of the template stays as it is.
    fn new(Template { negated, atom, text }: Template) -> Self {
        let (mut opening, mut marks) = (String::new(), Vec::<Mark>::new());
        let mut variables = Matched::new();
        matches(&atom, &atom, &mut variables);
        let mut rest = text.as_str();
        while let Some(next) = rest.chars().next() {
            let mark = rest.strip_prefix("@(").and_then(|inside| {
                let (inside, after) = inside.split_once(')')?;
                let (name, noun) = inside.split_once(':').unzip();
                let name = name.unwrap_or(inside);
                let variable = variables.iter().position(|(known, _)| *known == name.trim())?;
                let noun = noun.map(|noun| noun.trim().to_owned());
                Some((Mark { variable, noun, after: String::new() }, after))
            });
            if let Some((mark, after)) = mark {
                marks.push(mark);
                rest = after;
            } else {
                marks.last_mut().map_or(&mut opening, |mark| &mut mark.after).push(next);
                rest = &rest[next.len_utf8()..];
            }
        }
        drop(variables);
        Self { negated, atom, opening, marks }
    }
}

/// Templates by predicate. The first that matches wins.
#[derive(Debug, Default)]
pub(crate) struct Lexicon(FxHashMap<String, Vec<Phrase>>);

impl Lexicon {
    pub fn new(templates: impl IntoIterator<Item = Template>) -> Self {
        let mut lexicon = Self::default();
        for template in templates {
            if let Form::Compound(name, _) = &template.atom {
                lexicon.0.entry(name.to_string()).or_default().push(Phrase::new(template));
            }
        }
        lexicon
    }

    pub fn has_template(&self, name: &str) -> bool {
        self.0.get(name).is_some_and(|phrases| phrases.iter().any(|phrase| !phrase.negated))
    }

    /// The sentence for an atom, or for `not` that atom.
    pub fn sentence(&self, atom: &Form, negated: bool) -> String {
        let mut sentence = String::new();
        self.push_sentence(&mut sentence, atom, negated);
        sentence
    }

    pub fn push_sentence(&self, out: &mut String, atom: &Form, negated: bool) {
        let Form::Compound(name, args) = atom else {
            out.push_str(if negated { NO_EVIDENCE } else { "" });
            return self.push_term(out, atom, None);
        };
        if self.push_by_template(out, name, args, negated) {
            return;
        }
        if negated {
            out.push_str(NO_EVIDENCE);
            return self.push_sentence(out, atom, false);
        }
        let positive = name.strip_prefix('-').filter(|rest| !rest.starts_with('-'));
        if let Some(positive) = positive {
            out.push_str("it is not the case that ");
            if self.push_by_template(out, positive, args, false) {
                return;
            }
        }
        out.extend([positive.unwrap_or(name), " holds"]);
        for (at, arg) in args.iter().enumerate() {
            out.push_str(if at == 0 { " for " } else { link(at, args.len()) });
            self.push_term(out, arg, None);
        }
    }

    /// Says whether a template matched.
    fn push_by_template(&self, out: &mut String, name: &str, args: &[Form], negated: bool) -> bool {
        let mut matched = Matched::new();
        let found = self.0.get(name).into_iter().flatten().find(|phrase| {
            matched.clear();
            let Form::Compound(_, patterns) = &phrase.atom else { return false };
            phrase.negated == negated && all_match(patterns, args, &mut matched)
        });
        let Some(phrase) = found else { return false };
        out.push_str(&phrase.opening);
        for Mark { variable, noun, after } in &phrase.marks {
            let (_, value) = matched[*variable];
            self.push_term(out, value, noun.as_deref());
            // "D, a drug" needs its second comma if the sentence goes on.
            if noun.is_some()
                && after.starts_with(' ')
                && matches!(value, Form::Variable(name, None) if name != "_")
            {
                out.push(',');
            }
            out.push_str(after);
        }
        true
    }

    fn push_term(&self, out: &mut String, term: &Form, noun: Option<&str>) {
        match (term, noun) {
            (Form::Variable(name, None), None) if name == "_" => out.push_str("something"),
            (Form::Variable(name, None), Some(noun)) if name == "_" => {
                out.extend([article(noun), noun]);
            }
            (Form::Variable(name, None), Some(noun)) => {
                out.extend([name, ", ", article(noun), noun])
            }
            (Form::Variable(name, None), None) | (Form::Constant(name), None) => out.push_str(name),
            (Form::Variable(name, Some(known)), None) => out.extend([name, " ", known]),
            (Form::Variable(name, Some(known)), Some(noun)) => {
                out.extend([article(noun), noun, " ", name, " ", known]);
            }
            (_, Some(noun)) => {
                out.extend(["the ", noun, " "]);
                self.push_term(out, term, None);
            }
            (Form::Compound(name, args), None) => {
                if !self.push_by_template(out, name, args, false) {
                    out.extend([name, "("]);
                    for (at, arg) in args.iter().enumerate() {
                        out.push_str(if at == 0 { "" } else { ", " });
                        self.push_term(out, arg, None);
                    }
                    out.push(')');
                }
            }
        }
    }
}

/// By the first sound, as far as spelling shows it.
fn article(noun: &str) -> &'static str {
    let starts = |starts: &[&str]| starts.iter().any(|start| noun.starts_with(start));
    let has_vowel = noun.starts_with(['a', 'e', 'i', 'o', 'u'])
        && !starts(&["eu", "unif", "unio", "uniq", "unit", "univ", "use", "uti"]);
    if has_vowel || starts(&["heir", "hono", "hour"]) { "an " } else { "a " }
}

fn matches<'a>(pattern: &'a Form<'a>, term: &'a Form<'a>, matched: &mut Matched<'a>) -> bool {
    match (pattern, term) {
        (Form::Variable(name, _), _) => {
            let earlier = matched.iter().find(|(known, _)| known == name && name != "_");
            let agrees = earlier.is_none_or(|(_, value)| *value == term);
            matched.push((name, term));
            agrees
        }
        (Form::Compound(name, patterns), Form::Compound(other, args)) => {
            name == other && all_match(patterns, args, matched)
        }
        _ => pattern == term,
    }
}

fn all_match<'a>(
    patterns: &'a [Form<'a>],
    args: &'a [Form<'a>],
    matched: &mut Matched<'a>,
) -> bool {
    patterns.len() == args.len()
        && patterns.iter().zip(args).all(|(pattern, arg)| matches(pattern, arg, matched))
}

pub(crate) fn no_evidence(sentence: &str) -> String {
    [NO_EVIDENCE, sentence].concat()
}

/// What stands before the item at this position of "a, b and c".
pub(crate) fn link(position: usize, count: usize) -> &'static str {
    match position {
        0 => "",
        _ if position + 1 == count => " and ",
        _ => ", ",
    }
}

/// "a, b and c".
pub(crate) fn listed(items: &[String]) -> String {
    items.iter().enumerate().flat_map(|(at, item)| [link(at, items.len()), item]).collect()
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::sentences::read_table;

    #[test]
    fn the_three_negations_and_a_constrained_variable_read_differently() {
        let lexicon = Lexicon::new(read_table("t", "opera(D)\tBob is out on @(D:day)").unwrap());
        let day = Form::Variable("D".into(), Some("other than monday"));
        let say = |name: &str, negated| {
            lexicon.sentence(&Form::Compound(name.into(), vec![day.clone()]), negated)
        };
        let out = "Bob is out on a day D other than monday";
        assert_eq!(say("opera", false), out);
        assert_eq!(say("opera", true), format!("there is no evidence that {out}"));
        assert_eq!(say("-opera", false), format!("it is not the case that {out}"));
        assert_eq!(say("-opera", true), no_evidence(&say("-opera", false)));
    }
}
