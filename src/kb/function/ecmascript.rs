//! Rewrites a pattern of C++'s `std::regex`, as GCC's library reads it, for the `regex` crate.
//!
//! The two dialects give different meanings to the same text: `\<` is a plain `<` in C++, and
//! `[a&&b]` has three members. So each byte and each class is written out by its numbers.

use std::fmt::Write;

type Translated<T> = Result<T, &'static str>;

/// What an escape, or a member of a class in brackets, stands for.
enum Member {
    Byte(u8),
    Class(Vec<u8>),
}

/// A pattern on bytes that matches exactly the texts that `pattern` matches as a whole.
pub(super) fn translate(pattern: &str) -> Translated<String> {
    let (mut rest, mut out) = (pattern.as_bytes(), String::from("(?-u)^(?:"));
    let (mut depth, mut can_repeat) = (0usize, false);
    while let Some(byte) = rest.split_off_first().copied() {
        let follows_atom = std::mem::replace(&mut can_repeat, !b"(|^$".contains(&byte));
        match byte {
            b'*' | b'+' | b'?' | b'{' if !follows_atom => {
                return Err("a repetition has nothing to repeat");
            }
            b'*' | b'+' | b'?' | b'|' | b'^' | b'$' => out.push(byte.into()),
            b'{' => push_bounds(&mut out, &mut rest)?,
            b'(' => {
                match rest {
                    [b'?', b':', after @ ..] => rest = after,
                    [b'?', b'=' | b'!', ..] => return Err("look-ahead is not supported"),
                    [b'?', ..] => return Err("`(?` must be followed by `:`"),
                    _ => {}
                }
                depth += 1;
                out.push_str("(?:");
            }
            b')' => {
                depth = depth.checked_sub(1).ok_or("a `)` closes no group")?;
                out.push(')');
            }
            b'.' => out.push_str(r"[^\n\r]"),
            b'[' => push_class(&mut out, &bracketed(&mut rest)?),
            b'\\' if matches!(rest, [b'b' | b'B', ..]) => {
                out.extend(['\\', rest[0].into()]);
                (rest, can_repeat) = (&rest[1..], false);
            }
            b'\\' => match escape(&mut rest)? {
                Member::Byte(byte) => push_class(&mut out, &[byte]),
                Member::Class(bytes) => push_class(&mut out, &bytes),
            },
            _ => push_class(&mut out, &[byte]),
        }
    }
    if depth == 0 { Ok(out + ")$") } else { Err("a `(` is never closed") }
}

fn push_class(out: &mut String, bytes: &[u8]) {
    // The crate has no way to write an empty class but as an intersection.
    out.push_str(if bytes.is_empty() { "[a&&b" } else { "[" });
    bytes.iter().for_each(|byte| _ = write!(out, r"\x{byte:02x}"));
    out.push(']');
}

/// Copies what follows a `{`: `2}`, `2,}` or `2,5}`.
fn push_bounds(out: &mut String, rest: &mut &[u8]) -> Translated<()> {
    let length = rest.iter().take_while(|byte| matches!(byte, b'0'..=b'9' | b',')).count();
    if !matches!(rest, [b'0'..=b'9', ..]) || rest.get(length) != Some(&b'}') {
        return Err("a `{` must start a count, as in `{2,5}`");
    }
    out.push('{');
    out.extend(rest[..=length].iter().copied().map(char::from));
    *rest = &rest[length + 1..];
    Ok(())
}

fn complement(bytes: &[u8]) -> Vec<u8> {
    (0..=u8::MAX).filter(|byte| !bytes.contains(byte)).collect()
}

