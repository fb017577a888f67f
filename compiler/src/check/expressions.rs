//! Expressions other than calls and assignments.

use koyuki_core::ir::{Cond, Type};

use super::Checker;
use super::item::{Aggregate, ArrayView, DataType, Item, Lvalue};
use crate::diagnostic::Code;
use crate::diagnostic::hints::{EXACT_DIALECT, length_hint};
use crate::language::operators::{BinaryOp, Constant, UnaryOp};
use crate::language::types::type_for;
use crate::program::flows::{Origin, Taints, Usage};
use crate::program::{Expr, Op};
use crate::source::Span;
use crate::syntax::{self, ExprKind, LogicalOp};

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
            ExprKind::Name(name) => return self.resolve(name, span, false),
            ExprKind::Binary(op, left, right) => self.binary(*op, left, right, span),
            ExprKind::Logical(op, left, right) => self.short_circuit(*op, left, right, span),
            ExprKind::Unary(op, operand) => self.unary(*op, operand, span),
            ExprKind::Assign(op, target, value) => return self.assignment(*op, target, value, span),
            ExprKind::Update { op, prefix, target } => self.update(*op, *prefix, target, span),
            ExprKind::Conditional(parts) => return self.conditional(parts, span),
            ExprKind::Call(callee, args) => return self.call(callee, args, false, span),
            _ => return self.rare_item(expr),
        })
    }

    /// As [`Self::item`], for where an array may stand, so that `a.fill(0)` gives `a`.
    pub(super) fn item_or_array(&mut self, expr: &'t syntax::Expr) -> Item {
        match &expr.kind {
            ExprKind::Call(callee, args) if self.spend(1, expr.span) => {
                self.call(callee, args, true, expr.span)
            }
            _ => self.item(expr),
        }
    }

    /// The kinds that do not form long chains, kept apart so that a level of such a chain takes little stack.
    #[inline(never)]
    #[deny(clippy::wildcard_enum_match_arm)]
    fn rare_item(&mut self, expr: &'t syntax::Expr) -> Item {
        let span = expr.span;
        match &expr.kind {
            ExprKind::Text(text) => return Item::Array(self.text(text, span)),
            ExprKind::Void(operand) => {
                return Item::Value(Expr::undefined(span).after([self.effect(operand)]));
            }
            ExprKind::Index(array, index) => return self.index(array, index, span),
            ExprKind::Field(record, name) => {
                let item = self.item_or_array(record);
                return self.field(item, record.span, name, span);
            }
            ExprKind::Sequence(parts) if let Some((last, before)) = parts.split_last() => {
                let before: Vec<_> = before.iter().map(|part| self.effect(part)).collect();
                #[expect(clippy::wildcard_enum_match_arm, reason = "`read` refuses what is no value")]
                return match self.item(last) {
                    Item::Array(view) if self.expansion.is_some() => {
                        Item::Array(ArrayView { reference: view.reference.after(before), ..view })
                    }
                    item => Item::Value(self.read(item, last.span).after(before)),
                };
            }
            ExprKind::Function(function) => return self.anonymous(function),
            ExprKind::Array(_) | ExprKind::Object(_) => return self.literal(expr),
            ExprKind::TypeOf(_) => self
                .error(
                    Code::Unsupported,
                    span,
                    "in this dialect `typeof` takes a name, and is compared with a string",
                )
                .hint(format!("write `typeof a === 'number'`, or {EXACT_DIALECT}")),
            ExprKind::Unsupported(unsupported) => self.problems.unsupported(*unsupported, span),
            ExprKind::Regex => {
                self.error(Code::Unsupported, span, "a regular expression is not part of Koyuki's language")
            }
            ExprKind::Number(_)
            | ExprKind::Bool(_)
            | ExprKind::Null
            | ExprKind::Name(_)
            | ExprKind::Binary(..)
            | ExprKind::Logical(..)
            | ExprKind::Unary(..)
            | ExprKind::Assign(..)
            | ExprKind::Update { .. }
            | ExprKind::Conditional(_)
            | ExprKind::Call(..)
            | ExprKind::Sequence(_)
            | ExprKind::Full(_) => {
                unreachable!("`item` takes these itself, and the expansion has spelt out the last")
            }
        };
        Item::Unknown
    }

    fn index(&mut self, array: &'t syntax::Expr, index: &'t syntax::Expr, span: Span) -> Item {
        let item = self.item_or_array(array);
        let is_record = matches!(
            &item,
            Item::Aggregate(Aggregate { data_type: DataType::Record(_), .. }) | Item::Unknown
        );
        let index = match self.item(index) {
            Item::Array(ArrayView { is_text: true, .. }) if is_record => Self::unknown_value(span),
            number => {
                let value = self.read(number, index.span);
                self.fit(value, Type::F64)
            }
        };
        self.note_use(Usage::Index, &index);
        self.note_measure(&item);
        self.warn_of_fraction(&index);
        self.element(item, array.span, index, false, span)
    }

    fn literal(&mut self, expr: &'t syntax::Expr) -> Item {
        if let Some(rows) = self.constant_rows(expr, true) {
            return rows;
        }
        match self.initializer(expr) {
            Some(initializer) if initializer.is_constant() && !initializer.is_typed => {
                return self.read_only(initializer, expr.span);
            }
            Some(_) => {
                self.error(
                    Code::Type,
                    expr.span,
                    "an array or a record that is not constant needs a declaration",
                )
                .hint(format!("give it a name with `let` first, or {EXACT_DIALECT}"));
            }
            None => {}
        }
        Item::Unknown
    }

    /// The value of a number or a handle.
    pub(super) fn read(&mut self, item: Item, span: Span) -> Expr {
        let hint = match item {
            Item::Value(value) => return value,
            Item::Lvalue { lvalue: Lvalue::Var(var), .. } => return self.read_variable(var, span),
            Item::Lvalue { lvalue: Lvalue::Element { array, index, inside }, .. } => {
                return self.load(*array, *index, inside, span);
            }
            Item::Unknown => return Self::unknown_value(span),
            _ if let Some(hint) = self.length_hint(&item, span) => {
                let name = self.files[usize::from(span.file)].slice(span).to_owned();
                self.error(Code::NotANumber, span, format!("`{name}` is an array, not a number"))
                    .hint(hint)
                    .blame(&name);
                return Self::unknown_value(span);
            }
            Item::Function(_) => "call it, with `()`".into(),
            Item::Array(ArrayView { is_text: true, .. }) => {
                format!(
                    "to join, compare or return strings, {EXACT_DIALECT}; here `log` takes several values"
                )
            }
            Item::Aggregate(_) | Item::Math if item.noun() == "a record" => "take one of its fields".into(),
            _ => "take one of its elements, or its `length`".into(),
        };
        let message = format!("{} is {}, not a number", self.quote(span), item.noun());
        self.error(Code::NotANumber, span, message).hint(hint);
        Self::unknown_value(span)
    }

    /// The hint for the name of an array that was declared as `Uint8(60)`, which may have been meant as a first value.
    pub(super) fn length_hint(&self, item: &Item, span: Span) -> Option<String> {
        let Item::Array(ArrayView { element, length: Some(length), .. }) = item else { return None };
        let file = &self.files[usize::from(span.file)];
        let (name, declared) = (file.slice(span), self.find(file.slice(span))?.declaration?.span);
        let text = self.files[usize::from(declared.file)].slice(declared);
        text.ends_with(&format!("{element}({length})")).then(|| length_hint(name, element, *length))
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

    /// A value that is tested.
    pub(super) fn truth(&mut self, expr: &'t syntax::Expr) -> Expr {
        let value = self.value(expr);
        self.note_use(Usage::Tested, &value);
        Self::testable(value)
    }

    /// A handle is true if it names an object.
    fn testable(value: Expr) -> Expr {
        if value.opaque.is_none() {
            return value;
        }
        let span = value.span;
        let id = Expr::new(Op::HandleId, [value], span);
        Expr::binary(BinaryOp::Compare(Cond::Ne), id, Expr::number(0, span), span)
            .standing_for(Origin::Taints(Taints::HANDLE))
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
            (false, true) if value.op == Op::Whole => return Self::zero(ty, span),
            (false, true) if value.as_constant() == Some(Constant::Number(0.0)) => {
                self.warn(
                    Code::NotANumber,
                    span,
                    "this 0 is taken as `null`, since a handle goes here".into(),
                    "write `null`".into(),
                );
                return Self::zero(ty, span);
            }
            (false, true) => (
                "this is a number, where only a handle or `null` can be",
                "in this dialect `null` is a handle to nothing, and no number: use one such as -1 for nothing",
            ),
            (true, false) if value.op == Op::NoHandle => (
                "`null` is not a number",
                "in this dialect it is a handle to nothing: use a number such as -1",
            ),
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
        if op == UnaryOp::Not {
            return Expr::unary(op, self.truth(operand), span);
        }
        let operand = self.number(operand);
        self.note_use(if op == UnaryOp::BitNot { Usage::Bitwise } else { Usage::Arithmetic }, &operand);
        Expr::unary(op, operand, span)
    }

    fn binary(&mut self, op: BinaryOp, left: &'t syntax::Expr, right: &'t syntax::Expr, span: Span) -> Expr {
        if let Some(truth) = self.type_test(op, left, right) {
            return Expr::constant(Constant::Bool(truth), span);
        }
        if let Some(test) = [left, right].into_iter().find(|side| matches!(side.kind, ExprKind::TypeOf(_))) {
            return self.value(test);
        }
        let (left, right) = (self.term(left, span), self.term(right, span));
        self.operate(op, left, right, span)
    }

    /// An operand of the operator at `span`. Of the strings in one sum or comparison, only the first has an error.
    #[inline(never)] // Keeps the frame of `item`, which recurses, small.
    fn term(&mut self, expr: &'t syntax::Expr, span: Span) -> Expr {
        let item = self.item(expr);
        if matches!(item, Item::Array(ArrayView { is_text: true, .. })) {
            let is_earlier =
                |it: Span| it.file == span.file && span.start <= it.start && it.end <= expr.span.start;
            if self.refused_text.replace(expr.span).is_some_and(is_earlier) {
                return Self::unknown_value(expr.span);
            }
        }
        self.read(item, expr.span)
    }

    #[inline(never)] // Keeps the frame of `item`, which recurses, small.
    pub(super) fn operate(&mut self, op: BinaryOp, left: Expr, right: Expr, span: Span) -> Expr {
        if matches!(op.cond(), Some(Cond::Eq | Cond::Ne)) && (left.opaque.is_some() || right.opaque.is_some())
        {
            let is_null = left.op == Op::NoHandle || right.op == Op::NoHandle;
            let is_number = |side: &&Expr| {
                side.opaque.is_none()
                    && side.op != Op::Whole
                    && side.as_constant() != Some(Constant::Number(0.0))
            };
            if is_null && [&left, &right].iter().any(is_number) {
                self.error(Code::NotANumber, span, "`null` is compared with a number here").hint(format!(
                    "a number is never `null`: use one such as -1 for nothing, or {EXACT_DIALECT}"
                ));
                return Self::unknown_value(span);
            }
            let [left, right] =
                [left, right].map(|side| Expr::new(Op::HandleId, [self.fit(side, Type::HANDLE)], span));
            return Expr::binary(op, left, right, span);
        }
        let (left, right) = (self.fit(left, Type::F64), self.fit(right, Type::F64));
        self.note_operands(op, &left, &right, span);
        if let (BinaryOp::Rem | BinaryOp::And, Op::Get(var)) = (op, &left.op) {
            self.frame.divided.insert(*var);
        }
        if op == BinaryOp::Pow {
            return self.power(left, right, span);
        }
        self.warn_of_comparison(op, &left, &right, span);
        Expr::binary(op, left, right, span)
    }

    /// The truth of `typeof a === 'number'`, which the kind of argument decides for each copy of a function.
    #[inline(never)] // Keeps the frame of `item`, which recurses, small.
    pub(super) fn type_test(
        &mut self,
        op: BinaryOp,
        left: &'t syntax::Expr,
        right: &'t syntax::Expr,
    ) -> Option<bool> {
        let (left, right) = if matches!(right.kind, ExprKind::TypeOf(_)) && self.corrects() {
            (right, left)
        } else {
            (left, right)
        };
        let (ExprKind::TypeOf(operand), ExprKind::Text(wanted), Some(cond @ (Cond::Eq | Cond::Ne))) =
            (&left.kind, &right.kind, op.cond())
        else {
            return None;
        };
        operand.name()?;
        let actual = match self.item(operand) {
            Item::Value(value) if value.as_constant() == Some(Constant::Undefined) && self.corrects() => {
                "undefined"
            }
            Item::Unknown => "number",
            item @ (Item::Value(_) | Item::Lvalue { .. }) => {
                let value = self.read(item, operand.span);
                self.note_type_test(&value, wanted);
                if value.opaque.is_some() && self.corrects() { "object" } else { "number" }
            }
            Item::Array(ArrayView { is_text: true, .. }) => "string",
            Item::Function(_) => "function",
            _ => "object",
        };
        Some((actual == wanted) == (cond == Cond::Eq))
    }

    #[inline(never)] // Keeps the frame of `item`, which recurses, small.
    fn short_circuit(
        &mut self,
        op: LogicalOp,
        left: &'t syntax::Expr,
        right: &'t syntax::Expr,
        span: Span,
    ) -> Expr {
        let (left, right) = (self.value(left), self.value(right));
        // A handle is `null` exactly when it is false.
        let op = if op == LogicalOp::Nullish && left.opaque.is_some() { LogicalOp::Or } else { op };
        self.logical(op, Self::testable(left), Self::testable(right), span)
    }

    #[inline(never)] // Keeps the frame of `item`, which recurses, small.
    pub(super) fn logical(&mut self, op: LogicalOp, left: Expr, right: Expr, span: Span) -> Expr {
        if op != LogicalOp::Nullish {
            self.note_use(Usage::Tested, &left);
            return self.summarised(Expr::logical(op == LogicalOp::And, left, right, span));
        }
        self.note_use(Usage::Nullish, &left);
        self.unless_undefined(left, right, span)
    }

    /// `left ?? right`
    pub(super) fn unless_undefined(&mut self, left: Expr, right: Expr, span: Span) -> Expr {
        let origin = self.nullish_origin(&left, &right);
        let mut setup = Vec::new();
        let left = self.hold(left, &mut setup);
        let is_missing =
            Expr::binary(BinaryOp::Identical(Cond::Eq), left.clone(), Expr::undefined(span), span);
        Expr::conditional(is_missing, right, left, span).after(setup).standing_for(origin)
    }

    fn conditional(&mut self, [test, then, otherwise]: &'t [syntax::Expr; 3], span: Span) -> Item {
        let test = self.truth(test);
        let arms = [(self.item(then), then.span), (self.item(otherwise), otherwise.span)];
        self.choose(test, arms, span)
    }

    #[inline(never)] // Keeps the frame of `item`, which recurses, small.
    fn choose(&mut self, test: Expr, arms: [(Item, Span); 2], span: Span) -> Item {
        let [(Item::Array(then), _), (Item::Array(otherwise), _)] = arms else {
            if arms.iter().any(|(arm, _)| matches!(arm, Item::Unknown)) {
                return Item::Unknown;
            }
            let is_number = |(arm, _): &(Item, Span)| matches!(arm, Item::Value(_) | Item::Lvalue { .. });
            if !arms.iter().all(is_number) {
                let message =
                    format!("`? :` cannot choose between {} and {}", arms[0].0.noun(), arms[1].0.noun());
                self.error(Code::NotANumber, span, message).hint(format!(
                    "it takes two numbers, two strings or two arrays of numbers: use `if`, or {EXACT_DIALECT}"
                ));
                return Item::Unknown;
            }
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
        Item::Array(ArrayView {
            length: None,
            is_text: then.is_text && otherwise.is_text,
            read_only: then.read_only || otherwise.read_only,
            reference: Expr::conditional(test, then.reference, otherwise.reference, span),
            element,
        })
    }
}
