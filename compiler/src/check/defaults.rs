//! Parameters' defaults.
//!
//! Most are worked out where the call is. That is wrong for one that names an earlier parameter, that a later
//! argument can change, or whose argument may turn out to be `undefined`. Such a call goes through a thunk, which
//! takes the arguments, fills in the defaults and calls the function. A thunk counts as a lib's function does, outside
//! the budgets, since most arguments that may be `undefined` never are.

use std::rc::Rc;

use koyuki_core::ir::Type;

use super::Checker;
use super::calls::Arg;
use super::functions::{ArgKind, Declared, Definition};
use super::item::{DataType, DefinitionId, Item, Lvalue};
use super::scopes::Binding;
use crate::diagnostic::Code;
use crate::language::operators::Constant;
use crate::program::flows::Usage;
use crate::program::{Expr, Op, Stmt};
use crate::source::Span;
use crate::syntax::{self, Declarator};

/// Whether an expression names one of these parameters.
fn mentions(expr: &syntax::Expr, params: &[Declarator]) -> bool {
    let mut found = params.iter().filter_map(|it| it.name.as_ref()).any(|it| expr.name() == Some(&it.text));
    expr.each_child(&mut |inner| found = found || mentions(inner, params));
    found
}

/// Whether the code around an item can change what it gives.
fn can_change(item: &Item) -> bool {
    match item {
        Item::Value(value) => value.as_constant().is_none(),
        Item::Lvalue { .. } => true,
        Item::Array(view) => !matches!(view.reference.op, Op::Array(_)),
        _ => false,
    }
}

fn has_effects(item: &Item) -> bool {
    match item {
        Item::Value(value) => value.effects,
        Item::Lvalue { lvalue: Lvalue::Element { array, index, .. }, .. } => array.effects || index.effects,
        Item::Array(view) => view.reference.effects,
        Item::Aggregate(aggregate) => aggregate.index.as_ref().is_some_and(|index| index.effects),
        _ => false,
    }
}

impl Declared {
    pub fn has_default(&self) -> bool {
        matches!(self, Self::Untyped(Some(_)) | Self::Dependent)
    }
}

impl<'t> Checker<'t> {
    pub(super) fn declared_params(&mut self, definition: DefinitionId) -> Rc<[Declared]> {
        let Definition { syntax, scope, is_lib, ref params, .. } = self.definitions[definition];
        if let Some(params) = params {
            return params.clone();
        }
        let outer = (self.frame.scope, self.frame.is_lib, self.in_default);
        (self.frame.scope, self.frame.is_lib, self.in_default) = (scope, is_lib, true);
        if syntax.params.iter().any(|param| param.init.is_some()) {
            self.hide(syntax.params.iter().filter_map(|param| param.name.as_ref()));
        }
        let earlier = |index: usize| &syntax.params[..index.min(crate::api::limits::ARGUMENTS)];
        let declare = |(index, param): (usize, &'t Declarator)| match &param.init {
            None => Declared::Untyped(None),
            Some(default)
                if !self.is_initializer(default) && mentions(default, earlier(index)) && self.corrects() =>
            {
                Declared::Dependent
            }
            Some(default) => self.declared(default),
        };
        let params: Rc<[_]> = syntax.params.iter().enumerate().map(declare).collect();
        (self.frame.scope, self.frame.is_lib, self.in_default) = outer;
        self.definitions[definition].params.insert(params).clone()
    }

    fn declared(&mut self, default: &'t syntax::Expr) -> Declared {
        let variables = self.program.variables.next_id();
        let item = if let Some(rows) = self.constant_rows(default, true) {
            rows
        } else if !self.is_initializer(default) {
            self.item(default)
        } else {
            match self.initializer(default) {
                Some(initializer) if !initializer.is_typed && initializer.is_constant() => {
                    self.read_only(initializer, default.span)
                }
                Some(initializer) => match initializer.data_type {
                    DataType::Number(ty) => return Declared::Number(ty),
                    data_type => return Declared::Aggregate(data_type),
                },
                None => Item::Unknown,
            }
        };
        if matches!(&item, Item::Value(value) if value.effects)
            || self.program.variables.next_id() != variables
        {
            self.refuse_default(default.span);
        }
        Declared::Untyped(Some(item))
    }

    pub(super) fn refuse_default(&mut self, span: Span) {
        let message = "a default is a type, or is made of constants, globals and earlier parameters";
        self.error(Code::Type, span, message).hint("work it out in the function's body");
    }

