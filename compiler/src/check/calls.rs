//! Calls of the program's functions and of its lib's.

use koyuki_core::ir::Type;

use super::Checker;
use super::builtins::{could_be_method, has_method};
use super::functions::{ArgKind, Declared, Definition};
use super::item::{Aggregate, ArrayView, Callable, DataType, DefinitionId, Item, Leaf};
use crate::api::limits::ARGUMENTS;
use crate::diagnostic::Code;
use crate::diagnostic::hints::EXACT_DIALECT;
use crate::language::operators::Constant;
use crate::program::flows::{Key, Taints, Usage};
use crate::program::{Cell, Expr, Op};
use crate::source::Span;
use crate::syntax::{self, ExprKind};

/// An argument, and where it stands.
pub type Arg = (Item, Span);

/// Such as "1 parameter" or "2 parameters".
pub fn count(number: usize, noun: &str) -> String {
    format!("{number} {noun}{}", if number == 1 { "" } else { "s" })
}

impl<'t> Checker<'t> {
    /// With `keeps_array`, a method that gives its own array does so, which costs more than its effect alone.
    #[inline(never)] // Keeps the frame of `item`, which recurses, small.
    pub(super) fn call(
        &mut self,
        callee: &'t syntax::Expr,
        args: &'t [syntax::Expr],
        keeps_array: bool,
        span: Span,
    ) -> Item {
        if let Some(item) = self.expansion_call(callee, args, span) {
            return item;
        }
        let (object, method) = match &callee.kind {
            ExprKind::Field(object, method) => (self.item_or_array(object), Some((object.span, method))),
            ExprKind::Name(name) => (self.resolve(name, callee.span, true), None),
            _ => (self.item(callee), None),
        };
        // The arguments of a method that is not there, such as `push`, would only have errors that follow from that.
        if let Some((object_span, method)) = method.filter(|(_, method)| !has_method(&object, &method.text)) {
            if self.is_probing && matches!(object, Item::Unknown) && !could_be_method(&method.text) {
                self.error(
                    Code::UnknownField,
                    method.span,
                    format!("nothing in this dialect has a method `{}`", method.text),
                )
                .hint(EXACT_DIALECT);
            }
            if !matches!(self.field(object, object_span, method, span), Item::Unknown) {
                self.error(Code::NotAFunction, method.span, format!("`{}` is not a function", method.text))
                    .hint("leave out the `()`");
            }
            return Item::Unknown;
        }
        let takes_arrays = method.is_none();
        let args: Vec<Arg> = args
            .iter()
            .map(|arg| (if takes_arrays { self.item_or_array(arg) } else { self.item(arg) }, arg.span))
            .collect();
        if args.len() > ARGUMENTS && !matches!(object, Item::Math) {
            self.error(Code::Limit, span, format!("a call has at most {ARGUMENTS} arguments"));
            return Item::Unknown;
        }
        match (object, method) {
            (Item::Unknown, _) => None,
            (Item::Array(view), Some((object_span, method))) if &*method.text == "fill" => {
                return self.fill(view, object_span, args, keeps_array, span).unwrap_or(Item::Unknown);
            }
            (object, Some((object_span, method))) => self.method(object, object_span, method, args, span),
            (Item::Function(Callable::Function(definition)), _) => self.call_function(definition, args, span),
            (Item::Function(Callable::Host(host)), _) => self.call_host(host, args, span),
            (Item::Function(Callable::Foreign(foreign)), _) => self.call_foreign(foreign, args, span),
            (Item::Function(Callable::Builtin(builtin)), _) => self.call_builtin(builtin, args, span),
            (other, _) => {
                let message = format!("{} is {}, not a function", self.quote(callee.span), other.noun());
                let hint = match callee.name() {
                    Some(name) if self.hides_function(name) => {
                        "it hides a function of the same name: rename it"
                    }
                    _ => "leave out the `()`; a variable cannot hold a function, but a parameter can",
                };
                self.error(Code::NotAFunction, callee.span, message).hint(hint);
                None
            }
        }
        .map_or(Item::Unknown, Item::Value)
    }

