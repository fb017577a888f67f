//! Text that is joined only to be shown, as in `drawText('SCORE ' + score, …)`. It does not outlive the call, so it is
//! put together in a local array and needs no heap.

use super::Expander;
use super::code::*;
use super::dispatch::{Operation, Purpose};
use super::values::{Repr, Value};
use crate::api::limits::ARGUMENTS;
use crate::javascript::kinds::Mask;
use crate::javascript::tree::{Expr, ExternalId, ExternalKind, Key, Literal, Op, Operator};
use crate::language::operators::BinaryOp;

/// The most characters that a number takes.
const NUMBER_LENGTH: usize = 25;
/// The largest array that is used in this way.
const LONGEST: usize = 1024;

impl Expander<'_> {
    fn constant_text(&self, piece: &Expr) -> Option<Key> {
        if let Op::Literal(Literal::Text(key)) = piece.op { Some(key) } else { None }
    }

    /// Adds what a string is joined from. False if some piece is neither a number nor an ASCII string in the cart.
    fn pieces<'e>(&self, expr: &'e Expr, found: &mut Vec<&'e Expr>) -> bool {
        let is_string = |expr| !self.kinds(expr).is_empty() && self.kinds(expr).is_within(Mask::STRING);
        match &expr.op {
            Op::Operator(Operator::Binary(BinaryOp::Add) | Operator::Show)
                if expr.args.iter().any(is_string) =>
            {
                expr.args.iter().all(|arg| self.pieces(arg, found))
            }
            Op::Operator(Operator::ToString) => self.pieces(&expr.args[0], found),
            _ => {
                found.push(expr);
                [Mask::TEXT, Mask::NUMBER].contains(&self.kinds(expr).mask)
                    && self.kinds(expr).atoms().is_empty()
            }
        }
    }

    /// The most characters that some pieces can come to.
    fn room(&self, pieces: &[&Expr]) -> usize {
        let room = |piece: &&Expr| match self.constant_text(piece) {
            Some(key) => self.script.keys[key].units.len(),
            None if self.kinds(piece).has(Mask::NUMBER) => NUMBER_LENGTH,
            None => self.longest_text,
        };
        pieces.iter().map(room).sum()
    }

    /// A call that leaves the dialect, if some argument is such text.
    pub(super) fn composed_call(&mut self, call_expr: &Expr, id: ExternalId) -> Option<Value> {
        let kind = &self.script.externals[id].kind;
        let (may_compose, is_for_c) =
            (!matches!(kind, ExternalKind::Runtime(_)), matches!(kind, ExternalKind::Foreign(..)));
        let is_reached = !self.kinds(call_expr).is_empty()
            && self.findings().targets.get(&call_expr.id).is_none_or(Vec::is_empty);
        (may_compose && is_reached && self.frame.is_own).then_some(())?;
        let split = |arg| {
            let mut pieces = Vec::new();
            // C needs a NUL after a string, which those among the cart's values lack.
            let is_copied =
                is_for_c && self.kinds(arg).has(Mask::STRING) && self.constant_text(arg).is_none();
            let is_composed = (is_copied || self.kinds(arg).has(Mask::ANY_TEXT))
                && self.pieces(arg, &mut pieces)
                && self.room(&pieces) <= LONGEST;
            if is_composed { Ok(pieces) } else { Err(arg) }
        };
        let args: Vec<_> = call_expr.args.iter().map(split).collect();
        let count: usize = args.iter().map(|arg| arg.as_ref().map_or(1, Vec::len)).sum();
        // An argument that is on the heap leaves nothing to gain.
        let needs_heap = |arg: &Result<_, &Expr>| {
            arg.as_ref().is_err_and(|arg| self.kinds(arg).has(Mask::STRING - Mask::TEXT))
        };
        (args.iter().any(Result::is_ok) && !args.iter().any(needs_heap) && count <= ARGUMENTS)
            .then_some(())?;

        let rooms: Vec<_> =
            args.iter().map(|arg| arg.as_ref().map_or(0, |pieces| self.room(pieces))).collect();
        let (mut operands, mut plan) = (Vec::new(), Vec::new());
        for arg in &args {
            let pieces = arg.as_ref().map_or(&[][..], Vec::as_slice);
            plan.push(pieces.iter().map(|piece| self.constant_text(piece)).collect::<Vec<_>>());
            let given: Vec<_> = pieces
                .iter()
                .copied()
                .filter(|piece| self.constant_text(piece).is_none())
                .chain(arg.as_ref().err().copied())
                .collect();
            operands.extend(given.into_iter().map(|expr| self.expr(expr)));
        }
        self.frame.span = call_expr.span;
        let result = self.kinds(call_expr);
        Some(self.helper(
            Operation::new(Purpose::Compose(id, plan.clone()), operands, result.clone()),
            |this, params| {
                let (mut params, mut lines, mut passed) = (params.into_iter(), Vec::new(), Vec::new());
                for (pieces, room) in plan.iter().zip(rooms) {
                    if pieces.is_empty() {
                        passed.extend(params.next());
                        continue;
                    }
                    let (bytes, end) = (this.fresh(""), variable(&this.temporary(Repr::Plain)));
                    lines.push(Line::Declare(bytes.clone(), true, call("Uint8", [number(room as u32 + 1)])));
                    lines.push(Line::Do(end.clone().assign(number(0))));
                    for piece in pieces {
                        let Some(piece) =
                            piece.map(|key| this.literal(Literal::Text(key))).or_else(|| params.next())
                        else {
                            continue;
                        };
                        let (write, piece) = if piece.kinds.has(Mask::NUMBER) {
                            ("$writeNumber", piece.code)
                        } else {
                            ("$writeText", this.id(piece))
                        };
                        lines.push(Line::Do(
                            end.clone().assign(call(write, [fixed(bytes.clone()), end.clone(), piece])),
                        ));
                    }
                    // It goes as it is, as a handle does.
                    passed.push(Value::new(
                        call("$slice", [fixed(bytes), number(0), end]),
                        Repr::Raw,
                        Mask::HANDLE,
                    ));
                }
                let value = this.external(call_expr, id, passed);
                lines.push(this.give(value, result));
                lines
            },
        ))
    }
}
