//! If-conversion: replaces a branch that only chooses a value for one variable with a `Select`.
//!
//! A processor that guesses a branch wrongly loses far more than it takes to compute both values. The invariant is that
//! the value that is not chosen can be computed harmlessly. Its ranges were found for its own side of the branch, and may
//! not hold on the other, so it has no load, and no division that could trap. With no `else`, the variable is stored back
//! as it was. That is done only if the branch reads it anyway, which shows that it has been set.
//!
//! ```text
//! goto L1 if lt(x, 100)
//! x = sub(x, 100)           =>   x = select(lt(x, 100), x, sub(x, 100))
//! L1:
//! ```

use crate::{Body, Expr, Op, Program, Stmt};

/// The largest value that is worth computing in vain.
const MOST_SIZE: usize = 8;

/// Whether an expression is quick and cannot trap, whatever its variables hold.
fn is_cheap(value: &Expr) -> bool {
    use Op::*;
    let mut is_cheap = !value.is_float && value.size() <= MOST_SIZE;
    value.walk(&mut |part| {
        is_cheap &= match part.op {
            Int(_) | Array(_) | Get(_) | Wrap(_) => true,
            Add | Sub | Mul | And | Or | Xor | Shl | Shr | Ushr => true,
            Div => part.args[1].constant().is_some_and(|divisor| divisor > 0),
            _ => false,
        }
    });
    is_cheap
}

pub(super) fn run(body: &mut Body, program: &Program) {
    let mut jumps = vec![0; body.labels];
    for stmt in &body.stmts {
        if let Stmt::Jump(_, label) = stmt {
            jumps[label.index()] += 1;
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
            ] if (to, past, var) == (other, &end, same)
                && jumps[to.index()] == 1
                && always.constant().is_some() =>
            {
                Some((5, *var, [when.clone(), yes.clone(), no.clone()]))
            }
            [.., Stmt::Jump(when, past), Stmt::Set(var, no)] if *past == end => {
                let kept = Expr::get(*var, program.holds(body, *var));
                (when.reads(*var) || no.reads(*var)).then(|| (2, *var, [when.clone(), kept, no.clone()]))
            }
            _ => None,
        };
        if let Some((length, var, [when, yes, no])) = found
            && is_cheap(&yes)
            && is_cheap(&no)
        {
            stmts.truncate(stmts.len() - length);
            stmts.push(Stmt::Set(var, Expr { range: yes.range.join(no.range), ..when.select(yes, no) }));
            jumps[end.index()] -= 1;
        }
        if jumps[end.index()] > 0 {
            stmts.push(Stmt::Label(end));
        }
    }
    body.stmts = stmts;
}
