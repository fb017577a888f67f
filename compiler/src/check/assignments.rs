//! Assignments, `++` and `--`.

use koyuki_core::ir::Type;

use super::Checker;
use super::item::{ArrayView, Item, Lvalue};
use crate::diagnostic::Code;
use crate::diagnostic::hints::EXACT_DIALECT;
use crate::language::operators::{BinaryOp, UnaryOp};
use crate::program::flows::{Origin, Taints, Usage};
use crate::program::{Expr, Op, TOP_LEVEL};
use crate::source::Span;
use crate::syntax::{self, AssignOp, ExprKind};

impl<'t> Checker<'t> {
    pub(super) fn lvalue_type(&self, lvalue: &Lvalue) -> Type {
        match lvalue {
            Lvalue::Var(var) => self.program.variables[*var].ty,
            Lvalue::Element { array, .. } => array.element(),
        }
        .unwrap_or(Type::F64)
    }

    pub(super) fn target(&mut self, target: &'t syntax::Expr) -> Option<Lvalue> {
        let exact = |hint: &str| format!("{hint}, or {EXACT_DIALECT}");
        let is_length = matches!(&target.kind, ExprKind::Field(_, name) if &*name.text == "length");
        let (what, hint) = match self.item(target) {
            Item::Lvalue { lvalue, read_only: false } => {
                self.warn_of_import(target);
                return Some(lvalue);
            }
            Item::Unknown => return None,
            Item::Value(_) if is_length => ("fixed", exact("keep a count of the elements in use")),
            Item::Lvalue { lvalue: Lvalue::Element { array, .. }, .. }
                if self.sources([&*array]).fixed.meets(Taints::BYTE) =>
            {
                ("part of a string", "for bytes that can change, write `Uint8('text')`".into())
            }
            Item::Lvalue { .. } | Item::Value(_) => {
                ("read-only", "declare it with `let` if it has to change".into())
            }
            Item::Array(ArrayView { is_text: true, .. }) => (
                "a string",
                exact("strings are constant here: keep them in a const array and store an index"),
            ),
            Item::Function(_) => {
                ("a function", exact("store a number and choose the function with `switch`"))
            }
            item if let Some(hint) = self.length_hint(&item, target.span) => ("an array", hint),
            other => (other.noun(), exact("assign to its elements or fields one by one")),
        };
        let message = format!("cannot assign to {}, which is {what}", self.quote(target.span));
        let problem = self.error(Code::ReadOnly, target.span, message).hint(hint);
        if let Some(name) = target.name() {
            problem.blame(name);
        }
        None
    }

    fn warn_of_import(&mut self, target: &syntax::Expr) {
        let declaration = target.name().and_then(|name| self.find(name)?.declaration);
        if declaration.is_some_and(|it| it.function == TOP_LEVEL && it.span.file != target.span.file) {
            let message = format!(
                "{} is imported, and JavaScript lets only its own file assign to it",
                self.quote(target.span)
            );
            self.warn(
                Code::ReadOnly,
                target.span,
                message,
                "export a function that does, or make it a field of a record".into(),
            );
        }
    }

    /// Makes an lvalue fit to be both read and written, with `setup` evaluating its array and index.
    fn steady(&mut self, lvalue: Lvalue, setup: &mut Vec<Expr>) -> Lvalue {
        let Lvalue::Element { array, index, inside } = lvalue else { return lvalue };
        let disturbed = index.effects;
        let [array, index] =
            [*array, *index].map(|it| if disturbed { self.hold(it, setup) } else { self.share(it, setup) });
        Lvalue::Element { array: array.into(), index: index.into(), inside }
    }

