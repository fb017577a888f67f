//! Scopes, declarations and the uses of names.

use foldhash::HashMap;

use super::Resolver;
use crate::diagnostic::hints::Surroundings;
use crate::diagnostic::{Code, Problems};
use crate::javascript::members;
use crate::javascript::tree::*;
use crate::source::Span;
use crate::syntax::{self, Declarator, ExprKind, FullExpr, FullStmt, Keyword, MemberKind, StmtKind};

/// A variable of a derived class's constructor, which `super(…)` initialises. An arrow reads it with `this`, and so
/// faults if it is called before then. No program can declare this name.
pub const BOUND: &str = "this";

pub type ScopeId = usize;

/// The scope of the built-ins.
pub const BUILTINS: ScopeId = 0;

#[derive(Default)]
pub struct Scope<'t> {
    parent: Option<ScopeId>,
    pub names: HashMap<&'t str, Binding>,
    pub variables: Vec<VarId>,
    /// Whether it is a file's top level, whose variables are global.
    pub is_file: bool,
}

#[derive(Clone, Copy, Debug)]
pub enum Binding {
    Variable(VarId),
    /// Another file's variable, which this one cannot assign to.
    Imported(VarId),
    External(ExternalId),
    /// `#name`
    Private(Key),
    /// It has had an error.
    Unknown,
}

/// What only this pass needs to know of a variable.
#[derive(Default)]
pub struct Declared<'t> {
    pub is_var: bool,
    /// Whether a `var` may be read before it has a value.
    pub starts_undefined: bool,
    /// Whether its declaration is still to come.
    pub is_pending: bool,
    /// Whether its declaration is in a `case` that has ended, so that another `case` may have skipped it.
    pub may_be_skipped: bool,
    /// For a function's declaration: that function, until something other than itself names it.
    pub unused_function: Option<FunctionId>,
    /// What a `const` was declared as.
    pub value: Option<&'t syntax::Expr>,
    /// For a class: the fields that its constructor sets, if it does nothing else with `this`.
    pub all_fields: Option<Vec<Key>>,
}

fn pattern_names<'t>(pattern: &'t syntax::Expr, visit: &mut dyn FnMut(&'t str, Span)) {
    match &pattern.kind {
        ExprKind::Name(name) => visit(name, pattern.span),
        ExprKind::Assign(_, target, _) => pattern_names(target, visit),
        ExprKind::Array(elements) => elements.iter().for_each(|element| pattern_names(element, visit)),
        ExprKind::Object(fields) => fields.iter().for_each(|field| pattern_names(&field.1, visit)),
        ExprKind::Full(full) => match &**full {
            FullExpr::Spread(rest) => pattern_names(rest, visit),
            FullExpr::Members(members) => {
                for member in members {
                    if let MemberKind::Value(Some(target)) | MemberKind::Spread(target) = &member.kind {
                        pattern_names(target, visit);
                    }
                }
            }
            _ => {}
        },
        _ => {}
    }
}

pub fn declarator_names<'t>(declarator: &'t Declarator, visit: &mut dyn FnMut(&'t str, Span)) {
    declarator.name.iter().for_each(|name| visit(&name.text, name.span));
    declarator.pattern.iter().for_each(|pattern| pattern_names(pattern, visit));
}

/// Visits the names that one statement declares.
pub fn declared_names<'t>(stmt: &'t syntax::Stmt, visit: &mut dyn FnMut(&'t str, Span)) {
    match &stmt.declaration().kind {
        StmtKind::Function(name, _) => visit(&name.text, name.span),
        StmtKind::Declare(_, declarators) => declarators.iter().for_each(|it| declarator_names(it, visit)),
        StmtKind::Full(full) if let FullStmt::Class(name, _) = &**full => visit(&name.text, name.span),
        _ => {}
    }
}

/// Visits the names of the `var`s in a statement, at any depth outside functions.
fn var_names<'t>(stmt: &'t syntax::Stmt, visit: &mut dyn FnMut(&'t str, Span)) {
    match &stmt.kind {
        StmtKind::Declare(Keyword::Var, _) => declared_names(stmt, visit),
        StmtKind::Full(full) if let FullStmt::ForIn { head, body, .. } = &**full => {
            [head, body].into_iter().for_each(|part| var_names(part, visit));
        }
        _ => stmt.each_child(&mut |child| {
            if let syntax::Child::Stmt(inner) = child {
                var_names(inner, visit);
            }
        }),
    }
}

impl<'t> Resolver<'t> {
    pub(super) fn add_scope(&mut self, parent: Option<ScopeId>) -> ScopeId {
        self.scopes.push(Scope { parent, ..Scope::default() });
        self.scopes.len() - 1
    }

