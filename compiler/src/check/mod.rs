//! Semantic analysis: resolves names, checks types and desugars, turning syntax trees into the
//! [checked program](crate::program). It serves every dialect: a strict program is an extended one, and a
//! `'use koyuki'` program has been expanded into one.
//!
//! Each name and expression stands for an [`Item`]. Only numbers, handles and references to arrays of them exist at run
//! time. Two transformations remove the rest, and the checker refuses any use that they could not serve:
//!
//! - Scalar replacement of aggregates. Each field of a record is a variable, and each field of an array of records is
//!   an array. After `let foes = Array({ x: Int9, y: Int9 }, 8)`, `foes[i].x` is an element of the array `foes.x`.
//! - Monomorphisation. A function is checked again for each kind of array, record or function that it is given, so
//!   every call has one callee. `each(foes, draw)` calls a copy of `each` that calls `draw` directly.
//!
//! Both keep the meaning because what a name stands for is fixed where it is declared: a record never changes its
//! fields, and nothing stores a function. Desugaring keeps JavaScript's order of evaluation by first putting whatever
//! it uses twice in a temporary: `a[f()] += 1` becomes `$1 = f(), a[$1] = a[$1] + 1`.
//!
//! After an error the item is `Unknown`, which any use accepts, so that one mistake gives one message.

mod access;
mod assignments;
mod builtins;
mod calls;
mod corrections;
mod declarations;
mod defaults;
mod early;
mod entries;
mod expanded;
mod expressions;
mod flows;
mod foreign;
mod functions;
mod initializers;
mod item;
mod lints;
mod scopes;
mod statements;
mod storage;
mod switches;

use std::cell::OnceCell;
use std::collections::VecDeque;
use std::rc::Rc;

use foldhash::{HashMap, HashSet};
use koyuki_core::cart::image::ImportImage;
use koyuki_core::ir::Type;

use crate::api::options::Options;
use crate::diagnostic::{Code, Problem, Problems};
use crate::modules::{Module, Modules, PORTS_FILE};
use crate::program::flows::Origin;
use crate::program::{
    ArrayId, Expr, Function, FunctionId, IdVec, ImportId, Op, Program, Stmt, TOP_LEVEL, VarId,
};
use crate::source::{SourceFile, Span};
use crate::syntax::{self, Keyword, StmtKind};
pub use builtins::{MathMember, math_members};
pub use corrections::Rules;
pub use expanded::{BOXED, Expansion, shown_name};
use functions::{ArgKind, Definition, Instance};
use item::{DefinitionId, Foreign, Item};
use scopes::{Binding, Scope, ScopeId};
use statements::JumpTarget;

/// The functions behind `**` and `Math`.
const MATH_SOURCE: &str = include_str!("math.yuki.js");

/// How often the check starts again on finding that a function returns a handle.
const RESTARTS: usize = 16;

/// What is known of the function that is being checked.
#[derive(Default)]
struct Frame<'t> {
    id: FunctionId,
    scope: ScopeId,
    is_lib: bool,
    targets: Vec<JumpTarget<'t>>,
    labels: usize,
    /// The bits of the parameters and locals that are in scope.
    live_bits: u64,
    /// The names that its code uses as a whole, and not just for a field.
    whole_names: HashSet<&'t str>,
    /// Where its definition is.
    span: Span,
    /// The first variable of the innermost loop's body, and how many own arrays there were before it.
    innermost_loop: Option<(VarId, usize)>,
    /// The variables of a `switch` that a later case has used.
    shared_variables: Vec<VarId>,
    /// The variables whose remainder or low bits its code has taken, as it does to see that a quotient is whole.
    divided: HashSet<VarId>,
}

struct Checker<'t> {
    options: &'t Options,
    rules: Rules,
    is_strict: bool,
    /// The program, if it is in `'use koyuki'`.
    expansion: Option<&'t Expansion>,
    /// The function for each of its faults.
    faults: HashMap<String, FunctionId>,
    files: &'t mut Vec<SourceFile>,
    math_tree: &'t OnceCell<Rc<syntax::File>>,
    math_scope: Option<ScopeId>,
    problems: Problems,
    program: Program,
    scopes: IdVec<ScopeId, Scope<'t>>,
    frame: Frame<'t>,
    definitions: IdVec<DefinitionId, Definition<'t>>,
    instances: HashMap<(DefinitionId, Vec<ArgKind>), FunctionId>,
    unchecked: VecDeque<Instance>,
    /// Spare functions that do not work with numbers for arguments, each with the error that shows it.
    unusable: HashMap<FunctionId, Problem>,
    /// Whether arguments of which nothing is known are passed on: see [`entries`].
    is_probing: bool,
    /// The functions that only fill in defaults: see [`defaults`].
    thunks: HashSet<FunctionId>,
    /// For each function, the names that it uses of the code around it.
    outer_uses: HashMap<FunctionId, Vec<(early::Declaration, Span)>>,
    /// The words of declarations that have had an error, which are not reported as undeclared.
    excused: HashSet<Box<str>>,
    /// Where a string was last refused as an operand.
    refused_text: Option<Span>,
    /// What the elements of each constant array of arrays or of strings stand for.
    pools: HashMap<ArrayId, Origin>,
    /// The place in the program's own code that led to the function being checked.
    origin: Span,
    handle_functions: HashSet<Span>,
    foreign: Vec<Foreign>,
    imports: HashMap<ImportImage, ImportId>,
    constant_arrays: HashMap<(Type, Vec<u64>), ArrayId>,
    /// The variables whose type the compiler chose.
    inferred: HashSet<VarId>,
    in_default: bool,
    work: usize,
}

