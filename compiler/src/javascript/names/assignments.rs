//! Assignments, `++`, `--` and patterns.

use super::Resolver;
use super::expressions::{Property, as_full, as_spread};
use super::scopes::Binding;
use crate::diagnostic::Code;
use crate::javascript::kinds::Mask;
use crate::javascript::tree::*;
use crate::language::operators::{BinaryOp, UnaryOp};
use crate::source::Span;
use crate::syntax::{self, AssignOp, ExprKind, FullExpr, MemberKind};

/// Whether a pattern's names are being declared.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Mode {
    Declare,
    Assign,
}

/// A place that can be both read and written, its object and key having been evaluated.
enum Reference {
    Variable(VarId),
    Field(Op, Key),
    Element(Op, Op),
}

impl<'t> Resolver<'t> {
    /// The variable that an assignment to a name changes. None after an error.
    fn assignable(&mut self, name: &str, span: Span) -> Option<VarId> {
        let (what, hint) = match self.lookup(name, span) {
            Binding::Variable(var) if self.script.variables[var].thunk.is_some() => {
                ("built in", "declare a variable of your own")
            }
            Binding::Variable(var) if self.script.variables[var].is_const => {
                ("a const", "declare it with `let` if it has to change")
            }
            Binding::Variable(var) => {
                self.touch(var, span);
                self.script.variables[var].is_reassigned = true;
                return Some(var);
            }
            Binding::Imported(_) => ("imported", "export a function that changes it from its own file"),
            Binding::External(_) => ("the console's", "declare a variable of your own"),
            Binding::Private(_) | Binding::Unknown => return None,
        };
        self.error(Code::ReadOnly, span, format!("cannot assign to `{name}`, which is {what}")).hint(hint);
        None
    }

    fn reference(&mut self, target: &'t syntax::Expr, steps: &mut Vec<Expr>) -> Option<Reference> {
        let (ExprKind::Field(object, _) | ExprKind::Index(object, _)) = &target.kind else {
            return match target.name() {
                Some(name) => self.assignable(name, target.span).map(Reference::Variable),
                None => {
                    self.refuse(
                        target.span,
                        "assigning to this",
                        "assign to a variable, a field or an element",
                    );
                    None
                }
            };
        };
        Some(match (self.expr(object), self.property(target)) {
            (object, Property::Named(key)) => Reference::Field(self.share(object, steps), key),
            (object, Property::Computed(key)) if key.args.is_empty() => {
                Reference::Element(self.share(object, steps), self.share(key, steps))
            }
            (object, Property::Computed(key)) => {
                Reference::Element(self.hold(object, steps), self.hold(key, steps))
            }
        })
    }

    /// Reads a reference, or writes to it what `value` gives.
    fn access(&mut self, reference: &Reference, value: Option<Expr>, span: Span) -> Expr {
        let (object, property) = match reference {
            Reference::Variable(var) => {
                let op = if value.is_some() { Op::Set(*var) } else { Op::Get(*var) };
                return self.node(op, Vec::from_iter(value), span);
            }
            Reference::Field(object, key) => (self.again(object, span), Property::Named(*key)),
            Reference::Element(object, key) => {
                (self.again(object, span), Property::Computed(self.again(key, span)))
            }
        };
        match value {
            Some(value) => self.write(object, property, value, span),
            None => self.read(object, property, span),
        }
    }

    /// Not inlined, so that a level of a deep expression takes little stack.
    #[inline(never)]
    pub(super) fn assignment(
        &mut self,
        op: AssignOp,
        target: &'t syntax::Expr,
        value: &'t syntax::Expr,
        span: Span,
    ) -> Expr {
        let mut steps = Vec::new();
        let result = match (op, &target.kind) {
            (AssignOp::Plain, ExprKind::Field(object, _) | ExprKind::Index(object, _)) => {
                let (object, property, value) = (self.expr(object), self.property(target), self.expr(value));
                self.write(object, property, value, span)
            }
            (AssignOp::Plain, ExprKind::Name(name)) => {
                let value = self.named(value, Some(name));
                Expr { span, ..self.store(target, value, Mode::Assign) }
            }
            (AssignOp::Plain, _) => {
                let value = self.expr(value);
                let held = self.hold(value, &mut steps);
                let value = self.again(&held, span);
                steps.push(self.store(target, value, Mode::Assign));
                self.again(&held, span)
            }
            (AssignOp::Binary(op), _) => {
                let Some(reference) = self.reference(target, &mut steps) else { return self.expr(value) };
                let (old, value) = (self.access(&reference, None, target.span), self.expr(value));
                let new = self.binary(op, old, value, span);
                self.access(&reference, Some(new), span)
            }
            (AssignOp::Logical(op), _) => {
                let Some(reference) = self.reference(target, &mut steps) else { return self.expr(value) };
                let (old, value) = (self.access(&reference, None, target.span), self.expr(value));
                let store = self.access(&reference, Some(value), span);
                self.node(Op::Logical(op), [old, store], span)
            }
        };
        self.after(steps, result)
    }

    /// Not inlined, so that a level of a deep expression takes little stack.
    #[inline(never)]
    pub(super) fn update(
        &mut self,
        op: BinaryOp,
        prefix: bool,
        target: &'t syntax::Expr,
        span: Span,
    ) -> Expr {
        let mut steps = Vec::new();
        let Some(reference) = self.reference(target, &mut steps) else { return self.undefined(span) };
        let old = self.access(&reference, None, target.span);
        let mut old = self.unary(UnaryOp::Plus, old, span);
        let mut held = None;
        if !prefix {
            let kept = held.insert(self.hold(old, &mut steps));
            old = self.again(kept, span);
        }
        let one = self.literal(Literal::number(1), span);
        let new = self.binary(op, old, one, span);
        let mut result = self.access(&reference, Some(new), span);
        if let Some(held) = held {
            steps.push(result);
            result = self.again(&held, span);
        }
        self.after(steps, result)
    }

