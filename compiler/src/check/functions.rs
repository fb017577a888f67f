//! Function definitions. Each is checked once for every kind of arguments that it is given.

use std::rc::Rc;

use foldhash::HashSet;
use koyuki_core::ir::Type;

use super::declarations::REFERENCE_BITS;
use super::item::{Callable, Group, Item, Leaf, Rows, Run, Shape, Slot};
use super::scopes::{Binding, ScopeId};
use super::{Checker, Frame};
use crate::diagnostic::{Code, Problem};
use crate::limits::{ARGUMENTS, FUNCTIONS};
use crate::operators::UnaryOp;
use crate::program::{Cell, Expr, Function, FunctionId, Stmt};
use crate::source::Span;
use crate::syntax::{self, Name};

pub struct Definition<'t> {
    pub name: &'t str,
    pub syntax: &'t syntax::Function,
    span: Span,
    scope: ScopeId,
    pub is_lib: bool,
    params: Option<Rc<[Declared]>>,
    has_instance: bool,
}

/// What a parameter's default says of it.
#[derive(Clone)]
pub enum Declared {
    Number(Type),
    Aggregate(Shape),
    /// It takes anything, and may have a default.
    Untyped(Option<Item>),
}

/// What a copy of a function knows of one argument.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub enum ArgKind {
    Number(Type),
    Run {
        element: Type,
        is_text: bool,
        read_only: bool,
    },
    /// Each leaf is a global that the copy names itself, or a reference that is passed.
    Group {
        shape: Shape,
        leaves: Vec<Result<Cell, Type>>,
        has_index: bool,
        read_only: bool,
    },
    Rows(Rows),
    Function(Callable),
}

/// A copy that waits to be checked.
pub struct Instance {
    id: FunctionId,
    definition: usize,
    kinds: Vec<ArgKind>,
    origin: Span,
}