    /// A scope beside the current one, with the names that it has so far.
    pub(super) fn twin_scope(&mut self) -> ScopeId {
        let Scope { parent, names, .. } = &self.scopes[self.frame.scope];
        self.scopes.push(Scope { parent: *parent, names: names.clone(), ..Scope::default() });
        self.scopes.len() - 1
    }

    /// Where a default holds a function, a body that declares a parameter's name again has a second variable.
    pub(super) fn refuse_redeclared(&mut self, body: &'t [syntax::Stmt]) {
        let mut names = Vec::new();
        for stmt in body {
            var_names(stmt, &mut |name, span| names.push((name, span)));
            declared_names(stmt, &mut |name, span| names.push((name, span)));
        }
        names.retain(|(name, _)| self.own_variable(name).is_some());
        for (name, span) in names {
            self.error(Code::Duplicate, span, format!("`{name}` is declared twice"))
                .hint("rename one of them");
        }
    }

    /// Runs `resolve` in a new scope, and gives the scope's variables too.
    pub(super) fn scoped<T>(&mut self, resolve: impl FnOnce(&mut Self) -> T) -> (Vec<VarId>, T) {
        let outer = self.frame.scope;
        self.frame.scope = self.add_scope(Some(outer));
        let result = resolve(self);
        let inner = std::mem::replace(&mut self.frame.scope, outer);
        (self.scopes[inner].variables.clone(), result)
    }

    /// A variable that no scope lists.
    pub(super) fn variable(&mut self, name: &str, span: Span) -> VarId {
        let now = self.function().size;
        let variable = Variable {
            name: name.into(),
            span,
            owner: self.frame.id,
            is_global: false,
            is_const: false,
            is_reassigned: false,
            is_captured: false,
            repeats: self.frame.loops > 0,
            dead_zone: now..now,
            users: Vec::new(),
            constant: None,
            shape: None,
            thunk: None,
        };
        VarId::add(&mut self.script.variables, variable)
    }

    pub(super) fn bind(&mut self, name: &'t str, span: Span, binding: Binding) {
        if self.scopes[self.frame.scope].names.insert(name, binding).is_some() {
            self.error(Code::Duplicate, span, format!("`{name}` is declared twice"))
                .hint("rename one of them");
        }
    }

    pub(super) fn declare(&mut self, name: &'t str, span: Span, declared: Declared<'t>) -> VarId {
        let var = self.variable(name, span);
        self.script.variables[var].is_global = self.scopes[self.frame.scope].is_file;
        self.scopes[self.frame.scope].variables.push(var);
        self.declared.insert(var, declared);
        self.bind(name, span, Binding::Variable(var));
        var
    }

    /// The variable that the current scope itself has under this name.
    pub(super) fn own_variable(&self, name: &str) -> Option<VarId> {
        if let Binding::Variable(var) = self.scopes[self.frame.scope].names.get(name)? {
            Some(*var)
        } else {
            None
        }
    }

    /// Declares the `var`s of a function's or a file's body. One that has a parameter's name is that parameter.
    pub(super) fn hoist_vars(&mut self, body: &'t [syntax::Stmt]) {
        for stmt in body {
            var_names(stmt, &mut |name, span| {
                if self.own_variable(name).is_none() {
                    self.declare(name, span, Declared { is_var: true, ..Declared::default() });
                }
            });
        }
    }

    /// Gives `undefined` to those of a function's `var`s that may be read before they are set.
    pub(super) fn start_vars(&mut self, function: FunctionId, body: &mut [Stmt]) {
        self.frame = super::Frame::new(function, BUILTINS, false);
        for stmt in body {
            let Stmt::Scope(variables, inner) = stmt else { continue };
            let mut first = Vec::new();
            for &var in &*variables {
                let variable = &mut self.script.variables[var];
                let is_early = |it: &Declared| it.is_var && (it.starts_undefined || variable.is_captured);
                if self.declared.get(&var).is_some_and(is_early) {
                    variable.is_reassigned = true;
                    let span = variable.span;
                    let undefined = self.undefined(span);
                    first.push(Stmt::Expr(self.node(Op::Init(var), [undefined], span)));
                }
            }
            inner.splice(0..0, first);
        }
    }

