//! What a program does not declare itself: the built-ins, its console's functions, its host's and C's.

use std::rc::Rc;

use foldhash::HashMap;
use koyuki_core::ir::Type;

use super::Resolver;
use super::calls::text_of;
use super::expressions::as_full;
use super::functions::Body;
use super::scopes::{BUILTINS, Binding, ScopeId, declared_names};
use crate::api::ffi::{CType, Signature};
use crate::diagnostic::Code;
use crate::javascript::kinds::Mask;
use crate::javascript::tree::*;
use crate::language::operators::UnaryOp;
use crate::source::Span;
use crate::syntax::{self, Child, Declarator, ExprKind, FullExpr, FullStmt, StmtKind};

/// The arguments, if an expression calls a function of this name.
fn call_of<'t>(expr: &'t syntax::Expr, name: &str) -> Option<&'t [syntax::Expr]> {
    let ExprKind::Call(callee, args) = &expr.kind else { return None };
    Some(&args[..]).filter(|_| callee.name() == Some(name))
}

/// Whether a lib's code uses a name only as a number: as an operand of arithmetic or of `Math`, and in no other way.
fn is_number(code: Child, name: &str) -> bool {
    let mut holds = true;
    match code {
        Child::Stmt(stmt) => stmt.each_child(&mut |child| holds &= is_number(child, name)),
        Child::Expr(expr) => {
            let is_arithmetic = match &expr.kind {
                ExprKind::Call(callee, _) => matches!(&callee.kind, ExprKind::Field(..)),
                kind => matches!(kind, ExprKind::Binary(..) | ExprKind::Unary(..)),
            };
            holds = expr.name() != Some(name);
            expr.each_child(&mut |child| {
                holds &= is_arithmetic && child.name().is_some() || is_number(Child::Expr(child), name)
            });
        }
    }
    holds
}

/// What the functions of a lib return. There a variable holds only numbers, so the form of a `return` tells.
struct Results<'t> {
    functions: HashMap<&'t str, &'t syntax::Function>,
    known: HashMap<&'t str, Mask>,
}

impl<'t> Results<'t> {
    fn of(&mut self, name: &'t str) -> Mask {
        if let Some(&known) = self.known.get(name) {
            return known;
        }
        let Some(&function) = self.functions.get(name) else { return Mask::PLAIN };
        self.known.insert(name, Mask::PLAIN);
        let mut result = if Self::returns(&function.body) { Mask::empty() } else { Mask::UNDEFINED };
        function.body.iter().for_each(|stmt| self.gather(stmt, &mut result));
        self.known.insert(name, result);
        result
    }

    fn returns(body: &[syntax::Stmt]) -> bool {
        match body.last().map(|last| &last.kind) {
            Some(StmtKind::Block(inner)) => Self::returns(inner),
            Some(StmtKind::If(_, then, Some(otherwise))) => {
                [then, otherwise].into_iter().all(|arm| Self::returns(std::slice::from_ref(arm)))
            }
            last => matches!(last, Some(StmtKind::Return(_))),
        }
    }

    fn gather(&mut self, stmt: &'t syntax::Stmt, result: &mut Mask) {
        match &stmt.kind {
            StmtKind::Return(value) => {
                *result |= value.as_ref().map_or(Mask::UNDEFINED, |value| self.value(value))
            }
            _ => stmt.each_child(&mut |child| {
                if let Child::Stmt(inner) = child {
                    self.gather(inner, result);
                }
            }),
        }
    }

    fn value(&mut self, expr: &'t syntax::Expr) -> Mask {
        match &expr.kind {
            ExprKind::Bool(_) | ExprKind::Unary(UnaryOp::Not, _) => Mask::BOOL,
            ExprKind::Binary(op, ..) if op.cond().is_some() => Mask::BOOL,
            ExprKind::Logical(_, left, right) => self.value(left) | self.value(right),
            ExprKind::Conditional(parts) => self.value(&parts[1]) | self.value(&parts[2]),
            ExprKind::Call(callee, _) if let Some(name) = callee.name() => self.of(name),
            ExprKind::Name(name) if &**name == "undefined" => Mask::UNDEFINED,
            ExprKind::Void(_) | ExprKind::Sequence(_) | ExprKind::Assign(..) => Mask::PLAIN,
            _ => Mask::NUMBER,
        }
    }
}

