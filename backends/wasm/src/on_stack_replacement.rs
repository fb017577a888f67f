//! On-stack replacement: lets a long call move into faster code.
//!
//! A JavaScript engine starts a WebAssembly function in code that is quick to make, and optimises it in the background.
//! V8 cannot move a running function to the optimised code, so a long loop calls itself afresh. Once enough steps have
//! passed, an outer loop stores its live locals at its head and calls its own function, which loads them and jumps there.
//!
//! The invariant is that the new call goes on exactly as the old would have. It has the same parameters, steps and room,
//! so it counts for nothing against the cart's limits, and its site has no address, so it is in no trace.
//!
//! ```text
//! loop              if re-entering: load %3, goto head
//!   ...       =>    head: loop
//! repeat              goto leave if lt(steps, due)
//!                     ...
//!                   repeat
//!                   leave: store %3, return call this function
//! ```

use koyuki_core::{
    FaultKind,
    ir::{Cond, Type},
};
use koyuki_mir::{
    Body, Call, Callee, Depth, Expr, FunctionId, Holds, LocalId, Op, Program, Range, Site, Stmt, Var,
    Waivers, debug_verify,
};

use crate::{
    convention::{ROOM, room, steps},
    layout::value_address,
    target::{peek, poke},
};

/// The steps before the first new call. Each later one waits twice as long, which bounds their number.
const FIRST_WAIT: i64 = 1 << 16;
/// Added to the room in such a call.
const REENTERING: i64 = 1 << 62;
const MOST_LOOPS: usize = 8;
/// They pass through the host's values, which hold nothing between its calls.
const MOST_LOCALS: usize = 100;

/// Which of the host's values hold the loop's number, the last wait and the first local.
const LOOP_VALUE: usize = 0;
const WAIT_VALUE: usize = 1;
const LOCAL_VALUES: usize = 2;

/// The place of each outer loop that may run long, and the locals that are live at its head.
fn long_loops(body: &Body) -> Vec<(usize, Vec<LocalId>)> {
    let (ends, intervals) = (body.loop_ends(), body.live_intervals());
    let checks_steps = |stmt: &Stmt| matches!(stmt, Stmt::Check(_, site) if body.sites[site.index()].kind == Some(FaultKind::Steps));
    let (mut loops, mut at) = (Vec::new(), 0);
    while at < body.stmts.len() && loops.len() < MOST_LOOPS {
        // A loop with no check of its steps is known to be short.
        if ends[at] > 0 && body.stmts[at..ends[at]].iter().any(checks_steps) {
            let is_live = |&local: &usize| intervals[local].0 < at && at <= intervals[local].1;
            let live: Vec<_> = (body.params..body.locals.len()).filter(is_live).map(LocalId::at).collect();
            loops.push((at, live));
        }
        at = at.max(ends[at]) + 1;
    }
    loops.retain(|(_, live)| live.len() <= MOST_LOCALS);
    loops
}

/// Rewrites a function's expanded body.
pub(crate) fn run(body: &mut Body, function: FunctionId, program: &Program) {
    let loops = long_loops(body);
    if loops.is_empty() {
        return;
    }
    let [wait, due] = [(); 2].map(|()| body.add_local(Holds::int(Range::ANY)));
    let (fresh, call) = (body.add_label(), body.add_label());
    let set = |local, value| Stmt::Set(Var::Local(local), value);
    let set_due = set(due, steps().binary(Op::Sub, body.get(wait)));

    let mut start = vec![
        Stmt::Jump(room().is(Cond::Lt, REENTERING), fresh),
        set(ROOM, room().by(Op::Sub, REENTERING)),
        set(wait, peek(Type::WIDE, value_address(WAIT_VALUE)).by(Op::Mul, 2)),
        set_due.clone(),
    ];
    let mut end = Vec::new();
    for (number, (at, live)) in loops.into_iter().enumerate().rev() {
        let [head, leave, other] = [(); 3].map(|()| body.add_label());
        let is_due = steps().binary(Op::Compare(Cond::Lt), body.get(due));
        body.stmts.insert(at + 1, Stmt::Jump(is_due, leave));
        body.stmts.insert(at, Stmt::Label(head));
        start
            .push(Stmt::Jump(peek(Type::WIDE, value_address(LOOP_VALUE)).is(Cond::Ne, number as i64), other));
        end.extend([
            Stmt::Label(leave),
            poke(Type::WIDE, value_address(LOOP_VALUE), Expr::int(number as i64)),
        ]);
        for (value, local) in (LOCAL_VALUES..).zip(live) {
            let ty = if body.locals[local.index()].is_float { Type::F64 } else { Type::WIDE };
            start.push(set(local, peek(ty, value_address(value))));
            end.push(poke(ty, value_address(value), body.get(local)));
        }
        start.extend([Stmt::goto(head), Stmt::Label(other)]);
        end.push(Stmt::goto(call));
    }
    start.extend([Stmt::Label(fresh), set(wait, Expr::int(FIRST_WAIT)), set_due]);

    let mut args: Vec<_> = (0..body.params).map(|param| body.get(LocalId::at(param))).collect();
    args[ROOM.index()] = room().by(Op::Add, REENTERING);
    let result = body.result.map(|holds| body.add_local(holds));
    let site = body.add_site(Site { kind: None, address: None, caller: None, unsaved: Vec::new() });
    end.extend([
        Stmt::Label(call),
        poke(Type::WIDE, value_address(WAIT_VALUE), body.get(wait)),
        Stmt::Call(Call { callee: Callee::Function(function), depth: Depth::default(), args, result, site }),
        Stmt::Return(result.map(|local| body.get(local))),
    ]);
    start.append(&mut body.stmts);
    start.append(&mut end);
    body.stmts = start;
    // A live interval may take in a local that is set only on other paths. Passing that on does no harm.
    debug_verify(
        body,
        program,
        Waivers { own_convention: true, unset_locals: true },
        &"on-stack replacement",
    );
}
