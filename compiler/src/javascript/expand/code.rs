//! The code that the expansion writes: the extended dialect, with a mark on each value that may be on the heap.

use std::rc::Rc;

use foldhash::HashMap;
use koyuki_core::ir::Cond;

use super::values::Repr;
use crate::javascript::tree::Label;
use crate::language::operators::{BinaryOp, UnaryOp};
use crate::program::{Component, components};
use crate::source::Span;
use crate::syntax::LogicalOp;

pub type Name = Rc<str>;

#[derive(Clone, Debug, PartialEq)]
pub enum Kind {
    Number(f64),
    Bool(bool),
    Undefined,
    NoHandle,
    Text(String),
    /// Something that never changes: a const, an array, a function or a type.
    Fixed(Name),
    Variable(Name),
    Unary(UnaryOp),
    Binary(BinaryOp),
    Logical(LogicalOp),
    Conditional,
    Sequence,
    Assign,
    Index,
    Field(Name),
    Call(Name),
    /// The first operand is the object.
    Method(&'static str),
    List,
    Record(Vec<Name>),
}

#[derive(Clone, Debug)]
pub struct Code {
    pub kind: Kind,
    /// The operands, in the order of their evaluation.
    pub args: Vec<Code>,
    pub span: Option<Span>,
    /// How its value is held, if it may be something that the collector has to keep.
    pub root: Option<Repr>,
    pub has_effects: bool,
}

/// The runtime's functions that only read, and never fault.
const READERS: [&str; 15] = [
    "$slice",
    "$field",
    "$idOf",
    "$tagOf",
    "$isNumber",
    "$isString",
    "$isAscii",
    "$lengthOf",
    "$stringLength",
    "$element",
    "$lookup",
    "$present",
    "$plainOf",
    "$truthy",
    "$sameId",
];

impl Kind {
    fn acts(&self) -> bool {
        match self {
            Self::Call(name) => !READERS.contains(&&**name),
            _ => matches!(self, Self::Assign | Self::Method("fill")),
        }
    }
}

impl Code {
    pub fn new(kind: Kind, args: impl Into<Vec<Self>>) -> Self {
        let args: Vec<Self> = args.into();
        let has_effects = kind.acts() || args.iter().any(|arg| arg.has_effects);
        // What hands on an operand's value hands on its mark.
        let root = match kind {
            Kind::Sequence | Kind::Assign => args.last().and_then(|last| last.root),
            Kind::Conditional => args[1].root.or(args[2].root),
            _ => None,
        };
        Self { kind, args, span: None, root, has_effects }
    }

    /// Gives a place to the parts that have none yet.
    pub fn locate(&mut self, span: Span) {
        if self.span.is_none() {
            self.span = Some(span);
            self.args.iter_mut().for_each(|arg| arg.locate(span));
        }
    }

    /// Visits it and every part of it, the inner ones first.
    pub fn walk(&mut self, visit: &mut impl FnMut(&mut Self)) {
        self.args.iter_mut().for_each(|arg| arg.walk(visit));
        visit(self);
    }

    pub fn is_constant(&self) -> bool {
        match self.kind {
            Kind::Variable(_) | Kind::Call(_) | Kind::Index | Kind::Field(_) | Kind::Assign => false,
            Kind::Binary(_) => self.args.iter().all(|arg| arg.args.is_empty() && arg.is_constant()),
            _ => self.args.is_empty(),
        }
    }

    /// What is left of it when its value is not needed.
    pub fn effects(self) -> Vec<Self> {
        match self.kind {
            _ if !self.has_effects => Vec::new(),
            Kind::Conditional => {
                let mut arms = self.args;
                arms[1..].iter_mut().for_each(|arm| {
                    *arm = sequence(std::mem::replace(arm, undefined()).effects(), undefined())
                });
                vec![Self { span: self.span, ..Self::new(Kind::Conditional, arms) }]
            }
            Kind::Logical(_) => vec![self],
            _ if self.kind.acts() => vec![self],
            _ => self.args.into_iter().flat_map(Self::effects).collect(),
        }
    }

