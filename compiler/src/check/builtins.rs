//! `size`, `Math`, `**`, and the methods of arrays and strings.

use std::f64::consts;

use koyuki_core::ir::{Cond, Type};

use super::Checker;
use super::access::constant_index;
use super::calls::{Arg, count};
use super::item::{ArrayView, Builtin, Callable, Item};
use crate::diagnostic::Code;
use crate::language::operators::{BinaryOp, Constant, UnaryOp};
use crate::program::flows::{Origin, Taints, Usage};
use crate::program::{Expr, Op};
use crate::source::Span;
use crate::syntax::Name;

#[derive(Clone, Copy)]
enum MathFunction {
    Unary(UnaryOp),
    Binary(BinaryOp),
    /// It takes any number of arguments, and gives this for none.
    Fold(BinaryOp, f64),
    /// A function of the math lib with this many parameters.
    Lib(usize),
    Round,
    Sign,
}

const FUNCTIONS: [(&str, MathFunction); 15] = [
    ("abs", MathFunction::Unary(UnaryOp::Abs)),
    ("min", MathFunction::Fold(BinaryOp::Min, f64::INFINITY)),
    ("max", MathFunction::Fold(BinaryOp::Max, f64::NEG_INFINITY)),
    ("floor", MathFunction::Unary(UnaryOp::Floor)),
    ("ceil", MathFunction::Unary(UnaryOp::Ceil)),
    ("round", MathFunction::Round),
    ("trunc", MathFunction::Unary(UnaryOp::Trunc)),
    ("sign", MathFunction::Sign),
    ("sqrt", MathFunction::Unary(UnaryOp::Sqrt)),
    ("sin", MathFunction::Lib(1)),
    ("cos", MathFunction::Lib(1)),
    ("atan2", MathFunction::Lib(2)),
    ("pow", MathFunction::Binary(BinaryOp::Pow)),
    ("imul", MathFunction::Binary(BinaryOp::Imul)),
    ("fround", MathFunction::Unary(UnaryOp::Single)),
];

const CONSTANTS: [(&str, f64); 8] = [
    ("PI", consts::PI),
    ("E", consts::E),
    ("SQRT2", consts::SQRT_2),
    ("SQRT1_2", consts::FRAC_1_SQRT_2),
    ("LN2", consts::LN_2),
    ("LN10", consts::LN_10),
    ("LOG2E", consts::LOG2_E),
    ("LOG10E", consts::LOG10_E),
];

/// A member of `Math`.
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum MathMember {
    Constant(f64),
    /// With its number of parameters, unless it takes any number.
    Function(Option<usize>),
}

/// All that `Math` has, by name, for an editor to complete.
pub fn math_members() -> impl Iterator<Item = (&'static str, MathMember)> {
    let arity = |function| match function {
        MathFunction::Unary(_) | MathFunction::Round | MathFunction::Sign => Some(1),
        MathFunction::Binary(_) => Some(2),
        MathFunction::Lib(count) => Some(count),
        MathFunction::Fold(..) => None,
    };
    let functions = FUNCTIONS.map(|(name, function)| (name, MathMember::Function(arity(function))));
    functions.into_iter().chain(CONSTANTS.map(|(name, value)| (name, MathMember::Constant(value))))
}

/// Whether an item has a method of this name.
pub fn has_method(object: &Item, name: &str) -> bool {
    match object {
        Item::Math => FUNCTIONS.iter().any(|function| function.0 == name),
        Item::Array(view) => name == "fill" || view.is_text && name == "charCodeAt",
        _ => false,
    }
}

/// Whether anything has a method of this name.
pub fn could_be_method(name: &str) -> bool {
    matches!(name, "fill" | "charCodeAt") || has_method(&Item::Math, name)
}

fn compare(cond: Cond, left: &Expr, right: Expr) -> Expr {
    Expr::binary(BinaryOp::Compare(cond), left.clone(), right, left.span)
}

