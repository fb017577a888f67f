//! Expressions other than calls and assignments.

use koyuki_core::ir::{Cond, Type};

use super::Checker;
use super::item::{Item, Run, Slot};
use crate::diagnostic::Code;
use crate::operators::{BinaryOp, Constant, UnaryOp};
use crate::program::{Expr, Op};
use crate::source::Span;
use crate::syntax::{self, ExprKind, LogicalOp};
use crate::types::type_for;

impl<'t> Checker<'t> {
    pub(super) fn item(&mut self, expr: &'t syntax::Expr) -> Item {
        let span = expr.span;
        if !self.spend(1, span) {
            return Item::Unknown;
        }
        Item::Value(match &expr.kind {
            ExprKind::Number(number) => Expr::number(*number, span),
            ExprKind::Bool(truth) => Expr::constant(Constant::Bool(*truth), span),
            ExprKind::Null => Expr::new(Op::NoHandle, [], span),
            ExprKind::Name(name) => return self.resolve(name, span),
            ExprKind::Binary(op, left, right) => self.binary(*op, left, right, span),
            ExprKind::Logical(op, left, right) => {
                let (left, right) = (self.truth(left), self.truth(right));
                self.logical(*op, left, right, span)
            }
            ExprKind::Unary(op, operand) => self.unary(*op, operand, span),
            ExprKind::Assign(op, target, value) => return self.assignment(*op, target, value, span),
            ExprKind::Update { op, prefix, target } => self.update(*op, *prefix, target, span),
            ExprKind::Conditional(parts) => return self.conditional(parts, span),
            ExprKind::Call(callee, args) => return self.call(callee, args, span),
            _ => return self.rare_item(expr),
        })
    }

    /// The kinds that do not form long chains, kept apart so that a level of such a chain takes little stack.
    #[inline(never)]
    fn rare_item(&mut self, expr: &'t syntax::Expr) -> Item {
        let span = expr.span;
        match &expr.kind {
            ExprKind::Text(text) => return Item::Run(self.text(text, span)),
            ExprKind::Void(operand) => {
                return Item::Value(Expr::undefined(span).after([self.effect(operand)]));
            }
            ExprKind::Index(array, index) => {
                let (item, index) = (self.item(array), self.number(index));
                return self.element(item, array.span, index, false, span);
            }
            ExprKind::Field(record, name) => {
                let item = self.item(record);
                return self.field(item, record.span, name, span);
            }
            ExprKind::Sequence(parts) if let Some((last, before)) = parts.split_last() => {
                let before: Vec<_> = before.iter().map(|part| self.effect(part)).collect();
                return Item::Value(self.value(last).after(before));
            }
            ExprKind::Function(function) => return self.anonymous(function),
            ExprKind::Array(_) | ExprKind::Object(_) => return self.literal(expr),
            ExprKind::TypeOf(_) => self
                .error(Code::Unsupported, span, "`typeof` can only be compared with a string")
                .hint("write `typeof a === 'number'`, which is decided at compile time"),
            ExprKind::Unsupported(unsupported) => self.problems.unsupported(*unsupported, span),
            _ => self.error(Code::Unsupported, span, "a regular expression is not part of Koyuki's language"),
        };
        Item::Unknown
    }

    fn literal(&mut self, expr: &'t syntax::Expr) -> Item {
        if let Some(rows) = self.constant_rows(expr, true) {
            return rows;
        }
        match self.template(expr) {
            Some(template) if template.is_constant() && !template.is_typed => {
                return self.read_only(template, expr.span);
            }
            Some(_) => {
                self.error(
                    Code::Type,
                    expr.span,
                    "an array or a record that is not constant needs a declaration",
                )
                .hint("give it a name with `let` first");
            }
            None => {}
        }
        Item::Unknown
    }