    /// Declares a block's names, and gives the statements that make its functions.
    pub(super) fn hoist(&mut self, body: impl IntoIterator<Item = &'t syntax::Stmt> + Clone) -> Vec<Stmt> {
        for stmt in body.clone() {
            match &stmt.declaration().kind {
                StmtKind::Declare(Keyword::Var, _) => {}
                // A function may be declared again, or share its name with a `var` or a parameter.
                StmtKind::Function(name, _)
                    if let Some(var) = self.own_variable(&name.text)
                        && self.declared.get(&var).is_none_or(|it| !it.is_pending) =>
                {
                    self.script.variables[var].is_reassigned = true;
                }
                kind => declared_names(stmt, &mut |name, span| {
                    let is_pending = !matches!(kind, StmtKind::Function(..));
                    let var = self.declare(name, span, Declared { is_pending, ..Declared::default() });
                    self.script.variables[var].is_const =
                        matches!(kind, StmtKind::Declare(Keyword::Const, _));
                }),
            }
        }
        let mut made = Vec::new();
        for stmt in body {
            if let StmtKind::Function(name, function) = &stmt.declaration().kind
                && let Some(var) = self.own_variable(&name.text)
            {
                if self.scopes[self.frame.scope].is_file
                    && self.options.reserved.iter().any(|it| **it == *name.text)
                {
                    self.error(Code::ReservedName, name.span, format!("`{}` is built in", name.text))
                        .hint("give your function another name");
                }
                let closure = self.closure(function, FunctionKind::Ordinary, Some(&name.text), name.span);
                if let (Op::Closure(id, _), Some(declared)) = (&closure.op, self.declared.get_mut(&var)) {
                    declared.unused_function = Some(*id);
                }
                made.push(Stmt::Expr(self.node(Op::Init(var), [closure], name.span)));
            }
        }
        made
    }

