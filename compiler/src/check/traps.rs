//! Warnings of the language's traps. They rest on types alone, so optimisation does not change them.

use koyuki_core::cart::Space;
use koyuki_core::ir::{Cond, Type};
use koyuki_core::value::to_int32;

use super::Checker;
use crate::diagnostic::Code;
use crate::operators::{BinaryOp, Constant, show};
use crate::program::{Expr, Op};
use crate::source::Span;
use crate::types::{holds, narrowest};

fn range_of(ty: Type) -> String {
    let (low, high) = ty.range();
    format!("{} {ty} holds {low} to {high}", if ty.is_signed() { "an" } else { "a" })
}

fn wider(ty: Type, number: f64) -> Option<Type> {
    let (low, high) = ty.range();
    narrowest(number.min(low as f64).floor(), number.max(high as f64).ceil())
}

impl Checker<'_> {
    pub(super) fn warn(&mut self, code: Code, span: Span, message: String, hint: String) {
        if !self.frame.is_lib {
            self.problems.warning(code, span, message).hint(hint);
        }
    }

    /// The type of the variable or element that an expression just reads.
    fn declared_type(&self, expr: &Expr) -> Option<Type> {
        match expr.op {
            Op::Get(var) => self.program.variables[var].ty,
            Op::Load { .. } => expr.args[0].element(),
            _ => None,
        }
    }

    pub(super) fn warn_of_comparison(&mut self, op: BinaryOp, left: &Expr, right: &Expr, span: Span) {
        let Some(cond) = op.cond() else { return };
        let (variable, cond, constant) = match (left.as_constant(), right.as_constant()) {
            (None, Some(constant)) => (left, cond, constant),
            (Some(constant), None) => (right, cond.swapped(), constant),
            _ => return,
        };
        let Some(ty) = self.declared_type(variable) else { return };
        match constant {
            Constant::Bool(truth) if matches!(op, BinaryOp::Identical(_)) => {
                let name = self.quote(variable.span);
                let message = format!(
                    "this is always {}: {name} reads as a number, never as `{truth}`",
                    cond == Cond::Ne
                );
                let not = if truth == (cond == Cond::Eq) { "" } else { "with `!` before it " };
                self.warn(
                    Code::BoolCompare,
                    span,
                    message,
                    format!("test {name} itself {not}in place of the comparison"),
                );
            }
            Constant::Number(number) if ty.is_narrow() && self.type_was_chosen(variable) => {
                let (low, high) = ty.range();
                let always = match cond {
                    Cond::Eq | Cond::Ne => (!holds(ty, number)).then_some(cond == Cond::Ne),
                    _ => Some(cond.holds(low as f64, number))
                        .filter(|&truth| truth == cond.holds(high as f64, number)),
                };
                if let Some(always) = always {
                    let beyond = if number <= low as f64 {
                        number - 1.0
                    } else {
                        number + f64::from(number == high as f64)
                    };
                    let hint = wider(ty, beyond).filter(|_| number.fract() == 0.0);
                    let hint = hint.map_or("compare it with a number in that range".into(), |ty| {
                        format!("declare it as `{ty}`")
                    });
                    self.warn(
                        Code::ConstantCondition,
                        span,
                        format!("this is always {always}: {}", range_of(ty)),
                        hint,
                    );
                }
            }
            _ => {}
        }
    }

    /// The compiler picks a constant array's type, so that type says nothing of what its author meant.
    fn type_was_chosen(&self, variable: &Expr) -> bool {
        match (&variable.op, variable.args.first().map(|array| &array.op)) {
            (Op::Get(var), _) => !self.inferred.contains(var),
            (_, Some(Op::Array(array))) => self.program.arrays[*array].space != Space::Constants,
            _ => false,
        }
    }

    pub(super) fn warn_of_overflow(&mut self, value: &Expr, ty: Type) {
        let Some(Constant::Number(number)) = value.as_constant() else { return };
        // A quotient such as `width / 2` is meant to be cut.
        let is_literal = !self.quote(value.span).contains(['/', '*', '(']);
        if !number.is_finite() || holds(ty, if is_literal { number } else { number.trunc() }) {
            return;
        }
        let message = format!(
            "{} does not fit, and becomes {}: {}",
            show(number),
            ty.wrap(to_int32(number).into()),
            range_of(ty)
        );
        let hint = match wider(ty, number) {
            _ if number.fract() != 0.0 => {
                "a store drops the fraction: scale your numbers up, or use a float".into()
            }
            Some(wider) => format!("`{wider}` would hold it"),
            None => "a store keeps only the low bits".into(),
        };
        self.warn(Code::LiteralOverflow, value.span, message, hint);
    }

    pub(super) fn warn_of_index(&mut self, index: &Expr, length: u32, whole: Option<u32>) {
        if index.as_constant().is_some() && whole.is_none_or(|whole| whole >= length) {
            let message =
                format!("{} is not an index of this array, whose length is {length}", self.quote(index.span));
            let hint =
                "indexes count from 0; outside them a read gives `undefined` and a write faults".into();
            self.warn(Code::IndexOutOfRange, index.span, message, hint);
        }
    }
}
