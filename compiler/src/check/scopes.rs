//! Names and their scopes.

use foldhash::HashMap;

use super::Checker;
use super::item::{Builtin, Callable, Item};
use crate::diagnostic::Code;
use crate::operators::Constant;
use crate::program::{Expr, FunctionId, GlobalId};
use crate::source::Span;
use crate::syntax::{ExprKind, Name, Stmt, StmtKind};
use crate::types::type_hint;

pub type ScopeId = usize;

/// The scope of what is built in.
pub const ROOT: ScopeId = 0;

pub struct Scope<'t> {
    parent: Option<ScopeId>,
    pub names: HashMap<&'t str, Binding>,
    /// Whether it is a file's top level, whose variables are global.
    pub is_file: bool,
}

#[derive(Clone, Debug, Default)]
pub struct Binding {
    /// None until its declaration is reached.
    pub item: Option<Item>,
    /// The function whose locals it needs.
    pub owner: Option<FunctionId>,
    pub global: Option<GlobalId>,
    /// Its place among the program's named constants.
    pub constant: Option<usize>,
    /// Whether it is a local that holds a reference and may be given another.
    pub rebindable: bool,
}

impl From<Item> for Binding {
    fn from(item: Item) -> Self {
        Self { item: Some(item), ..Self::default() }
    }
}

impl<'t> Checker<'t> {
    pub(super) fn add_scope(&mut self, parent: Option<ScopeId>) -> ScopeId {
        self.scopes.push(Scope { parent, names: HashMap::default(), is_file: false });
        self.scopes.len() - 1
    }

    pub(super) fn root_scope(&mut self) -> ScopeId {
        let root = self.add_scope(None);
        let value = |constant| Item::Value(Expr::constant(constant, Span::default()));
        let builtin = |builtin| Item::Function(Callable::Builtin(builtin));
        let built_in = [
            ("size", builtin(Builtin::Size)),
            ("ffi", builtin(Builtin::Ffi)),
            ("$highWord", builtin(Builtin::HighWord)),
            ("$fromHighWord", builtin(Builtin::FromHighWord)),
            ("Math", Item::Math),
            ("NaN", value(Constant::Number(f64::NAN))),
            ("Infinity", value(Constant::Number(f64::INFINITY))),
            ("undefined", value(Constant::Undefined)),
        ];
        self.scopes[root].names.extend(built_in.map(|(name, item)| (name, item.into())));
        // The math lib sees only the root, so a host's function cannot hide what it uses.
        let hosts = self.add_scope(Some(root));
        let host = self.options.host.iter().enumerate();
        self.scopes[hosts]
            .names
            .extend(host.map(|(index, host)| (&*host.name, Item::Function(Callable::Host(index)).into())));
        hosts
    }

    pub(super) fn enter_file(&mut self, body: &'t [Stmt], parent: ScopeId) {
        self.frame.scope = self.add_scope(Some(parent));
        self.scopes[self.frame.scope].is_file = true;
        self.note_whole_names(body);
        self.hoist(body);
    }

    /// Runs `check` in a new scope, whose locals end with it.
    pub(super) fn scoped<T>(&mut self, check: impl FnOnce(&mut Self) -> T) -> T {
        let outer = (self.frame.scope, self.frame.live_bits);
        self.frame.scope = self.add_scope(Some(outer.0));
        let result = check(self);
        (self.frame.scope, self.frame.live_bits) = outer;
        result
    }

    /// Declares a block's functions, and notes its other names so that an early use is an error.
    pub(super) fn hoist(&mut self, body: &'t [Stmt]) {
        for stmt in body {
            match &stmt.declaration().kind {
                StmtKind::Function(name, function) => self.define(name, function),
                StmtKind::Declare(_, declarators) => {
                    for (name, init) in
                        declarators.iter().filter_map(|it| Some((it.name.as_ref()?, &it.init)))
                    {
                        match init.as_ref().map(|init| &init.kind) {
                            Some(ExprKind::Function(function)) => self.define(name, function),
                            _ => self.declare(name, Binding::default()),
                        }
                    }
                }
                _ => {}
            }
        }
    }

