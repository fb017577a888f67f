//! Finds the range of every integer expression. A cart's own word is never taken for one.

use std::collections::BTreeMap;

use koyuki_core::ir::{Action, Cond, Type};

use super::facts::{Fact, Facts};
use crate::{
    ir::{Body, Callee, Expr, Holds, Label, Op, STEPS, Stmt, Var},
    program::Program,
    range::Range,
};

const I32: Type = Type::int(32, true);
const U32: Type = Type::int(32, false);

/// How often a variable's range may grow in one loop before it becomes its type's.
const GROWTHS: u8 = 4;
/// The visits to each statement, on average, after which loops start with no facts and so need only one.
const VISITS: usize = 40;

struct Analysis<'a> {
    program: &'a Program<'a>,
    results: &'a [Range],
    locals: &'a [Holds],
    /// None where no run can come.
    facts: Option<Facts>,
    /// The facts of the jumps to each label ahead.
    ahead: BTreeMap<Label, Facts>,
    /// By a loop's position and a variable: how far its rounds take the variable, and how often that has grown.
    growth: BTreeMap<(usize, Var), (Range, u8)>,
}

/// Sets the range of each expression, and says which statements a run can come to.
pub(super) fn annotate(body: &mut Body, program: &Program, results: &[Range]) -> Vec<bool> {
    let lifetimes = body.lifetimes();
    let (facts, ahead, growth) = (Some(Facts::default()), BTreeMap::new(), BTreeMap::new());
    let mut analysis = Analysis { program, results, locals: &body.locals, facts, ahead, growth };
    let mut reached = vec![false; body.stmts.len()];
    let mut patience = VISITS * body.stmts.len() + 10_000;
    let (mut at, mut open_loops) = (0, Vec::new());
    while let Some(stmt) = body.stmts.get_mut(at) {
        patience = patience.saturating_sub(1);
        if let Some(facts) = &mut analysis.facts {
            facts.forget(|var| matches!(var, Var::Local(local) if lifetimes[local].1 < at));
        }
        let falls_in = analysis.facts.is_some();
        analysis.statement(stmt);
        reached[at] = falls_in || analysis.facts.is_some();
        match stmt {
            Stmt::Loop => {
                analysis.enter_loop(at, patience > 0);
                open_loops.push((at, analysis.facts.clone()));
            }
            Stmt::Repeat(when) => {
                let (start, head) = open_loops.pop().expect("loops nest");
                if let (Some(mut head), Some(back)) = (head, analysis.branch(when))
                    && analysis.widen(start, &mut head, &back)
                {
                    (at, analysis.facts) = (start, Some(head));
                    continue;
                }
            }
            _ => {}
        }
        at += 1;
    }
    reached
}

