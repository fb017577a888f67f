//! Replaces a branch that only chooses a cheap value for one variable, since a wrong guess at it costs far more.

use koyuki_core::ir::Action;

use crate::{
    ir::{Body, Expr, Op, STEPS, Stmt, Var},
    program::Program,
};

const MOST_SIZE: usize = 8;

/// Whether an expression is quick and cannot trap, whatever its variables hold.
fn is_cheap(value: &Expr) -> bool {
    use Action::*;
    let mut is_cheap = !value.is_float && value.size() <= MOST_SIZE;
    value.walk(&mut |part| {
        is_cheap &= match part.op {
            Op::Int(_) | Op::Get(_) | Op::Wrap(_) => true,
            Op::Do(Add | Sub | Mul | And | Or | Xor | Shl | Shr | Ushr) => true,
            Op::Do(Div) => part.args[1].constant().is_some_and(|divisor| divisor > 0),
            _ => false,
        }
    });
    is_cheap
}

pub(super) fn replace_branches(body: &mut Body, program: &Program) {
    let mut jumps = vec![0; body.labels];
    for stmt in &body.stmts {
        if let Stmt::Jump(_, label) = stmt {
            jumps[*label] += 1;
        }
    }
    let mut stmts = Vec::with_capacity(body.stmts.len());
    for stmt in std::mem::take(&mut body.stmts) {
        let Stmt::Label(end) = stmt else {
            stmts.push(stmt);
            continue;
        };
        let found = match stmts.as_slice() {
            [
                ..,
                Stmt::Jump(when, to),
                Stmt::Set(var, no),
                Stmt::Jump(always, past),
                Stmt::Label(other),
                Stmt::Set(same, yes),
            ] if (to, past, var) == (other, &end, same) && jumps[*to] == 1 && always.constant().is_some() => {
                Some((5, *var, [when.clone(), yes.clone(), no.clone()]))
            }
            [.., Stmt::Jump(when, past), Stmt::Set(var, no)] if *past == end => {
                let holds = match *var {
                    Var::Global(global) => program.global(global),
                    Var::Local(local) => body.locals[local],
                };
                // A variable that the new value or the test reads has been set before.
                let mut is_read = false;
                [when, no]
                    .into_iter()
                    .for_each(|expr| expr.walk(&mut |part| is_read |= part.op == Op::Get(*var)));
                let kept = Expr { range: holds.range, ..Expr::get(*var) };
                is_read.then(|| (2, *var, [when.clone(), kept, no.clone()]))
            }
            _ => None,
        };
        if let Some((length, var, [when, yes, no])) = found
            && var != STEPS
            && is_cheap(&yes)
            && is_cheap(&no)
        {
            stmts.truncate(stmts.len() - length);
            stmts.push(Stmt::Set(var, Expr { range: yes.range.join(no.range), ..when.select(yes, no) }));
            jumps[end] -= 1;
        }
        if jumps[end] > 0 {
            stmts.push(Stmt::Label(end));
        }
    }
    body.stmts = stmts;
}
