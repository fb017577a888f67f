//! Koyuki's own syntax tree: the JavaScript that any dialect knows, and the names of the rest.

#![deny(clippy::wildcard_enum_match_arm)]

use crate::language::operators::{BinaryOp, UnaryOp};
use crate::source::Span;

#[derive(Debug)]
pub struct Name {
    pub text: Box<str>,
    pub span: Span,
}

#[derive(Debug)]
pub struct Expr {
    pub kind: ExprKind,
    pub span: Span,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum LogicalOp {
    And,
    Or,
    Nullish,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum AssignOp {
    Plain,
    Binary(BinaryOp),
    Logical(LogicalOp),
}

#[derive(Debug)]
pub enum ExprKind {
    Number(f64),
    Bool(bool),
    Text(String),
    Null,
    Regex,
    Name(Box<str>),
    Array(Vec<Expr>),
    Object(Vec<(Name, Expr)>),
    Function(Box<Function>),
    Unary(UnaryOp, Box<Expr>),
    Void(Box<Expr>),
    TypeOf(Box<Expr>),
    /// `++` or `--`: the operator is `Add` or `Sub`.
    Update {
        op: BinaryOp,
        prefix: bool,
        target: Box<Expr>,
    },
    Binary(BinaryOp, Box<Expr>, Box<Expr>),
    Logical(LogicalOp, Box<Expr>, Box<Expr>),
    Assign(AssignOp, Box<Expr>, Box<Expr>),
    Conditional(Box<[Expr; 3]>),
    Sequence(Vec<Expr>),
    Index(Box<Expr>, Box<Expr>),
    Field(Box<Expr>, Name),
    Call(Box<Expr>, Vec<Expr>),
    /// Only under `'use koyuki'`.
    Full(Box<FullExpr>),
    Unsupported(Unsupported),
}

/// A string as JavaScript has it: UTF-16 code units, which need not pair up.
pub type Units = Vec<u16>;

/// The expressions that only `'use koyuki'` has.
///
/// A pattern is written as the literal that it looks like: `Array` or `Members`, with `Assign` for a default and
/// `Spread` for the rest.
#[derive(Debug)]
pub enum FullExpr {
    /// A string with a lone surrogate. Any other is `Text`.
    Units(Units),
    This,
    /// What stands before `(…)`, `.name` or `[key]`.
    Super,
    New(Expr, Vec<Expr>),
    Delete(Expr),
    In(Expr, Expr),
    InstanceOf(Expr, Expr),
    /// The texts, and the one fewer values between them.
    Template(Vec<Units>, Vec<Expr>),
    /// The tag, each text with and without its escapes read, and the values.
    Tagged(Expr, Vec<(Option<Units>, Units)>, Vec<Expr>),
    Spread(Expr),
    /// A gap in an array.
    Hole,
    /// An object pattern, or a literal that `Object` cannot express.
    Members(Vec<Member>),
    Class(Class),
    /// A whole chain that has a `?.` in it.
    Chain(Expr),
    /// What stands before a `?.`. If it is missing, the `Chain` around it gives `undefined`.
    Optional(Expr),
}

#[derive(Debug)]
pub struct Class {
    pub name: Option<Name>,
    pub parent: Option<Expr>,
    pub members: Vec<Member>,
}

#[derive(Debug)]
pub struct Member {
    /// `Text` for a name, `#` included. None for the kinds that have no key.
    pub key: Option<Expr>,
    pub kind: MemberKind,
    pub is_static: bool,
    pub span: Span,
}

#[derive(Debug)]
pub enum MemberKind {
    /// A class's field may have no value.
    Value(Option<Expr>),
    Method(Box<Function>),
    Getter(Box<Function>),
    Setter(Box<Function>),
    Constructor(Box<Function>),
    Spread(Expr),
    /// `static { … }`
    Block(Vec<Stmt>),
}

/// The statements that only `'use koyuki'` has.
#[derive(Debug)]
pub enum FullStmt {
    Class(Name, Class),
    /// The head is as in `ForOf`.
    ForIn {
        head: Stmt,
        object: Expr,
        body: Stmt,
    },
    Throw(Expr),
}

/// Syntax that the file's dialect lacks.
#[derive(Clone, Copy, Debug)]
pub struct Unsupported {
    /// ESTree's name for it.
    pub node: &'static str,
    /// What a message calls it.
    pub what: &'static str,
    pub hint: &'static str,
}

#[derive(Debug)]
pub struct Function {
    pub params: Vec<Declarator>,
    pub body: Vec<Stmt>,
    pub is_arrow: bool,
    /// The name by which a function expression calls itself.
    pub own_name: Option<Name>,
    pub span: Span,
}

/// A name with its initial value, or a parameter with its default.
#[derive(Debug)]
pub struct Declarator {
    /// None for a pattern.
    pub name: Option<Name>,
    /// Under `'use koyuki'`, what stands in place of a name. A rest parameter is a `Spread`.
    pub pattern: Option<Box<Expr>>,
    pub init: Option<Expr>,
    pub span: Span,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Keyword {
    Var,
    Let,
    Const,
}

#[derive(Debug)]
pub struct Case {
    /// None for `default`.
    pub test: Option<Expr>,
    pub body: Vec<Stmt>,
}

#[derive(Debug)]
pub struct Loop {
    pub init: Option<Stmt>,
    pub test: Option<Expr>,
    pub update: Option<Expr>,
    pub body: Stmt,
    /// Whether it is a `do`, which runs its body before the first test.
    pub body_first: bool,
}

#[derive(Debug)]
pub struct Stmt {
    pub kind: StmtKind,
    pub span: Span,
}

#[derive(Debug)]
pub enum StmtKind {
    Empty,
    Expr(Expr),
    Declare(Keyword, Vec<Declarator>),
    Function(Name, Box<Function>),
    Block(Vec<Stmt>),
    If(Expr, Box<Stmt>, Option<Box<Stmt>>),
    Loop(Box<Loop>),
    /// The head is a declaration or an expression.
    ForOf {
        head: Box<Stmt>,
        array: Expr,
        body: Box<Stmt>,
    },
    Switch(Expr, Vec<Case>),
    Labelled(Name, Box<Stmt>),
    Break(Option<Name>),
    Continue(Option<Name>),
    Return(Option<Expr>),
    /// Each name in the other file with its name here, and the path.
    Import(Vec<(Name, Name)>, Name),
    /// Each name here with its name outside, and the declaration if there is one.
    Export(Vec<(Name, Name)>, Option<Box<Stmt>>),
    /// Only under `'use koyuki'`.
    Full(Box<FullStmt>),
    Unsupported(Unsupported),
}

/// A parsed file.
#[derive(Debug, Default)]
pub struct File {
    /// Its statements after the directives.
    pub body: Vec<Stmt>,
    /// Where `'use extended'` stands.
    pub extended: Option<Span>,
    /// Where `'use koyuki'` stands.
    pub koyuki: Option<Span>,
    /// Each `/** … */` comment.
    pub docs: Vec<Span>,
}

impl Expr {
    /// The name, if the expression is one.
    pub fn name(&self) -> Option<&str> {
        if let ExprKind::Name(name) = &self.kind { Some(name) } else { None }
    }

    /// Visits the expressions directly inside this one, in the order of the source. It enters neither
    /// functions nor what only `'use koyuki'` has.
    pub fn each_child<'t>(&'t self, visit: &mut dyn FnMut(&'t Expr)) {
        match &self.kind {
            ExprKind::Unary(_, inner)
            | ExprKind::Void(inner)
            | ExprKind::TypeOf(inner)
            | ExprKind::Update { target: inner, .. }
            | ExprKind::Field(inner, _) => visit(inner),
            ExprKind::Binary(_, left, right)
            | ExprKind::Logical(_, left, right)
            | ExprKind::Assign(_, left, right)
            | ExprKind::Index(left, right) => {
                visit(left);
                visit(right);
            }
            ExprKind::Array(items) | ExprKind::Sequence(items) => items.iter().for_each(visit),
            ExprKind::Conditional(parts) => parts.iter().for_each(visit),
            ExprKind::Object(fields) => fields.iter().for_each(|(_, value)| visit(value)),
            ExprKind::Call(callee, args) => {
                visit(callee);
                args.iter().for_each(visit);
            }
            ExprKind::Number(_)
            | ExprKind::Bool(_)
            | ExprKind::Text(_)
            | ExprKind::Null
            | ExprKind::Regex
            | ExprKind::Name(_)
            | ExprKind::Function(_)
            | ExprKind::Full(_)
            | ExprKind::Unsupported(_) => {}
        }
    }
}

/// A part of a statement.
#[derive(Clone, Copy)]
pub enum Child<'t> {
    Expr(&'t Expr),
    Stmt(&'t Stmt),
}

impl Stmt {
    /// The statement, less an `export` before it.
    pub fn declaration(&self) -> &Stmt {
        if let StmtKind::Export(_, Some(declaration)) = &self.kind { declaration } else { self }
    }

    /// Visits the parts directly inside this statement, in the order of the source. It enters neither
    /// functions nor what only `'use koyuki'` has.
    pub fn each_child<'t>(&'t self, visit: &mut dyn FnMut(Child<'t>)) {
        match &self.kind {
            StmtKind::Expr(expr) | StmtKind::Return(Some(expr)) => visit(Child::Expr(expr)),
            StmtKind::Declare(_, declarators) => {
                declarators
                    .iter()
                    .filter_map(|declarator| declarator.init.as_ref())
                    .map(Child::Expr)
                    .for_each(visit);
            }
            StmtKind::Block(body) => body.iter().map(Child::Stmt).for_each(visit),
            StmtKind::If(test, then, otherwise) => {
                let parts = [Child::Expr(test), Child::Stmt(then)];
                parts.into_iter().chain(otherwise.as_deref().map(Child::Stmt)).for_each(visit);
            }
            StmtKind::Loop(parts) => {
                let (test, update) =
                    (parts.test.as_ref().map(Child::Expr), parts.update.as_ref().map(Child::Expr));
                let mut order =
                    [parts.init.as_ref().map(Child::Stmt), test, update, Some(Child::Stmt(&parts.body))];
                order.rotate_right(parts.body_first.into());
                order.into_iter().flatten().for_each(visit);
            }
            StmtKind::ForOf { head, array, body } => {
                [Child::Stmt(head), Child::Expr(array), Child::Stmt(body)].into_iter().for_each(visit);
            }
            StmtKind::Switch(value, cases) => {
                visit(Child::Expr(value));
                for case in cases {
                    case.test
                        .iter()
                        .map(Child::Expr)
                        .chain(case.body.iter().map(Child::Stmt))
                        .for_each(&mut *visit);
                }
            }
            StmtKind::Labelled(_, inner) | StmtKind::Export(_, Some(inner)) => visit(Child::Stmt(inner)),
            StmtKind::Empty
            | StmtKind::Function(..)
            | StmtKind::Break(_)
            | StmtKind::Continue(_)
            | StmtKind::Return(None)
            | StmtKind::Import(..)
            | StmtKind::Export(_, None)
            | StmtKind::Full(_)
            | StmtKind::Unsupported(_) => {}
        }
    }
}
