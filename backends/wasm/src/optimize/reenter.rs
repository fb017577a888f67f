//! Lets a long call move into faster code.
//!
//! A JavaScript engine starts a function in code that is quick to make, and its optimised code serves only later calls.
//! So after ever more steps, a function's outer loops hand their locals to a new call of the function, which goes on there.

use koyuki_core::ir::{Action, Cond, Type};

use super::loops::is_step_check;
use crate::{
    address,
    ir::{Body, Callee, Expr, Holds, ROOM, STEPS, Site, Stmt, Var},
    range::Range,
};

/// The steps before the first new call. Each later one waits twice as long, which bounds their number.
const FIRST_WAIT: i64 = 1 << 16;
/// Added to [`ROOM`] in such a call.
const REENTERING: i64 = 1 << 62;
const MOST_LOOPS: usize = 8;
/// They pass through the host's values, which hold nothing between its calls.
const MOST_LOCALS: usize = 100;

fn slot(number: usize) -> u32 {
    address::VALUES + 8 * number as u32
}

fn stored_as(holds: Holds) -> Type {
    if holds.is_float { Type::F64 } else { Type::WIDE }
}

pub(crate) fn allow_reentry(body: &mut Body, function: u16) {
    let (ends, lifetimes) = (body.loop_ends(), body.lifetimes());
    let (mut loops, mut at) = (Vec::new(), 0);
    while at < body.stmts.len() && loops.len() < MOST_LOOPS {
        // A loop with no check of its steps is known to be short.
        if ends[at] > 0 && body.stmts[at..ends[at]].iter().any(|stmt| is_step_check(body, stmt)) {
            let is_live = |&local: &usize| lifetimes[local].0 < at && at <= lifetimes[local].1;
            let live: Vec<_> = (body.params..body.locals.len()).filter(is_live).collect();
            loops.push((at, live));
        }
        at = at.max(ends[at]) + 1;
    }
    loops.retain(|(_, live)| live.len() <= MOST_LOCALS);
    if loops.is_empty() {
        return;
    }
    let [wait, due] = [(); 2].map(|()| body.add_local(Holds::int(Range::ANY)));
    let (fresh, call) = (body.add_label(), body.add_label());
    let set_due = || Stmt::Set(due, Expr::get(STEPS).binary(Action::Sub, Expr::get(wait)));
    let put = |ty, number, value| Stmt::Store(ty, slot(number), [Expr::int(0), value]);
    let read = |body: &Body, local: usize| {
        let Holds { is_float, range } = body.locals[local];
        Expr { is_float, range, ..Expr::get(Var::Local(local)) }
    };

    let mut start = vec![
        Stmt::Jump(Expr::get(ROOM).is(Cond::Lt, REENTERING), fresh),
        Stmt::Set(ROOM, Expr::get(ROOM).by(Action::Sub, REENTERING)),
        Stmt::Set(wait, Expr::at(Type::WIDE, slot(1)).by(Action::Mul, 2)),
        set_due(),
    ];
    let mut end = Vec::new();
    for (number, (at, live)) in loops.into_iter().enumerate().rev() {
        let [head, leave, other] = [(); 3].map(|()| body.add_label());
        let is_due = Expr::get(STEPS).binary(Action::Compare(Cond::Lt), Expr::get(due));
        body.stmts.splice(at..=at, [Stmt::Label(head), Stmt::Loop, Stmt::Jump(is_due, leave)]);
        start.push(Stmt::Jump(Expr::at(Type::WIDE, slot(0)).is(Cond::Ne, number as i64), other));
        end.extend([Stmt::Label(leave), put(Type::WIDE, 0, Expr::int(number as i64))]);
        for (number, local) in (2..).zip(live) {
            let ty = stored_as(body.locals[local]);
            start.push(Stmt::Set(Var::Local(local), Expr::at(ty, slot(number))));
            end.push(put(ty, number, read(body, local)));
        }
        start.extend([Stmt::Jump(Expr::int(1), head), Stmt::Label(other)]);
        end.push(Stmt::Jump(Expr::int(1), call));
    }
    start.extend([Stmt::Label(fresh), Stmt::Set(wait, Expr::int(FIRST_WAIT)), set_due()]);

    let mut args: Vec<_> = (0..body.params).map(|param| read(body, param)).collect();
    args[1] = Expr::get(ROOM).by(Action::Add, REENTERING);
    let result = body.result.map(|holds| body.add_local(holds));
    body.sites.push(Site { kind: None, address: None, caller: None, unsaved: Vec::new() });
    end.extend([
        Stmt::Label(call),
        put(Type::WIDE, 1, Expr::get(wait)),
        Stmt::Call(Callee::Function(function, body.sites.len() - 1), args, result),
        Stmt::Return(result.map(|_| read(body, body.locals.len() - 1))),
    ]);
    body.stmts.splice(0..0, start);
    body.stmts.extend(end);
}
