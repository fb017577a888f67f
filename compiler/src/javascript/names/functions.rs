//! Functions and their parameters.

use super::assignments::Mode;
use super::expressions::{as_full, as_spread};
use super::scopes::{BOUND, Binding, Declared, ScopeId, declarator_names};
use super::{Frame, Resolver};
use crate::api::limits::ARGUMENTS;
use crate::diagnostic::Code;
use crate::javascript::tree::*;
use crate::source::Span;
use crate::syntax::{self, AssignOp, Declarator, ExprKind, FullExpr, MemberKind, StmtKind};

/// What a function's body is made from.
#[derive(Clone, Copy)]
pub enum Body<'t> {
    Written(&'t syntax::Function),
    /// A class's constructor, which may be left unwritten.
    Constructor(&'t syntax::Class, Option<&'t syntax::Function>),
    /// The initialisers of a class's static or other fields.
    Fields(&'t syntax::Class, bool),
    /// Calls an external with this many arguments.
    External(ExternalId, usize),
}

/// A function whose body has yet to be resolved.
pub struct Waiting<'t> {
    id: FunctionId,
    scope: ScopeId,
    body: Body<'t>,
}

/// Whether `this` can be seen while an expression runs, beyond reading some fields that it has.
pub fn exposes_this(expr: &syntax::Expr, fields: &[&str]) -> bool {
    let any = |exprs: &[syntax::Expr]| exprs.iter().any(|it| exposes_this(it, fields));
    match (&expr.kind, as_full(expr)) {
        (ExprKind::Field(object, name), _) if is_this(object) => !fields.contains(&&*name.text),
        (ExprKind::Call(callee, _), _) if matches!(&callee.kind, ExprKind::Field(object, _) if is_this(object)) => {
            true
        }
        (ExprKind::Function(function), _) => function.is_arrow,
        (_, Some(FullExpr::New(class, args))) => exposes_this(class, fields) || any(args),
        (_, Some(FullExpr::Template(_, values))) => any(values),
        (_, Some(_)) => true,
        _ => {
            let mut exposes = false;
            expr.each_child(&mut |child| exposes |= exposes_this(child, fields));
            exposes
        }
    }
}

fn is_this(expr: &syntax::Expr) -> bool {
    matches!(as_full(expr), Some(FullExpr::This))
}

/// The arguments, if a statement is `super(…)`.
pub fn as_super_call(stmt: &syntax::Stmt) -> Option<&[syntax::Expr]> {
    let StmtKind::Expr(syntax::Expr { kind: ExprKind::Call(callee, args), .. }) = &stmt.kind else {
        return None;
    };
    matches!(as_full(callee), Some(FullExpr::Super)).then_some(args)
}

/// Adds the fields that a constructor sets before `this` can be seen. Gives whether that is all that it does with `this`.
pub fn first_fields<'t>(function: &'t syntax::Function, fields: &mut Vec<&'t str>) -> bool {
    let is_harmless =
        |it: &Declarator, fields: &[&str]| !it.init.as_ref().is_some_and(|init| exposes_this(init, fields));
    function.params.iter().all(|param| is_harmless(param, &[]))
        && function.body.iter().all(|stmt| match &stmt.kind {
            _ if as_super_call(stmt).is_some() => true,
            StmtKind::Expr(syntax::Expr {
                kind: ExprKind::Assign(AssignOp::Plain, target, value), ..
            }) if let ExprKind::Field(object, name) = &target.kind
                && is_this(object)
                && !exposes_this(value, fields) =>
            {
                fields.push(&name.text);
                true
            }
            StmtKind::Expr(expr) => !exposes_this(expr, fields),
            StmtKind::Declare(_, declarators) => {
                declarators.iter().all(|it| it.name.is_some() && is_harmless(it, fields))
            }
            _ => false,
        })
}

