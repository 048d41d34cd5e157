//! The operator-precedence parser of the native, Soufflé, Nemo and clingo readers.

use super::fault::Read;

/// An infix operator that has just been read.
pub(crate) struct Infix<O> {
    pub operator: O,
    /// From 1 up. A higher one binds more tightly.
    pub precedence: u8,
    /// Whether `a op b op c` is `a op (b op c)`, as for a power.
    pub groups_right: bool,
}

/// Precedence climbing: a language gives its operands and operators, and gets `expression`.
///
/// The *floor* is the precedence that an operator must exceed to be taken. In `1 * 2 + 3`, the
/// right side of `*` is read with the precedence of `*` as its floor, and so ends before `+`.
///
/// Nesting is bounded twice. `depth` counts the parser's own recursion, which `((((a))))` drives.
/// The depth of the result bounds all later walks, since `a + a + a` grows without recursion.
pub(crate) trait OperatorParser<'a> {
    type Term;
    type Operator;

    /// Reads a constant, a call, a term in brackets, or a prefix operator with its operand.
    fn operand(&mut self, depth: usize) -> Read<'a, Self::Term>;

    /// Takes the next token if it is an infix operator whose precedence is above `floor`.
    fn infix(&mut self, floor: u8) -> Read<'a, Option<Infix<Self::Operator>>>;

    /// Applies an operator to its two sides, and gives the depth of the result too.
    fn join(operator: Self::Operator, sides: [Self::Term; 2]) -> (Self::Term, usize);

    /// Fails at the next token if terms may not nest this deep.
    fn check_depth(&self, depth: usize) -> Read<'a, ()>;

    /// Reads a term whose outermost operators all have a precedence above `floor`.
    fn expression(&mut self, floor: u8, depth: usize) -> Read<'a, Self::Term> {
        self.check_depth(depth)?;
        let left = self.operand(depth)?;
        self.extend(left, floor, depth)
    }

    /// As `expression`, when the first operand has been read already.
    fn extend(&mut self, mut left: Self::Term, floor: u8, depth: usize) -> Read<'a, Self::Term> {
        while let Some(Infix { operator, precedence, groups_right }) = self.infix(floor)? {
            debug_assert!(precedence > floor);
            let right = self.expression(precedence - u8::from(groups_right), depth + 1)?;
            let (joined, joined_depth) = Self::join(operator, [left, right]);
            self.check_depth(joined_depth)?;
            left = joined;
        }
        Ok(left)
    }
}
