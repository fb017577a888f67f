//! Range analysis: finds the values that every integer expression can have, by abstract interpretation over intervals.
//!
//! The invariant is that on every run, each expression's value is within its [`range`](Expr::range). Bounds checks are
//! dropped on the strength of it, so it trusts nothing that a cart claims: a range comes only from constants, from the
//! types that stores wrap to, and from the conditions that a run has passed.
//!
//! It goes through the statements in order, with [`Facts`] about the variables. A condition refines them, a label joins
//! those of its jumps, and a call forgets the globals that it may set. If a loop's round ends outside the facts that it
//! began with, they are widened and the loop is gone through again. So the ranges that are left hold for every round.
//!
//! ```text
//! i = 0
//! loop                     i is 0 at first, and 0..=9 once widened
//!   check below(i, 10)     so this is 1..=1
//!   i = add(i, 1)          1..=10
//! repeat if lt(i, 10)      1..=9 on the way back, and 10 after the loop
//! ```
//!
//! It knows no relations between variables, and nothing of elements or doubles beyond their types.

mod facts;
#[cfg(test)]
mod soundness;
mod transfer;

use std::collections::BTreeMap;

use koyuki_core::ir::Cond;

use self::facts::{Fact, Facts};
pub(super) use self::transfer::range_of;
use crate::{Body, Call, Callee, Expr, Holds, Label, Op, Program, Range, Stmt, Var};

/// How often a variable's range may grow in one loop before it becomes its type's.
const GROWTHS: u8 = 4;
/// The visits to each statement, on average, after which loops start with no facts and so need only one.
const VISITS: usize = 40;

/// The range of each function's result, as far as that is known.
pub(super) struct ResultRanges(pub Vec<Range>);

impl ResultRanges {
    fn of(&self, callee: Callee) -> Range {
        match callee {
            Callee::Function(function) => self.0.get(function.index()).copied().unwrap_or(Range::ANY),
            Callee::Host(_) => Range::ANY,
        }
    }
}

struct Analysis<'a> {
    program: &'a Program<'a>,
    results: &'a ResultRanges,
    locals: &'a [Holds],
    /// None where no run can come.
    facts: Option<Facts>,
    /// The facts of the jumps to each label ahead.
    ahead: BTreeMap<Label, Facts>,
    /// By a loop's place and a variable: how far its rounds take the variable, and how often that has grown.
    growth: BTreeMap<(usize, Var), (Range, u8)>,
}

