//! Loop versioning: gives a loop a second version with no checks of steps or of the stack, and picks one before it starts.
//!
//! The invariant is that the fast version runs only if none of the checks that it lacks could fail. A counter bounds the
//! loop's rounds, and so its steps, and more than that many must be left. The room for calls does not change within a
//! function, so each check of the stack can be made once, ahead. Otherwise the first version runs, and faults where it
//! always did. The fast one still takes its steps, so the count is the same afterwards.
//!
//! ```text
//! loop                          goto L1 unless has_steps(1000)
//!   check steps                 loop
//!   take steps 1         =>       take steps 1
//!   ...                           ...
//! repeat if lt(i, 1000)         repeat if lt(i, 1000)
//!                               goto L2
//!                               L1: the loop as it was
//!                               L2:
//! ```
//!
//! A loop with a call that is not inlined is left alone, since the callee's steps are not known.

use koyuki_core::ir::Cond;

use super::loops::{self, most_repeats};
use crate::{Body, Expr, Op, Stmt};

/// A greater bound would too often be more than a console allows, and leave the fast version unused.
const MOST_STEPS: u64 = 1 << 21;
/// A loop that is in no other is not worth compiling twice for fewer steps than this.
const LEAST_STEPS: u64 = 500;
/// The most checks of the stack that are made ahead of one loop.
const MOST_STACK_CHECKS: usize = 32;

/// Says whether any loop has gained a version.
pub(super) fn run(body: &mut Body, growth: &mut usize) -> bool {
    loops::replace(body, &mut |body, found| {
        if found.has_calls() || found.size() > *growth {
            return None;
        }
        let least = if found.depth > 0 { 0 } else { LEAST_STEPS };
        let steps = most_steps(found.stmts).filter(|steps| (least..=MOST_STEPS).contains(steps))?;
        let mut needs = vec![Op::HasSteps(steps as u32)];
        for stmt in found.stmts {
            if let Stmt::CheckStack(depth, _) = *stmt
                && !needs.contains(&Op::HasRoom(depth))
            {
                (needs.len() <= MOST_STACK_CHECKS).then(|| needs.push(Op::HasRoom(depth)))?;
            }
        }
        *growth -= found.size();

        let (checked, done) = (body.add_label(), body.add_label());
        let unless = |need| Stmt::Jump(Expr::new(need, []).is(Cond::Eq, 0), checked);
        let mut stmts: Vec<_> = needs.into_iter().map(unless).collect();
        stmts.extend(found.copy(body));
        stmts.retain(|stmt| !matches!(stmt, Stmt::CheckSteps(_) | Stmt::CheckStack(..)));
        stmts.extend([Stmt::goto(done), Stmt::Label(checked)]);
        stmts.extend_from_slice(found.stmts);
        stmts.push(Stmt::Label(done));
        Some(stmts)
    })
}

/// The most steps that a loop takes, with those inside it.
fn most_steps(stmts: &[Stmt]) -> Option<u64> {
    // For each open loop, its place and the steps of one round so far.
    let mut open = Vec::new();
    for (at, stmt) in stmts.iter().enumerate() {
        let steps = match stmt {
            Stmt::Loop => {
                open.push((at, 0u64));
                continue;
            }
            Stmt::Repeat(_) => {
                let (start, round) = open.pop()?;
                round.checked_mul(most_repeats(&stmts[start..=at])?.checked_add(1)?)?
            }
            Stmt::TakeSteps { count, .. } => count.range.high.unsigned_abs(),
            _ => continue,
        };
        match open.last_mut() {
            Some((_, round)) => *round = round.checked_add(steps).filter(|&round| round <= MOST_STEPS)?,
            None => return Some(steps),
        }
    }
    None
}
