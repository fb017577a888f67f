//! Names and their scopes.

use foldhash::HashMap;

use super::Checker;
use super::early::Declaration;
use super::item::{Builtin, Callable, Item};
use crate::diagnostic::Code;
use crate::diagnostic::hints::{Surroundings, declared_words};
use crate::language::operators::Constant;
use crate::program::{Expr, FunctionId, GlobalId, ids};
use crate::source::Span;
use crate::syntax::{ExprKind, Keyword, Name, Stmt, StmtKind};

ids! {
    ScopeId,
}

/// The scope of what is built in.
pub const ROOT: ScopeId = ScopeId(0);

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
    /// None for what is there from the start, as a declared function is.
    pub declaration: Option<Declaration>,
    pub visibility: Visibility,
    pub record: RecordUse,
}

/// How a name comes to be in sight.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub enum Visibility {
    #[default]
    Plain,
    /// It is of the code around, and in JavaScript a nearer one that cannot be used here would hide it.
    Hidden,
    /// An earlier case of the `switch` declares it.
    EarlierCase,
}

/// What a record seems to be declared for, should its name be used as a shape.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub enum RecordUse {
    /// A `const` of nothing but types.
    Type,
    /// A `let` of nothing but types.
    Variable,
    /// It has values of its own, or is another name for one that may.
    #[default]
    Values,
}

impl From<Item> for Binding {
    fn from(item: Item) -> Self {
        Self { item: Some(item), ..Self::default() }
    }
}

impl<'t> Checker<'t> {
    pub(super) fn add_scope(&mut self, parent: Option<ScopeId>) -> ScopeId {
        self.scopes.push(Scope { parent, names: HashMap::default(), is_file: false })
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
            ("$tangent", builtin(Builtin::Tangent)),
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
                StmtKind::Unsupported(unsupported) if unsupported.node.ends_with("Declaration") => {
                    self.excuse(stmt.span)
                }
                StmtKind::Declare(keyword, declarators) => {
                    for it in declarators.iter().filter(|it| it.name.is_none() || *keyword == Keyword::Var) {
                        self.excuse(Span {
                            end: it.init.as_ref().map_or(it.span.end, |init| init.span.start),
                            ..it.span
                        });
                    }
                    for (name, init) in
                        declarators.iter().filter_map(|it| Some((it.name.as_ref()?, &it.init)))
                    {
                        match init.as_ref().map(|init| &init.kind) {
                            Some(ExprKind::Function(function)) => {
                                self.define(name, function);
                                self.declared_at(name, function.span);
                            }
                            _ => self.declare(name, Binding::default()),
                        }
                    }
                }
                _ => {}
            }
        }
    }

    /// Lets the names that a declaration with an error may have declared be used without more errors.
    pub(super) fn excuse(&mut self, declaration: Span) {
        let text = self.files[usize::from(declaration.file)].slice(declaration);
        self.excused.extend(declared_words(text).map(Box::from));
    }

    /// Notes that a name of this scope has its value once the code at `span` has run.
    pub(super) fn declared_at(&mut self, name: &Name, span: Span) {
        if let Some(binding) = self.scopes[self.frame.scope].names.get_mut(&*name.text) {
            binding.declaration = Some(Declaration { function: self.frame.id, span });
        }
    }

    /// What a name stands for where JavaScript has declared it, but it cannot be used. If the code around has the same
    /// name, that one is taken, with a warning.
    pub(super) fn hidden(&self, name: &str) -> Binding {
        self.find(name).map_or_else(Binding::default, |outer| Binding {
            visibility: Visibility::Hidden,
            ..outer.clone()
        })
    }

    /// Enters a scope in which these names are [hidden](Self::hidden).
    pub(super) fn hide(&mut self, names: impl Iterator<Item = &'t Name>) {
        let names = names.map(|name| (&*name.text, self.hidden(&name.text))).collect();
        self.frame.scope = self.add_scope(Some(self.frame.scope));
        self.scopes[self.frame.scope].names = names;
    }

    /// Whether a name is a function's in a scope around the one that has it.
    pub(super) fn hides_function(&self, name: &str) -> bool {
        let mut outer = self.visible_scopes().filter_map(|scope| scope.names.get(name)).skip(1);
        outer.any(|binding| matches!(binding.item, Some(Item::Function(_))))
    }

    pub(super) fn declare(&mut self, name: &'t Name, binding: Binding) {
        if let Some(plain) = name.text.strip_prefix('$').filter(|_| !self.sees_hidden_names()) {
            self.excused.insert(name.text.clone());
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
            .filter(|_| self.sees_hidden_names() || !name.starts_with('$'))
    }

    /// What a name stands for where it is used. `is_called` says whether a call of it follows.
    pub(super) fn resolve(&mut self, name: &str, span: Span, is_called: bool) -> Item {
        let Some(binding) = self.find(name).cloned() else {
            self.undeclared(name, span, is_called);
            return Item::Unknown;
        };
        let Some(mut item) = binding.item else {
            let (what, hint) = match binding.visibility {
                Visibility::EarlierCase => {
                    ("is an array or a record of another case", "declare it above the `switch`")
                }
                _ if self.in_default => (
                    "has no value yet where this default is worked out",
                    "work it out in the function's body",
                ),
                _ => ("is used before its declaration", "move the declaration up"),
            };
            self.error(Code::TooEarly, span, format!("`{name}` {what}")).hint(hint).blame(name);
            return Item::Unknown;
        };
        if binding.owner.is_some_and(|owner| owner != self.frame.id || self.in_default) {
            self.error(Code::Closure, span, format!("`{name}` is a local of the code around this function"))
                .hint("a function cannot close over a local: pass it as an argument, or declare it at the top level")
                .blame(name);
            return Item::Unknown;
        }
        match binding.visibility {
            Visibility::Plain => binding.declaration.into_iter().for_each(|it| self.note_use_of(it, span)),
            Visibility::Hidden => {
                let message = format!("this is the outer `{name}`, where JavaScript means the nearer one");
                self.warn(Code::TooEarly, span, message, "rename one of them".into());
            }
            Visibility::EarlierCase => self.use_across_cases(name, &item, span),
        }
        if let Some(constant) = binding.constant {
            self.program.constants[constant].used = true;
        }
        item.relocate(span);
        item
    }

    fn undeclared(&mut self, name: &str, span: Span, is_called: bool) {
        if self.excused.contains(name) {
            return;
        }
        if self.type_named(name).is_some() || name == "Array" {
            self.error(Code::Type, span, format!("`{name}` is a type, not a value"))
                .hint("a type stands only in a declaration, or as a parameter's default");
            return;
        }
        let scopes = self.visible_scopes().take_while(|_| self.problems.has_few_errors());
        let names = scopes
            .flat_map(|scope| &scope.names)
            .filter(|(name, _)| self.frame.is_lib || !name.starts_with('$'))
            .map(|(name, binding)| (*name, matches!(binding.item, Some(Item::Function(_)))))
            .collect();
        Surroundings { names, is_strict: false }
            .undeclared(name, span, is_called, &mut self.problems)
            .blame(name);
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
                self.undeclared(&local.text, local.span, false);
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