    pub(super) fn declare(&mut self, name: &'t Name, binding: Binding) {
        if let Some(plain) = name.text.strip_prefix('$').filter(|_| !self.frame.is_lib) {
            self.error(Code::ReservedName, name.span, "a name cannot start with `$`")
                .hint(format!("those are kept for consoles' libs: call it `{plain}`"));
        }
        if self.scopes[self.frame.scope].names.insert(&name.text, binding).is_some() {
            self.error(Code::Duplicate, name.span, format!("`{}` is declared twice", name.text))
                .hint("rename one of them");
        }
    }

    /// Gives a hoisted name its meaning.
    pub(super) fn bind(&mut self, name: &'t Name, binding: Binding) {
        self.scopes[self.frame.scope].names.insert(&name.text, binding);
    }

    fn visible_scopes(&self) -> impl Iterator<Item = &Scope<'t>> {
        std::iter::successors(self.scopes.get(self.frame.scope), |scope| Some(&self.scopes[scope.parent?]))
    }

    pub(super) fn find(&self, name: &str) -> Option<&Binding> {
        self.visible_scopes()
            .find_map(|scope| scope.names.get(name))
            .filter(|_| self.frame.is_lib || !name.starts_with('$'))
    }

    /// What a name stands for where it is used.
    pub(super) fn resolve(&mut self, name: &str, span: Span) -> Item {
        let Some(binding) = self.find(name).cloned() else {
            self.undeclared(name, span);
            return Item::Unknown;
        };
        let Some(mut item) = binding.item else {
            self.error(Code::TooEarly, span, format!("`{name}` is used before its declaration"))
                .hint("move the declaration up");
            return Item::Unknown;
        };
        if binding.owner.is_some_and(|owner| owner != self.frame.id || self.in_default) {
            self.error(Code::Closure, span, format!("`{name}` is a local of the code around this function"))
                .hint("a function cannot close over a local: pass it as an argument, or declare it at the top level");
            return Item::Unknown;
        }

        if let Some(constant) = binding.constant {
            self.program.constants[constant].used = true;
        }
        item.relocate(span);
        item
    }

    fn undeclared(&mut self, name: &str, span: Span) {
        if self.type_named(name).is_some() || name == "Array" {
            self.error(Code::Type, span, format!("`{name}` is a type, not a value"))
                .hint("a type stands only in a declaration, or as a parameter's default");
            return;
        }
        let is_public = |name: &&str| self.frame.is_lib || !name.starts_with('$');
        let scopes = self.visible_scopes().take_while(|_| self.problems.has_few_errors());
        let names: Vec<&'t str> =
            scopes.flat_map(|scope| scope.names.keys().copied()).filter(is_public).collect();
        let problem = self.error(Code::UnknownName, span, format!("`{name}` is not declared"));
        match (name, type_hint(name)) {
            ("console", _) => problem.hint("print with `log(…)`"),
            (_, Some(hint)) => problem.hint(hint),
            _ => problem
                .hint(format!("declare it, as in `let {name} = Uint8`"))
                .suggest(name, names.into_iter()),
        };
    }

    /// What a file, whose scope is the current one, offers to others.
    pub(super) fn exports(&mut self, body: &'t [Stmt]) -> HashMap<&'t str, Binding> {
        let mut names = Vec::new();
        for stmt in body {
            let StmtKind::Export(pairs, _) = &stmt.kind else { continue };
            names.extend(pairs.iter().map(|(local, outer)| (local, outer)));
            match &stmt.declaration().kind {
                StmtKind::Function(name, _) => names.push((name, name)),
                StmtKind::Declare(_, declarators) => {
                    names.extend(
                        declarators.iter().filter_map(|it| it.name.as_ref()).map(|name| (name, name)),
                    );
                }
                _ => {}
            }
        }
        let export = |(local, outer): (&Name, &'t Name)| {
            let binding = self.find(&local.text).cloned();
            if binding.is_none() {
                self.undeclared(&local.text, local.span);
            }
            (&*outer.text, binding.unwrap_or(Item::Unknown.into()))
        };
        names.into_iter().map(export).collect()
    }

    pub(super) fn imported(
        &mut self,
        exports: &HashMap<&'t str, Binding>,
        name: &Name,
        path: &Name,
    ) -> Binding {
        exports.get(&*name.text).cloned().unwrap_or_else(|| {
            self.error(Code::Import, name.span, format!("'{}' does not export `{}`", path.text, name.text))
                .hint("put `export` before its declaration there")
                .suggest(&name.text, exports.keys().copied());
            Item::Unknown.into()
        })
    }
}