    fn visible_scopes(&self) -> impl Iterator<Item = &Scope<'t>> {
        std::iter::successors(self.scopes.get(self.frame.scope), |scope| Some(&self.scopes[scope.parent?]))
    }

    pub(super) fn find(&self, name: &str) -> Option<Binding> {
        let is_hidden =
            |scope: &Scope| scope.parent.is_none() && !self.frame.is_builtin && name.starts_with('$');
        self.visible_scopes()
            .filter(|scope| !is_hidden(scope))
            .find_map(|scope| scope.names.get(name))
            .copied()
    }

    /// Whether a name still means what JavaScript gives it.
    pub(super) fn is_builtin(&self, name: &str) -> bool {
        matches!(self.find(name), Some(Binding::Variable(var)) if self.script.variables[var].thunk.is_some())
    }

    pub(super) fn lookup(&mut self, name: &str, span: Span) -> Binding {
        self.find(name).unwrap_or_else(|| {
            let mut found = Problems::default();
            self.undeclared(name, span, false, &mut found);
            found.list.into_iter().for_each(|problem| _ = self.problems.add(problem));
            Binding::Unknown
        })
    }

    /// A name that is read and not declared. Code that cannot run may have one, as in `if (typeof module === 'object')`.
    pub(super) fn unknown_name(&mut self, name: &str, span: Span, is_called: bool) -> Expr {
        let mut deferred = std::mem::take(&mut self.script.undeclared);
        let is_node = matches!(name, "process" | "module" | "exports");
        if is_node {
            self.problems
                .warning(Code::UnknownName, span, format!("`{name}` is Node's, so this is a fault if it runs"))
                .hint("a program reaches only its console's functions: print with `log(…)`, and share with `export`");
        } else {
            self.undeclared(name, span, is_called, &mut deferred);
        }
        self.script.undeclared = deferred;
        let fault = Op::Fault("throw".into(), format!("ReferenceError: {name} is not defined").into());
        self.node(if is_node { fault } else { Op::Undeclared }, [], span)
    }

    fn undeclared(&mut self, name: &str, span: Span, is_called: bool, problems: &mut Problems) {
        if self.type_named(name).is_some() {
            self.error(Code::Type, span, format!("`{name}` is a type, not a value"))
                .hint("a type stands only after `let name =`, in a record or an array there that has nothing but fields, or as a parameter's default");
        } else if let Some(hint) = members::left_out(name) {
            let what = if name == "arguments" { "this use of " } else { "" };
            self.refuse(span, &format!("{what}`{name}`"), hint);
        } else {
            let scopes = self
                .visible_scopes()
                .take_while(|_| problems.has_few_errors() && self.problems.has_few_errors());
            let names =
                scopes.flat_map(|scope| scope.names.keys()).filter(|name| !name.starts_with(['$', '#', ' ']));
            let surroundings =
                Surroundings { names: names.map(|&name| (name, true)).collect(), is_strict: false };
            let problem = surroundings.undeclared(name, span, is_called, problems).blame(name);
            if problem.advice().is_some_and(|hint| hint.ends_with("= Uint8`")) {
                problem.hint("declare it with `let` or `const`");
            }
        }
    }

    /// Notes a use of a variable. One in the function that declares it has to come after the declaration.
    pub(super) fn touch(&mut self, var: VarId, span: Span) {
        let Variable { owner, is_global, thunk, .. } = self.script.variables[var];
        if thunk.is_some() {
            return;
        }
        if let Some(declared) = self.declared.get_mut(&var) {
            declared.unused_function.take_if(|function| *function != self.frame.id);
        }
        let (variable, declared) = (&mut self.script.variables[var], self.declared.get_mut(&var));
        let (is_pending, may_be_skipped) =
            declared.as_ref().map_or((false, false), |it| (it.is_pending, it.may_be_skipped));
        if owner != self.frame.id {
            variable.is_captured = true;
            if variable.users.last() != Some(&self.frame.id) {
                variable.users.push(self.frame.id);
            }
            let mut function = self.frame.id;
            while function != owner && !is_global && !self.script.functions[function].captures.contains(&var)
            {
                self.script.functions[function].captures.push(var);
                function = self.script.functions[function].parent.unwrap_or(owner);
            }
        } else if is_pending || may_be_skipped {
            let name = variable.name.clone();
            let (message, hint) = match is_pending {
                true => (format!("`{name}` is used before its declaration"), "move the declaration up"),
                false => {
                    (format!("`{name}` is declared in another `case`"), "declare it before the `switch`")
                }
            };
            self.error(Code::TooEarly, span, message).hint(hint);
        } else if let Some(declared) = declared.filter(|it| it.is_var) {
            declared.starts_undefined |= !self.frame.defined.contains(&var);
        }
    }

    pub(super) fn get(&mut self, var: VarId, span: Span) -> Expr {
        self.touch(var, span);
        self.node(Op::Get(var), [], span)
    }

    /// Ends a variable's dead zone.
    pub(super) fn ready(&mut self, var: VarId) {
        self.script.variables[var].dead_zone.end = self.function().size;
        self.declared.entry(var).or_default().is_pending = false;
    }

    /// The first value of a name that the statement or the parameter at hand declares.
    pub(super) fn initialise(&mut self, name: &str, value: Expr, span: Span) -> Expr {
        let Some(Binding::Variable(var)) = self.find(name) else { return value };
        let is_pending = self.declared.get(&var).is_some_and(|it| it.is_pending);
        if is_pending && self.own_variable(name).is_some() {
            self.script.variables[var].constant =
                self.script.literal(&value).filter(|_| self.script.variables[var].is_const);
            self.ready(var);
            return self.node(Op::Init(var), [value], span);
        }
        if !self.declared.get(&var).is_none_or(|it| it.is_var) && self.script.variables[var].is_const {
            self.error(Code::Duplicate, span, format!("`{name}` is declared twice"))
                .hint("rename one of them");
        }
        self.script.variables[var].is_reassigned = true;
        self.frame.defined.push(var);
        self.node(Op::Set(var), [value], span)
    }

    /// The nearest function that is no arrow.
    fn this_owner(&self) -> FunctionId {
        let mut owner = self.frame.id;
        while let Function { kind: FunctionKind::Arrow, parent: Some(parent), .. } =
            self.script.functions[owner]
        {
            owner = parent;
        }
        owner
    }

    /// A parameter that a function gets only once something names it.
    fn implicit_parameter(&mut self, name: &str, owner: FunctionId, span: Span) -> VarId {
        let var = self.variable(name, span);
        let variable = &mut self.script.variables[var];
        (variable.owner, variable.repeats, variable.dead_zone) = (owner, false, 0..0);
        var
    }

    pub(super) fn this(&mut self, span: Span) -> Expr {
        let owner = self.this_owner();
        if owner == TOP_LEVEL {
            return self.refuse(span, "`this` outside a function", "name the variable itself");
        }
        if self.frame.awaits_super {
            self.error(Code::TooEarly, span, "`this` is used before `super(…)`")
                .hint("call `super(…)` first");
        }
        let var =
            self.script.functions[owner].this.unwrap_or_else(|| self.implicit_parameter("this", owner, span));
        self.script.functions[owner].this = Some(var);
        let steps = match self.find(BOUND).filter(|_| self.frame.id != owner) {
            Some(Binding::Variable(bound)) if self.script.variables[bound].owner == owner => {
                vec![self.get(bound, span)]
            }
            _ => return self.get(var, span),
        };
        let this = self.get(var, span);
        self.after(steps, this)
    }

    /// A value of which only the length and the elements are used. There, and only there, `arguments` can be an array.
    pub(super) fn list(&mut self, expr: &'t syntax::Expr) -> Expr {
        let owner = self.this_owner();
        let Function { rest, has_arguments, .. } = self.script.functions[owner];
        let is_arguments = expr.name() == Some("arguments") && self.find("arguments").is_none();
        if !is_arguments || owner == TOP_LEVEL || rest.is_some() && !has_arguments {
            return self.expr(expr);
        }
        let var = rest.unwrap_or_else(|| self.implicit_parameter("arguments", owner, expr.span));
        let function = &mut self.script.functions[owner];
        (function.rest, function.has_arguments) = (Some(var), true);
        self.get(var, expr.span)
    }
}
