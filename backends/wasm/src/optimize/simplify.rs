//! Takes out what the ranges show to be needless: checks, wraps, branches and whole statements.

use koyuki_core::ir::{Action, Cond};

use super::analysis::result_range;
use crate::{
    ir::{Body, Expr, Op, Stmt, Var},
    layout::element_bytes,
    range::Range,
};

/// Rewrites an annotated body, narrows its locals to what they hold, and gives the range of its result.
pub(super) fn simplify(body: &mut Body, reached: &[bool], results: &[Range]) -> Range {
    let mut is_needed = reached.to_vec();
    for (start, end) in body.loop_ends().into_iter().enumerate().filter(|&(_, end)| end > 0) {
        // A loop that never repeats is none.
        let repeats = reached[end] && body.stmts[end].exprs()[0].constant() != Some(0);
        (is_needed[start], is_needed[end]) = (repeats, repeats);
    }
    let mut is_needed = is_needed.into_iter();
    body.stmts.retain_mut(|stmt| is_needed.next() == Some(true) && statement(stmt));
    remove_unused(body);

    let (mut held, mut result) = (vec![None; body.locals.len()], None);
    for stmt in &body.stmts {
        let (known, range) = match stmt {
            Stmt::Set(Var::Local(local), value) => (&mut held[*local], value.range),
            Stmt::Call(callee, _, Some(Var::Local(local))) => {
                (&mut held[*local], result_range(*callee, results))
            }
            Stmt::Return(Some(value)) => (&mut result, value.range),
            _ => continue,
        };
        *known = Some(known.map_or(range, |known: Range| known.join(range)));
    }
    for (local, held) in body.locals.iter_mut().zip(held).skip(body.params) {
        local.range = held.and_then(|held| held.meet(local.range)).unwrap_or(local.range);
    }
    result.unwrap_or(Range::ANY)
}

/// Simplifies a statement, and says whether it still does anything.
fn statement(stmt: &mut Stmt) -> bool {
    stmt.exprs_mut().iter_mut().for_each(expression);
    match stmt {
        Stmt::Check(holds, _) => holds.range.contains(0),
        Stmt::Jump(when, _) | Stmt::Repeat(when) => {
            if !when.range.contains(0) {
                *when = Expr::int(1);
            }
            when.constant() != Some(0)
        }
        Stmt::Store(ty, offset, [address, value]) => {
            fold_offset(offset, address);
            // Storing drops the upper bits by itself.
            if value.op == Op::Wrap(*ty) && ty.bits() == 8 * element_bytes(*ty) {
                *value = value.args.swap_remove(0);
            }
            true
        }
        _ => true,
    }
}

fn expression(expr: &mut Expr) {
    use Action::*;
    if let Some(value) = expr.constant() {
        return *expr = Expr::int(value);
    }
    expr.args.iter_mut().for_each(expression);
    if let (Op::Do(Add | Mul | And | Or | Xor), [left, _]) = (expr.op, expr.args.as_slice())
        && left.constant().is_some()
    {
        expr.args.swap(0, 1);
    }
    let same_as = match (&mut expr.op, expr.args.as_mut_slice()) {
        (Op::Load(_, offset), [address]) => return fold_offset(offset, address),
        (Op::Wrap(ty), [value]) if value.range.within(Range::of(*ty)) => 0,
        (Op::Guard | Op::Do(Select), [choice, ..]) if !choice.range.contains(0) => 1,
        (Op::Guard | Op::Do(Select), [choice, ..]) if choice.constant().is_some() => 2,
        (Op::Do(Add | Sub), [_, right]) if right.constant() == Some(0) => 0,
        (Op::Do(Mul | Div), [_, right]) if right.constant() == Some(1) => 0,
        (Op::Do(Rem), [left, right]) if left.range.low >= 0 && left.range.high < right.range.low => 0,
        (Op::Do(Abs), [value]) if value.range.low >= 0 => 0,
        (Op::Do(Min), [left, right]) if left.range.high <= right.range.low => 0,
        (Op::Do(Max), [left, right]) if left.range.low >= right.range.high => 0,
        (Op::Do(Compare(Cond::Ne)), [left, right])
            if right.constant() == Some(0) && left.range.within(Range::TRUTH) =>
        {
            0
        }
        // Whether a remainder is 0 does not depend on the sign.
        (Op::Do(Compare(Cond::Eq | Cond::Ne)), [left, right])
            if left.op == Op::Do(Rem)
                && right.constant() == Some(0)
                && let Some(divisor @ 1..=0x4000_0000) = left.args[1].constant()
                && divisor.count_ones() == 1 =>
        {
            (left.op, left.args[1], left.range) =
                (Op::Do(And), Expr::int(divisor - 1), Range::new(0, divisor - 1));
            return;
        }
        _ => return,
    };
    *expr = expr.args.swap_remove(same_as);
}

/// Moves the constant part of an address into the offset, which costs nothing.
fn fold_offset(offset: &mut u32, address: &mut Expr) {
    let (rest, constant) = match (address.op, address.args.as_slice()) {
        (Op::Int(constant), _) => (None, constant),
        // An access that runs is inside its array, so its index is not negative.
        (Op::Do(Action::Add), [_, Expr { op: Op::Int(constant), .. }]) => (Some(0), *constant),
        _ => return,
    };
    if let Ok(constant) = u32::try_from(constant)
        && *offset == 0
    {
        *offset = constant;
        *address = rest.map_or(Expr::int(0), |rest| address.args.swap_remove(rest));
    }
}

/// Drops the stores to locals that nothing reads, and the jumps and labels that lead nowhere else.
fn remove_unused(body: &mut Body) {
    let (mut reads, mut jumps) = (vec![0usize; body.locals.len()], vec![0usize; body.labels]);
    reads[..body.params].fill(1);
    for stmt in &body.stmts {
        stmt.each_read(|var| {
            if let Var::Local(local) = var {
                reads[local] += 1;
            }
        });
    }
    let mut kept: Vec<Stmt> = Vec::with_capacity(body.stmts.len());
    while let Some(stmt) = body.stmts.pop() {
        let is_needed = match stmt {
            Stmt::Set(Var::Local(local), _) => reads[local] > 0,
            Stmt::Jump(_, target) => {
                let mut labels = kept.iter().rev().take(8).map_while(|next| match next {
                    Stmt::Label(label) => Some(*label),
                    _ => None,
                });
                let goes_elsewhere = !labels.any(|label| label == target);
                jumps[target] += usize::from(goes_elsewhere);
                goes_elsewhere
            }
            _ => true,
        };
        if is_needed {
            kept.push(stmt);
        } else {
            stmt.each_read(|var| {
                if let Var::Local(local) = var {
                    reads[local] -= 1;
                }
            });
        }
    }
    kept.reverse();
    kept.retain(|stmt| !matches!(stmt, Stmt::Label(label) if jumps[*label] == 0));
    body.stmts = kept;
}