    pub(super) fn call_function(
        &mut self,
        definition: DefinitionId,
        mut args: Vec<Arg>,
        span: Span,
    ) -> Option<Expr> {
        if self.in_default {
            self.refuse_default(span);
            return None;
        }
        let params = self.declared_params(definition);
        let needed = params.iter().rposition(|param| !param.has_default()).map_or(0, |last| last + 1);
        if !(needed..=params.len()).contains(&args.len()) {
            self.warn_of_count(definition, args.len(), span);
        }
        let spare: Vec<_> =
            args.drain(params.len().min(args.len())..).filter_map(|arg| self.evaluate(arg)).collect();
        let mut args = args.into_iter();
        let given = |declared: &Declared| {
            let is_undefined = |item: &Item| matches!(item, Item::Value(it) if it.as_constant() == Some(Constant::Undefined));
            args.next().filter(|(item, _)| !(declared.has_default() && is_undefined(item)))
        };
        let args: Vec<_> = params.iter().map(given).collect();
        let needs_thunk = self.needs_thunk(&params, &args, &spare) && self.corrects();
        let (mut kinds, mut passed, mut constants) = (Vec::new(), Vec::new(), Vec::new());
        for (index, (declared, arg)) in params.iter().zip(args).enumerate() {
            if needs_thunk && declared.has_default() && arg.is_none() {
                kinds.push(Some(ArgKind::Omitted));
                continue;
            }
            let is_given = arg.is_some();
            let (item, span) = arg.unwrap_or_else(|| (self.missing(declared, span), span));
            if let Item::Aggregate(aggregate @ Aggregate { read_only: true, .. }) = &item {
                constants.extend(
                    aggregate.leaves.iter().enumerate().map(|(part, leaf)| (index, part, leaf.clone())),
                );
            }
            let is_optional = needs_thunk && declared.has_default() && self.may_be_undefined(&item);
            let kind = self.pass(item, declared, (definition, index), span, &mut passed);
            if let (Some(ArgKind::Number(Type::F64)), Some(value), true) = (&kind, passed.last(), is_given) {
                self.note_argument(value, declared, definition, is_optional);
            }
            kinds.push(if is_optional { Some(ArgKind::Optional(span)) } else { kind });
        }
        let id = self.instance(definition, kinds.into_iter().collect::<Option<_>>()?, span)?;
        if !self.definitions[definition].is_lib {
            self.flow_to_parameters(&passed, id);
            for (index, part, leaf) in constants {
                if let Leaf::Array(array) = leaf {
                    self.flow_to(&array, Key::Leaf(id, index, part), false);
                }
            }
        }
        self.function().callees.push((id, span));
        // Arguments that no parameter takes are still evaluated, after the others.
        let mut setup = Vec::new();
        if spare.iter().any(|arg| arg.effects) {
            passed = passed.into_iter().map(|arg| self.hold(arg, &mut setup)).collect();
        }
        let result = if self.program.functions[id].returns_handle { Type::HANDLE } else { Type::F64 };
        Some(Expr::new(Op::Call(id), passed, span).typed(result).after(setup.into_iter().chain(spare)))
    }

    fn note_argument(
        &mut self,
        value: &Expr,
        declared: &Declared,
        definition: DefinitionId,
        is_optional: bool,
    ) {
        if self.definitions[definition].is_lib {
            if !matches!(declared, Declared::Number(_)) {
                self.note_use(Usage::Lent, value);
            }
        } else if declared.has_default() && !self.thunks.contains(&self.frame.id) {
            self.note_partial_use(
                Usage::Defaulted,
                value,
                if is_optional { !Taints::UNDEFINED } else { Taints::ALL },
            );
        }
    }

    /// What is left of an argument that nothing takes.
    pub(super) fn evaluate(&mut self, (item, span): Arg) -> Option<Expr> {
        match item {
            Item::Value(_) | Item::Lvalue { .. } => Some(self.read(item, span)),
            Item::Array(view) => Some(view.reference),
            Item::Aggregate(aggregate) => aggregate.index,
            _ => None,
        }
    }

