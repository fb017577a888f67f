//! Expressions whose truth is needed. `!`, `&&` and `||` in a test become jumps, and make no value (short-circuit
//! code).
//!
//! A test that the ranges settle leaves only its effects: for `n = Uint8`, `if (n + 1 > 256)` is no code at all.

use koyuki_core::ir::{Action, Cond, Miss};

use super::code::{Kind, Line, Node, Target, Test};
use super::{Lowering, OnMiss, Repr, Want};
use crate::language::operators::{Family, UnaryOp};
use crate::program::{Expr, Op};

impl Lowering<'_> {
    /// Goes to the target if the expression's truth is `truth`.
    pub(super) fn jump(&mut self, expr: &Expr, truth: bool, target: Target) {
        match (&expr.op, &expr.args[..]) {
            _ if let Some(known) = expr.facts.truth() => {
                self.effect(expr);
                self.lines.extend((known == truth).then_some(Line::Jump(None, target)));
            }
            (Op::Unary(UnaryOp::Not), [operand]) => self.jump(operand, !truth, target),
            (&Op::Logical { go_on }, [left, right]) => {
                let past = self.target();
                self.jump(left, !go_on, if truth == go_on { past } else { target });
                self.jump(right, truth, target);
                self.lines.push(Line::Label(past));
            }
            (Op::Sequence, [before @ .., last]) => {
                before.iter().for_each(|part| self.effect(part));
                self.jump(last, truth, target);
            }
            _ => {
                let test = self.test(expr);
                self.lines.push(Line::Jump(Some(if truth { test } else { test.negated() }), target));
            }
        }
    }

    /// Runs `lower` on the first arm where the test holds, and on the second where it does not.
    pub(super) fn branches<T>(
        &mut self,
        test: &Expr,
        [then, otherwise]: [T; 2],
        mut lower: impl FnMut(&mut Self, T),
    ) {
        let (second, end) = (self.target(), self.target());
        self.jump(test, false, second);
        lower(self, then);
        self.lines.extend([Line::Jump(None, end), Line::Label(second)]);
        lower(self, otherwise);
        self.lines.push(Line::Label(end));
    }

    /// 1 if the expression is true, else 0.
    pub(super) fn truth(&mut self, expr: &Expr) -> Node {
        let Test { cond, sides: [left, right] } = self.test(expr);
        let is_bit = matches!(
            left.kind,
            Kind::Do(Action::FCompare(_) | Action::Truthy | Action::StrictEq | Action::LooseEq, _)
        );
        if is_bit && cond == Cond::Ne && right.kind == Kind::Int(0) {
            return left;
        }
        Node::to_int(Action::Compare(cond), [left, right], expr.span)
    }

    /// An integer that is 0 exactly if the expression is false.
    pub(super) fn condition(&mut self, expr: &Expr) -> Node {
        match self.test(expr) {
            Test { cond: Cond::Ne, sides: [left, right] } if right.kind == Kind::Int(0) => left,
            Test { cond, sides } => Node::to_int(Action::Compare(cond), sides, expr.span),
        }
    }

    fn test(&mut self, expr: &Expr) -> Test {
        let span = expr.span;
        let is_boxed = matches!(expr.op, Op::Call(callee) if self.results[callee].is_some_and(|it| it.repr == Repr::Boxed));
        match expr.op {
            Op::Unary(UnaryOp::Not) => self.test(&expr.args[0]).negated(),
            Op::Binary(op) if let Family::Comparison { cond, is_strict } = op.family() => {
                self.comparison(cond, is_strict, expr)
            }
            _ if expr.facts.is_whole() && !is_boxed => {
                Test::nonzero(self.value(expr, Want::Int(OnMiss::new(Miss::Zero, span))))
            }
            _ => Test::nonzero(Node::to_int(Action::Truthy, [self.value(expr, Want::Boxed)], span)),
        }
    }

    #[inline(never)] // Keeps the frame of `test`, which recurses, small.
    fn comparison(&mut self, cond: Cond, is_strict: bool, expr: &Expr) -> Test {
        let (span, sides) = (expr.span, &expr.args[..]);
        let (a, b) = (sides[0].facts, sides[1].facts);
        let are_whole = a.is_whole() && b.is_whole();
        let stand_ins = |misses: [Miss; 2]| misses.map(|miss| Want::Int(OnMiss::new(miss, span)));
        let both_undefined = matches!(cond, Cond::Eq | Cond::Ne) && a.undefined && b.undefined;
        let mixes_kinds = is_strict && (a.number && b.boolean || a.boolean && b.number);
        if both_undefined
            && are_whole
            && sides
                .iter()
                .all(|side| matches!(side.op, Op::Load { .. }) && side.facts.number && !side.facts.nan)
        {
            return Test { cond, sides: self.pair(sides, stand_ins([Miss::High; 2])) };
        }
        if both_undefined || mixes_kinds {
            let action = if is_strict { Action::StrictEq } else { Action::LooseEq };
            let equal = Test::nonzero(Node::to_int(action, self.pair(sides, [Want::Boxed; 2]), span));
            return if cond == Cond::Eq { equal } else { equal.negated() };
        }
        if are_whole {
            // With NaN only `!=` holds, so each side's stand-in is on the side where the others fail.
            let misses = if matches!(cond, Cond::Gt | Cond::Ge) {
                [Miss::Low, Miss::High]
            } else {
                [Miss::High, Miss::Low]
            };
            return Test { cond, sides: self.pair(sides, stand_ins(misses)) };
        }
        match self.cross_multiplied(sides) {
            Some(sides) => Test { cond, sides },
            None => Test::nonzero(Node::to_int(
                Action::FCompare(cond),
                self.pair(sides, [Want::Float { signed: false }; 2]),
                span,
            )),
        }
    }
}
