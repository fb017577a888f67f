//! Function definitions. Each is checked once for every kind of arguments that it is given.

use std::rc::Rc;

use koyuki_core::ir::Type;

use super::declarations::REFERENCE_BITS;
use super::item::{Aggregate, ArrayView, Callable, DataType, DefinitionId, Item, Leaf, Lvalue, Rows};
use super::scopes::{Binding, ScopeId};
use super::{Checker, Frame};
use crate::api::limits::{ARGUMENTS, FUNCTIONS};
use crate::diagnostic::{Code, Problem};
use crate::language::operators::UnaryOp;
use crate::program::flows::{Key, Origin};
use crate::program::{Cell, Expr, Function, FunctionId, Stmt};
use crate::source::Span;
use crate::syntax::{self, Name};

pub struct Definition<'t> {
    pub name: &'t str,
    pub syntax: &'t syntax::Function,
    pub span: Span,
    pub scope: ScopeId,
    pub is_lib: bool,
    pub params: Option<Rc<[Declared]>>,
    pub has_instance: bool,
}

/// What a parameter's default says of it.
#[derive(Clone)]
pub enum Declared {
    Number(Type),
    Aggregate(DataType),
    /// It takes anything, and may have a default.
    Untyped(Option<Item>),
    /// It takes anything, and its default names an earlier parameter.
    Dependent,
}

/// What a copy of a function knows of one argument.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub enum ArgKind {
    Number(Type),
    Array {
        element: Type,
        is_text: bool,
        read_only: bool,
    },
    /// Each leaf is a global that the copy names itself, or a reference that is passed.
    Aggregate {
        data_type: DataType,
        leaves: Vec<Result<Cell, Type>>,
        has_index: bool,
        read_only: bool,
    },
    Rows(Rows),
    Function(Callable),
    /// Only in a thunk: there is no argument.
    Omitted,
    /// Only in a thunk: a number or `undefined`. Each place has its own thunk, so that passing it takes no conversion.
    Optional(Span),
    /// Only in a copy that is checked for its errors alone: anything.
    Unknown,
}

fn is_thunk(kinds: &[ArgKind]) -> bool {
    kinds.iter().any(|kind| matches!(kind, ArgKind::Omitted | ArgKind::Optional(_)))
}

/// A copy that waits to be checked.
pub struct Instance {
    id: FunctionId,
    definition: DefinitionId,
    kinds: Vec<ArgKind>,
    origin: Span,
}

impl<'t> Checker<'t> {
    fn add_definition(&mut self, name: &'t str, span: Span, syntax: &'t syntax::Function) -> Item {
        let (mut scope, is_lib) = (self.frame.scope, self.frame.is_lib);
        let item = Item::Function(Callable::Function(self.definitions.next_id()));
        if let Some(own_name) = &syntax.own_name {
            scope = self.add_scope(Some(scope));
            self.scopes[scope].names.insert(&own_name.text, item.clone().into());
        }
        self.definitions.push(Definition {
            name,
            syntax,
            span,
            scope,
            is_lib,
            params: None,
            has_instance: false,
        });
        item
    }

    pub(super) fn define(&mut self, name: &'t Name, syntax: &'t syntax::Function) {
        let is_top = !self.frame.is_lib && self.scopes[self.frame.scope].is_file;
        if is_top && self.options.reserved.iter().any(|reserved| **reserved == *name.text) {
            self.error(Code::ReservedName, name.span, format!("`{}` is built in", name.text))
                .hint("give your function another name");
        }
        let item = self.add_definition(&name.text, name.span, syntax);
        self.declare(name, item.into());
    }

    pub(super) fn anonymous(&mut self, syntax: &'t syntax::Function) -> Item {
        self.add_definition("(anonymous)", syntax.span, syntax)
    }

    /// The copy of a function for these kinds of argument.
    pub(super) fn instance(
        &mut self,
        definition: DefinitionId,
        kinds: Vec<ArgKind>,
        span: Span,
    ) -> Option<FunctionId> {
        let key = (definition, kinds);
        if let Some(&id) = self.instances.get(&key) {
            return Some(id);
        }
        let id = self.program.functions.next_id();
        if id.0 >= FUNCTIONS {
            self.error(Code::Limit, self.origin, format!("a program has at most {FUNCTIONS} functions"));
            return None;
        }
        let Definition { name, span: named_at, is_lib, syntax, .. } = self.definitions[definition];
        let returns_handle = self.handle_functions.contains(&syntax.span);
        let is_thunk = is_thunk(&key.1);
        self.thunks.extend(is_thunk.then_some(id));
        self.program.functions.push(Function {
            name: if is_thunk { format!("(defaults of {name})") } else { name.into() },
            span: named_at,
            is_lib: is_lib || is_thunk,
            returns_handle,
            ..Function::default()
        });
        self.definitions[definition].has_instance = true;
        let origin = if self.frame.is_lib { self.origin } else { span };
        self.unchecked.push_back(Instance { id, definition, kinds: key.1.clone(), origin });
        self.instances.insert(key, id);
        Some(id)
    }

    /// The kinds of argument that a function declares, taking numbers where it does not say.
    pub(super) fn own_kinds(&mut self, definition: DefinitionId) -> Vec<ArgKind> {
        let kind = |declared: &Declared| match declared {
            Declared::Number(ty) => ArgKind::Number(*ty),
            Declared::Untyped(_) | Declared::Dependent => ArgKind::Number(Type::F64),
            Declared::Aggregate(DataType::Array(element, _)) if let DataType::Number(element) = **element => {
                ArgKind::Array { element, is_text: false, read_only: false }
            }
            Declared::Aggregate(data_type) => {
                let leaves = data_type.parts().iter().map(|part| Err(part.ty)).collect();
                ArgKind::Aggregate {
                    data_type: data_type.clone(),
                    leaves,
                    has_index: false,
                    read_only: false,
                }
            }
        };
        self.declared_params(definition).iter().map(kind).collect()
    }