/// The members of a class such as `alpha`, in the C locale.
fn named_class(name: &[u8]) -> Translated<Vec<u8>> {
    let holds: fn(&u8) -> bool = match name.to_ascii_lowercase().as_slice() {
        b"alnum" => u8::is_ascii_alphanumeric,
        b"alpha" => u8::is_ascii_alphabetic,
        b"blank" => |byte| b" \t".contains(byte),
        b"cntrl" => u8::is_ascii_control,
        b"d" | b"digit" => u8::is_ascii_digit,
        b"graph" => u8::is_ascii_graphic,
        b"lower" => u8::is_ascii_lowercase,
        b"print" => |byte| matches!(byte, b' '..=b'~'),
        b"punct" => u8::is_ascii_punctuation,
        b"s" | b"space" => |byte| matches!(byte, b' ' | b'\t'..=b'\r'),
        b"upper" => u8::is_ascii_uppercase,
        b"w" => |byte| byte.is_ascii_alphanumeric() || *byte == b'_',
        b"xdigit" => u8::is_ascii_hexdigit,
        _ => return Err("no class has this name"),
    };
    Ok((0..=u8::MAX).filter(holds).collect())
}

/// What follows a backslash. A character with no meaning there stands for itself.
fn escape(rest: &mut &[u8]) -> Translated<Member> {
    let letter = *rest.split_off_first().ok_or("it ends with a backslash")?;
    Ok(Member::Byte(match letter {
        b'd' | b's' | b'w' => return Ok(Member::Class(named_class(&[letter])?)),
        b'D' | b'S' | b'W' => return Ok(Member::Class(complement(&named_class(&[letter])?))),
        b'1'..=b'9' => return Err("back-references are not supported"),
        b'c' => return Err("`\\c` is not supported"),
        b'x' | b'u' => {
            let digits = rest.split_off(..if letter == b'x' { 2 } else { 4 });
            let add = |code: u32, digit: &u8| Some(code * 16 + char::from(*digit).to_digit(16)?);
            let code = digits.and_then(|digits| digits.iter().try_fold(0, add));
            let code = code.ok_or("`\\x` takes two hexadecimal digits, and `\\u` four")?;
            code.try_into().map_err(|_| "`\\u` above 00FF is not supported")?
        }
        b'0' => 0,
        b'b' => 0x08,
        b't' => b'\t',
        b'n' => b'\n',
        b'v' => 0x0b,
        b'f' => 0x0c,
        b'r' => b'\r',
        other => other,
    }))
}

/// The members of the class that follows a `[`.
fn bracketed(rest: &mut &[u8]) -> Translated<Vec<u8>> {
    let is_negated = rest.starts_with(b"^");
    *rest = &rest[usize::from(is_negated)..];
    let mut members = std::collections::BTreeSet::new();
    while !rest.starts_with(b"]") {
        let first = member(rest)?;
        let starts_range = rest.starts_with(b"-") && !rest.starts_with(b"-]");
        *rest = &rest[usize::from(starts_range)..];
        match (first, starts_range.then(|| member(rest)).transpose()?) {
            (Member::Byte(byte), None) => _ = members.insert(byte),
            (Member::Class(bytes), None) => members.extend(bytes),
            // A `char` has a sign, so the bytes above ASCII come first.
            (Member::Byte(low), Some(Member::Byte(high)))
                if low.cast_signed() <= high.cast_signed() =>
            {
                members.extend((low.cast_signed()..=high.cast_signed()).map(i8::cast_unsigned));
            }
            _ => return Err("a range must go from one character up to another"),
        }
    }
    *rest = &rest[1..];
    let members = Vec::from_iter(members);
    Ok(if is_negated { complement(&members) } else { members })
}

fn member(rest: &mut &[u8]) -> Translated<Member> {
    match (*rest.split_off_first().ok_or("a `[` is never closed")?, *rest) {
        (b'\\', [b'B', ..]) => Err("`\\B` cannot stand in a class"),
        (b'\\', _) => escape(rest),
        (b'[', [b'.' | b'=', ..]) => Err("collating elements are not supported"),
        (b'[', [b':', after @ ..]) => {
            let end = memchr::memmem::find(after, b":]").ok_or("a `[:` is never closed")?;
            *rest = &after[end + 2..];
            named_class(&after[..end]).map(Member::Class)
        }
        (byte, _) => Ok(Member::Byte(byte)),
    }
}
