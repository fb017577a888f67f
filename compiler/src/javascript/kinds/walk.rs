//! Walks statements and expressions with kinds in place of values.

use super::narrowing::Assumption;
use super::{Analysis, Class, Kinds, Mask};
use crate::javascript::tree::*;
use crate::syntax::LogicalOp;

/// Whether an expression plainly never finishes. A call with no kinds may only be waiting for its callee's walk.
fn ends(expr: &Expr) -> bool {
    match expr.op {
        Op::Sequence => expr.args.last().is_some_and(ends),
        Op::Fault(..) | Op::Intrinsic(Intrinsic::Raise) => true,
        _ => false,
    }
}

impl Analysis<'_> {
    /// Gives whether control can reach the end. What its tests have shown stays, for the code after it.
    pub(super) fn block(&mut self, body: &[Stmt]) -> bool {
        body.iter().all(|stmt| self.stmt(stmt))
    }

    /// Walks something where an assumption holds, if it can.
    fn assuming<T: Default>(&mut self, assumption: &Assumption, walk: impl FnOnce(&mut Self) -> T) -> T {
        let Some(narrowed) = assumption else { return T::default() };
        let known = self.walk.narrowed.len();
        self.walk.narrowed.extend(narrowed.iter().cloned());
        let result = walk(self);
        self.walk.narrowed.truncate(known);
        result
    }

    fn enclosed(&mut self, body: &[Stmt]) -> bool {
        self.assuming(&Some(Vec::new()), |this| this.block(body))
    }

    fn test(&mut self, test: &Expr) -> [Assumption; 2] {
        self.expr(test);
        self.outcomes(test)
    }

    fn stmt(&mut self, stmt: &Stmt) -> bool {
        match stmt {
            Stmt::Expr(expr) => {
                self.expr(expr);
                !ends(expr)
            }
            Stmt::Typed(var, template) => {
                self.expr(template);
                let kinds = self.script.variables[*var].shape.map(|shape| self.of_shape(shape));
                self.assign(self.walk.instance, *var, &kinds.unwrap_or_default());
                true
            }
            Stmt::Scope(_, body) => self.block(body),
            Stmt::If(test, then, otherwise) => {
                let [holds, fails] = self.test(test);
                let first = self.assuming(&holds, |this| this.block(then));
                let second = self.assuming(&fails, |this| this.block(otherwise));
                if first != second {
                    self.keep(if first { holds } else { fails });
                }
                first || second
            }
            Stmt::Block(label, body) => self.enclosed(body) | self.walk.broken.remove(label),
            Stmt::Loop(parts, _) => self.repeat(parts),
            Stmt::Switch(label, cases, _) => self.switch(cases) | self.walk.broken.remove(label),
            Stmt::Break(label, _) => {
                self.walk.broken.insert(*label);
                false
            }
            Stmt::Continue(label, _) => {
                self.walk.continued.insert(*label);
                false
            }
            Stmt::Return(value) => {
                let kinds = self.expr(value);
                self.write(self.instances[self.walk.instance].result, &kinds);
                false
            }
        }
    }

    fn repeat(&mut self, parts: &Loop) -> bool {
        let round = |this: &mut Self| {
            let goes_on = this.enclosed(&parts.body) | this.walk.continued.remove(&parts.label);
            parts.update.iter().filter(|_| goes_on).for_each(|update| _ = this.expr(update));
            goes_on
        };
        let leaves = if parts.body_first {
            round(self) && self.test(&parts.test)[1].is_some()
        } else {
            let [holds, fails] = self.test(&parts.test);
            self.assuming(&holds, round);
            fails.is_some()
        };
        leaves | self.walk.broken.remove(&parts.label)
    }

    fn switch(&mut self, cases: &[(Option<Expr>, Vec<Stmt>)]) -> bool {
        let mut may_miss = true;
        let mut chosen = Vec::new();
        for (test, _) in cases {
            let outcomes = test.as_ref().filter(|_| may_miss).map(|test| self.test(test));
            chosen.push(outcomes.as_ref().is_some_and(|[holds, _]| holds.is_some()));
            may_miss &= outcomes.is_none_or(|[_, fails]| fails.is_some());
        }
        let mut falls = false;
        for ((test, body), is_chosen) in cases.iter().zip(chosen) {
            falls = (falls || is_chosen || test.is_none() && may_miss) && self.enclosed(body);
        }
        falls || may_miss && cases.iter().all(|case| case.0.is_some())
    }

    pub(super) fn expr(&mut self, expr: &Expr) -> Kinds {
        let kinds = match (&expr.op, &expr.args[..]) {
            (Op::Conditional, [test, then, otherwise]) => {
                let [holds, fails] = self.test(test);
                let first = self.assuming(&holds, |this| this.expr(then));
                first.union(&self.assuming(&fails, |this| this.expr(otherwise)))
            }
            (Op::Logical(LogicalOp::Nullish), [left, right]) => {
                let first = self.expr(left);
                let second = if first.has(Mask::NULLISH) { self.expr(right) } else { Kinds::default() };
                first.without(Mask::NULLISH).union(&second)
            }
            (Op::Logical(op), [left, right]) => {
                let (first, goes_on) = (self.expr(left), *op == LogicalOp::And);
                let outcomes = self.outcomes(left);
                let second = self.assuming(&outcomes[usize::from(!goes_on)], |this| this.expr(right));
                first.when(!goes_on).union(&second)
            }
            // An operand that never finishes leaves the rest unreached.
            (_, args) => match args
                .iter()
                .map(|arg| Some(self.expr(arg)).filter(|it| !it.is_empty()))
                .collect::<Option<Vec<_>>>()
            {
                Some(args) => self.operation(expr, &args),
                None => Kinds::default(),
            },
        };
        self.walk.findings.reached.extend(kinds.is_empty().then_some(expr.id));
        self.walk.findings.kinds[expr.id as usize] = kinds.clone();
        kinds
    }

    /// An operation whose operands have all been walked. Not inlined, so that a level of a deep expression takes little stack.
    #[inline(never)]
    fn operation(&mut self, expr: &Expr, args: &[Kinds]) -> Kinds {
        match &expr.op {
            Op::Literal(literal) => self.literal_kinds(*literal),
            Op::Get(var) => self.variable(*var),
            Op::Set(var) | Op::Init(var) => {
                // A host may flip a global that is a boolean, as it may set one that is a number.
                let Variable { is_global, is_const, .. } = self.script.variables[*var];
                let both = if is_global && !is_const && args[0].has(Mask::BOOL) {
                    Mask::BOOL
                } else {
                    Mask::empty()
                };
                self.assign(self.owner(self.walk.instance, *var), *var, &args[0].with(both));
                args[0].clone()
            }
            Op::Fresh(_) | Op::Type(_) => Mask::UNDEFINED.into(),
            Op::Sequence | Op::Conditional | Op::Logical(_) => args[args.len() - 1].clone(),
            Op::Not => Kinds::truths(args[0].truth() != Some(true), args[0].truth() != Some(false)),
            Op::TypeOf => Mask::TEXT.into(),
            Op::Is(test) => {
                let matching = args[0].filter(|part| self.passes(*test, part));
                self.note_match(expr, &args[0], matching)
            }
            Op::Same => self.same(&args[0], &args[1]),
            Op::Operator(operator) => self.operator(expr, *operator, args),
            Op::Unary(_) | Op::Math(_) => Mask::NUMBER.into(),
            Op::Field(key) | Op::Inherited(key) => self.get_field(expr, &args[0], *key),
            Op::SetField(key) | Op::AddField(key) => {
                self.set_field(expr, &args[0], *key, &args[1]);
                args[1].clone()
            }
            Op::Define(key) => {
                args[0].atoms().iter().for_each(|&atom| {
                    self.define(atom, Member { key: *key, is_enumerable: false }, &args[1], None)
                });
                args[1].clone()
            }
            Op::Object(members) => self.with_members(expr, Class::Object, members, args),
            Op::Closure(function, members) => {
                self.with_members(expr, Class::Function(*function, self.walk.instance), members, args)
            }
            Op::Array => self.array_literal(expr, args),
            Op::Call(call) => self.call(expr, *call, &args[0], &args[1], &args[2..]),
            Op::External(external) => self.external(expr, *external, args),
            Op::Intrinsic(intrinsic) => self.intrinsic(expr, *intrinsic, args),
            Op::Fault(..) => Kinds::default(),
            Op::Undeclared => {
                self.meets_undeclared = true;
                Kinds::default()
            }
        }
    }

    fn with_members(&mut self, expr: &Expr, class: Class, members: &[Member], values: &[Kinds]) -> Kinds {
        let atom = self.make(expr, class, None);
        for ((member, kinds), value) in members.iter().zip(values).zip(&expr.args) {
            self.define(atom, *member, kinds, self.script.literal(value));
        }
        atom.into()
    }
}