impl<'t> Resolver<'t> {
    pub(super) fn add_function(
        &mut self,
        kind: FunctionKind,
        name: Option<&str>,
        span: Span,
        body: Body<'t>,
    ) -> FunctionId {
        let counts = |param: &&Declarator| {
            param.init.is_none() && param.pattern.as_deref().and_then(as_spread).is_none()
        };
        let length = match body {
            Body::Written(function) | Body::Constructor(_, Some(function)) => {
                Some(function.params.iter().take_while(counts).count() as u32)
            }
            Body::Constructor(_, None) => Some(0),
            Body::Fields(..) | Body::External(..) => None,
        };
        let function = Function {
            label: name.unwrap_or("(anonymous)").into(),
            name: name.map(|name| self.key(name)),
            length: length.filter(|_| !self.frame.is_builtin),
            span,
            kind,
            parent: Some(self.frame.id),
            made_at: self.function().size,
            is_builtin: self.frame.is_builtin,
            ..Function::default()
        };
        let id = FunctionId::add(&mut self.script.functions, function);
        self.waiting.push_back(Waiting { id, scope: self.frame.scope, body });
        id
    }

    pub(super) fn closure(
        &mut self,
        function: &'t syntax::Function,
        kind: FunctionKind,
        name: Option<&str>,
        span: Span,
    ) -> Expr {
        let id = self.add_function(kind, name, span, Body::Written(function));
        if kind == FunctionKind::Ordinary {
            let mut fields = Vec::new();
            first_fields(function, &mut fields);
            self.script.functions[id].first_fields = self.field_keys(&fields);
        }
        self.node(Op::Closure(id, Vec::new()), [], span)
    }

    pub(super) fn field_keys(&mut self, names: &[&str]) -> Vec<Key> {
        let key = |name: &&str| match self.find(name).filter(|_| name.starts_with('#')) {
            Some(Binding::Private(key)) => key,
            _ => self.key(name),
        };
        names.iter().map(key).collect()
    }

    pub(super) fn function_expression(&mut self, function: &'t syntax::Function, name: Option<&str>) -> Expr {
        let kind = if function.is_arrow { FunctionKind::Arrow } else { FunctionKind::Ordinary };
        let Some(own) = &function.own_name else { return self.closure(function, kind, name, function.span) };
        self.scoped(|this| {
            let mut steps = Vec::new();
            let var = this.expression_variable(&own.text, own.span, &mut steps);
            let closure = this.closure(function, kind, Some(&own.text), own.span);
            let value = this.node(Op::Init(var), [closure], own.span);
            this.after(steps, value)
        })
        .1
    }

    /// A const that belongs to an expression, and that the functions inside it can name.
    pub(super) fn expression_variable(&mut self, name: &'t str, span: Span, steps: &mut Vec<Expr>) -> VarId {
        let var = self.variable("", span);
        self.script.variables[var].is_const = true;
        self.bind(name, span, Binding::Variable(var));
        steps.push(self.node(Op::Fresh(var), [], span));
        var
    }

    /// Makes `var` a constant whose value is worked out by the analysis, when something first needs it.
    pub(super) fn thunk(&mut self, var: VarId, value: impl FnOnce(&mut Self) -> Expr) {
        let function =
            Function { is_builtin: true, span: self.script.variables[var].span, ..Function::default() };
        let id = FunctionId::add(&mut self.script.functions, function);
        self.script.variables[var].thunk = Some(id);
        let inner = Frame::new(id, self.frame.scope, self.frame.is_builtin);
        let outer = std::mem::replace(&mut self.frame, inner);
        let value = value(self);
        self.script.variables[var].constant = self.script.literal(&value);
        self.function().body = vec![Stmt::Return(value)];
        self.frame = outer;
    }

    /// Resolves every body that waits, and those of the functions inside them.
    pub(super) fn finish_functions(&mut self) {
        let outer = Frame::new(self.frame.id, self.frame.scope, self.frame.is_builtin);
        let mut bodies = Vec::new();
        while let Some(Waiting { id, scope, body }) = self.waiting.pop_front() {
            self.frame = Frame::new(id, scope, self.script.functions[id].is_builtin);
            let (variables, inner) = self.scoped(|this| this.body(body));
            let function = self.function();
            let is_param = |var: &VarId| function.params.contains(var) || function.rest == Some(*var);
            bodies.push((
                id,
                vec![Stmt::Scope(variables.into_iter().filter(|var| !is_param(var)).collect(), inner)],
            ));
        }
        for (id, mut body) in bodies {
            self.start_vars(id, &mut body);
            self.script.functions[id].body = body;
        }
        self.frame = outer;
    }