/// Checks a program. If that adds an error, the program is not fit to use.
pub fn check(
    modules: &Modules,
    expansion: Option<&Expansion>,
    rules: Rules,
    options: &Options,
    files: &mut Vec<SourceFile>,
    problems: &mut Problems,
) -> Program {
    let math_tree = OnceCell::new();
    let mut handle_functions = HashSet::default();
    for restarts_left in (0..RESTARTS).rev() {
        let known = handle_functions.len();
        let mut checker = Checker {
            options,
            rules,
            is_strict: !modules.is_extended,
            expansion,
            faults: HashMap::default(),
            files,
            math_tree: &math_tree,
            math_scope: None,
            problems: Problems::default(),
            program: Program::default(),
            scopes: IdVec::default(),
            frame: Frame::default(),
            definitions: IdVec::default(),
            instances: HashMap::default(),
            unchecked: VecDeque::new(),
            unusable: HashMap::default(),
            is_probing: false,
            thunks: HashSet::default(),
            outer_uses: HashMap::default(),
            excused: HashSet::default(),
            refused_text: None,
            pools: HashMap::default(),
            origin: Span::default(),
            handle_functions,
            foreign: Vec::new(),
            imports: HashMap::default(),
            constant_arrays: HashMap::default(),
            inferred: HashSet::default(),
            in_default: false,
            work: 0,
        };
        checker.check_all(modules);
        if checker.handle_functions.len() == known || restarts_left == 0 {
            let counts =
                |it: &Problem| expansion.is_none() || it.is_error() || expanded::concerns_author(it.code);
            checker.problems.list.into_iter().filter(counts).for_each(|problem| _ = problems.add(problem));
            return checker.program;
        }
        handle_functions = checker.handle_functions;
    }
    Program::default()
}

impl<'t> Checker<'t> {
    fn check_all(&mut self, modules: &'t Modules) {
        self.program.functions.push(Function {
            name: "(top level)".into(),
            is_entry: true,
            ..Function::default()
        });
        let mut body = Vec::new();
        let root = self.root_scope();
        let outside = self.lib(&modules.lib, root, &mut body);
        self.frame = Frame { id: TOP_LEVEL, ..Frame::default() };
        if let Some(expansion) = self.expansion {
            return self.check_expansion(expansion, outside, body);
        }
        let mut exports = Vec::new();
        for (index, module) in modules.own.iter().enumerate() {
            let is_entry = index + 1 == modules.own.len();
            exports.push(self.module(module, outside, is_entry, &exports, &mut body));
        }
        self.end_function(body, Span::default());
        let exported: Vec<_> = exports.pop().into_iter().flat_map(HashMap::into_values).collect();
        self.check_functions(self.frame.scope, &exported);
        self.warn_of_early_calls();
    }

    /// Declares a console's lib, and gives the scope that a program sees of it.
    fn lib(&mut self, files: &'t [Rc<syntax::File>], root: ScopeId, top_level: &mut Vec<Stmt>) -> ScopeId {
        let id = self.program.functions.next_id();
        self.program.functions.push(Function {
            name: "(power on)".into(),
            is_lib: true,
            ..Function::default()
        });
        let outside = self.add_scope(Some(root));
        self.frame = Frame { id, scope: root, is_lib: true, ..Frame::default() };
        let mut body = Vec::new();
        for file in files {
            self.enter_file(&file.body, self.frame.scope);
            for stmt in &file.body {
                let first = self.program.arrays.next_id();
                self.stmt(stmt, &mut body);
                if let Some(name) = self.named_port(stmt).filter(|_| self.program.arrays.len() == first.0 + 1)
                {
                    self.program.named_ports.push((first, name.into()));
                }
            }
            let exported = self.exports(&file.body);
            let is_function = |binding: &Binding| matches!(binding.item, Some(Item::Function(_)));
            let names = self.scopes[self.frame.scope].names.iter();
            let public = names.filter(|(name, binding)| !name.starts_with('$') && is_function(binding));
            let public: Vec<_> = public.map(|(name, binding)| (*name, binding.clone())).collect();
            let is_visible = |(_, binding): &(_, Binding)| !self.is_strict || is_function(binding);
            self.scopes[outside]
                .names
                .extend(public.into_iter().chain(exported.into_iter().filter(is_visible)));
        }
        if body.iter().any(|stmt| !matches!(stmt, Stmt::Init(_, exprs) if exprs.is_empty())) {
            top_level.push(Stmt::Expr(Expr::new(Op::Call(id), [], Span::default())));
            self.program.functions[TOP_LEVEL].callees.push((id, Span::default()));
        }
        self.end_function(body, Span::default());
        outside
    }

