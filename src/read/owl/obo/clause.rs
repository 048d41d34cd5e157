//! The lines of an OBO file: stanzas of `tag: value {qualifiers} ! comment`.

use std::borrow::Cow;

use smallvec::SmallVec;

/// The header, then each stanza from its `[` on.
pub(super) fn stanzas(text: &str) -> Vec<&str> {
    let starts_line = |at: &usize| {
        let before = text[..*at].trim_end_matches([' ', '\t']);
        before.is_empty() || before.ends_with('\n')
    };
    let mut from = 0;
    let ends = memchr::memchr_iter(b'[', text.as_bytes()).filter(starts_line).chain([text.len()]);
    ends.map(|end| &text[std::mem::replace(&mut from, end)..end]).collect()
}

#[derive(Clone, Copy)]
pub(super) struct Clause<'a> {
    pub line: &'a str,
    /// Empty if the line has no colon.
    pub tag: &'a str,
    /// All that follows the colon.
    pub rest: &'a str,
}

/// The lines that are neither blank nor comments.
pub(super) fn clauses(text: &str) -> impl Iterator<Item = Clause<'_>> {
    let lines = text.split('\n').map(str::trim_ascii);
    lines.filter(|line| !line.is_empty() && !line.starts_with('!')).map(|line| {
        let (tag, rest) = line.split_once(':').unwrap_or(("", line));
        Clause { line, tag: tag.trim_ascii_end(), rest: rest.trim_ascii_start() }
    })
}

/// Where `wanted` first holds of a byte that is neither escaped nor, if that counts, in quotes.
fn find(text: &str, quotes: bool, wanted: impl Fn(usize, u8) -> bool) -> Option<usize> {
    let (mut escaped, mut quoted) = (false, false);
    text.bytes().enumerate().position(|(at, byte)| {
        let plain = !std::mem::take(&mut escaped);
        escaped = plain && byte == b'\\';
        quoted ^= plain && quotes && byte == b'"';
        plain && !quoted && wanted(at, byte)
    })
}

impl<'a> Clause<'a> {
    /// The value of a clause that holds ids, and what follows it: qualifiers and a comment.
    fn parts(self) -> (&'a str, &'a str) {
        let end = find(self.rest, true, |_, byte| matches!(byte, b'!' | b'{'));
        let (value, tail) = self.rest.split_at(end.unwrap_or(self.rest.len()));
        (value.trim_ascii_end(), tail)
    }

    pub fn value(self) -> &'a str {
        self.parts().0
    }

    /// The value of a clause that holds free text, where people do not escape `!` and `{`.
    pub fn text(self) -> &'a str {
        let rest = self.rest;
        let spaced = |at: usize| at == 0 || rest.as_bytes()[at - 1].is_ascii_whitespace();
        // Chemical names have braces too, but with no `=` in them.
        let qualifies = |at: usize| {
            let mut key = rest[at + 1..]
                .bytes()
                .skip_while(|b| b.is_ascii_alphanumeric() || b" _-:/.#".contains(b));
            key.next() == Some(b'=')
        };
        let end = find(rest, false, |at, byte| {
            byte == b'!' && spaced(at) || byte == b'{' && qualifies(at)
        });
        rest[..end.unwrap_or(rest.len())].trim_ascii_end()
    }

    /// The words of the value. Text in quotes is one word, with its quotes.
    pub fn words(self) -> SmallVec<[&'a str; 2]> {
        let (mut words, mut rest) = (SmallVec::new(), self.value());
        while !rest.is_empty() {
            let end = find(rest, true, |_, byte| byte.is_ascii_whitespace()).unwrap_or(rest.len());
            words.push(&rest[..end]);
            rest = rest[end..].trim_ascii_start();
        }
        words
    }

    /// The words of the value, if all are ids: none is in quotes, or runs on to the next line.
    pub fn ids(self) -> Option<SmallVec<[&'a str; 2]>> {
        let is_id = |word: &&str| !word.contains('"') && !word.ends_with('\\');
        Some(self.words()).filter(|words| words.iter().all(is_id))
    }

    pub fn truth(self) -> Option<bool> {
        truth(self.value())
    }

    /// The qualifiers of all the blocks in braces; nothing if they are malformed, or if anything
    /// but a comment follows them.
    pub fn qualifiers(self) -> Option<Qualifiers<'a>> {
        let (mut pairs, mut tail) = (Vec::new(), self.parts().1);
        while let Some(block) = tail.strip_prefix('{') {
            let end = find(block, true, |_, byte| byte == b'}')?;
            read_pairs(&block[..end], &mut pairs)?;
            tail = block[end + 1..].trim_ascii_start();
        }
        (tail.is_empty() || tail.starts_with('!')).then_some(Qualifiers(pairs))
    }
}

fn truth(text: &str) -> Option<bool> {
    text.to_ascii_lowercase().parse().ok()
}

/// Reads `name="value"` pairs. The quotes may be missing, and after quotes so may the comma.
fn read_pairs<'a>(mut rest: &'a str, pairs: &mut Vec<(&'a str, &'a str)>) -> Option<()> {
    loop {
        rest = rest.trim_start_matches([' ', '\t', ',']);
        if rest.is_empty() {
            return Some(());
        }
        let (name, after) = rest.split_once('=')?;
        let after = after.trim_ascii_start();
        let value;
        (value, rest) = match after.strip_prefix('"') {
            Some(quoted) => {
                let end = find(quoted, false, |_, byte| byte == b'"')?;
                (&quoted[..end], &quoted[end + 1..])
            }
            None => after.split_at(after.find([',', ' ', '\t']).unwrap_or(after.len())),
        };
        // Words before the name have no value, and so qualify nothing.
        pairs.push((name.rsplit([',', ' ', '\t']).find(|word| !word.is_empty())?, value.trim()));
    }
}

pub(super) struct Qualifiers<'a>(Vec<(&'a str, &'a str)>);

impl<'a> Qualifiers<'a> {
    /// The first value with this name.
    pub fn get(&self, name: &str) -> Option<&'a str> {
        self.0.iter().find(|(key, _)| *key == name).map(|(_, value)| *value)
    }

    pub fn holds(&self, name: &str) -> bool {
        self.get(name).and_then(truth) == Some(true)
    }
}

pub(super) fn unescape(text: &str) -> Cow<'_, str> {
    if !text.contains('\\') {
        return text.into();
    }
    let mut chars = text.chars();
    let next = || match chars.next()? {
        '\\' => chars.next().map(|c| match c {
            'n' => '\n',
            't' => '\t',
            'W' => ' ',
            c => c,
        }),
        c => Some(c),
    };
    std::iter::from_fn(next).collect::<String>().into()
}