impl Checker<'_> {
    pub(super) fn math_constant(&mut self, name: &Name, span: Span) -> Item {
        if let Some(&(_, value)) = CONSTANTS.iter().find(|constant| *constant.0 == *name.text) {
            return Item::Value(Expr::number(value, span));
        }
        let names = FUNCTIONS.map(|function| function.0);
        if names.contains(&&*name.text) {
            self.error(Code::NotANumber, span, format!("`Math.{}` can only be called", name.text))
                .hint("wrap it in a function");
            return Item::Unknown;
        }
        let problem =
            self.error(Code::UnknownName, name.span, format!("this dialect has no `Math.{}`", name.text));
        match &*name.text {
            "random" => problem.hint("runs are deterministic: use the console's `rnd(n)`"),
            _ => problem.hint(format!("it has {}", names.join(", "))),
        };
        Item::Unknown
    }

    fn numbers(&mut self, args: Vec<Arg>) -> Vec<Expr> {
        let number = |(item, span)| {
            let value = self.read(item, span);
            self.note_use(Usage::Arithmetic, &value);
            self.fit(value, Type::F64)
        };
        args.into_iter().map(number).collect()
    }

    fn exactly<const N: usize>(&mut self, name: &str, args: Vec<Arg>, span: Span) -> Option<[Expr; N]> {
        let given = args.len();
        let numbers = self.numbers(args).try_into().ok();
        if numbers.is_none() {
            self.error(
                Code::Argument,
                span,
                format!("`{name}` takes {}, and this call gives {given}", count(N, "argument")),
            );
        }
        numbers
    }

    pub(super) fn call_builtin(&mut self, builtin: Builtin, args: Vec<Arg>, span: Span) -> Option<Expr> {
        let op = match builtin {
            Builtin::Size => return self.size(args, span),
            Builtin::HighWord => UnaryOp::HighWord,
            Builtin::FromHighWord => UnaryOp::FromHighWord,
            Builtin::Tangent => {
                let args = self.exactly::<1>("$tangent", args, span)?;
                return Some(self.math_lib("tan", args.into(), span));
            }
            Builtin::Ffi => {
                self.error(Code::Ffi, span, "`ffi` declares a function")
                    .hint("write `const sin = ffi('double sin(double)')`");
                return None;
            }
        };
        self.exactly("$highWord", args, span).map(|[operand]| Expr::unary(op, operand, span))
    }

    fn size(&mut self, args: Vec<Arg>, span: Span) -> Option<Expr> {
        let mut args = args.into_iter();
        let size = match args.next() {
            Some((Item::Unknown, _)) => return None,
            Some((array, _)) if let Some(length) = self.length(&array, span) => length,
            Some((number @ (Item::Value(_) | Item::Lvalue { .. }), at)) => {
                let message = format!("{} is a number, so its size is 1", self.quote(at));
                self.warn(Code::SizeOfNumber, span, message, "`size` is meant for arrays".into());
                Expr::number(1, span).after([self.read(number, at)])
            }
            Some((other, at)) => {
                self.not_an_array(&other, at);
                return None;
            }
            None => {
                self.error(Code::Argument, span, "`size` takes an array");
                return None;
            }
        };
        let mut setup = Vec::new();
        let size = if args.len() == 0 { size } else { self.hold(size, &mut setup) };
        Some(size.after(setup.into_iter().chain(args.filter_map(|arg| self.evaluate(arg)))))
    }

    /// A function of `Math`, or `charCodeAt`.
    pub(super) fn method(
        &mut self,
        object: Item,
        object_span: Span,
        name: &Name,
        args: Vec<Arg>,
        span: Span,
    ) -> Option<Expr> {
        if let Some(&(name, function)) = FUNCTIONS.iter().find(|function| *function.0 == *name.text) {
            return self.math(function, name, args, span);
        }
        // `charCodeAt` truncates its index, and takes NaN as 0.
        let [index] = if args.is_empty() && self.corrects() {
            [Expr::number(0, span)]
        } else {
            self.exactly("charCodeAt", args, span)?
        };
        let index = match index.as_constant().map(Constant::number) {
            Some(number) => {
                let whole =
                    Expr::number(if number.is_nan() { 0.0 } else { number.trunc() + 0.0 }, index.span);
                // 0.1.0 did not fold such a call. To fold it here would drop globals, and so change the base layout.
                let became_index = constant_index(&index).is_none() && constant_index(&whole).is_some();
                if became_index { Expr::new(Op::Whole, [whole], span) } else { whole }
            }
            None => Expr::new(Op::Whole, [index], span),
        };
        self.note_measure(&object);
        let byte = self.element(object, object_span, index, false, span);
        Some(Expr::unary(UnaryOp::Plus, self.read(byte, span), span))
    }

    fn math(&mut self, function: MathFunction, name: &str, args: Vec<Arg>, span: Span) -> Option<Expr> {
        let number = |value: f64| Expr::number(value, span);
        let mut setup = Vec::new();
        let result = match function {
            MathFunction::Unary(op) => {
                self.exactly(name, args, span).map(|[operand]| Expr::unary(op, operand, span))?
            }
            MathFunction::Binary(op) => {
                self.exactly(name, args, span).map(|[left, right]| self.operate(op, left, right, span))?
            }
            MathFunction::Lib(1) => {
                self.exactly::<1>(name, args, span).map(|args| self.math_lib(name, args.into(), span))?
            }
            MathFunction::Lib(_) => {
                self.exactly::<2>(name, args, span).map(|args| self.math_lib(name, args.into(), span))?
            }
            MathFunction::Fold(op, empty) => {
                let mut terms = self.numbers(args);
                if terms.len() < 2 {
                    return Some(Expr::unary(UnaryOp::Plus, terms.pop().unwrap_or(number(empty)), span));
                }
                // In pairs, so that a long list makes no deep tree.
                while terms.len() > 1 {
                    let mut rest = terms.into_iter();
                    let pair = || {
                        rest.next()
                            .into_iter()
                            .chain(rest.next())
                            .reduce(|left, right| Expr::binary(op, left, right, span))
                    };
                    terms = std::iter::from_fn(pair).collect();
                }
                terms.pop()?
            }
            MathFunction::Round => {
                let [value] = self.exactly(name, args, span)?;
                let value = self.share(value, &mut setup);
                let up = self.hold(Expr::unary(UnaryOp::Ceil, value.clone(), span), &mut setup);
                let is_far =
                    compare(Cond::Lt, &value, Expr::binary(BinaryOp::Sub, up.clone(), number(0.5), span));
                Expr::conditional(
                    is_far,
                    Expr::binary(BinaryOp::Sub, up.clone(), number(1.0), span),
                    up,
                    span,
                )
            }
            MathFunction::Sign => {
                let [value] = self.exactly(name, args, span)?;
                let value = self.share(value, &mut setup);
                let zero = Expr::unary(UnaryOp::Plus, value.clone(), span);
                let not_above =
                    Expr::conditional(compare(Cond::Lt, &value, number(0.0)), number(-1.0), zero, span);
                Expr::conditional(compare(Cond::Gt, &value, number(0.0)), number(1.0), not_above, span)
            }
        };
        Some(result.after(setup))
    }

    pub(super) fn power(&mut self, base: Expr, exponent: Expr, span: Span) -> Expr {
        match (base.as_constant(), exponent.as_constant()) {
            (Some(base), Some(exponent)) if let Some(power) = BinaryOp::Pow.apply(base, exponent) => {
                Expr::constant(power, span)
            }
            (_, Some(Constant::Number(2.0))) => {
                let mut setup = Vec::new();
                let base = self.share(base, &mut setup);
                Expr::binary(BinaryOp::Mul, base.clone(), base, span).after(setup)
            }
            _ => self.math_lib("pow", vec![base, exponent], span),
        }
    }

    fn math_lib(&mut self, name: &str, args: Vec<Expr>, span: Span) -> Expr {
        let scope = self.math_scope();
        let args = args.into_iter().map(|arg| (Item::Value(arg), span)).collect();
        match self.scopes[scope].names.get(name).and_then(|binding| binding.item.as_ref()) {
            Some(&Item::Function(Callable::Function(definition))) => {
                self.call_function(definition, args, span)
            }
            _ => None,
        }
        .unwrap_or_else(|| Self::unknown_value(span))
    }

    /// `a.fill(value, start, end)`, whose bounds count from the end if they are negative.
    pub(super) fn fill(
        &mut self,
        mut view: ArrayView,
        array_span: Span,
        args: Vec<Arg>,
        keeps_array: bool,
        span: Span,
    ) -> Option<Item> {
        if !(keeps_array && self.corrects()) {
            let filling = self.filling(view, array_span, args, span)?;
            return Some(Item::Value(filling.standing_for(Origin::Taints(Taints::ARRAY))));
        }
        let mut setup = Vec::new();
        view.reference = self.hold(view.reference, &mut setup);
        setup.push(self.filling(view.clone(), array_span, args, span)?);
        Some(Item::Array(ArrayView { reference: Expr { span, ..view.reference }.after(setup), ..view }))
    }

    fn filling(&mut self, view: ArrayView, array_span: Span, mut args: Vec<Arg>, span: Span) -> Option<Expr> {
        let is_undefined =
            |item: &Item| matches!(item, Item::Value(it) if it.as_constant() == Some(Constant::Undefined));
        if args.len() == 3 {
            args.pop_if(|(end, _)| is_undefined(end) && self.corrects());
        }
        if view.read_only {
            let message = format!("cannot fill {}, which is read-only", self.quote(array_span));
            self.error(Code::ReadOnly, array_span, message).hint("declare it with `let` if it has to change");
        }
        let mut args = args.into_iter();
        let Some((value, at)) = args.next().filter(|_| args.len() <= 2) else {
            self.error(Code::Argument, span, "`fill` takes a value, and may take a start and an end");
            return None;
        };
        let value = self.read(value, at);
        self.warn_of_overflow(&value, view.element);
        let value = self.fit(value, view.element);
        self.note_use(Usage::Written, &view.reference);
        self.flow_to_elements([&value], &view.reference);
        if args.len() == 0 {
            return Some(Expr::new(Op::Fill, [view.reference, value], span));
        }
        let mut setup = Vec::new();
        let bounds = self.numbers(args.collect());
        bounds.get(1).into_iter().for_each(|end| self.note_use(Usage::Defaulted, end));
        let disturbed = value.effects || bounds.iter().any(|bound| bound.effects);
        let [array, value] = [view.reference, value]
            .map(|it| if disturbed { self.hold(it, &mut setup) } else { self.share(it, &mut setup) });
        let length = view
            .length
            .map_or(Expr::new(Op::Length, [array.clone()], span), |length| Expr::number(length, span));
        let binary = |op, left, right| Expr::binary(op, left, right, span);
        let mut places = Vec::new();
        for bound in bounds {
            let least = binary(BinaryOp::Sub, Expr::number(0, span), length.clone());
            let clamped = binary(BinaryOp::Max, binary(BinaryOp::Min, bound, length.clone()), least);
            let place = self.hold(Expr::new(Op::Whole, [clamped], span), &mut setup);
            let from_end = binary(BinaryOp::Add, place.clone(), length.clone());
            let place =
                Expr::conditional(compare(Cond::Lt, &place, Expr::number(0, span)), from_end, place, span);
            places.push(self.hold(place, &mut setup));
        }
        let (start, end) = (places[0].clone(), places.get(1).unwrap_or(&length).clone());
        let count = binary(BinaryOp::Max, binary(BinaryOp::Sub, end, start.clone()), Expr::number(0, span));
        Some(
            Expr::new(Op::Fill, [Expr::new(Op::Slice, [array, start, count], span), value], span)
                .after(setup),
        )
    }
}
