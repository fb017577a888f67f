//! Follows control through statements and conditions.

use std::mem::{replace, take};

use koyuki_core::ir::Cond;

use super::{Analysis, State, arithmetic};
use crate::language::operators::{BinaryOp, UnaryOp};
use crate::program::{Expr, Facts, Loop, Op, Stmt};

/// How often the state at a loop's top may grow before all of it is forgotten.
const LOOP_ROUNDS: usize = 12;

impl Analysis<'_> {
    pub(super) fn block(&mut self, body: &mut [Stmt]) {
        for stmt in body {
            if self.walk.state.is_reached() {
                self.stmt(stmt);
            }
        }
    }

    fn stmt(&mut self, stmt: &mut Stmt) {
        match stmt {
            Stmt::Expr(expr) => _ = self.expr(expr),
            Stmt::Init(_, setup) => setup.iter_mut().for_each(|expr| _ = self.expr(expr)),
            Stmt::If(test, then, otherwise) => {
                let skipped = self.branch(test, true);
                self.block(then);
                let after = replace(&mut self.walk.state, skipped);
                self.block(otherwise);
                self.walk.state.join(after);
            }
            Stmt::Block(label, body) => {
                self.block(body);
                self.walk.state.join(self.walk.breaks.remove(label).unwrap_or_default());
            }
            Stmt::Loop(parts) => self.repeat(parts),
            Stmt::Break(label) => {
                self.walk.breaks.entry(*label).or_default().join(take(&mut self.walk.state))
            }
            Stmt::Continue(label) => {
                self.walk.continues.entry(*label).or_default().join(take(&mut self.walk.state))
            }
            Stmt::Return(value) => {
                let facts = self.expr(value);
                self.walk.result = Some(self.walk.result.unwrap_or(Facts::NONE).join(facts));
                self.walk.state = State::UNREACHED;
            }
            Stmt::Mark(_) if self.is_editable => {
                self.walk.state.retain(|var| self.program.variables[var].name.is_empty())
            }
            Stmt::Mark(_) => {}
        }
    }

    /// A loop keeps its last state, so that an inner one does not settle anew in each round of the outer.
    fn repeat(&mut self, parts: &mut Loop) {
        let entry = self.walk.state.clone();
        parts.always_enters =
            parts.body_first || !parts.test.effects && !self.branch(&mut parts.test, true).is_reached();
        let (mut head, mut rounds) = self.walk.heads.remove(&parts.label).unwrap_or_default();
        head.join(entry);
        loop {
            self.walk.state = head.clone();
            let mut exit =
                if parts.body_first { State::UNREACHED } else { self.branch(&mut parts.test, true) };
            self.block(&mut parts.body);
            self.walk.state.join(self.walk.continues.remove(&parts.label).unwrap_or_default());
            parts.update.iter_mut().for_each(|update| _ = self.expr(update));
            if parts.body_first {
                exit = self.branch(&mut parts.test, true);
            }
            exit.join(self.walk.breaks.remove(&parts.label).unwrap_or_default());
            let mut wider = head.clone();
            wider.merge(replace(&mut self.walk.state, exit), |var, old, new| {
                old.widen(new, self.ranges.bounds[var])
            });
            if wider == head {
                break;
            }
            rounds += 1;
            head = if rounds < LOOP_ROUNDS { wider } else { State::UNKNOWN };
        }
        self.walk.heads.insert(parts.label, (head, rounds));
    }

    /// Evaluates a test. Leaves the state in which its truth is `truth`, and gives the other.
    pub(super) fn branch(&mut self, test: &mut Expr, truth: bool) -> State {
        if !self.walk.state.is_reached() {
            return State::UNREACHED;
        }
        match (&test.op, &mut test.args[..]) {
            (Op::Unary(UnaryOp::Not), [operand]) => {
                let other = self.branch(operand, !truth);
                test.facts = arithmetic::unary(UnaryOp::Not, operand.facts);
                other
            }
            (&Op::Logical { go_on }, [left, right]) => {
                let mut stopped = self.branch(left, go_on);
                let stop = if stopped.is_reached() { left.facts.when(!go_on) } else { Facts::NONE };
                let goes_on = self.walk.state.is_reached();
                stopped.join(self.branch(right, go_on));
                test.facts = if goes_on { stop.join(right.facts) } else { stop };
                if truth == go_on { stopped } else { replace(&mut self.walk.state, stopped) }
            }
            _ => {
                self.expr(test);
                let before = self.walk.state.clone();
                self.assume(test, !truth);
                let other = replace(&mut self.walk.state, before);
                self.assume(test, truth);
                other
            }
        }
    }

    /// Narrows the variables in a test that has just had this outcome.
    fn assume(&mut self, test: &Expr, truth: bool) {
        if test.facts.when(truth).is_none() {
            self.walk.state = State::UNREACHED;
        }
        match (&test.op, &test.args[..]) {
            (Op::Get(_), _) => self.narrow(test, test.facts.when(truth)),
            (&Op::Binary(op @ (BinaryOp::Compare(cond) | BinaryOp::Identical(cond))), [left, right]) => {
                let (a, b) = (left.facts, right.facts);
                let mixes_kinds = matches!(op, BinaryOp::Identical(_)) && (a.boolean || b.boolean);
                if mixes_kinds || matches!(cond, Cond::Eq | Cond::Ne) && a.undefined && b.undefined {
                    return;
                }
                if !right.effects {
                    self.narrow(left, a.compared(cond, b, truth));
                }
                self.narrow(right, b.compared(cond.swapped(), a, truth));
            }
            _ => {}
        }
    }

    /// Notes that an expression, whose variable has not changed since it was evaluated, had one of these values.
    pub(super) fn narrow(&mut self, expr: &Expr, facts: Facts) {
        match (&expr.op, &expr.args[..]) {
            (&Op::Get(var), _) => {
                self.walk.state.set(var, self.variable(var).meet(facts), self.ranges.bounds[var])
            }
            (&Op::Binary(op @ (BinaryOp::Add | BinaryOp::Sub)), [left, right])
                if !right.effects
                    && [expr, left, right].iter().all(|it| it.facts.is_whole() && !it.facts.may_miss()) =>
            {
                let inverse = if op == BinaryOp::Add { BinaryOp::Sub } else { BinaryOp::Add };
                let Facts { low, high, .. } = arithmetic::binary(inverse, facts, right.facts);
                self.narrow(left, Facts { low, high, ..Facts::ANY });
            }
            _ => {}
        }
    }
}