    /// With `guessing`, nothing calls these copies, so their untyped parameters may be meant for arrays.
    pub(super) fn check_waiting(&mut self, guessing: bool) {
        while let Some(instance) = self.unchecked.pop_front() {
            let (id, definition) = (instance.id, instance.definition);
            let params = self.declared_params(definition);
            let is_generic =
                params.iter().any(|declared| matches!(declared, Declared::Untyped(_) | Declared::Dependent));
            let earlier = std::mem::take(&mut self.problems);
            self.check_body(instance);
            let Definition { name, is_lib, .. } = self.definitions[definition];
            for problem in std::mem::replace(&mut self.problems, earlier).list {
                let blames_argument = is_generic && problem.is_error() && depends_on_arguments(&problem);
                if blames_argument && guessing {
                    self.unusable.entry(id).or_insert(problem);
                } else if blames_argument && is_lib {
                    let hint = format!("inside it, {}", problem.message());
                    self.error(
                        Code::Argument,
                        self.origin,
                        format!("`{}` cannot take these arguments", super::shown_name(name)),
                    )
                    .hint(hint);
                } else {
                    self.problems.add(problem);
                }
            }
        }
    }

    fn check_body(&mut self, Instance { id, definition, kinds, origin }: Instance) {
        let Definition { syntax, scope, is_lib, .. } = self.definitions[definition];
        let scope = self.add_scope(Some(scope));
        let outer = std::mem::replace(
            &mut self.frame,
            Frame { id, scope, is_lib, span: syntax.span, ..Frame::default() },
        );
        self.origin = origin;
        let mut body = Vec::new();
        if is_thunk(&kinds) {
            self.thunk(definition, kinds, origin, &mut body);
            self.end_function(body, syntax.span);
            self.frame = outer;
            return;
        }
        self.note_whole_names(&syntax.body);
        for (index, (param, kind)) in syntax.params.iter().zip(kinds).enumerate() {
            let name = param.name.as_ref().map_or("", |name| &name.text);
            let item = self.parameter(name, kind, index, param.span, &mut body);
            let owner = Some(id).filter(|_| !matches!(item, Item::Function(_) | Item::Rows(_)));
            match &param.name {
                Some(name) => self.declare(name, Binding { owner, ..item.into() }),
                None => {
                    self.excuse(param.span);
                    self.error(Code::Declaration, param.span, "a parameter is a plain name")
                        .hint("list each on its own");
                }
            }
        }
        if self.function().params.len() > ARGUMENTS {
            self.error(Code::Limit, syntax.span, format!("a function has at most {ARGUMENTS} parameters"));
        }
        self.hoist(&syntax.body);
        syntax.body.iter().for_each(|stmt| self.stmt(stmt, &mut body));
        self.end_function(body, syntax.span);
        self.frame = outer;
    }

    pub(super) fn add_param(&mut self, name: &str, ty: Option<Type>, span: Span) -> Expr {
        let (var, index) = (self.add_local(name.into(), ty), self.function().params.len());
        self.function().params.push(var);
        self.flow_from_arguments(var, index, span);
        self.get(var, span)
    }

    /// Declares what carries the parameter of this number.
    pub(super) fn parameter(
        &mut self,
        name: &str,
        kind: ArgKind,
        number: usize,
        span: Span,
        body: &mut Vec<Stmt>,
    ) -> Item {
        match kind {
            ArgKind::Number(ty) => {
                self.charge(ty.bits().into());
                let (var, given) = (self.program.variables.next_id(), self.add_param(name, Some(ty), span));
                if ty == Type::F32 {
                    body.push(Stmt::Expr(self.set(var, Expr::unary(UnaryOp::Single, given, span), span)));
                }
                Item::Lvalue { lvalue: Lvalue::Var(var), read_only: false }
            }
            ArgKind::Array { element, is_text, read_only } => {
                self.charge(REFERENCE_BITS);
                Item::Array(ArrayView {
                    reference: self.add_param("", Some(element.reference()), span),
                    element,
                    length: None,
                    is_text,
                    read_only,
                })
            }
            ArgKind::Aggregate { data_type, leaves, has_index, read_only } => {
                self.charge(REFERENCE_BITS);
                let leaf = |(part, leaf)| match leaf {
                    Ok(Cell::Array(array)) if read_only => {
                        let origin =
                            Origin::Node(self.program.flows.node(Key::Leaf(self.frame.id, number, part)));
                        Leaf::Array(self.array_reference(array, span).standing_for(origin))
                    }
                    Ok(Cell::Var(var)) => Leaf::Var(var),
                    Ok(Cell::Array(array)) => Leaf::Array(self.array_reference(array, span)),
                    Err(element) => Leaf::Array(self.add_param("", Some(Type::reference(element)), span)),
                };
                let leaves = leaves.into_iter().enumerate().map(leaf).collect();
                let index = has_index.then(|| self.add_param("", Some(Type::int(24, false)), span));
                Item::Aggregate(Aggregate { data_type, leaves, index, read_only })
            }
            ArgKind::Rows(rows) => Item::Rows(rows),
            ArgKind::Function(callable) => Item::Function(callable),
            ArgKind::Omitted | ArgKind::Optional(_) | ArgKind::Unknown => Item::Unknown,
        }
    }
}

fn depends_on_arguments(problem: &Problem) -> bool {
    use Code::*;
    matches!(problem.code, NotAnArray | NotANumber | NotAFunction | UnknownField | Argument)
}
