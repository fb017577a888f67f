//! Loop idiom recognition: turns a loop that only fills or copies elements into one `Fill` or `Copy`.
//!
//! It takes only a loop with no checks left in it, so every element that the loop touches is known to be there, and
//! every step that it takes too. The invariant is that elements, counter and steps end as the loop would leave them.
//! `Copy` goes upwards one element at a time, as the loop does, so overlapping arrays need no special case. A loop is
//! tested at its end, so it has at least one round.
//!
//! ```text
//! loop                          %1 = max(sub(100, i), 1)
//!   take steps 1                fill a[i] for %1 with 0
//!   a[i] = 0             =>     i = add(i, %1)
//!   i = add(i, 1)               take steps %1
//! repeat if lt(i, 100)
//! ```

use koyuki_core::ir::Cond;

use super::loops::{self, Increment};
use crate::{Body, Expr, Holds, Op, Range, Stmt, Var};

/// For fewer rounds than this, a call of a bulk routine costs more than it saves.
const LEAST_ROUNDS: u64 = 64;

pub(super) fn run(body: &mut Body) {
    loops::replace(body, &mut |body, found| {
        let (takes_steps, stmts) = match found.stmts {
            [_, Stmt::TakeSteps { count, .. }, rest @ ..] if count.constant() == Some(1) => (true, rest),
            all => (false, &all[1..]),
        };
        let [Stmt::Store(ty, stored), increment, Stmt::Repeat(when)] = stmts else { return None };
        let Increment { var: counter, before, added } = Increment::of(increment)?;
        let ([array, index, value], [compared, limit]) = (&**stored, when.args.as_slice()) else {
            return None;
        };
        let is_invariant = |expr: &Expr| expr.is_leaf() && !expr.reads(counter);
        let is_counter = |expr: &Expr| expr.op == Op::Get(counter);
        let is_counted = added == Range::exactly(1)
            && when.op == Op::Compare(Cond::Lt)
            && is_counter(compared)
            && is_invariant(limit)
            && limit.range.bits() <= 32;
        let is_long = before.high.abs_diff(before.low) >= LEAST_ROUNDS;
        (is_counted && is_long && is_invariant(array) && is_counter(index)).then_some(())?;
        let source = match (value.op, value.args.as_slice()) {
            (Op::Load(read), [from, at]) if read == *ty && is_invariant(from) && is_counter(at) => Some(from),
            // Only a fill in which every byte is the same is much faster than its loop.
            (Op::Int(0) | Op::Float(0), _) => None,
            _ if ty.bits() <= 8 && is_invariant(value) => None,
            _ => return None,
        };

        let local = body.add_local(Holds::int(Range::new(1, i32::MAX.into())));
        let (array, first, rounds) = (array.clone(), || index.clone(), || body.get(local));
        let mut stmts = vec![
            Stmt::Set(Var::Local(local), limit.clone().binary(Op::Sub, first()).by(Op::Max, 1)),
            match source {
                Some(from) => Stmt::Copy(*ty, Box::new([array, first(), from.clone(), first(), rounds()])),
                None => Stmt::Fill(*ty, Box::new([array, first(), rounds(), value.clone()])),
            },
            Stmt::Set(counter, first().binary(Op::Add, rounds())),
        ];
        stmts.extend(takes_steps.then(|| Stmt::TakeSteps { count: rounds(), may_run_out: false }));
        Some(stmts)
    });
}