    /// `[a, b] = [b, a]` as a statement, which needs no array.
    pub(super) fn parallel(&mut self, target: &'t syntax::Expr, value: &'t syntax::Expr) -> Option<Expr> {
        let (ExprKind::Array(targets), ExprKind::Array(values)) = (&target.kind, &value.kind) else {
            return None;
        };
        let is_plain = |it| !matches!(as_full(it), Some(FullExpr::Spread(_) | FullExpr::Hole));
        if targets.len() != values.len() || !targets.iter().chain(values).all(is_plain) {
            return None;
        }
        let mut steps = Vec::new();
        let held: Vec<_> = self.exprs(values).into_iter().map(|value| self.hold(value, &mut steps)).collect();
        for (target, held) in targets.iter().zip(held) {
            let value = self.again(&held, target.span);
            steps.push(self.store(target, value, Mode::Assign));
        }
        let undefined = self.undefined(target.span);
        Some(self.after(steps, undefined))
    }

    /// Stores a value in a name, a property or a pattern, which may have a default.
    pub(super) fn store(&mut self, target: &'t syntax::Expr, value: Expr, mode: Mode) -> Expr {
        let (span, mut steps) = (target.span, Vec::new());
        match &target.kind {
            ExprKind::Name(name) if mode == Mode::Declare => return self.initialise(name, value, span),
            ExprKind::Name(name) => {
                return match self.assignable(name, span) {
                    Some(var) => self.node(Op::Set(var), [value], span),
                    None => value,
                };
            }
            ExprKind::Field(object, _) | ExprKind::Index(object, _) => {
                let (object, property) = (self.expr(object), self.property(target));
                return self.write(object, property, value, span);
            }
            ExprKind::Assign(_, inner, default) => {
                let value = self.or_default(value, default, inner.name());
                return self.store(inner, value, mode);
            }
            ExprKind::Array(elements) => self.array_pattern(elements, value, mode, &mut steps),
            ExprKind::Full(full) if let FullExpr::Members(members) = &**full => {
                self.object_pattern(members, value, mode, &mut steps)
            }
            _ => {
                return self.refuse(span, "assigning to this", "assign to a variable, a field or an element");
            }
        }
        let undefined = self.undefined(span);
        self.after(steps, undefined)
    }

    pub(super) fn or_default(&mut self, value: Expr, default: &'t syntax::Expr, name: Option<&str>) -> Expr {
        let (span, mut steps) = (default.span, Vec::new());
        let held = self.share(value, &mut steps);
        let value = self.again(&held, span);
        let is_missing = self.node(Op::Is(Test::Primitive(Mask::UNDEFINED)), [value], span);
        let arms = [is_missing, self.named(default, name), self.again(&held, span)];
        let chosen = self.node(Op::Conditional, arms, span);
        self.after(steps, chosen)
    }

    fn array_pattern(
        &mut self,
        elements: &'t [syntax::Expr],
        value: Expr,
        mode: Mode,
        steps: &mut Vec<Expr>,
    ) {
        let at = value.span;
        let has_rest = elements.last().and_then(as_spread).is_some();
        let count =
            self.literal(Literal::number(if has_rest { f64::INFINITY } else { elements.len() as f64 }), at);
        let array = self.operator(Operator::Listed, [value, count], at);
        let held = self.hold(array, steps);
        for (index, element) in
            (0u32..).zip(elements).filter(|(_, it)| !matches!(as_full(it), Some(FullExpr::Hole)))
        {
            let args =
                vec![self.again(&held, element.span), self.literal(Literal::number(index), element.span)];
            let value = match as_spread(element) {
                Some(_) => self.call_builtin("$restFrom", args, element.span),
                None => self.operator(Operator::Index, args, element.span),
            };
            steps.push(self.store(as_spread(element).unwrap_or(element), value, mode));
        }
    }

    fn object_pattern(
        &mut self,
        members: &'t [syntax::Member],
        value: Expr,
        mode: Mode,
        steps: &mut Vec<Expr>,
    ) {
        let span = value.span;
        let (held, mut taken) = (self.hold(value, steps), Vec::new());
        if members.first().is_none_or(|first| first.key.is_none()) {
            let args = vec![self.again(&held, span)];
            steps.push(self.call_builtin("$checkNotNullish", args, span));
        }
        for member in members {
            let (span, object) = (member.span, self.again(&held, member.span));
            let (target, value) = match (&member.kind, &member.key) {
                (MemberKind::Value(Some(target)), Some(key)) => {
                    let key = self.expr(key);
                    let key = taken.push_mut(self.hold(key, steps));
                    let property = match *key {
                        Op::Literal(Literal::Text(name)) => Property::Named(name),
                        _ => Property::Computed(self.again(key, span)),
                    };
                    (target, self.read(object, property, span))
                }
                (MemberKind::Spread(target), _) => {
                    let keys: Vec<_> = taken.iter().map(|key| self.again(key, span)).collect();
                    let keys = self.node(Op::Array, keys, span);
                    (target, self.call_builtin("$restOf", vec![object, keys], span))
                }
                _ => continue,
            };
            steps.push(self.store(target, value, mode));
        }
    }
}
