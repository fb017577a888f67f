//! Gives a loop whose steps are bounded a copy that counts them but never checks them, for when that many are left.
//! The loop itself stays for the rare run that may stop inside it.

use koyuki_core::ir::{Action, Cond};

use super::loops::{self, is_step_check, most_repeats};
use crate::ir::{Body, Expr, Op, ROOM, STEPS, Stmt};

/// A greater bound would too often be more than a console allows, and leave the copy unused.
const MOST_STEPS: u64 = 1 << 21;
/// A loop that is in no other is not worth compiling twice for fewer steps than this.
const LEAST_STEPS: u64 = 500;
const MOST_FLOORS: usize = 32;

pub(super) fn add_copies(body: &mut Body, growth: &mut usize) -> bool {
    loops::replace(body, |body, found| {
        if found.has_calls() || found.size() > *growth {
            return None;
        }
        let least = if found.depth > 0 { 0 } else { LEAST_STEPS };
        let steps = most_steps(found.stmts).filter(|steps| (least..=MOST_STEPS).contains(steps))?;
        // The check of a call has a floor, which is 0 if there is room for the call.
        let mut floors = Vec::new();
        for check in found.stmts.iter().filter(|stmt| is_step_check(body, stmt)) {
            let floor = check.exprs()[0].args.get(1)?;
            let mut depends_on_room_alone = true;
            floor.walk(&mut |part| depends_on_room_alone &= !matches!(part.op, Op::Get(var) if var != ROOM));
            (depends_on_room_alone || floor.args.is_empty()).then_some(())?;
            if floor.constant() != Some(0) && !floors.contains(floor) {
                (floors.len() < MOST_FLOORS).then(|| floors.push(floor.clone()))?;
            }
        }
        *growth -= found.size();

        let (checked, done) = (body.add_label(), body.add_label());
        let mut stmts = vec![Stmt::Jump(Expr::get(STEPS).is(Cond::Le, steps as i64), checked)];
        stmts.extend(floors.into_iter().map(|floor| Stmt::Jump(floor, checked)));
        let copy = found.copy(body);
        stmts.extend(copy.into_iter().filter(|stmt| !is_step_check(body, stmt)));
        stmts.extend([Stmt::Jump(Expr::int(1), done), Stmt::Label(checked)]);
        stmts.extend(found.stmts.iter().cloned().chain([Stmt::Label(done)]));
        Some(stmts)
    })
}

/// The most steps that a loop takes, with those inside it.
fn most_steps(stmts: &[Stmt]) -> Option<u64> {
    // For each open loop, its position and the steps of one round so far.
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
            Stmt::Set(STEPS, left) => {
                let left = if left.op == Op::Do(Action::Max) { &left.args[0] } else { left };
                (left.op == Op::Do(Action::Sub)).then(|| left.args[1].range.high.unsigned_abs())?
            }
            _ => continue,
        };
        match open.last_mut() {
            Some((_, round)) => *round = round.checked_add(steps).filter(|&round| round <= MOST_STEPS)?,
            None => return Some(steps),
        }
    }
    None
}