impl<'t> Checker<'t> {
    fn add_definition(&mut self, name: &'t str, span: Span, syntax: &'t syntax::Function) -> Item {
        let (mut scope, is_lib) = (self.frame.scope, self.frame.is_lib);
        let item = Item::Function(Callable::Function(self.definitions.len()));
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

    pub(super) fn declared_params(&mut self, definition: usize) -> Rc<[Declared]> {
        let Definition { syntax, scope, is_lib, ref params, .. } = self.definitions[definition];
        if let Some(params) = params {
            return params.clone();
        }
        let outer = (self.frame.scope, self.frame.is_lib, self.in_default);
        (self.frame.scope, self.frame.is_lib, self.in_default) = (scope, is_lib, true);
        let params: Rc<[_]> = syntax.params.iter().map(|param| self.declared(param.init.as_ref())).collect();
        (self.frame.scope, self.frame.is_lib, self.in_default) = outer;
        self.definitions[definition].params.insert(params).clone()
    }

    fn declared(&mut self, default: Option<&'t syntax::Expr>) -> Declared {
        let Some(default) = default else { return Declared::Untyped(None) };
        let variables = self.program.variables.len();
        let item = if let Some(rows) = self.constant_rows(default, true) {
            rows
        } else if !self.is_template(default) {
            self.item(default)
        } else {
            match self.template(default) {
                Some(template) if !template.is_typed && template.is_constant() => {
                    self.read_only(template, default.span)
                }
                Some(template) => match template.shape {
                    Shape::Number(ty) => return Declared::Number(ty),
                    shape => return Declared::Aggregate(shape),
                },
                None => Item::Unknown,
            }
        };
        if matches!(&item, Item::Value(value) if value.effects) || self.program.variables.len() != variables {
            self.error(Code::Type, default.span, "a default is a type, a constant or a global")
                .hint("work it out in the body");
        }
        Declared::Untyped(Some(item))
    }

    /// The copy of a function for these kinds of argument.
    pub(super) fn instance(
        &mut self,
        definition: usize,
        kinds: Vec<ArgKind>,
        span: Span,
    ) -> Option<FunctionId> {
        let key = (definition, kinds);
        if let Some(&id) = self.instances.get(&key) {
            return Some(id);
        }
        let id = self.program.functions.len();
        if id >= FUNCTIONS {
            self.error(Code::Limit, self.origin, format!("a program has at most {FUNCTIONS} functions"));
            return None;
        }
        let Definition { name, span: named_at, is_lib, syntax, .. } = self.definitions[definition];
        let returns_handle = self.handle_functions.contains(&syntax.span);
        self.program.functions.push(Function {
            name: name.into(),
            span: named_at,
            is_lib,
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
    pub(super) fn own_kinds(&mut self, definition: usize) -> Vec<ArgKind> {
        let kind = |declared: &Declared| match declared {
            Declared::Number(ty) => ArgKind::Number(*ty),
            Declared::Untyped(_) => ArgKind::Number(Type::F64),
            Declared::Aggregate(Shape::Array(element, _)) if let Shape::Number(element) = **element => {
                ArgKind::Run { element, is_text: false, read_only: false }
            }
            Declared::Aggregate(shape) => {
                let leaves = shape.parts().iter().map(|part| Err(part.ty)).collect();
                ArgKind::Group { shape: shape.clone(), leaves, has_index: false, read_only: false }
            }
        };
        self.declared_params(definition).iter().map(kind).collect()
    }

    /// Checks what the top level calls, what a host may call, and last what nothing calls.
    pub(super) fn check_functions(&mut self, entry: ScopeId, exports: &[Binding]) {
        let function_in = |binding: &Binding| match binding.item {
            Some(Item::Function(Callable::Function(definition))) => Some(definition),
            _ => None,
        };
        let named = |this: &Self, name: &str| this.scopes[entry].names.get(name).and_then(function_in);
        for name in self.options.required.iter().map(String::as_str).chain(["tick"]) {
            let Some(definition) = named(self, name) else { continue };
            let Definition { syntax, span, .. } = self.definitions[definition];
            if name == "tick" && !syntax.params.is_empty() {
                self.error(Code::Argument, span, "`tick` cannot have parameters")
                    .hint("the console calls it with none");
            }
            let id = self.entry(definition, Some(name));
            self.program.tick = id.filter(|_| name == "tick").or(self.program.tick);
        }
        self.check_waiting(false);

        let offered: HashSet<_> = match exports {
            [] => self.scopes[entry]
                .names
                .values()
                .filter_map(function_in)
                .filter(|&it| self.definitions[it].span.file == 0)
                .collect(),
            _ => exports.iter().filter_map(function_in).collect(),
        };
        let mut definition = 0;
        while let Some(&Definition { is_lib, has_instance, span, .. }) = self.definitions.get(definition) {
            let kinds = if is_lib { Vec::new() } else { self.own_kinds(definition) };
            let takes_numbers = kinds.iter().all(|kind| matches!(kind, ArgKind::Number(_)));
            let is_ready = !has_instance || self.instances.contains_key(&(definition, kinds.clone()));
            if offered.contains(&definition) && takes_numbers && is_ready {
                let was_entry = self
                    .instances
                    .get(&(definition, kinds))
                    .is_some_and(|&id| self.program.functions[id].is_entry);
                if let Some(id) = self.entry(definition, None).filter(|_| !was_entry && exports.is_empty()) {
                    self.program.functions[id].is_spare = true;
                }
            } else if !is_lib && !has_instance {
                self.instance(definition, kinds, span);
            }
            self.check_waiting(true);
            definition += 1;
        }
        self.drop_unusable();
    }

    fn entry(&mut self, definition: usize, name: Option<&str>) -> Option<FunctionId> {
        let (kinds, span) = (self.own_kinds(definition), self.definitions[definition].span);
        let id = self.instance(definition, kinds, span)?;
        let function = &mut self.program.functions[id];
        function.is_entry = true;
        if let Some(name) = name {
            function.name = name.into();
        }
        Some(id)
    }

    /// A function that was only guessed to take numbers, or that calls such a one, is not offered to hosts.
    fn drop_unusable(&mut self) {
        let mut callers = vec![Vec::new(); self.program.functions.len()];
        for (id, function) in self.program.functions.iter().enumerate() {
            function.callees.iter().for_each(|&(callee, _)| callers[callee].push(id));
        }
        let mut unusable: Vec<_> = self.unusable.iter().copied().collect();
        while let Some(id) = unusable.pop() {
            self.program.functions[id].is_entry = false;
            unusable.extend(callers[id].iter().filter(|&&caller| self.unusable.insert(caller)));
        }
    }

    /// With `guessing`, nothing calls these copies, so their untyped parameters may be meant for arrays.
    fn check_waiting(&mut self, guessing: bool) {
        while let Some(instance) = self.unchecked.pop_front() {
            let (id, definition) = (instance.id, instance.definition);
            let params = self.declared_params(definition);
            let is_generic = params.iter().any(|declared| matches!(declared, Declared::Untyped(_)));
            let earlier = std::mem::take(&mut self.problems);
            self.check_body(instance);
            let Definition { name, is_lib, .. } = self.definitions[definition];
            for problem in std::mem::replace(&mut self.problems, earlier).list {
                let blames_argument = is_generic && problem.is_error() && depends_on_arguments(&problem);
                if blames_argument && guessing {
                    self.unusable.insert(id);
                } else if blames_argument && is_lib {
                    let hint = format!("inside it, {}", problem.message());
                    self.error(Code::Argument, self.origin, format!("`{name}` cannot take these arguments"))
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
        self.note_whole_names(&syntax.body);
        let mut body = Vec::new();
        for (param, kind) in syntax.params.iter().zip(kinds) {
            let item = self.parameter(
                param.name.as_ref().map_or("", |name| &name.text),
                kind,
                param.span,
                &mut body,
            );
            let owner = Some(id).filter(|_| !matches!(item, Item::Function(_) | Item::Rows(_)));
            match &param.name {
                Some(name) => self.declare(name, Binding { owner, ..item.into() }),
                None => {
                    _ = self
                        .error(Code::Declaration, param.span, "a parameter is a plain name")
                        .hint("list each on its own")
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

    fn add_param(&mut self, name: &str, ty: Type, span: Span) -> Expr {
        let var = self.add_local(name.into(), Some(ty));
        self.function().params.push(var);
        self.get(var, span)
    }

    fn parameter(&mut self, name: &str, kind: ArgKind, span: Span, body: &mut Vec<Stmt>) -> Item {
        match kind {
            ArgKind::Number(ty) => {
                self.charge(ty.bits().into());
                let (given, var) = (self.add_param(name, ty, span), self.program.variables.len() - 1);
                if ty == Type::F32 {
                    body.push(Stmt::Expr(self.set(var, Expr::unary(UnaryOp::Single, given, span), span)));
                }
                Item::Slot { slot: Slot::Var(var), read_only: false }
            }
            ArgKind::Run { element, is_text, read_only } => {
                self.charge(REFERENCE_BITS);
                Item::Run(Run {
                    reference: self.add_param("", element.reference(), span),
                    element,
                    length: None,
                    is_text,
                    read_only,
                })
            }
            ArgKind::Group { shape, leaves, has_index, read_only } => {
                self.charge(REFERENCE_BITS);
                let leaf = |leaf| match leaf {
                    Ok(Cell::Var(var)) => Leaf::Var(var),
                    Ok(Cell::Array(array)) => Leaf::Array(self.array_reference(array, span)),
                    Err(element) => Leaf::Array(self.add_param("", Type::reference(element), span)),
                };
                let leaves = leaves.into_iter().map(leaf).collect();
                let index = has_index.then(|| self.add_param("", Type::int(24, false), span));
                Item::Group(Group { shape, leaves, index, read_only })
            }
            ArgKind::Rows(rows) => Item::Rows(rows),
            ArgKind::Function(callable) => Item::Function(callable),
        }
    }
}

fn depends_on_arguments(problem: &Problem) -> bool {
    use Code::*;
    matches!(problem.code, NotAnArray | NotANumber | NotAFunction | UnknownField | Argument)
}
