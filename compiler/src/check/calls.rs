//! Calls of the program's functions and of its lib's.

use koyuki_core::ir::Type;

use super::Checker;
use super::functions::{ArgKind, Declared};
use super::item::{Callable, Item, Leaf, Run, Shape};
use crate::diagnostic::Code;
use crate::limits::ARGUMENTS;
use crate::operators::Constant;
use crate::program::{Cell, Expr, Op};
use crate::source::Span;
use crate::syntax::{self, ExprKind};

/// An argument, and where it stands.
pub type Arg = (Item, Span);

impl<'t> Checker<'t> {
    #[inline(never)]
    pub(super) fn call(&mut self, callee: &'t syntax::Expr, args: &'t [syntax::Expr], span: Span) -> Item {
        let (object, method) = match &callee.kind {
            ExprKind::Field(object, method) => (self.item(object), Some((object.span, method))),
            _ => (self.item(callee), None),
        };
        let args: Vec<Arg> = args.iter().map(|arg| (self.item(arg), arg.span)).collect();
        if args.len() > ARGUMENTS && !matches!(object, Item::Math) {
            self.error(Code::Limit, span, format!("a call has at most {ARGUMENTS} arguments"));
            return Item::Unknown;
        }
        match (object, method) {
            (Item::Unknown, _) => None,
            (object, Some((object_span, method))) => self.method(object, object_span, method, args, span),
            (Item::Function(Callable::Function(definition)), _) => self.call_function(definition, args, span),
            (Item::Function(Callable::Host(host)), _) => self.call_host(host, args, span),
            (Item::Function(Callable::Foreign(foreign)), _) => self.call_foreign(foreign, args, span),
            (Item::Function(Callable::Builtin(builtin)), _) => self.call_builtin(builtin, args, span),
            (other, _) => {
                let message = format!("{} is {}, not a function", self.quote(callee.span), other.noun());
                self.error(Code::NotAFunction, callee.span, message)
                    .hint("a variable hides a console's function of the same name");
                None
            }
        }
        .map_or(Item::Unknown, Item::Value)
    }

    pub(super) fn call_function(
        &mut self,
        definition: usize,
        mut args: Vec<Arg>,
        span: Span,
    ) -> Option<Expr> {
        if self.in_default {
            self.error(Code::Type, span, "a default is a type, a constant or a global")
                .hint("make this call in the body");
            return None;
        }
        let params = self.declared_params(definition);
        let needed = params
            .iter()
            .rposition(|param| !matches!(param, Declared::Untyped(Some(_))))
            .map_or(0, |last| last + 1);
        if !(needed..=params.len()).contains(&args.len()) {
            self.warn_of_count(definition, args.len(), span);
        }
        let spare: Vec<_> =
            args.drain(params.len().min(args.len())..).filter_map(|arg| self.evaluate(arg)).collect();
        let (mut kinds, mut passed) = (Vec::new(), Vec::new());
        let mut args = args.into_iter();
        for declared in &*params {
            let is_default = |(item, _): &Arg| matches!((item, declared), (Item::Value(value), Declared::Untyped(Some(_))) if value.as_constant() == Some(Constant::Undefined));
            let (item, span) = args
                .next()
                .filter(|arg| !is_default(arg))
                .unwrap_or_else(|| (self.missing(declared, span), span));
            kinds.push(self.pass(item, declared, span, &mut passed));
        }
        let id = self.instance(definition, kinds.into_iter().collect::<Option<_>>()?, span)?;
        self.function().callees.push((id, span));
        // Arguments that no parameter takes are still evaluated, after the others.
        let mut setup = Vec::new();
        if spare.iter().any(|arg| arg.effects) {
            passed = passed.into_iter().map(|arg| self.hold(arg, &mut setup)).collect();
        }
        let result = if self.program.functions[id].returns_handle { Type::HANDLE } else { Type::F64 };
        Some(Expr::new(Op::Call(id), passed, span).typed(result).after(setup.into_iter().chain(spare)))
    }

