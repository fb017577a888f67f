//! Expressions and operators.

use koyuki_core::ir::Cond;

use super::Expander;
use super::arrays::Reading;
use super::code::*;
use super::dispatch::{Operation, Purpose};
use super::values::{Repr, Value};
use crate::javascript::kinds::{Class, Mask, Part};
use crate::javascript::tree::{Expr, Literal, Op, Operator};
use crate::language::operators::BinaryOp;
use crate::syntax::LogicalOp;

fn is_store(op: &Op) -> bool {
    matches!(
        op,
        Op::Set(_)
            | Op::Init(_)
            | Op::SetField(_)
            | Op::AddField(_)
            | Op::Define(_)
            | Op::Operator(Operator::SetIndex)
    )
}

impl Expander<'_> {
    pub(super) fn expr(&mut self, expr: &Expr) -> Value {
        self.evaluate(expr, true)
    }

    /// An expression whose value is not used.
    pub(super) fn effect(&mut self, expr: &Expr) -> Code {
        sequence([self.evaluate(expr, false).code], undefined())
    }

    /// Code that is true exactly where the expression is. Its value need not be a boolean.
    pub(super) fn condition(&mut self, expr: &Expr) -> Code {
        let mut code = match (&expr.op, &expr.args[..]) {
            (Op::Not, [operand]) => self.condition(operand).not(),
            (Op::Logical(op @ (LogicalOp::And | LogicalOp::Or)), [left, right]) => {
                match self.kinds(left).truth() {
                    Some(truth) if truth != (*op == LogicalOp::And) || self.kinds(left).is_empty() => {
                        self.condition(left)
                    }
                    Some(_) => sequence([self.effect(left)], self.condition(right)),
                    None => self.condition(left).logical(*op, self.condition(right)),
                }
            }
            _ => {
                let value = self.expr(expr);
                self.truth(value)
            }
        };
        code.locate(expr.span);
        code
    }

    /// An expression that is a boolean.
    pub(super) fn boolean(&mut self, expr: &Expr) -> Code {
        let value = self.expr(expr);
        self.convert(value, Repr::Plain)
    }

    fn evaluate(&mut self, expr: &Expr, is_used: bool) -> Value {
        let mut value = match (&expr.op, &expr.args[..]) {
            (Op::Conditional, [test, then, otherwise]) => {
                self.conditional(expr, test, [then, otherwise], is_used)
            }
            (Op::Logical(op), [left, right]) => self.logical(expr, *op, left, right, is_used),
            (Op::Not, _) => Value::boolean(self.condition(expr)),
            (Op::External(id), _) if let Some(call) = self.composed_call(expr, *id) => call,
            (Op::Sequence, [before @ .., last]) => {
                let reached = before.iter().position(|part| self.kinds(part).is_empty());
                let steps: Vec<_> =
                    before[..reached.unwrap_or(before.len())].iter().map(|part| self.effect(part)).collect();
                self.evaluate(reached.map_or(last, |at| &before[at]), is_used).after(steps)
            }
            _ => self.with_operands(expr, is_used),
        };
        // A narrowed variable has fewer kinds than its storage, and code that is not used may have none of them.
        if is_used {
            value.kinds = self.kinds(expr).clone();
        }
        value.code.locate(expr.span);
        value
    }

    fn with_operands(&mut self, expr: &Expr, is_used: bool) -> Value {
        let mut operands = Vec::new();
        for arg in &expr.args {
            operands.push(self.expr(arg));
            if self.kinds(arg).is_empty() {
                let last = operands.pop().map_or(undefined(), |last| last.code);
                return Value::never(sequence(operands.into_iter().map(|operand| operand.code), last));
            }
        }
        if self.frame.is_own {
            self.frame.span = expr.span;
        }
        if !is_used || !is_store(&expr.op) {
            return self.operation(expr, operands);
        }
        let mut steps = Vec::new();
        let operands = self.hold_all(operands, &mut steps);
        let stored = operands[operands.len() - 1].clone();
        steps.push(self.operation(expr, operands).code);
        stored.after(steps)
    }

    fn conditional(&mut self, expr: &Expr, test: &Expr, arms: [&Expr; 2], is_used: bool) -> Value {
        let code = self.condition(test);
        match self.kinds(test).truth() {
            _ if self.kinds(test).is_empty() => Value::never(code),
            Some(truth) => self.evaluate(arms[usize::from(!truth)], is_used).after([code]),
            None if !is_used => Value::done([code.choose(self.effect(arms[0]), self.effect(arms[1]))]),
            None => {
                let [then, otherwise] = arms.map(|arm| self.expr(arm));
                self.either(expr, code, then, otherwise)
            }
        }
    }

    fn either(&mut self, expr: &Expr, test: Code, then: Value, otherwise: Value) -> Value {
        if self.frame.is_own {
            self.frame.span = expr.span;
        }
        let [then, otherwise] = [then, otherwise].map(|arm| self.coerce(arm, self.kinds(expr)));
        Value { code: test.choose(then.code, otherwise.code), ..then }
    }

    fn logical(&mut self, expr: &Expr, op: LogicalOp, left: &Expr, right: &Expr, is_used: bool) -> Value {
        let kinds = self.kinds(left);
        let (stops, goes_on) = match op {
            LogicalOp::Nullish => (kinds.without(Mask::NULLISH), kinds.has(Mask::NULLISH)),
            LogicalOp::And | LogicalOp::Or => {
                (kinds.when(op == LogicalOp::Or), !kinds.when(op == LogicalOp::And).is_empty())
            }
        };
        if !goes_on {
            return self.evaluate(left, is_used);
        }
        if stops.is_empty() {
            let first = self.effect(left);
            return self.evaluate(right, is_used).after([first]);
        }
        if !is_used && op != LogicalOp::Nullish {
            return Value::done([self.condition(left).logical(op, self.effect(right))]);
        }
        let (mut steps, first) = (Vec::new(), self.expr(left));
        if kinds.clone().union(self.kinds(expr)).is_within(Mask::PLAIN) {
            let (first, second) = (self.convert(first, Repr::Plain), self.expr(right));
            return Value::new(
                first.logical(op, self.convert(second, Repr::Plain)),
                Repr::Plain,
                Mask::PLAIN,
            );
        }
        let first = self.share(first, &mut steps);
        let test = match op {
            LogicalOp::Nullish => self.is_one_of(first.clone(), &Mask::NULLISH.into()),
            LogicalOp::And => self.truth(first.clone()),
            LogicalOp::Or => self.truth(first.clone()).not(),
        };
        let second = self.expr(right);
        self.either(expr, test, second, Value { kinds: stops, ..first }).after(steps)
    }

    /// An operation whose operands have been written. A store gives only its effect.
    /// Not inlined, so that a level of a deep expression takes little stack.
    #[inline(never)]
    fn operation(&mut self, expr: &Expr, mut operands: Vec<Value>) -> Value {
        let mut next = || operands.remove(0);
        match &expr.op {
            Op::Literal(literal) => self.literal(*literal),
            Op::Get(var) => self.load(*var),
            Op::Set(var) => Value::done([self.set(*var, next())]),
            Op::Init(var) => Value::done([self.initialise(*var, next())]),
            Op::Fresh(var) => {
                let mut lines = Vec::new();
                self.begin(*var, &mut lines);
                Value::done(
                    lines
                        .into_iter()
                        .filter_map(|line| if let Line::Do(code) = line { Some(code) } else { None }),
                )
            }
            Op::TypeOf => self.type_name(next()),
            Op::Is(_) => Value::boolean(self.is_one_of(next(), &self.findings().matches[&expr.id])),
            Op::Same if let Some(truth) = self.kinds(expr).truth() => {
                self.literal(Literal::Bool(truth)).after(operands.into_iter().map(|it| it.code))
            }
            Op::Same => Value::boolean(self.same(next(), next())),
            Op::Operator(_) if self.findings().targets.contains_key(&expr.id) => {
                self.call_fallback(expr, operands)
            }
            Op::Operator(operator) => self.operator(expr, *operator, operands),
            Op::Unary(op) => Value::number(self.numeric(next()).unary(*op)),
            Op::Math(name) => {
                let args = operands.into_iter().map(|operand| self.numeric(operand));
                Value::number(Code::new(
                    Kind::Method(name),
                    Vec::from_iter([fixed("Math")].into_iter().chain(args)),
                ))
            }
            Op::Field(key) | Op::Inherited(key) => self.get_field(expr, next(), *key),
            Op::SetField(key) | Op::AddField(key) | Op::Define(key) => self.set_field(expr, *key, operands),
            Op::Object(members) | Op::Closure(_, members) => self.object(expr, members, operands),
            Op::Array => self.array(expr, operands),
            Op::Call(call) => self.call(expr, *call, operands),
            Op::External(external) => self.external(expr, *external, operands),
            Op::Intrinsic(intrinsic) => self.intrinsic(expr, *intrinsic, operands),
            Op::Fault(kind, message) => Value::never(fault(kind, &**message)),
            Op::Undeclared => Value::never(undefined()),
            Op::Sequence | Op::Conditional | Op::Logical(_) | Op::Not | Op::Type(_) => {
                unreachable!("{:?} does not evaluate all its operands", expr.op)
            }
        }
    }

    /// An operator whose operands the analysis has found to be simple.
    fn operator(&mut self, expr: &Expr, operator: Operator, mut operands: Vec<Value>) -> Value {
        let (mut next, result) = (|| operands.remove(0), self.kinds(expr));
        match operator {
            Operator::Binary(op) => self.binary(op, next(), next()),
            Operator::ToNumber => Value::number(self.as_number(next())),
            Operator::ToString | Operator::Show | Operator::Iterate | Operator::Listed => next(),
            Operator::Index => self.element(next(), next(), Reading::Anywhere, result),
            Operator::Item => self.element(next(), next(), Reading::Inside, result),
            Operator::SetIndex => self.set_element(operands, Reading::Anywhere),
            Operator::More => {
                // Both are variables, so their order does not matter.
                let (length, count) = (self.length(next()), next());
                Value::boolean(count.code.compare(Cond::Lt, length))
            }
            Operator::InstanceOf => {
                let (mut steps, value, class) = (Vec::new(), next(), next());
                let value = if class.code.has_effects { self.hold(value, &mut steps) } else { value };
                steps.push(class.code);
                Value::boolean(self.is_one_of(value, &self.findings().matches[&expr.id])).after(steps)
            }
        }
    }

    fn binary(&mut self, op: BinaryOp, left: Value, right: Value) -> Value {
        if !left.kinds.has(Mask::STRING) {
            let [left, right] = [left, right].map(|side| match op {
                BinaryOp::Compare(Cond::Eq) => self.convert(side, Repr::Plain),
                _ => self.numeric(side),
            });
            return Value::new(left.with(op, right), Repr::Plain, Mask::PLAIN);
        }
        match op {
            BinaryOp::Compare(Cond::Eq) => Value::boolean(self.same(left, right)),
            BinaryOp::Compare(cond) => Value::boolean(
                call("$compareStrings", [self.id(left), self.id(right)]).compare(cond, number(0)),
            ),
            BinaryOp::Add => {
                Value::new(call("$concat", [self.id(left), self.id(right)]), Repr::Id, Mask::STRING)
            }
            _ => unreachable!("the analysis gives any other operator on strings to a built-in"),
        }
    }

    fn type_name(&mut self, value: Value) -> Value {
        let name = |this: &mut Self, part| match (part, this.analysis.class(part)) {
            (Part::Primitive(Mask::UNDEFINED), _) => 0,
            (Part::Primitive(Mask::FALSE | Mask::TRUE), _) => 1,
            (Part::Primitive(Mask::NUMBER), _) => 2,
            (Part::Primitive(mask), _) if mask.intersects(Mask::STRING) => 3,
            (_, Some(Class::Function(..))) => 4,
            _ => 5,
        };
        self.dispatch(Operation::new(Purpose::TypeOf, [value], Mask::TEXT), name, |this, &name, operands| {
            let key =
                this.script.key(["undefined", "boolean", "number", "string", "function", "object"][name]);
            this.literal(Literal::Text(key)).after(operands.into_iter().map(|operand| operand.code))
        })
    }
}
