//! How results refer to a statement.

use crate::kb::Statement;
use crate::text::printable;

impl Statement<'_> {
    /// As in `rules.dl:3`.
    pub(crate) fn place(&self) -> String {
        format!("{}:{}", printable(self.file()), self.line())
    }

    /// Its label in brackets, or else its place.
    pub(crate) fn name(&self) -> String {
        self.label().map_or_else(|| self.place(), |label| format!("[{}]", printable(label)))
    }
}
