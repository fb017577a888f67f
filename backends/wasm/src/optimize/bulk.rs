//! Turns a loop that only fills or copies elements into one operation on all of them.

use koyuki_core::ir::{Action, Cond};

use super::loops::{self, increment};
use crate::{
    ir::{Body, Callee, Expr, Holds, Op, STEPS, Stmt, Var},
    layout::element_bytes,
    range::Range,
};

/// For fewer rounds than this, the call costs more than it saves.
const LEAST_ROUNDS: u64 = 64;

fn mentions(expr: &Expr, counter: Var) -> bool {
    let mut found = false;
    expr.walk(&mut |part| found |= part.op == Op::Get(counter));
    found
}

/// Whether an expression is the same in every round.
fn is_fixed(expr: &Expr, counter: Var) -> bool {
    expr.args.is_empty() && !mentions(expr, counter)
}

/// Whether an address moves by one element of so many bytes as the counter moves by 1.
fn follows(address: &Expr, counter: Var, bytes: u32) -> bool {
    match (address.op, address.args.as_slice()) {
        (Op::Get(var), _) => var == counter && bytes == 1,
        (Op::Do(Action::Mul), [index, size]) => {
            index.op == Op::Get(counter) && size.constant() == Some(bytes.into())
        }
        (Op::Do(Action::Add), [offset, base]) => follows(offset, counter, bytes) && is_fixed(base, counter),
        _ => false,
    }
}

pub(super) fn replace_loops(body: &mut Body) {
    loops::replace(body, |body, found| {
        let [_, step, Stmt::Store(ty, offset, [address, value]), count, Stmt::Repeat(when)] = found.stmts
        else {
            return None;
        };
        let ((steps, _, paid), (counter, values, added)) = (increment(step)?, increment(count)?);
        let (bytes, [compared, limit]) = (element_bytes(*ty), when.args.as_slice()) else { return None };
        let is_counted = (steps, paid, added) == (STEPS, Range::exactly(-1), Range::exactly(1))
            && (when.op, compared.op) == (Op::Do(Action::Compare(Cond::Lt)), Op::Get(counter))
            && is_fixed(limit, counter)
            && limit.range.is_short();
        if !is_counted || values.high.abs_diff(values.low) < LEAST_ROUNDS || !follows(address, counter, bytes)
        {
            return None;
        }
        let (callee, source) = match value.op {
            Op::Load(from, offset) if from == *ty && follows(&value.args[0], counter, bytes) => {
                (Callee::Copy, value.args[0].clone().by(Action::Add, offset))
            }
            Op::Int(0) | Op::Float(0) => (Callee::Fill, Expr::int(0)),
            _ if bytes == 1 && is_fixed(value, counter) => (Callee::Fill, value.clone()),
            _ => return None,
        };
        let rounds = body.add_local(Holds::int(Range::new(1, i32::MAX.into())));
        let plus_rounds = |var, action| Stmt::Set(var, Expr::get(var).binary(action, Expr::get(rounds)));
        let args =
            vec![address.clone().by(Action::Add, *offset), source, Expr::get(rounds).by(Action::Mul, bytes)];
        Some(vec![
            Stmt::Set(rounds, limit.clone().binary(Action::Sub, Expr::get(counter)).by(Action::Max, 1)),
            Stmt::Call(callee, args, None),
            plus_rounds(counter, Action::Add),
            plus_rounds(STEPS, Action::Sub),
        ])
    });
}