    /// The value of a number or a handle.
    pub(super) fn read(&mut self, item: Item, span: Span) -> Expr {
        let hint = match item {
            Item::Value(value) => return value,
            Item::Slot { slot: Slot::Var(var), .. } => return self.get(var, span),
            Item::Slot { slot: Slot::Element { array, index, inside }, .. } => {
                return self.load(*array, *index, inside, span);
            }
            Item::Unknown => return Self::unknown_value(span),
            Item::Function(_) => "call it, with `()`",
            Item::Run(Run { is_text: true, .. }) => {
                "strings cannot be joined, compared or returned: pass several to `log`, or read a byte with `s[0]`"
            }
            Item::Group(_) | Item::Math if item.noun() == "a record" => "take one of its fields",
            _ => "take one of its elements, or its `length`",
        };
        let message = format!("{} is {}, not a number", self.quote(span), item.noun());
        self.error(Code::NotANumber, span, message).hint(hint);
        Self::unknown_value(span)
    }

    /// Stands in after an error. It is no constant, so that it causes no warning.
    pub(super) fn unknown_value(span: Span) -> Expr {
        Expr::new(Op::Whole, [Expr::undefined(span)], span)
    }

    pub(super) fn value(&mut self, expr: &'t syntax::Expr) -> Expr {
        let item = self.item(expr);
        self.read(item, expr.span)
    }

    pub(super) fn number(&mut self, expr: &'t syntax::Expr) -> Expr {
        let value = self.value(expr);
        self.fit(value, Type::F64)
    }

    /// A value that is tested. A handle is true if it names an object.
    pub(super) fn truth(&mut self, expr: &'t syntax::Expr) -> Expr {
        let value = self.value(expr);
        if value.opaque.is_some() { Self::holds_object(value) } else { value }
    }

    fn holds_object(handle: Expr) -> Expr {
        let span = handle.span;
        Expr::binary(
            BinaryOp::Compare(Cond::Ne),
            Expr::new(Op::HandleId, [handle], span),
            Expr::number(0, span),
            span,
        )
    }

    /// An expression whose value is not used.
    pub(super) fn effect(&mut self, expr: &'t syntax::Expr) -> Expr {
        match &expr.kind {
            ExprKind::Update { op, target, .. } => self.update(*op, true, target, expr.span),
            ExprKind::Text(text) if text == "use extended" => {
                self.error(
                    Code::Dialect,
                    expr.span,
                    "'use extended' counts only as the file's first statement",
                );
                Expr::undefined(expr.span)
            }
            ExprKind::Text(_) => Expr::undefined(expr.span),
            _ => self.value(expr),
        }
    }

    /// Checks that a value is a handle exactly if the type is. The number 0 will do for no handle.
    pub(super) fn fit(&mut self, value: Expr, ty: Type) -> Expr {
        let span = value.span;
        let (message, hint) = match (value.opaque.is_some(), ty == Type::HANDLE) {
            (true, true) | (false, false) => return value,
            (false, true) if value.as_constant() == Some(Constant::Number(0.0)) || value.op == Op::Whole => {
                return Self::zero(ty, span);
            }
            (false, true) => (
                "a number cannot be made into a handle",
                "only a host function makes handles; `null` is none",
            ),
            (true, false) if value.op == Op::NoHandle => ("`null` is not a number", "use 0 for nothing"),
            (true, false) => {
                ("a handle is not a number", "keep it in a variable or a parameter of the type `Handle`")
            }
        };
        self.error(Code::NotANumber, span, message).hint(hint);
        if ty == Type::HANDLE { Self::zero(ty, span) } else { Self::unknown_value(span) }
    }

    /// A value that is about to be stored in this type.
    pub(super) fn stored_value(&mut self, expr: &'t syntax::Expr, ty: Type) -> Expr {
        let value = self.value(expr);
        self.warn_of_overflow(&value, ty);
        self.fit(value, ty)
    }

    fn unary(&mut self, op: UnaryOp, operand: &'t syntax::Expr, span: Span) -> Expr {
        let operand = if op == UnaryOp::Not { self.truth(operand) } else { self.number(operand) };
        Expr::unary(op, operand, span)
    }