impl Analysis<'_> {
    fn declared(&self, var: Var) -> Range {
        match var {
            Var::Global(global) => self.program.global(global).range,
            Var::Local(local) => self.locals[local].range,
        }
    }

    fn fact(&self, facts: &Facts, var: Var) -> Fact {
        facts.get(var).unwrap_or_else(|| Fact { range: self.declared(var), fence: self.declared(var) })
    }

    fn enter_loop(&mut self, at: usize, has_patience: bool) {
        let Some(facts) = &mut self.facts else { return };
        facts.forget(|_| !has_patience);
        for (var, fact) in facts.iter_mut() {
            if let Some(&(range, _)) = self.growth.get(&(at, var)) {
                fact.range = fact.range.join(range);
                fact.fence = fact.fence.join(range);
            }
        }
    }

    /// Notes where the facts at a loop's head do not hold after a round, and says whether any does not.
    fn widen(&mut self, at: usize, head: &mut Facts, back: &Facts) -> bool {
        let mut has_grown = false;
        for (var, &mut Fact { range, .. }) in head.iter_mut() {
            let (after, declared) = (self.fact(back, var), self.declared(var));
            if after.range.within(range) {
                continue;
            }
            let fence = after.fence.join(after.range);
            let low = if after.range.low < range.low { fence.low } else { range.low };
            let high = if after.range.high > range.high { fence.high } else { range.high };
            let (grown, times) = self.growth.entry((at, var)).or_insert((range, 0));
            *times = times.saturating_add(1);
            *grown = if *times > GROWTHS { declared } else { grown.join(Range::new(low, high)) };
            has_grown = true;
        }
        has_grown
    }

    fn statement(&mut self, stmt: &mut Stmt) {
        let Some(mut facts) = self.facts.take() else {
            if let Stmt::Label(label) = stmt {
                self.facts = self.ahead.remove(label);
            }
            return;
        };
        stmt.exprs_mut().iter_mut().for_each(|expr| self.evaluate(expr, &facts));
        match stmt {
            Stmt::Set(var, value) => self.set(&mut facts, *var, value.range),
            Stmt::Call(callee, _, result) => {
                let writes = self.program.writes(*callee);
                facts.forget(|var| matches!(var, Var::Global(global) if writes.contains(global)));
                if let Some(result) = *result {
                    self.set(&mut facts, result, result_range(*callee, self.results));
                }
            }
            Stmt::Check(holds, _) => return self.facts = self.assume(facts, holds, true),
            Stmt::Jump(when, label) => {
                self.facts = Some(facts);
                if let Some(taken) = self.branch(when) {
                    self.ahead.entry(*label).and_modify(|known| known.join(&taken)).or_insert(taken);
                }
                return;
            }
            Stmt::Label(label) => _ = self.ahead.remove(label).map(|jumped| facts.join(&jumped)),
            Stmt::Return(_) => return,
            Stmt::Store(..) | Stmt::Loop | Stmt::Repeat(_) => {}
        }
        self.facts = Some(facts);
    }

    /// Goes on past a branch, and gives the facts for where it is taken.
    fn branch(&mut self, when: &mut Expr) -> Option<Facts> {
        let taken = self.facts.clone().and_then(|facts| self.assume(facts, when, true));
        self.facts = self.facts.take().and_then(|facts| self.assume(facts, when, false));
        // The facts may rule out a way that the operands' ranges alone do not.
        if taken.is_none() || self.facts.is_none() {
            when.range = Range::exactly(taken.is_some().into());
        }
        taken
    }

    fn set(&self, facts: &mut Facts, var: Var, range: Range) {
        let fence = self.declared(var);
        match range.meet(fence) {
            Some(range) if range != fence && var != STEPS => facts.set(var, Fact { range, fence }),
            _ => facts.forget(|other| other == var),
        }
    }

    /// The facts once an expression is known to be 0, or not to be.
    fn assume(&self, facts: Facts, test: &Expr, is_true: bool) -> Option<Facts> {
        let (zero, nonzero) = (Range::exactly(0), if is_true { Cond::Ne } else { Cond::Eq });
        test.range.such_that(nonzero, zero)?;
        match (test.op, test.args.as_slice()) {
            (Op::Do(Action::Compare(cond)), [left, right]) => {
                let cond = if is_true { cond } else { cond.negated() };
                if matches!(cond, Cond::Eq | Cond::Ne) && right.range == zero {
                    return self.assume(facts, left, cond == Cond::Ne);
                }
                let facts = self.narrow(facts, left, cond, right.range)?;
                self.narrow(facts, right, cond.swapped(), left.range)
            }
            (Op::Below, [index, limit]) if is_true => {
                let facts = self.narrow(facts, index, Cond::Ge, zero)?;
                let facts = self.narrow(facts, index, Cond::Lt, limit.range)?;
                self.narrow(facts, limit, Cond::Gt, index.range.meet(Range::NATURAL)?)
            }
            (Op::Do(action @ (Action::And | Action::Or)), [left, right])
                if is_true == (action == Action::And)
                    && left.range.join(right.range).within(Range::TRUTH) =>
            {
                self.assume(self.assume(facts, left, is_true)?, right, is_true)
            }
            _ => self.narrow(facts, test, nonzero, zero),
        }
    }

    /// The facts once an expression is known to compare so with some value of `other`.
    fn narrow(&self, mut facts: Facts, expr: &Expr, cond: Cond, other: Range) -> Option<Facts> {
        match (expr.op, expr.args.as_slice()) {
            (Op::Get(var), _) if var != STEPS => {
                let Fact { range, fence } = self.fact(&facts, var);
                let range = range.such_that(cond, other)?;
                facts.set(var, Fact { range, fence: fence.such_that(cond, other).unwrap_or(range) });
            }
            (Op::Wrap(ty), [inner]) if inner.range.within(Range::of(ty)) => {
                return self.narrow(facts, inner, cond, other);
            }
            (Op::Guard, [is_there, _, missing]) if missing.range.such_that(cond, other).is_none() => {
                return self.assume(facts, is_there, true);
            }
            // A sum with the whole range may have overflowed.
            (Op::Do(Action::Add), [left, right]) if expr.range != Range::ANY && cond != Cond::Ne => {
                let without = |part: &Expr| other.corners(part.range, |sum, part| sum - part);
                if without(right) != Range::ANY && without(left) != Range::ANY {
                    let facts = self.narrow(facts, left, cond, without(right))?;
                    return self.narrow(facts, right, cond, without(left));
                }
            }
            _ => {}
        }
        Some(facts)
    }

    fn evaluate(&self, expr: &mut Expr, facts: &Facts) {
        expr.args.iter_mut().for_each(|arg| self.evaluate(arg, facts));
        let arg = |index: usize| expr.args.get(index).map_or(Range::ANY, |arg| arg.range);
        expr.range = match expr.op {
            _ if expr.is_float => Range::ANY,
            Op::Int(value) => Range::exactly(value),
            Op::Get(var) => self.fact(facts, var).range,
            Op::Load(ty, _) => Range::of(ty),
            Op::Wrap(ty) => arg(0).wrapped(ty),
            Op::Guard | Op::Do(Action::Select) => match arg(0) {
                choice if !choice.contains(0) => arg(1),
                choice if choice.constant().is_some() => arg(2),
                _ => arg(1).join(arg(2)),
            },
            Op::Below => {
                let (natural, less) =
                    (arg(0).compared(Cond::Ge, Range::exactly(0)), arg(0).compared(Cond::Lt, arg(1)));
                Range::new(natural.low & less.low, natural.high & less.high & i64::from(arg(1).high > 0))
            }
            Op::Do(Action::Mul) if expr.args[0].args.is_empty() && expr.args[0] == expr.args[1] => {
                let size = result_of(Action::Abs, arg(0), arg(0));
                result_of(Action::Mul, size, size)
            }
            Op::Do(action) => result_of(action, arg(0), arg(1)),
            Op::Mask | Op::Bits | Op::Float(_) | Op::FromBits => Range::ANY,
        };
    }
}

