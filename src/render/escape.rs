//! Users' text, made safe for a page or a spreadsheet.

use crate::text::printable;

/// Text for XML or HTML, also inside an attribute's quotes.
pub(super) fn xml_text(text: &str) -> String {
    let text = printable(text).replace(['\u{fffe}', '\u{ffff}'], "\u{fffd}");
    text.replace('&', "&amp;")
        .replace('<', "&lt;")
        .replace('>', "&gt;")
        .replace('"', "&quot;")
        .replace('\'', "&#39;")
}

/// A spreadsheet takes a cell that starts with one of these for a formula.
pub(super) fn spreadsheet_text(text: &str) -> String {
    format!(
        "{}{}",
        if text.trim_start().starts_with(['=', '+', '-', '@']) { "'" } else { "" },
        printable(text)
    )
}
