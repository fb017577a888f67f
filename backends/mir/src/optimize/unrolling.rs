//! Full loop unrolling: writes out the rounds of a short innermost loop, so that its counter is a constant in each.
//!
//! The invariant is that the copies run the same rounds as the loop. Each copy keeps the loop's test, as a jump to the
//! end, and there are as many as [`most_repeats`] allows rounds. So this pass need not know the exact count: range
//! analysis runs next, and folds the counters and the tests.
//!
//! ```text
//! loop                          sum = add(sum, a[i]);  i = add(i, 1);  goto L1 unless lt(i, 2)
//!   sum = add(sum, a[i])   =>   sum = add(sum, a[i]);  i = add(i, 1);  goto L1 unless lt(i, 2)
//!   i = add(i, 1)               ...
//! repeat if lt(i, 2)            L1:
//! ```

use koyuki_core::ir::Cond;

use super::loops::{self, most_repeats};
use crate::{Body, Stmt};

/// The most that one loop may grow to.
const MOST_SIZE: usize = 700;

/// Says whether any loop has been unrolled. `limit` is the most repeats that one may have.
pub(super) fn run(body: &mut Body, limit: u64, growth: &mut usize) -> bool {
    loops::replace(body, &mut |body, found| {
        if !found.is_innermost()
            || found.has_calls()
            || found.stmts.iter().any(|stmt| matches!(stmt, Stmt::CheckSteps(_)))
        {
            return None;
        }
        // With a limit that varies, the tests would stay, and be harder to predict than the one.
        let [.., Stmt::Repeat(when)] = found.stmts else { return None };
        when.args.get(1)?.constant()?;
        let repeats = most_repeats(found.stmts).filter(|&repeats| repeats <= limit)? as usize;
        *growth = growth
            .checked_sub(Some(found.size().saturating_mul(repeats)).filter(|&size| size <= MOST_SIZE)?)?;

        let (done, mut stmts) = (body.add_label(), Vec::new());
        for _ in 0..=repeats {
            stmts.extend(found.copy(body).into_iter().skip(1).map(|stmt| match stmt {
                Stmt::Repeat(when) => Stmt::Jump(when.is(Cond::Eq, 0), done),
                other => other,
            }));
        }
        stmts.push(Stmt::Label(done));
        Some(stmts)
    })
}
