//! Lints: warnings of code that is allowed, but is probably a mistake. They rest on types alone, so optimisation
//! does not change them.

use koyuki_core::cart::Space;
use koyuki_core::ir::{Cond, Type};
use koyuki_core::value::to_int32;

use super::Checker;
use super::calls::Arg;
use super::item::{DefinitionId, Item};
use crate::diagnostic::Code;
use crate::language::operators::{BinaryOp, Constant, show};
use crate::language::types::{holds, narrowest};
use crate::program::{Expr, Op, VarId};
use crate::source::Span;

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

    /// The value, if it is a constant that a store would change.
    fn overflowing(&self, value: &Expr, ty: Type) -> Option<f64> {
        let Some(Constant::Number(number)) = value.as_constant() else { return None };
        // A quotient such as `width / 2` is meant to be cut.
        let is_literal = !self.quote(value.span).contains(['/', '*', '(']);
        Some(number)
            .filter(|_| number.is_finite() && !holds(ty, if is_literal { number } else { number.trunc() }))
    }

    /// The type of a lib's parameter is not the author's to change.
    pub(super) fn warn_of_argument(
        &mut self,
        value: &Expr,
        ty: Type,
        definition: DefinitionId,
        index: usize,
    ) {
        let definition = &self.definitions[definition];
        let (Some(number), Some(param), true) =
            (self.overflowing(value, ty), &definition.syntax.params[index].name, definition.is_lib)
        else {
            return self.warn_of_overflow(value, ty);
        };
        let (low, high) = ty.range();
        let message =
            format!("{} does not fit, and becomes {}", show(number), ty.wrap(to_int32(number).into()));
        let hint =
            format!("the `{}` of `{}` is a whole number from {low} to {high}", param.text, definition.name);
        self.warn(Code::LiteralOverflow, value.span, message, hint);
    }

    pub(super) fn warn_of_overflow(&mut self, value: &Expr, ty: Type) {
        let Some(number) = self.overflowing(value, ty) else { return };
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

    /// Warns of an index such as `t / 8 % 2`, unless the function has looked at what the division would leave.
    pub(super) fn warn_of_fraction(&mut self, index: &Expr) {
        if self.has_loose_quotient(index) {
            let message = format!("{} can be a fraction, which is no index", self.quote(index.span));
            let hint = "`/` keeps the fraction: write `(a / b) | 0`, or `a >> 3` for `a / 8`";
            self.warn(Code::FractionalIndex, index.span, message, hint.into());
        }
    }

    fn has_loose_quotient(&self, value: &Expr) -> bool {
        match (&value.op, &value.args[..]) {
            (Op::Binary(BinaryOp::Div), [dividend, divisor]) => {
                // A sum or a product, as in `n * (n + 1) / 2`, may be known to divide.
                let is_plain = match dividend.op {
                    Op::Get(var) => !self.frame.divided.contains(&var),
                    Op::Binary(_) => false,
                    _ => true,
                };
                is_plain && divisor.as_constant().is_some_and(|it| it.number().abs() > 1.0)
            }
            (Op::Binary(BinaryOp::Rem), [left, _]) => self.has_loose_quotient(left),
            (Op::Binary(BinaryOp::Add | BinaryOp::Sub), [left, right]) => {
                self.has_loose_quotient(left) || self.has_loose_quotient(right)
            }
            _ => false,
        }
    }

    /// Warns of `print(text, x, y, 7)`, which draws on other consoles. Nobody prints a constant last to read it.
    pub(super) fn warn_of_print(&mut self, host: usize, args: &[Arg], span: Span) {
        let is_number = |(item, _): &Arg| matches!(item, Item::Value(_) | Item::Lvalue { .. });
        if self.options.host[host].name == "print"
            && let [_, place @ .., (Item::Value(last), _)] = args
            && matches!(place.len(), 1 | 2)
            && place.iter().all(is_number)
            && last.as_constant().is_some()
            && self.find("drawText").is_some()
        {
            let hint = "to draw on the screen, write `drawText(text, x, y, color)`";
            self.warn(Code::Argument, span, "`print` writes its arguments to the log".into(), hint.into());
        }
    }

    /// Warns if a variable from outside a loop is pointed at an array that the loop declares.
    pub(super) fn warn_of_reuse(&mut self, target: VarId, array: &Expr, span: Span) {
        fn is_inner(array: &Expr, first: VarId) -> bool {
            let mut references = array.args.iter().filter(|arg| arg.element().is_some());
            matches!(array.op, Op::Get(var) if var >= first) || references.any(|it| is_inner(it, first))
        }
        let Some((first, own_arrays)) = self.frame.innermost_loop else { return };
        if target < first && self.function().own_arrays.len() > own_arrays && is_inner(array, first) {
            let message = format!(
                "{} is cleared and used again in the next round, where JavaScript makes a new array",
                self.quote(span)
            );
            self.warn(
                Code::NotShared,
                span,
                message,
                "copy its elements to an array from outside the loop".into(),
            );
        }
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