    pub fn with(self, op: BinaryOp, right: Self) -> Self {
        Self::new(Kind::Binary(op), [self, right])
    }

    pub fn is(self, right: Self) -> Self {
        self.with(BinaryOp::Identical(Cond::Eq), right)
    }

    pub fn compare(self, cond: Cond, right: Self) -> Self {
        self.with(BinaryOp::Compare(cond), right)
    }

    pub fn unary(self, op: UnaryOp) -> Self {
        Self::new(Kind::Unary(op), [self])
    }

    pub fn not(self) -> Self {
        self.unary(UnaryOp::Not)
    }

    pub fn logical(self, op: LogicalOp, right: Self) -> Self {
        Self::new(Kind::Logical(op), [self, right])
    }

    pub fn choose(self, then: Self, otherwise: Self) -> Self {
        Self::new(Kind::Conditional, [self, then, otherwise])
    }

    /// Applies something to a path. The checker takes no steps before a record, so they go before the whole.
    fn on_path(mut self, apply: impl FnOnce(Self) -> Self) -> Self {
        match self.args.pop_if(|_| self.kind == Kind::Sequence) {
            Some(path) => sequence(self.args, path.on_path(apply)),
            None => apply(self),
        }
    }

    pub fn assign(self, value: Self) -> Self {
        self.on_path(|target| Self::new(Kind::Assign, [target, value]))
    }

    pub fn index(self, index: Self) -> Self {
        self.on_path(|array| Self::new(Kind::Index, [array, index]))
    }

    pub fn field(self, name: &str) -> Self {
        self.on_path(|record| Self::new(Kind::Field(name.into()), [record]))
    }
}

pub fn number(number: impl Into<f64>) -> Code {
    Code::new(Kind::Number(number.into()), [])
}

pub fn boolean(truth: bool) -> Code {
    Code::new(Kind::Bool(truth), [])
}

pub fn undefined() -> Code {
    Code::new(Kind::Undefined, [])
}

pub fn text(text: impl Into<String>) -> Code {
    Code::new(Kind::Text(text.into()), [])
}

pub fn fixed(name: impl Into<Name>) -> Code {
    Code::new(Kind::Fixed(name.into()), [])
}

pub fn variable(name: &Name) -> Code {
    Code::new(Kind::Variable(name.clone()), [])
}

pub fn call(name: impl Into<Name>, args: impl Into<Vec<Code>>) -> Code {
    Code::new(Kind::Call(name.into()), args)
}

pub fn fault(kind: &str, message: impl Into<String>) -> Code {
    call("$fault", [text(kind), text(message)])
}

/// `last`, after the effects of some steps.
pub fn sequence(steps: impl IntoIterator<Item = Code>, last: Code) -> Code {
    let mut parts: Vec<_> = steps.into_iter().flat_map(Code::effects).collect();
    if parts.is_empty() {
        return last;
    }
    parts.push(last);
    Code::new(Kind::Sequence, parts)
}

/// Whether any test holds. It is split in halves, so that a long list makes no deep tree.
pub fn any(mut tests: Vec<Code>) -> Code {
    if tests.len() < 2 {
        return tests.pop().unwrap_or(boolean(false));
    }
    let later = tests.split_off(tests.len() / 2);
    any(tests).logical(LogicalOp::Or, any(later))
}

#[derive(Clone, Debug)]
pub struct Loop {
    pub label: Label,
    pub test: Code,
    pub body: Vec<Line>,
    pub update: Option<Code>,
    pub body_first: bool,
}

#[derive(Clone, Debug)]
pub enum Line {
    Do(Code),
    /// A `let`, or if the flag is set a `const`.
    Declare(Name, bool, Code),
    Block(Option<Label>, Vec<Line>),
    If(Code, Vec<Line>, Vec<Line>),
    Loop(Box<Loop>, Span),
    Switch(Label, Vec<(Option<Code>, Vec<Line>)>, Span),
    Break(Label, Span),
    Continue(Label, Span),
    Return(Code),
}

impl Line {
    /// `if (test) return value`
    pub fn return_if(test: Code, value: Code) -> Self {
        Self::If(test, vec![Self::Return(value)], Vec::new())
    }