/// Sets the range of each expression, and says which statements a run can come to.
pub(super) fn annotate(body: &mut Body, program: &Program, results: &ResultRanges) -> Vec<bool> {
    let intervals = body.live_intervals();
    let (facts, ahead, growth) = (Some(Facts::default()), BTreeMap::new(), BTreeMap::new());
    let mut analysis = Analysis { program, results, locals: &body.locals, facts, ahead, growth };
    let mut reached = vec![false; body.stmts.len()];
    let mut visits_left = VISITS * body.stmts.len() + 10_000;
    let (mut at, mut open_loops) = (0, Vec::new());
    while let Some(stmt) = body.stmts.get_mut(at) {
        visits_left = visits_left.saturating_sub(1);
        if let Some(facts) = &mut analysis.facts {
            facts.forget(|var| matches!(var, Var::Local(local) if intervals[local.index()].1 < at));
        }
        let falls_in = analysis.facts.is_some();
        analysis.statement(stmt);
        reached[at] = falls_in || analysis.facts.is_some();
        match stmt {
            Stmt::Loop => {
                analysis.enter_loop(at, visits_left > 0);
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

/// Shrinks the range of each local to what is stored in it, and gives the range of the body's result.
pub(super) fn tighten_locals(body: &mut Body, results: &ResultRanges) -> Range {
    let (mut held, mut result) = (vec![None; body.locals.len()], None);
    for stmt in &body.stmts {
        let (known, range) = match stmt {
            Stmt::Set(Var::Local(local), value) => (&mut held[local.index()], value.range),
            Stmt::Call(Call { callee, result: Some(local), .. }) => {
                (&mut held[local.index()], results.of(*callee))
            }
            Stmt::Return(Some(value)) => (&mut result, value.range),
            _ => continue,
        };
        *known = Some(known.map_or(range, |known: Range| known.join(range)));
    }
    for (local, held) in body.locals.iter_mut().zip(held).skip(body.params) {
        local.range = held.and_then(|held| held.meet(local.range)).unwrap_or(local.range);
    }
    result.unwrap_or(Range::ANY)
}

impl Analysis<'_> {
    fn declared(&self, var: Var) -> Range {
        match var {
            Var::Global(global) => Range::of(self.program.global_type(global)),
            Var::Local(local) => self.locals[local.index()].range,
        }
    }

    fn fact(&self, facts: &Facts, var: Var) -> Fact {
        facts.get(var).unwrap_or_else(|| Fact { range: self.declared(var), threshold: self.declared(var) })
    }

    fn enter_loop(&mut self, at: usize, keeps_facts: bool) {
        let Some(facts) = &mut self.facts else { return };
        facts.forget(|_| !keeps_facts);
        for (var, fact) in facts.iter_mut() {
            if let Some(&(range, _)) = self.growth.get(&(at, var)) {
                fact.range = fact.range.join(range);
                fact.threshold = fact.threshold.join(range);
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
            let threshold = after.threshold.join(after.range);
            let low = if after.range.low < range.low { threshold.low } else { range.low };
            let high = if after.range.high > range.high { threshold.high } else { range.high };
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
            Stmt::Call(Call { callee, result, .. }) => {
                let writes = self.program.writes(*callee);
                facts.forget(|var| matches!(var, Var::Global(global) if writes.contains(global)));
                if let Some(result) = *result {
                    self.set(&mut facts, Var::Local(result), self.results.of(*callee));
                }
            }
            Stmt::Check(holds, _) => {
                self.facts = self.assume(facts, holds, true);
                // What follows will be dropped, so the check has to say that it always fails.
                if self.facts.is_none() {
                    holds.range = Range::exactly(0);
                }
                return;
            }
            Stmt::Jump(when, label) => {
                self.facts = Some(facts);
                if let Some(taken) = self.branch(when) {
                    self.ahead.entry(*label).and_modify(|known| known.join(&taken)).or_insert(taken);
                }
                return;
            }
            Stmt::Label(label) => _ = self.ahead.remove(label).map(|jumped| facts.join(&jumped)),
            Stmt::Return(_) => return,
            Stmt::Store(..) | Stmt::Fill(..) | Stmt::Copy(..) | Stmt::Loop | Stmt::Repeat(_) => {}
            Stmt::CheckSteps(_) | Stmt::TakeSteps { .. } | Stmt::CheckStack(..) => {}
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
        let threshold = self.declared(var);
        match range.meet(threshold) {
            Some(range) if range != threshold => facts.set(var, Fact { range, threshold }),
            _ => facts.forget(|other| other == var),
        }
    }

    /// The facts once an expression is known to be 0, or not to be.
    fn assume(&self, facts: Facts, test: &Expr, is_true: bool) -> Option<Facts> {
        let (zero, nonzero) = (Range::exactly(0), if is_true { Cond::Ne } else { Cond::Eq });
        test.range.such_that(nonzero, zero)?;
        match (test.op, test.args.as_slice()) {
            (Op::Compare(cond), [left, right]) => {
                let cond = if is_true { cond } else { cond.negated() };
                if matches!(cond, Cond::Eq | Cond::Ne) && right.range == zero {
                    return self.assume(facts, left, cond == Cond::Ne);
                }
                let facts = self.refine(facts, left, cond, right.range)?;
                self.refine(facts, right, cond.swapped(), left.range)
            }
            (Op::Below, [index, limit]) if is_true => {
                let facts = self.refine(facts, index, Cond::Ge, zero)?;
                let facts = self.refine(facts, index, Cond::Lt, limit.range)?;
                self.refine(facts, limit, Cond::Gt, index.range.meet(Range::NATURAL)?)
            }
            (Op::And | Op::Or, [left, right])
                if is_true == (test.op == Op::And) && left.range.join(right.range).within(Range::TRUTH) =>
            {
                self.assume(self.assume(facts, left, is_true)?, right, is_true)
            }
            _ => self.refine(facts, test, nonzero, zero),
        }
    }

    /// The facts once an expression is known to compare so with some value of `other`.
    fn refine(&self, mut facts: Facts, expr: &Expr, cond: Cond, other: Range) -> Option<Facts> {
        match (expr.op, expr.args.as_slice()) {
            (Op::Get(var), _) => {
                let Fact { range, threshold } = self.fact(&facts, var);
                let range = range.such_that(cond, other)?;
                facts.set(var, Fact { range, threshold: threshold.such_that(cond, other).unwrap_or(range) });
            }
            (Op::Wrap(ty), [inner]) if inner.range.within(Range::of(ty)) => {
                return self.refine(facts, inner, cond, other);
            }
            (Op::Guard, [is_there, _, missing]) if missing.range.such_that(cond, other).is_none() => {
                return self.assume(facts, is_there, true);
            }
            // A sum with the whole range may have overflowed.
            (Op::Add, [left, right]) if expr.range != Range::ANY && cond != Cond::Ne => {
                let without = |part: &Expr| other.corners(part.range, |sum, part| sum - part);
                if without(right) != Range::ANY && without(left) != Range::ANY {
                    let facts = self.refine(facts, left, cond, without(right))?;
                    return self.refine(facts, right, cond, without(left));
                }
            }
            _ => {}
        }
        Some(facts)
    }

    fn evaluate(&self, expr: &mut Expr, facts: &Facts) {
        expr.args.iter_mut().for_each(|arg| self.evaluate(arg, facts));
        expr.range = match expr.op {
            Op::Get(var) if !expr.is_float => self.fact(facts, var).range,
            _ => range_of(expr),
        };
    }
}