    /// What is left of an argument that nothing takes.
    pub(super) fn evaluate(&mut self, (item, span): Arg) -> Option<Expr> {
        match item {
            Item::Value(_) | Item::Slot { .. } => Some(self.read(item, span)),
            Item::Run(run) => Some(run.reference),
            Item::Group(group) => group.index,
            _ => None,
        }
    }

    fn warn_of_count(&mut self, definition: usize, given: usize, span: Span) {
        let definition = &self.definitions[definition];
        let names: Vec<_> =
            definition.syntax.params.iter().filter_map(|param| Some(&*param.name.as_ref()?.text)).collect();
        let message =
            format!("`{}` has {} parameter(s), and this call gives {given}", definition.name, names.len());
        let hint = format!("it is declared as `{}({})`", definition.name, names.join(", "));
        self.warn(Code::Argument, span, message, hint);
    }

    /// A typed parameter's default is 0. The strict dialect passes `undefined`, which faults as it does in yuki-js.
    fn missing(&self, declared: &Declared, span: Span) -> Item {
        let mut item = match declared {
            Declared::Untyped(Some(default)) => default.clone(),
            Declared::Number(ty) if !self.in_strict_code() => Item::Value(Self::zero(*ty, span)),
            _ => Item::Value(Expr::undefined(span)),
        };
        item.relocate(span);
        item
    }

    /// Adds the operands that carry an argument. None after an error.
    fn pass(
        &mut self,
        item: Item,
        declared: &Declared,
        span: Span,
        passed: &mut Vec<Expr>,
    ) -> Option<ArgKind> {
        let item = match (item, declared) {
            (Item::Unknown, _) => return None,
            (item, Declared::Aggregate(shape)) => self.of_shape(item, shape, span)?,
            (item, Declared::Number(ty)) => {
                let value = self.read(item, span);
                self.warn_of_overflow(&value, *ty);
                passed.push(self.fit(value, *ty));
                return Some(ArgKind::Number(*ty));
            }
            (item, Declared::Untyped(_)) => item,
        };
        Some(match item {
            Item::Run(Run { reference, element, is_text, read_only, .. }) => {
                passed.push(reference);
                ArgKind::Run { element, is_text, read_only }
            }
            Item::Group(group) => {
                let leaf = |leaf| match leaf {
                    Leaf::Var(var) => Ok(Cell::Var(var)),
                    Leaf::Array(Expr { op: Op::Array(array), .. }) => Ok(Cell::Array(array)),
                    Leaf::Array(reference) => Err(passed.push_mut(reference).element().unwrap_or(Type::F64)),
                };
                let leaves = group.leaves.into_iter().map(leaf).collect();
                let has_index = group.index.is_some();
                passed.extend(group.index);
                ArgKind::Group { shape: group.shape, leaves, has_index, read_only: group.read_only }
            }
            Item::Rows(rows) => ArgKind::Rows(rows),
            Item::Function(callable) => ArgKind::Function(callable),
            number => ArgKind::Number(passed.push_mut(self.read(number, span)).opaque.unwrap_or(Type::F64)),
        })
    }

    fn of_shape(&mut self, item: Item, wanted: &Shape, span: Span) -> Option<Item> {
        let given = match (&item, wanted) {
            (Item::Run(run), Shape::Array(element, _)) if let Shape::Number(ty) = **element => {
                match self.retype(run.clone(), ty) {
                    Some(run) => return Some(Item::Run(run)),
                    None => format!("an array of {}", run.element),
                }
            }
            // A constant record's fields have whatever types hold them.
            (Item::Group(group), _) if group.read_only || wanted.accepts(&group.shape) => return Some(item),
            (Item::Group(group), _) => group.shape.to_string(),
            _ => item.noun().into(),
        };
        self.error(Code::Argument, span, format!("this parameter takes {wanted}, and is given {given}"))
            .hint("arrays and records pass by reference, so their types have to match; a parameter with no type takes any");
        None
    }
}