    fn warn_of_count(&mut self, definition: DefinitionId, given: usize, span: Span) {
        let definition = &self.definitions[definition];
        let names: Option<Vec<_>> =
            definition.syntax.params.iter().map(|param| Some(&*param.name.as_ref()?.text)).collect();
        // A parameter with no name has its own error, and may stand for any number of arguments.
        let Some(names) = names else { return };
        let message = format!(
            "`{}` has {}, and this call gives {given}",
            definition.name,
            count(names.len(), "parameter")
        );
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
        (definition, index): (DefinitionId, usize),
        span: Span,
        passed: &mut Vec<Expr>,
    ) -> Option<ArgKind> {
        let item = match (item, declared) {
            (Item::Unknown, Declared::Number(ty)) if self.is_probing => return Some(ArgKind::Number(*ty)),
            (Item::Unknown, _) => return self.is_probing.then_some(ArgKind::Unknown),
            (item, Declared::Aggregate(data_type)) => self.of_data_type(item, data_type, span)?,
            (Item::Array(ArrayView { is_text: true, .. }), Declared::Number(_))
                if self.definitions[definition].is_lib =>
            {
                let Definition { name, syntax, .. } = self.definitions[definition];
                let names: Vec<_> =
                    syntax.params.iter().map(|it| it.name.as_ref().map_or("", |name| &name.text)).collect();
                self.problems.misplaced_argument(name, &names, names[index], "a string", span);
                return None;
            }
            (item, Declared::Number(ty)) => {
                let value = self.read(item, span);
                self.warn_of_argument(&value, *ty, definition, index);
                passed.push(self.fit(value, *ty));
                return Some(ArgKind::Number(*ty));
            }
            (item, Declared::Untyped(_) | Declared::Dependent) => item,
        };
        Some(match item {
            Item::Array(ArrayView { reference, element, is_text, read_only, .. }) => {
                passed.push(reference);
                ArgKind::Array { element, is_text, read_only }
            }
            Item::Aggregate(aggregate) => {
                let leaf = |leaf| match leaf {
                    Leaf::Var(var) => Ok(Cell::Var(var)),
                    Leaf::Array(Expr { op: Op::Array(array), .. }) => Ok(Cell::Array(array)),
                    Leaf::Array(reference) => Err(passed.push_mut(reference).element().unwrap_or(Type::F64)),
                };
                let leaves = aggregate.leaves.into_iter().map(leaf).collect();
                let has_index = aggregate.index.is_some();
                passed.extend(aggregate.index);
                ArgKind::Aggregate {
                    data_type: aggregate.data_type,
                    leaves,
                    has_index,
                    read_only: aggregate.read_only,
                }
            }
            Item::Rows(rows) => ArgKind::Rows(rows),
            Item::Function(callable) => ArgKind::Function(callable),
            number => ArgKind::Number(passed.push_mut(self.read(number, span)).opaque.unwrap_or(Type::F64)),
        })
    }

    fn of_data_type(&mut self, item: Item, wanted: &DataType, span: Span) -> Option<Item> {
        let given = match (&item, wanted) {
            (Item::Array(view), DataType::Array(element, _)) if let DataType::Number(ty) = **element => {
                match self.retype(view.clone(), ty) {
                    Some(view) => return Some(Item::Array(view)),
                    None => format!("an array of {}", view.element),
                }
            }
            // A constant record's fields have whatever types hold them.
            (Item::Aggregate(aggregate), _)
                if aggregate.read_only || wanted.accepts(&aggregate.data_type) =>
            {
                return Some(item);
            }
            (Item::Aggregate(aggregate), _) => aggregate.data_type.to_string(),
            _ => item.noun().into(),
        };
        self.error(Code::Argument, span, format!("this parameter takes {wanted}, and is given {given}"))
            .hint("arrays and records pass by reference, so their types have to match; a parameter with no type takes any");
        None
    }
}
