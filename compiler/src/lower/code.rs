//! A function as the cart's operations: a list of lines, each made of trees.

use koyuki_core::ir::{Action, Cond, Type};

use crate::program::{ArrayId, FunctionId, ImportId, VarId, ids};
use crate::source::Span;

ids! {
    /// Names a place among a function's lines.
    Target,
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Callee {
    Function(FunctionId),
    Host(ImportId),
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Kind {
    Int(i64),
    /// A double's bits.
    Float(u64),
    Var(VarId),
    /// A function's number in the cart.
    Function(FunctionId),
    /// An action and its own field: a `Miss`, a type or an own array.
    Do(Action, u8),
    /// The same on an array: `Load`, `Store` or `Ref`.
    On(Action, ArrayId, u8),
    Call(Callee),
}

#[derive(Clone, Debug)]
pub struct Node {
    pub kind: Kind,
    pub args: Vec<Node>,
    /// The class of its result, or `Type::VOID`.
    pub class: Type,
    pub span: Span,
    /// Whether evaluating it makes a call, which may change globals.
    pub calls: bool,
}

impl Node {
    pub fn new(kind: Kind, args: impl Into<Vec<Self>>, class: Type, span: Span) -> Self {
        let args: Vec<Self> = args.into();
        let calls = matches!(kind, Kind::Call(_)) || args.iter().any(|arg| arg.calls);
        Self { kind, args, class, span, calls }
    }

    pub fn int(value: i64, span: Span) -> Self {
        Self::new(Kind::Int(value), [], Type::WIDE, span)
    }

    /// An action that gives an integer.
    pub fn to_int(action: Action, args: impl Into<Vec<Self>>, span: Span) -> Self {
        Self::new(Kind::Do(action, 0), args, Type::WIDE, span)
    }

    /// An action that gives a double.
    pub fn to_float(action: Action, args: impl Into<Vec<Self>>, span: Span) -> Self {
        Self::new(Kind::Do(action, 0), args, Type::F64, span)
    }

    /// An integer operation, with constants gathered.
    pub fn arithmetic(action: Action, mut left: Self, right: Self, span: Span) -> Self {
        match (action, left.kind, right.kind) {
            (Action::Add, Kind::Int(a), Kind::Int(b)) => Self::int(a.wrapping_add(b), span),
            (Action::Mul, Kind::Int(a), Kind::Int(b)) => Self::int(a.wrapping_mul(b), span),
            (Action::Add | Action::Mul, Kind::Int(_), _) => Self::arithmetic(action, right, left, span),
            (Action::Sub, _, Kind::Int(b)) => {
                Self::arithmetic(Action::Add, left, Self::int(b.wrapping_neg(), span), span)
            }
            (Action::Add, _, Kind::Int(0)) | (Action::Mul, _, Kind::Int(1)) => left,
            (Action::Add | Action::Mul, Kind::Do(inner, _), Kind::Int(_))
                if inner == action && matches!(left.args[1].kind, Kind::Int(_)) =>
            {
                let constant = Self::arithmetic(action, left.args.remove(1), right, span);
                Self::arithmetic(action, left.args.remove(0), constant, span)
            }
            _ => Self::to_int(action, [left, right], span),
        }
    }

    pub fn with_constant(self, action: Action, constant: i64) -> Self {
        let span = self.span;
        Self::arithmetic(action, self, Self::int(constant, span), span)
    }

    pub fn is_leaf(&self) -> bool {
        !matches!(self.kind, Kind::Do(..) | Kind::On(..) | Kind::Call(_))
    }

    /// Whether it is the same whenever it is evaluated, and does nothing.
    pub fn is_constant(&self) -> bool {
        match self.kind {
            Kind::Int(_) | Kind::Float(_) | Kind::Function(_) | Kind::On(Action::Ref, ..) => true,
            Kind::Do(Action::ToFloat | Action::BoxBool | Action::NoHandle, _) => {
                self.args.iter().all(Self::is_constant)
            }
            _ => false,
        }
    }

    pub fn walk(&self, visit: &mut impl FnMut(&Self)) {
        visit(self);
        self.args.iter().for_each(|arg| arg.walk(visit));
    }
}

/// A comparison of two integers.
#[derive(Clone, Debug)]
pub struct Test {
    pub cond: Cond,
    pub sides: [Node; 2],
}

impl Test {
    pub fn nonzero(node: Node) -> Self {
        let zero = Node::int(0, node.span);
        Self { cond: Cond::Ne, sides: [node, zero] }
    }

    pub fn negated(self) -> Self {
        Self { cond: self.cond.negated(), ..self }
    }
}

#[derive(Debug)]
pub enum Line {
    /// A tree with no result.
    Do(Node),
    Set(VarId, Node),
    Label(Target),
    Jump(Option<Test>, Target),
    Loop(Span),
    Repeat(Option<Test>, Span),
    Return(Option<Node>, Span),
}

impl Line {
    pub fn nodes(&self) -> &[Node] {
        match self {
            Self::Do(node) | Self::Set(_, node) | Self::Return(Some(node), _) => std::slice::from_ref(node),
            Self::Jump(Some(test), _) | Self::Repeat(Some(test), _) => &test.sides,
            _ => &[],
        }
    }

    pub fn nodes_mut(&mut self) -> &mut [Node] {
        match self {
            Self::Do(node) | Self::Set(_, node) | Self::Return(Some(node), _) => std::slice::from_mut(node),
            Self::Jump(Some(test), _) | Self::Repeat(Some(test), _) => &mut test.sides,
            _ => &mut [],
        }
    }

    pub fn walk(&self, visit: &mut impl FnMut(&Node)) {
        self.nodes().iter().for_each(|node| node.walk(visit));
    }
}
