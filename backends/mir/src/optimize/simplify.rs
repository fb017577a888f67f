//! Constant folding, algebraic simplification and check elimination: takes out what the ranges show to be needless.
//!
//! The invariant is that each rewrite gives the same value for every operand within its range. Range analysis has just
//! shown that no run has any other, so the rewrite holds for every run. That is how bounds checks go: one whose
//! condition cannot be 0 is dropped. So are the statements that no run comes to.
//!
//! ```text
//! with i from 0 to 9:
//! check below(i, 10) else index
//! a[i] = wrap(mul(i, 1), Uint8)     =>   a[i] = i
//! ```

use koyuki_core::ir::{Cond, Type};

use super::ranges::range_of;
use crate::{Body, Expr, Op, Program, Range, Stmt};

/// Rewrites a body that has just been annotated. `reached` says which statements a run can come to.
pub(super) fn run(body: &mut Body, program: &Program, reached: &[bool]) {
    let mut is_needed = reached.to_vec();
    for (start, end) in body.loop_ends().into_iter().enumerate().filter(|&(_, end)| end > 0) {
        // A loop that never repeats is none.
        let repeats = reached[end] && body.stmts[end].exprs()[0].constant() != Some(0);
        (is_needed[start], is_needed[end]) = (repeats, repeats);
    }
    let mut is_needed = is_needed.into_iter();
    body.stmts.retain_mut(|stmt| is_needed.next() == Some(true) && statement(stmt, program));
}

impl Stmt {
    /// Finds the ranges in a new statement from those of its variables, and simplifies it. If it then does nothing,
    /// there is none. This is for code that a back end adds after the optimiser has run.
    pub fn simplified(mut self, program: &Program) -> Option<Self> {
        self.exprs_mut().iter_mut().for_each(annotate);
        statement(&mut self, program).then_some(self)
    }
}

impl Expr {
    /// As [`Stmt::simplified`], for an expression.
    pub fn simplified(mut self, program: &Program) -> Self {
        annotate(&mut self);
        expression(&mut self, program);
        self
    }
}

fn annotate(expr: &mut Expr) {
    expr.args.iter_mut().for_each(annotate);
    expr.range = range_of(expr);
}

/// Simplifies a statement, and says whether it still does anything.
fn statement(stmt: &mut Stmt, program: &Program) -> bool {
    stmt.exprs_mut().iter_mut().for_each(|expr| expression(expr, program));
    match stmt {
        Stmt::Check(holds, _) => return holds.range.contains(0),
        Stmt::Jump(when, _) | Stmt::Repeat(when) => {
            if !when.range.contains(0) {
                *when = Expr::int(1);
            }
            return when.constant() != Some(0);
        }
        Stmt::Store(ty, parts) => {
            let [array, _, value] = &mut **parts;
            name_array(array, *ty, program);
            if value.op == Op::Wrap(*ty) && program.target.packing.is_tight(*ty) {
                *value = value.args.swap_remove(0);
            }
        }
        Stmt::Fill(ty, parts) => name_array(&mut parts[0], *ty, program),
        Stmt::Copy(ty, parts) => [0, 2].into_iter().for_each(|at| name_array(&mut parts[at], *ty, program)),
        _ => {}
    }
    true
}

/// Where a reference is known to be to the start of one of the cart's arrays, puts that array in its place.
fn name_array(array: &mut Expr, ty: Type, program: &Program) {
    if let Op::Int(position) = array.op
        && let Some(id) = program.array_at(position)
        && program.cart.array(id.index()).is_some_and(|found| found.ty == ty)
    {
        array.op = Op::Array(id);
    }
}

fn expression(expr: &mut Expr, program: &Program) {
    use Op::*;
    if let Some(value) = expr.constant() {
        if !matches!(expr.op, Array(_)) {
            *expr = Expr::int(value);
        }
        return;
    }
    expr.args.iter_mut().for_each(|arg| expression(arg, program));
    // With constants on the right, the rules below and the back ends look only there.
    if matches!(expr.op, Add | Mul | And | Or | Xor) && expr.args[0].constant().is_some() {
        expr.args.swap(0, 1);
    }
    let same_as = match (expr.op, expr.args.as_mut_slice()) {
        (Load(ty), [array, _]) => return name_array(array, ty, program),
        (Wrap(ty), [value]) if value.range.within(Range::of(ty)) => 0,
        (Guard | Select, [choice, ..]) if !choice.range.contains(0) => 1,
        (Guard | Select, [choice, ..]) if choice.constant().is_some() => 2,
        (Add | Sub, [_, right]) if right.constant() == Some(0) => 0,
        (Mul | Div, [_, right]) if right.constant() == Some(1) => 0,
        (Rem, [left, right]) if left.range.low >= 0 && left.range.high < right.range.low => 0,
        (Abs, [value]) if value.range.low >= 0 => 0,
        (Min, [left, right]) if left.range.high <= right.range.low => 0,
        (Max, [left, right]) if left.range.low >= right.range.high => 0,
        (Compare(Cond::Ne), [left, right])
            if right.constant() == Some(0) && left.range.within(Range::TRUTH) =>
        {
            0
        }
        // Whether a remainder is 0 does not depend on the sign.
        (Compare(Cond::Eq | Cond::Ne), [left, right])
            if left.op == Rem
                && right.constant() == Some(0)
                && let Some(divisor @ 1..=0x4000_0000) = left.args[1].constant()
                && divisor.count_ones() == 1 =>
        {
            (left.op, left.args[1], left.range) = (And, Expr::int(divisor - 1), Range::new(0, divisor - 1));
            return;
        }
        _ => return,
    };
    *expr = expr.args.swap_remove(same_as);
}