impl<'t> Resolver<'t> {
    fn add_external(&mut self, name: &str, kind: ExternalKind, result: Mask) -> ExternalId {
        ExternalId::add(&mut self.script.externals, External { name: name.into(), kind, result })
    }

    /// Declares the built-ins. Each is a constant that exists only if the program comes to need it.
    pub(super) fn builtins(&mut self, files: &'t [Rc<syntax::File>]) {
        self.frame.scope = self.add_scope(None);
        if self.options.host.iter().any(|host| host.name == "log" && host.passive) {
            self.log = Some(self.add_external("log", ExternalKind::Passive, Mask::UNDEFINED));
        }
        let all = || files.iter().flat_map(|file| &file.body);
        for stmt in all() {
            declared_names(stmt, &mut |name, span| {
                let var = self.declare(name, span, Default::default());
                // The thunk is made below. Until then, this marks the variable as one that has one.
                self.script.variables[var].thunk = Some(TOP_LEVEL);
                self.script.builtins.insert(name.into(), var);
            });
        }
        for stmt in all() {
            match &stmt.kind {
                StmtKind::Function(name, function) => self.thunk(self.script.builtins[&name.text], |this| {
                    this.closure(function, FunctionKind::Method, Some(&name.text), name.span)
                }),
                StmtKind::Full(full) if let FullStmt::Class(name, class) = &**full => {
                    self.thunk(self.script.builtins[&name.text], |this| this.class(class, None, stmt.span))
                }
                StmtKind::Declare(_, declarators) => {
                    declarators.iter().for_each(|it| _ = self.builtin_const(it))
                }
                _ => {}
            }
        }
        self.finish_functions();
    }

    fn builtin_const(&mut self, declarator: &'t Declarator) -> Option<()> {
        let (name, init) = (&declarator.name.as_ref()?.text, declarator.init.as_ref()?);
        let Some([params, result]) = call_of(init, "$native") else {
            self.thunk(self.script.builtins[name], |this| match as_full(init) {
                Some(FullExpr::Members(members)) => this.namespace(members, init.span),
                _ => this.expr(init),
            });
            return Some(());
        };
        let passed = |word| match word {
            "id" => Passed::Id,
            "number" => Passed::Number,
            _ => Passed::Mixed,
        };
        let result = match text_of(result)? {
            "number" => Mask::NUMBER,
            "boolean" => Mask::BOOL,
            "string" => Mask::STRING,
            _ => Mask::UNDEFINED,
        };
        let kind = ExternalKind::Runtime(text_of(params)?.split_whitespace().map(passed).collect());
        let external = self.add_external(name, kind, result);
        self.scopes[BUILTINS].names.insert(name, Binding::External(external));
        Some(())
    }