    /// The name in `export let $name = …`, if that is among a console's ports.
    fn named_port(&self, stmt: &'t syntax::Stmt) -> Option<&'t str> {
        let StmtKind::Export(_, Some(declaration)) = &stmt.kind else { return None };
        let StmtKind::Declare(Keyword::Let, declarators) = &declaration.kind else { return None };
        let is_port = self.files[usize::from(stmt.span.file)].name == PORTS_FILE;
        Some(&*declarators.first()?.name.as_ref()?.text).filter(|name| is_port && name.starts_with('$'))
    }

    fn module(
        &mut self,
        module: &'t Module,
        outside: ScopeId,
        is_entry: bool,
        earlier: &[HashMap<&'t str, Binding>],
        out: &mut Vec<Stmt>,
    ) -> HashMap<&'t str, Binding> {
        let body = &module.tree.body;
        let first_global = self.program.globals.next_id();
        self.enter_file(body, outside);
        let imports = body.iter().filter_map(|stmt| match &stmt.kind {
            StmtKind::Import(names, path) => Some((names, path)),
            _ => None,
        });
        for ((names, path), &source) in imports.zip(&module.imports) {
            for (outer, local) in names {
                let binding = self.imported(&earlier[source], outer, path);
                self.declare(local, binding);
            }
        }
        for (index, stmt) in body.iter().enumerate() {
            match &stmt.kind {
                StmtKind::Expr(last) if self.options.eval && is_entry && index + 1 == body.len() => {
                    out.push(Stmt::Expr(self.print(last)));
                }
                _ => self.stmt(stmt, out),
            }
        }
        self.program.globals.since(first_global).iter_mut().for_each(|global| global.optional |= !is_entry);
        self.exports(body)
    }

    /// The scope of the functions that stand behind `**` and `Math`. Few programs need it parsed.
    fn math_scope(&mut self) -> ScopeId {
        if let Some(scope) = self.math_scope {
            return scope;
        }
        let tree = self.math_tree.get_or_init(|| {
            syntax::parse_lib("<math>", MATH_SOURCE, self.files, &mut self.problems).unwrap_or_default()
        });
        let caller = std::mem::replace(&mut self.frame, Frame { is_lib: true, ..Frame::default() });
        let was_strict = std::mem::take(&mut self.is_strict);
        self.enter_file(&tree.body, scopes::ROOT);
        tree.body.iter().for_each(|stmt| self.stmt(stmt, &mut Vec::new()));
        self.is_strict = was_strict;
        *self.math_scope.insert(std::mem::replace(&mut self.frame, caller).scope)
    }

    /// Whether the code being checked may have names that start with `$`.
    fn sees_hidden_names(&self) -> bool {
        self.frame.is_lib || self.expansion.is_some()
    }

    /// Whether the code being checked is in the strict dialect. A lib never is.
    fn in_strict_code(&self) -> bool {
        self.is_strict && !self.frame.is_lib
    }

    fn function(&mut self) -> &mut Function {
        &mut self.program.functions[self.frame.id]
    }

    fn error(&mut self, code: Code, span: Span, message: impl Into<String>) -> &mut Problem {
        self.problems.error(code, span, message)
    }

    fn quote(&self, span: Span) -> String {
        self.files[usize::from(span.file)].quote(span)
    }

    /// Counts work, and says whether there is room for it.
    fn spend(&mut self, work: usize, span: Span) -> bool {
        let had_room = self.work <= crate::api::limits::WORK;
        self.work = self.work.saturating_add(work);
        if had_room && self.work > crate::api::limits::WORK {
            self.error(Code::Limit, span, "the program is too large to compile")
                .hint("a function is compiled again for each kind of array or record that it is given");
        }
        self.work <= crate::api::limits::WORK
    }
}