    fn body(&mut self, body: Body<'t>) -> Vec<Stmt> {
        let span = self.function().span;
        match body {
            Body::Written(function) => self.written(function, Vec::new()),
            Body::Constructor(class, function) => {
                self.frame.awaits_super = class.parent.is_some();
                let first = Vec::from_iter(
                    class.parent.is_none().then(|| self.call_fields(span)).flatten().map(Stmt::Expr),
                );
                match function {
                    Some(function) => self.written(function, first),
                    None if class.parent.is_some() => vec![Stmt::Expr(self.super_call(None, span))],
                    None => first,
                }
            }
            Body::Fields(class, is_static) => {
                let mut out =
                    Vec::from_iter((!is_static).then(|| self.branding(span)).flatten().map(Stmt::Expr));
                for member in class.members.iter().filter(|member| member.is_static == is_static) {
                    match &member.kind {
                        MemberKind::Block(body) => out.extend(self.block(body)),
                        _ => out.extend(self.field_initialiser(class, member).map(Stmt::Expr)),
                    }
                }
                out
            }
            Body::External(external, count) => {
                let param = |_| {
                    let var = self.add_param("", span);
                    self.get(var, span)
                };
                let args: Vec<_> = (0..count).map(param).collect();
                vec![Stmt::Return(self.node(Op::External(external), args, span))]
            }
        }
    }

    pub(super) fn add_param(&mut self, name: &'t str, span: Span) -> VarId {
        let var = if name.is_empty() {
            self.variable(name, span)
        } else {
            self.declare(name, span, Declared::default())
        };
        self.function().params.push(var);
        var
    }

    fn written(&mut self, function: &'t syntax::Function, mut out: Vec<Stmt>) -> Vec<Stmt> {
        if function.params.len() > ARGUMENTS {
            self.error(Code::Limit, function.span, format!("a function has at most {ARGUMENTS} parameters"));
        }
        if self.frame.awaits_super {
            self.declare(BOUND, function.span, Declared { is_pending: true, ..Declared::default() });
        }
        let given: Vec<_> = function.params.iter().map(|param| self.parameter(param)).collect();
        // A function in a default sees the parameters, and nothing that the body declares.
        let (scope, functions) = (self.frame.scope, self.script.functions.len());
        self.frame.scope = self.twin_scope();
        for (param, given) in function.params.iter().zip(given) {
            let Some(given) = given else { continue };
            let mut value = self.get(given, param.span);
            if let Some(default) = &param.init {
                value = self.or_default(value, default, param.name.as_ref().map(|name| &*name.text));
            }
            out.push(Stmt::Expr(match param.pattern.as_deref().and_then(as_spread) {
                Some(rest) => self.store(rest, value, Mode::Declare),
                None => self.bind_declarator(param, value),
            }));
        }
        self.frame.scope = scope;
        if self.script.functions.len() > functions {
            self.refuse_redeclared(&function.body);
        }
        self.hoist_vars(&function.body);
        out.extend(self.hoist(&function.body));
        for stmt in &function.body {
            match as_super_call(stmt) {
                Some(args) if self.frame.awaits_super => {
                    out.push(Stmt::Expr(self.constructor_call(Some(args), stmt.span)));
                }
                _ => self.stmt(stmt, &mut out),
            }
        }
        if self.frame.awaits_super {
            self.error(Code::Declaration, function.span, "this constructor has to call `super(…)`")
                .hint("a class that extends another calls it once, as a statement of the constructor itself");
        }
        out
    }

    /// Declares a parameter's names. If they take their values from a hidden parameter, gives that.
    fn parameter(&mut self, param: &'t Declarator) -> Option<VarId> {
        let is_typed = param.init.as_ref().is_some_and(|init| self.is_typed(init, true));
        if let Some(name) = param.name.as_ref().filter(|_| param.init.is_none() || is_typed) {
            let var = self.add_param(&name.text, name.span);
            // An array or a record keeps the type that it comes with.
            let ty = param.init.as_ref().and_then(|init| self.type_named(init.name()?));
            self.script.variables[var].shape = ty.map(|ty| self.shape(Shape::Number(ty)));
            return None;
        }
        let rest = param.pattern.as_deref().and_then(as_spread);
        let name = rest.and_then(syntax::Expr::name);
        if name.is_none() {
            declarator_names(param, &mut |name, span| {
                self.declare(name, span, Declared { is_pending: true, ..Declared::default() });
            });
        }
        let var = self.add_param(name.unwrap_or(""), param.span);
        if rest.is_some() {
            let function = self.function();
            (function.rest, function.allocates) = (function.params.pop(), true);
        }
        Some(var).filter(|_| name.is_none())
    }
}