    /// Declares the host's and the console's functions, and gives their scope.
    pub(super) fn console(&mut self, lib: &'t [Rc<syntax::File>]) -> ScopeId {
        let scope = self.add_scope(Some(BUILTINS));
        for host in &self.options.host {
            let (kind, result) = if host.passive {
                (ExternalKind::Passive, Mask::UNDEFINED)
            } else {
                (ExternalKind::Host, Mask::PLAIN)
            };
            let external = self.add_external(&host.name, kind, result);
            self.scopes[scope].names.insert(&host.name, Binding::External(external));
        }
        let functions = || lib.iter().flat_map(|file| crate::modules::library::functions(file));
        let all = functions().map(|(name, function, _)| (&*name.text, function));
        let mut results = Results { functions: all.collect(), known: HashMap::default() };
        for stmt in
            lib.iter().flat_map(|file| &file.body).filter(|stmt| matches!(stmt.kind, StmtKind::Export(..)))
        {
            let StmtKind::Declare(_, declarators) = &stmt.declaration().kind else { continue };
            for (name, init) in declarators.iter().filter_map(|it| it.name.as_ref().zip(it.init.as_ref())) {
                if name.text.starts_with('$') {
                    continue;
                }
                let is_array = matches!(&init.kind, ExprKind::Array(_))
                    || matches!(&init.kind, ExprKind::Call(callee, _) if self.is_typed(callee, false));
                let element = self.shape(Shape::Number(Type::F64));
                let shape = is_array.then(|| self.shape(Shape::Array(element)));
                let external = self.add_external(&name.text, ExternalKind::Constant(shape), Mask::NUMBER);
                self.scopes[scope].names.insert(&name.text, Binding::External(external));
            }
        }
        for (name, function, _) in functions().filter(|(name, ..)| !name.text.starts_with('$')) {
            let ty = |param: &Declarator| match param
                .init
                .as_ref()
                .and_then(|init| self.type_named(init.name()?))
            {
                Some(ty) => Some(ty),
                None => {
                    let name = param.name.as_ref().map_or("", |name| &name.text);
                    function.body.iter().all(|stmt| is_number(Child::Stmt(stmt), name)).then_some(Type::F64)
                }
            };
            let named =
                |param: &Declarator| (param.name.as_ref().map_or("", |it| &it.text).into(), ty(param));
            let external = self.add_external(
                &name.text,
                ExternalKind::Lib(function.params.iter().map(named).collect()),
                results.of(&name.text),
            );
            self.scopes[scope].names.insert(&name.text, Binding::External(external));
            self.script.random = self.script.random.or(Some(external).filter(|_| &*name.text == "rnd"));
        }
        scope
    }

    /// An external that is named and not called. A function is wrapped in one of the program's own.
    pub(super) fn external_value(&mut self, external: ExternalId, span: Span) -> Expr {
        let External { name, kind, .. } = &self.script.externals[external];
        let count = match kind {
            ExternalKind::Constant(_) => return self.node(Op::External(external), [], span),
            ExternalKind::Passive => return self.builtin("$logAll", span),
            ExternalKind::Lib(params) => params.len(),
            ExternalKind::Runtime(params) => params.len(),
            ExternalKind::Host | ExternalKind::Foreign(..) => {
                let hint = format!("wrap it in a function, as in `(x) => {name}(x)`");
                return self.refuse(span, "a host's function as a value", &hint);
            }
        };
        let name = name.clone();
        let id = self.add_function(FunctionKind::Arrow, Some(&name), span, Body::External(external, count));
        self.node(Op::Closure(id, Vec::new()), [], span)
    }

    /// `ffi('double sin(double)')`
    pub(super) fn foreign(&mut self, init: &'t syntax::Expr) -> Option<Binding> {
        let args = call_of(init, "ffi").filter(|_| self.find("ffi").is_none())?;
        let text = args.first().and_then(text_of).filter(|_| args.len() == 1);
        let parsed = text.ok_or("`ffi` takes one string, a C declaration".into()).and_then(Signature::parse);
        Some(match parsed {
            Ok(signature) => {
                let result = match signature.result {
                    CType::Void => Mask::UNDEFINED,
                    CType::Bool => Mask::BOOL,
                    CType::Handle => Mask::HANDLE | Mask::NULL,
                    _ => Mask::NUMBER,
                };
                let name = signature.name.clone();
                Binding::External(self.add_external(
                    &name,
                    ExternalKind::Foreign(text?.into(), signature),
                    result,
                ))
            }
            Err(message) => {
                self.error(Code::Ffi, init.span, message)
                    .hint("write it as C does: `ffi('int sum(const uint8_t *, size_t)')`");
                Binding::Unknown
            }
        })
    }
}