    /// Whether a number may turn out to be `undefined`. A variable never does.
    pub(super) fn may_be_undefined(&self, item: &Item) -> bool {
        match item {
            Item::Value(value) => self.may_give_undefined(value),
            Item::Lvalue { lvalue: lvalue @ Lvalue::Element { inside, .. }, .. } => {
                !inside && self.lvalue_type(lvalue) != Type::HANDLE
            }
            _ => false,
        }
    }

    fn may_give_undefined(&self, value: &Expr) -> bool {
        match (&value.op, &value.args[..]) {
            _ if value.opaque.is_some() => false,
            (Op::Constant(constant), _) => *constant == Constant::Undefined,
            (Op::Load { inside }, _) => !inside,
            (Op::Call(callee), _) => !self.program.functions[*callee].is_lib || self.thunks.contains(callee),
            (Op::Host(_), _) => true,
            (Op::Get(var), _) => self.program.variables[*var].ty.is_none(),
            (Op::Set(_) | Op::Store | Op::Sequence | Op::Logical { go_on: false }, [.., last]) => {
                self.may_give_undefined(last)
            }
            (Op::Logical { .. } | Op::Conditional, [.., first, second]) => {
                self.may_give_undefined(first) || self.may_give_undefined(second)
            }
            _ => false,
        }
    }

    /// Whether a call needs a thunk. An argument is None if it is left out.
    pub(super) fn needs_thunk(&self, params: &[Declared], args: &[Option<Arg>], spare: &[Expr]) -> bool {
        let mut disturbed = spare.iter().any(|arg| arg.effects);
        params.iter().zip(args).rev().any(|(declared, arg)| match (declared, arg) {
            (Declared::Dependent, None) => true,
            (Declared::Untyped(Some(default)), None) => disturbed && can_change(default),
            (_, None) => false,
            (_, Some((item, _))) => {
                disturbed |= has_effects(item);
                declared.has_default() && self.may_be_undefined(item)
            }
        })
    }

    /// The body of a thunk. `call` is the place of the call that it serves.
    pub(super) fn thunk(
        &mut self,
        definition: DefinitionId,
        kinds: Vec<ArgKind>,
        call: Span,
        body: &mut Vec<Stmt>,
    ) {
        let (params, syntax) = (self.declared_params(definition), self.definitions[definition].syntax);
        self.hide(syntax.params.iter().filter_map(|param| param.name.as_ref()));
        let mut args = Vec::new();
        for (index, ((param, declared), kind)) in syntax.params.iter().zip(&*params).zip(kinds).enumerate() {
            let item = match kind {
                ArgKind::Omitted => self.default(param, declared),
                ArgKind::Optional(_) => {
                    let given = self.add_param("", None, call);
                    Item::Value(match self.default(param, declared) {
                        default @ (Item::Value(_) | Item::Lvalue { .. }) => match self.read(default, call) {
                            default if default.opaque.is_none() => {
                                self.unless_undefined(given, default, call)
                            }
                            _ => self.without_default(given),
                        },
                        _ => self.without_default(given),
                    })
                }
                kind => self.parameter("", kind, index, call, body),
            };
            let item = match item {
                Item::Value(_) | Item::Lvalue { lvalue: Lvalue::Element { .. }, .. } => {
                    let value = self.read(item, call);
                    let var = self.add_local(String::new(), Some(value.opaque.unwrap_or(Type::F64)));
                    body.push(Stmt::Expr(self.set(var, value, call)));
                    Item::Lvalue { lvalue: Lvalue::Var(var), read_only: false }
                }
                other => other,
            };
            if let Some(name) = &param.name {
                // A function in a default would close over it.
                let owner =
                    Some(self.frame.id).filter(|_| !matches!(item, Item::Function(_) | Item::Rows(_)));
                self.bind(name, Binding { owner, ..item.clone().into() });
            }
            args.push((item, call));
        }
        let result = self.call_function(definition, args, call).unwrap_or_else(|| Self::unknown_value(call));
        self.function().thunk_of = self.function().callees.last().map(|callee| callee.0);
        body.push(self.give(result));
    }

    /// A number that is given for a parameter whose default is something else.
    fn without_default(&mut self, given: Expr) -> Expr {
        self.note_use(Usage::Defaulted, &given);
        given
    }

    fn default(&mut self, param: &'t Declarator, declared: &Declared) -> Item {
        match (declared, &param.init) {
            (Declared::Untyped(Some(default)), _) => default.clone(),
            (_, Some(default)) => {
                let item = self.item(default);
                if has_effects(&item) {
                    self.refuse_default(default.span);
                }
                item
            }
            (_, None) => Item::Unknown,
        }
    }
}