    #[inline(never)] // Keeps the frame of `item`, which recurses, small.
    pub(super) fn assignment(
        &mut self,
        op: AssignOp,
        target: &'t syntax::Expr,
        value: &'t syntax::Expr,
        span: Span,
    ) -> Item {
        if op == AssignOp::Plain
            && target.name().and_then(|name| self.find(name)).is_some_and(|it| it.rebindable)
        {
            return self.rebind(target, value, span);
        }
        let Some(lvalue) = self.target(target) else {
            // A literal that has no place to go would have an error of its own.
            if !self.is_initializer(value) {
                self.item(value);
            }
            return Item::Unknown;
        };
        let ty = self.lvalue_type(&lvalue);
        if op == AssignOp::Plain {
            let value = self.stored_value(value, ty);
            let store = self.write(lvalue, value, span);
            return Item::Value(self.summarised(store));
        }
        let value = self.number(value);
        Item::Value(self.compound(op, lvalue, value, target.span, span))
    }

    #[inline(never)] // Keeps the frame of `assignment`, which recurses, small.
    fn compound(&mut self, op: AssignOp, lvalue: Lvalue, value: Expr, target: Span, span: Span) -> Expr {
        let mut setup = Vec::new();
        let lvalue = self.steady(lvalue, &mut setup);
        let old = self.read(Item::Lvalue { lvalue: lvalue.clone(), read_only: false }, target);
        let old = self.fit(old, Type::F64);
        let result = match op {
            AssignOp::Binary(op) => {
                let value = self.operate(op, old, value, span).standing_for(Origin::Taints(Taints::UPDATED));
                self.write(lvalue, value, span)
            }
            AssignOp::Logical(op) => {
                let store = self.write(lvalue, value, span);
                self.logical(op, old, store, span)
            }
            AssignOp::Plain => self.write(lvalue, value, span),
        };
        result.after(setup)
    }

    #[inline(never)] // Keeps the frame of `item`, which recurses, small.
    pub(super) fn update(
        &mut self,
        op: BinaryOp,
        prefix: bool,
        target: &'t syntax::Expr,
        span: Span,
    ) -> Expr {
        let Some(lvalue) = self.target(target) else { return Self::unknown_value(span) };
        let one = Expr::number(1, span);
        if prefix {
            return self.compound(AssignOp::Binary(op), lvalue, one, target.span, span);
        }
        let mut setup = Vec::new();
        let lvalue = self.steady(lvalue, &mut setup);
        let old = self.read(Item::Lvalue { lvalue: lvalue.clone(), read_only: false }, target.span);
        self.note_use(Usage::Arithmetic, &old);
        let old = Expr::unary(UnaryOp::Plus, self.fit(old, Type::F64), span);
        let old = self.hold(old, &mut setup);
        let new = Expr::binary(op, old.clone(), one, span).standing_for(Origin::Taints(Taints::UPDATED));
        setup.push(self.write(lvalue, new, span));
        old.after(setup)
    }

    /// Points a local at another string or array.
    fn rebind(&mut self, target: &'t syntax::Expr, value: &'t syntax::Expr, span: Span) -> Item {
        let (old, new) = (self.item(target), self.item_or_array(value));
        let (Item::Array(old), false) = (old, matches!(new, Item::Unknown)) else { return Item::Unknown };
        let is_alike = |new: &ArrayView| (old.read_only || !new.read_only) && (new.is_text || !old.is_text);
        if let (Item::Array(new), &Op::Get(var)) = (new, &old.reference.op)
            && let Some(new) = Some(new).filter(is_alike).and_then(|new| self.retype(new, old.element))
        {
            self.warn_of_reuse(var, &new.reference, value.span);
            let result = Expr::undefined(span).after([self.set(var, new.reference, span)]);
            return Item::Value(result.standing_for(Origin::Taints(Taints::ARRAY)));
        }
        let kind = if old.is_text { "a string".into() } else { format!("an array of {}", old.element) };
        let message = format!("{} can only be given {kind}", self.quote(target.span));
        self.error(Code::Type, value.span, message).hint("a variable keeps the kind that it starts with");
        Item::Unknown
    }
}