pub(super) fn result_range(callee: Callee, results: &[Range]) -> Range {
    if let Callee::Function(index, _) = callee { results[usize::from(index)] } else { Range::ANY }
}

fn result_of(action: Action, left: Range, right: Range) -> Range {
    use Action::*;
    let (left32, right32) = (left.wrapped(I32), right.wrapped(I32));
    let count = right.wrapped(Type::int(5, false));
    match action {
        Add => left.corners(right, |left, right| left + right),
        Sub => left.corners(right, |left, right| left - right),
        Mul => left.corners(right, |left, right| left * right),
        Div => left.quotient(right),
        Rem => left.remainder(right),
        Min => left.corners(right, Ord::min),
        Max => left.corners(right, Ord::max),
        Abs if left.low == i64::MIN => Range::ANY,
        Abs => Range::new(left.low.max(-left.high).max(0), left.magnitude()),
        And | Or | Xor => bitwise(action, left32, right32),
        Shl => left32.corners(count, |value, count| value << count).wrapped(I32),
        Shr => left32.corners(count, |value, count| value >> count),
        Ushr => left.wrapped(U32).corners(count, |value, count| value >> count),
        Imul => left32.corners(right32, |left, right| left * right).wrapped(I32),
        Compare(cond) => left.compared(cond, right),
        FCompare(_) => Range::TRUTH,
        _ => Range::ANY,
    }
}

fn bitwise(action: Action, left: Range, right: Range) -> Range {
    let both = left.join(right);
    match (action, left.constant().zip(right.constant())) {
        (Action::And, Some((left, right))) => Range::exactly(left & right),
        (Action::Or, Some((left, right))) => Range::exactly(left | right),
        (_, Some((left, right))) => Range::exactly(left ^ right),
        (Action::And, _) if left.low >= 0 || right.low >= 0 => {
            let most = |side: Range| if side.low >= 0 { side.high } else { i64::MAX };
            Range::new(0, most(left).min(most(right)))
        }
        (Action::Or, _) if both.low >= 0 => Range::new(left.low.max(right.low), both.same_bits().high),
        _ => both.same_bits(),
    }
}
