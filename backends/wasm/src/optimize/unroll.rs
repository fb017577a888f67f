//! Writes out the rounds of a short loop, so that its counter becomes a constant in each.

use koyuki_core::ir::Cond;

use super::loops::{self, is_step_check, most_repeats};
use crate::ir::{Body, Stmt};

const MOST_REPEATS: u64 = 8;
/// The most that one loop may grow to.
const MOST_SIZE: usize = 700;

pub(super) fn unroll(body: &mut Body, growth: &mut usize) -> bool {
    loops::replace(body, |body, found| {
        if !found.is_innermost()
            || found.has_calls()
            || found.stmts.iter().any(|stmt| is_step_check(body, stmt))
        {
            return None;
        }
        // With a limit that varies, the tests would stay, and be harder to predict than the one.
        let [.., Stmt::Repeat(when)] = found.stmts else { return None };
        when.args.get(1)?.constant()?;
        let repeats = most_repeats(found.stmts).filter(|&repeats| repeats <= MOST_REPEATS)? as usize;
        *growth = growth.checked_sub(Some(found.size() * repeats).filter(|&size| size <= MOST_SIZE)?)?;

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