    fn binary(&mut self, op: BinaryOp, left: &'t syntax::Expr, right: &'t syntax::Expr, span: Span) -> Expr {
        if let Some(truth) = self.type_test(op, left, right) {
            return Expr::constant(Constant::Bool(truth), span);
        }
        let (left, right) = (self.value(left), self.value(right));
        self.operate(op, left, right, span)
    }

    #[inline(never)]
    pub(super) fn operate(&mut self, op: BinaryOp, left: Expr, right: Expr, span: Span) -> Expr {
        if matches!(op.cond(), Some(Cond::Eq | Cond::Ne)) && (left.opaque.is_some() || right.opaque.is_some())
        {
            let [left, right] =
                [left, right].map(|side| Expr::new(Op::HandleId, [self.fit(side, Type::HANDLE)], span));
            return Expr::binary(op, left, right, span);
        }
        let (left, right) = (self.fit(left, Type::F64), self.fit(right, Type::F64));
        if op == BinaryOp::Pow {
            return self.power(left, right, span);
        }
        self.warn_of_comparison(op, &left, &right, span);
        Expr::binary(op, left, right, span)
    }

    /// The truth of `typeof a === 'number'`, which the kind of argument decides for each copy of a function.
    #[inline(never)]
    pub(super) fn type_test(
        &mut self,
        op: BinaryOp,
        left: &'t syntax::Expr,
        right: &syntax::Expr,
    ) -> Option<bool> {
        let (ExprKind::TypeOf(operand), ExprKind::Text(wanted), Some(cond @ (Cond::Eq | Cond::Ne))) =
            (&left.kind, &right.kind, op.cond())
        else {
            return None;
        };
        operand.name()?;
        let actual = match self.item(operand) {
            Item::Value(_) | Item::Slot { .. } | Item::Unknown => "number",
            Item::Run(Run { is_text: true, .. }) => "string",
            Item::Function(_) => "function",
            _ => "object",
        };
        Some((actual == wanted) == (cond == Cond::Eq))
    }

    #[inline(never)]
    pub(super) fn logical(&mut self, op: LogicalOp, left: Expr, right: Expr, span: Span) -> Expr {
        if op != LogicalOp::Nullish {
            return Expr::logical(op == LogicalOp::And, left, right, span);
        }
        let mut setup = Vec::new();
        let left = self.hold(left, &mut setup);
        let is_missing =
            Expr::binary(BinaryOp::Identical(Cond::Eq), left.clone(), Expr::undefined(span), span);
        Expr::conditional(is_missing, right, left, span).after(setup)
    }

    fn conditional(&mut self, [test, then, otherwise]: &'t [syntax::Expr; 3], span: Span) -> Item {
        let test = self.truth(test);
        let arms = [(self.item(then), then.span), (self.item(otherwise), otherwise.span)];
        self.choose(test, arms, span)
    }

    #[inline(never)]
    fn choose(&mut self, test: Expr, arms: [(Item, Span); 2], span: Span) -> Item {
        let [(Item::Run(then), _), (Item::Run(otherwise), _)] = arms else {
            let arms = arms.map(|(arm, span)| self.read(arm, span));
            let ty = arms[0].opaque.or(arms[1].opaque).unwrap_or(Type::F64);
            let [then, otherwise] = arms.map(|arm| self.fit(arm, ty));
            return Item::Value(Expr::conditional(test, then, otherwise, span));
        };
        let element = match (self.constant_values(&then), self.constant_values(&otherwise)) {
            (Some(first), Some(second)) if then.element != otherwise.element => {
                type_for(&[first, second].concat())
            }
            (Some(_), None) => otherwise.element,
            _ => then.element,
        };
        let message =
            format!("these arrays have different elements: {} and {}", then.element, otherwise.element);
        let Some((then, otherwise)) = self.retype(then, element).zip(self.retype(otherwise, element)) else {
            self.error(Code::Type, span, message).hint("use `if`, with one array in each branch");
            return Item::Unknown;
        };
        Item::Run(Run {
            length: None,
            is_text: then.is_text && otherwise.is_text,
            read_only: then.read_only || otherwise.read_only,
            reference: Expr::conditional(test, then.reference, otherwise.reference, span),
            element,
        })
    }
}
