//! One spelling that is a number in one place and text in another.

use crate::error::Diagnostic;
use crate::kb::{Constant, KnowledgeBase};

/// Each column decides alone whether `3.10` is an amount or a version. If two decide differently,
/// a join between them loses rows.
pub(crate) fn numbers_also_text(kb: &KnowledgeBase) -> Option<Diagnostic> {
    let is_text = |cell: &str| kb.values.find(&Constant::text(cell)).is_some();
    let clashes = kb.padded_numbers.iter().filter(|(cell, _)| is_text(cell));
    let (cell, origin) = clashes.min_by_key(|(cell, origin)| (origin.file, origin.line, *cell))?;
    let message = format!("`{cell}` is a number here and text elsewhere, so the two do not match");
    let hint = "head each such column `version` or `code` to make it text, or `price` or `amount` to make it a number";
    let file = kb.files().nth(origin.file as usize)?;
    Some(Diagnostic::new(message).at_line(file, origin.line as usize).with_hint(hint))
}