    /// Visits some lines and every one inside them, the inner ones first.
    pub fn walk(lines: &mut [Self], visit: &mut impl FnMut(&mut Self)) {
        for line in lines {
            match line {
                Self::Block(_, body) => Self::walk(body, visit),
                Self::If(_, then, otherwise) => {
                    [then, otherwise].into_iter().for_each(|arm| Self::walk(arm, visit))
                }
                Self::Loop(parts, _) => Self::walk(&mut parts.body, visit),
                Self::Switch(_, cases, _) => cases.iter_mut().for_each(|case| Self::walk(&mut case.1, visit)),
                Self::Do(_) | Self::Declare(..) | Self::Break(..) | Self::Continue(..) | Self::Return(_) => {}
            }
            visit(line);
        }
    }

    /// Visits each expression that lies in no other.
    pub fn each_code(lines: &mut [Self], visit: &mut impl FnMut(&mut Code)) {
        Self::walk(lines, &mut |line| match line {
            Self::Do(code) | Self::Declare(_, _, code) | Self::If(code, ..) | Self::Return(code) => {
                visit(code)
            }
            Self::Loop(parts, _) => {
                [&mut parts.test].into_iter().chain(&mut parts.update).for_each(&mut *visit)
            }
            Self::Switch(_, cases, _) => {
                cases.iter_mut().filter_map(|case| case.0.as_mut()).for_each(&mut *visit)
            }
            Self::Block(..) | Self::Break(..) | Self::Continue(..) => {}
        });
    }
}

/// `for (index = start; index < end; index++) body`
pub fn counted_loop(index: Code, start: u32, end: Code, body: Code, span: Span) -> Vec<Line> {
    let parts = Loop {
        label: 0,
        test: index.clone().compare(Cond::Lt, end),
        body: vec![Line::Do(body)],
        update: Some(index.clone().assign(index.clone().with(BinaryOp::Add, number(1)))),
        body_first: false,
    };
    vec![Line::Do(index.assign(number(start))), Line::Loop(parts.into(), span)]
}

#[derive(Debug, Default)]
pub struct Routine {
    pub name: Name,
    pub span: Span,
    /// Each with its type, if it has one.
    pub params: Vec<(Name, Option<Code>)>,
    pub body: Vec<Line>,
    /// Whether it is the author's own, and so counts against the budgets.
    pub is_own: bool,
    pub returns_handle: bool,
    /// Whether it calls a host function that may call back.
    pub calls_host: bool,
}

impl Routine {
    /// Visits each name that may be that of a routine that it calls, or hands to a host.
    pub fn each_callee(&mut self, visit: &mut impl FnMut(&mut Name, Option<Span>)) {
        Line::each_code(&mut self.body, &mut |code| {
            code.walk(&mut |part| {
                if let Kind::Call(callee) | Kind::Fixed(callee) = &mut part.kind {
                    visit(callee, part.span);
                }
            })
        });
    }
}

/// The routines that can each reach the others, by their places in the list. Callees come first.
pub fn call_groups(routines: &mut [Routine]) -> Vec<Component> {
    let places: HashMap<_, _> = routines.iter().map(|routine| routine.name.clone()).zip(0..).collect();
    let mut calls = Vec::new();
    for (caller, routine) in routines.iter_mut().enumerate() {
        routine
            .each_callee(&mut |callee, _| calls.extend(places.get(callee).map(|&callee| (caller, callee))));
    }
    components(routines.len(), calls.into_iter())
}
