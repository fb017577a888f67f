//! The checked program: the tree that the checker makes, and that every later pass reads.
//!
//! Names are resolved to indexes, records are taken apart, and every shorthand is spelt out. Control flow is
//! structured, every function ends in a `return`, and an [`Expr`] means what it does in JavaScript, in doubles. Its
//! constructors fold constants as they go. `koyuki disasm --form checked` prints it.

mod call_graph;
mod draft;
mod facts;
pub mod flows;
mod ids;

use std::rc::Rc;

use koyuki_core::cart::{Space, image::ImportImage};
use koyuki_core::ir::Type;

use crate::api::report::HeapReport;
use crate::language::operators::{BinaryOp, Constant, UnaryOp};
use crate::source::Span;
pub use call_graph::{CallGraph, Component, components};
pub use draft::Draft;
pub use facts::{EXACT, Facts};
use flows::{FlowGraph, Origin};
pub(crate) use ids::ids;
pub use ids::{ArrayId, FunctionId, GlobalId, Id, IdVec, ImportId, Label, VarId};

/// The top level's place among the functions.
pub const TOP_LEVEL: FunctionId = FunctionId(0);

#[derive(Clone, Debug, PartialEq)]
pub enum Op {
    Constant(Constant),
    Get(VarId),
    /// `value`. Gives the value from before the wrap.
    Set(VarId),
    /// A reference to a whole array.
    Array(ArrayId),
    /// A reference to one of the function's own arrays, which it clears.
    Own(u8),
    /// `array, start, length`
    Slice,
    /// `array`
    Length,
    /// `value`. The value if it is a whole number, else some whole number that no array has as an index.
    Index,
    /// `index, length`. The index, or the fault `index`.
    Bound,
    /// `array, index`. Outside the array it gives `undefined`, unless it is known to be `inside`.
    Load {
        inside: bool,
    },
    /// `array, index, value`. Gives the value from before the wrap.
    Store,
    /// `array, value`
    Fill,
    /// `to, from`
    Copy,
    Unary(UnaryOp),
    Binary(BinaryOp),
    /// `&&`, or `||`: the right operand is evaluated if the left one's truth is `go_on`.
    Logical {
        go_on: bool,
    },
    Conditional,
    /// Any number of operands. Gives the last.
    Sequence,
    Call(FunctionId),
    Host(ImportId),
    /// A function's number in the cart, for a host to call it by.
    Function(FunctionId),
    /// `value`, as a variable of this narrow type would hold it.
    Wrap(Type),
    /// `value`, truncated, with NaN as 0.
    Whole,
    NoHandle,
    HandleId,
}

#[deny(clippy::wildcard_enum_match_arm)]
impl Op {
    /// Whether it can change anything, or fault, whatever its operands do. Code with no effect may be dropped.
    fn has_effect(&self) -> bool {
        match self {
            Self::Set(_)
            | Self::Own(_)
            | Self::Slice
            | Self::Bound
            | Self::Store
            | Self::Fill
            | Self::Copy
            | Self::Call(_)
            | Self::Host(_)
            | Self::Wrap(_) => true,
            Self::Constant(_)
            | Self::Get(_)
            | Self::Array(_)
            | Self::Length
            | Self::Index
            | Self::Load { .. }
            | Self::Unary(_)
            | Self::Binary(_)
            | Self::Logical { .. }
            | Self::Conditional
            | Self::Sequence
            | Self::Function(_)
            | Self::Whole
            | Self::NoHandle
            | Self::HandleId => false,
        }
    }
}

#[derive(Clone, Debug)]
pub struct Expr {
    pub op: Op,
    /// The operands, in the order of their evaluation.
    pub args: Vec<Expr>,
    pub span: Span,
    /// Its type, if it is a handle or a reference and not one of JavaScript's values.
    pub opaque: Option<Type>,
    /// Whether evaluating it can change anything, or fault.
    pub effects: bool,
    /// What it can be. Until the range analysis has run, anything.
    pub facts: Facts,
    /// What it stands for in JavaScript. Only warnings depend on it.
    pub origin: Origin,
}

#[deny(clippy::wildcard_enum_match_arm)]
impl Expr {
    pub fn new(op: Op, args: impl Into<Vec<Expr>>, span: Span) -> Self {
        let args: Vec<Expr> = args.into();
        let opaque = match op {
            Op::Set(_) | Op::Store | Op::Conditional | Op::Sequence => {
                args.last().and_then(|last| last.opaque)
            }
            Op::Slice => args[0].opaque,
            Op::Load { .. } => args[0].element().filter(|&element| element == Type::HANDLE),
            Op::NoHandle => Some(Type::HANDLE),
            // The checker gives a variable, an array or a call its type with `typed`.
            Op::Constant(_)
            | Op::Get(_)
            | Op::Array(_)
            | Op::Own(_)
            | Op::Length
            | Op::Index
            | Op::Bound
            | Op::Fill
            | Op::Copy
            | Op::Unary(_)
            | Op::Binary(_)
            | Op::Logical { .. }
            | Op::Call(_)
            | Op::Host(_)
            | Op::Function(_)
            | Op::Wrap(_)
            | Op::Whole
            | Op::HandleId => None,
        };
        let facts = if let Op::Constant(constant) = op { Facts::constant(constant) } else { Facts::ANY };
        let effects = op.has_effect() || args.iter().any(|arg| arg.effects);
        Self { effects, op, args, span, opaque, facts, origin: Origin::Operation }
    }

    /// Sets the type, for what is not a number.
    pub fn typed(mut self, ty: Type) -> Self {
        self.opaque = Some(ty).filter(|ty| *ty == Type::HANDLE || ty.element().is_some());
        self
    }

    pub fn standing_for(self, origin: Origin) -> Self {
        Self { origin, ..self }
    }

    pub fn constant(constant: Constant, span: Span) -> Self {
        Self::new(Op::Constant(constant), [], span)
    }

    pub fn number(number: impl Into<f64>, span: Span) -> Self {
        Self::constant(Constant::Number(number.into()), span)
    }

    pub fn undefined(span: Span) -> Self {
        Self::constant(Constant::Undefined, span)
    }

    pub fn unary(op: UnaryOp, operand: Self, span: Span) -> Self {
        match operand.as_constant() {
            Some(constant) => Self::constant(op.apply(constant), span),
            None => Self::new(Op::Unary(op), [operand], span),
        }
    }

    pub fn binary(op: BinaryOp, left: Self, right: Self, span: Span) -> Self {
        match left.as_constant().zip(right.as_constant()).and_then(|(left, right)| op.apply(left, right)) {
            Some(constant) => Self::constant(constant, span),
            None => Self::new(Op::Binary(op), [left, right], span),
        }
    }

    pub fn logical(go_on: bool, left: Self, right: Self, span: Span) -> Self {
        match left.as_constant() {
            Some(constant) if constant.truth() == go_on => right,
            Some(_) => left,
            None => Self::new(Op::Logical { go_on }, [left, right], span),
        }
    }

    pub fn conditional(test: Self, then: Self, otherwise: Self, span: Span) -> Self {
        match test.as_constant() {
            Some(constant) if constant.truth() => then,
            Some(_) => otherwise,
            None => Self::new(Op::Conditional, [test, then, otherwise], span),
        }
    }

    /// This, after the effects of some others.
    pub fn after(self, before: impl IntoIterator<Item = Self>) -> Self {
        let mut parts: Vec<_> = before.into_iter().filter(|part| part.effects).collect();
        if parts.is_empty() {
            return self;
        }
        let span = self.span;
        parts.push(self);
        Self::new(Op::Sequence, parts, span)
    }

    pub fn as_constant(&self) -> Option<Constant> {
        if let Op::Constant(constant) = self.op { Some(constant) } else { None }
    }

    /// The type of the elements that it refers to.
    pub fn element(&self) -> Option<Type> {
        self.opaque?.element()
    }

    /// Moves it, operands and all, to where a name for it is used.
    pub fn relocate(&mut self, span: Span) {
        self.walk_mut(&mut |expr| expr.span = span);
    }

    /// Visits it and every expression inside it.
    pub fn walk_mut(&mut self, visit: &mut impl FnMut(&mut Self)) {
        visit(self);
        self.args.iter_mut().for_each(|arg| arg.walk_mut(visit));
    }
}

#[derive(Debug)]
pub struct Loop {
    pub label: Label,
    pub test: Expr,
    pub body: Vec<Stmt>,
    pub update: Option<Expr>,
    /// Whether the body runs before the first test.
    pub body_first: bool,
    /// Whether the range analysis has shown that the first test always holds.
    pub always_enters: bool,
    pub span: Span,
}

#[derive(Debug)]
pub enum Stmt {
    Expr(Expr),
    If(Expr, Vec<Stmt>, Vec<Stmt>),
    Block(Label, Vec<Stmt>),
    Loop(Box<Loop>),
    Break(Label),
    Continue(Label),
    Return(Expr),
    /// A statement of the source starts here.
    Mark(Span),
    /// Sets a global's constant first value, and goes if the global does.
    Init(GlobalId, Vec<Expr>),
}

#[deny(clippy::wildcard_enum_match_arm)]
impl Stmt {
    /// Visits some statements and every one inside them.
    pub fn walk_mut(body: &mut [Self], visit: &mut impl FnMut(&mut Self)) {
        for stmt in body {
            visit(stmt);
            match stmt {
                Self::If(_, then, otherwise) => {
                    [then, otherwise].into_iter().for_each(|arm| Self::walk_mut(arm, visit))
                }
                Self::Block(_, body) => Self::walk_mut(body, visit),
                Self::Loop(parts) => Self::walk_mut(&mut parts.body, visit),
                Self::Expr(_)
                | Self::Break(_)
                | Self::Continue(_)
                | Self::Return(_)
                | Self::Mark(_)
                | Self::Init(..) => {}
            }
        }
    }

    /// Visits every expression, but for those that only give a global its first value.
    pub fn walk_code(body: &mut [Self], visit: &mut impl FnMut(&mut Expr)) {
        Self::walk_mut(body, &mut |stmt| {
            if !matches!(stmt, Self::Init(..)) {
                stmt.exprs_mut().for_each(|expr| expr.walk_mut(visit));
            }
        });
    }

    /// The expressions that are its own, and not those of statements inside it.
    pub fn exprs_mut(&mut self) -> impl Iterator<Item = &mut Expr> {
        let (first, rest): (_, &mut [Expr]) = match self {
            Self::Expr(expr) | Self::If(expr, ..) | Self::Return(expr) => (Some(expr), &mut []),
            Self::Loop(parts) => (Some(&mut parts.test), parts.update.as_mut_slice()),
            Self::Init(_, setup) => (None, setup),
            Self::Block(..) | Self::Break(_) | Self::Continue(_) | Self::Mark(_) => (None, &mut []),
        };
        first.into_iter().chain(rest)
    }
}

#[derive(Debug)]
pub struct Variable {
    /// Empty for one that the compiler added.
    pub name: String,
    /// None for one that holds any of JavaScript's values as it is.
    pub ty: Option<Type>,
    /// None for a global.
    pub owner: Option<FunctionId>,
}

#[derive(Debug)]
pub struct Array {
    pub space: Space,
    pub ty: Type,
    pub length: u32,
    /// A constant array's elements.
    pub values: Rc<[f64]>,
    pub is_lib: bool,
}

/// Where a global's number is kept.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Cell {
    Var(VarId),
    Array(ArrayId),
}

/// A top-level variable of the program's own.
#[derive(Debug)]
pub struct Global {
    pub name: String,
    pub span: Span,
    /// Each number in it, with its path after the name.
    pub cells: Vec<(String, Cell)>,
    pub is_const: bool,
    /// Whether it is left out when nothing mentions it.
    pub optional: bool,
    pub kept: bool,
}

/// A top-level `const` of the program's own.
#[derive(Debug)]
pub struct NamedConstant {
    pub name: String,
    pub span: Span,
    pub values: Rc<[f64]>,
    pub array: Option<ArrayId>,
    /// The arrays of a record, or of a list of strings, arrays or records. Such a const has no `values`.
    pub parts: Vec<ArrayId>,
    pub used: bool,
}

/// What one local counts for in the memory budget.
#[derive(Debug)]
pub struct Charge {
    /// The bits of the locals that are in scope before it.
    pub before: u64,
    pub bits: u64,
    /// The next variable to be made, which is the local if that is one number.
    pub var: VarId,
}

#[derive(Debug, Default)]
pub struct Function {
    pub name: String,
    pub span: Span,
    pub params: Vec<VarId>,
    pub body: Vec<Stmt>,
    pub own_arrays: Vec<(Type, u32)>,
    /// The most bits that its parameters and locals take at one time.
    pub local_bits: u64,
    pub charges: Vec<Charge>,
    pub is_lib: bool,
    /// Whether a host may call it, with any numbers.
    pub is_entry: bool,
    /// Whether it is handed to a host, which may then call it as it does an entry.
    pub is_callback: bool,
    /// Whether it is there only in case a host calls it.
    pub is_spare: bool,
    pub returns_handle: bool,
    /// The function for which it only fills in defaults, and whose result it passes on as it is.
    pub thunk_of: Option<FunctionId>,
    /// The functions that it calls or hands to a host, each with a place where it does.
    pub callees: Vec<(FunctionId, Span)>,
    /// The global variables that it assigns to.
    pub writes: Vec<VarId>,
    /// Whether it calls a host function that may change any variable.
    pub calls_host: bool,
}

#[derive(Clone, Debug)]
pub struct Import {
    pub image: ImportImage,
    pub passive: bool,
}

#[derive(Debug, Default)]
pub struct Program {
    /// Whether release 0.1.0 made another program of the source: see `check/corrections.rs`.
    pub is_corrected: bool,
    pub variables: IdVec<VarId, Variable>,
    pub arrays: IdVec<ArrayId, Array>,
    pub globals: IdVec<GlobalId, Global>,
    /// The path of each number in the variables of the console's lib, but for the ports.
    pub lib_names: Vec<(Cell, String)>,
    /// The ports that a cart has only if it uses them, each with its name.
    pub named_ports: Vec<(ArrayId, String)>,
    pub constants: Vec<NamedConstant>,
    pub functions: IdVec<FunctionId, Function>,
    pub imports: IdVec<ImportId, Import>,
    pub tick: Option<FunctionId>,
    /// The globals whose types are the compiler's to choose.
    pub inferred: Vec<Cell>,
    /// The untyped locals that the memory budget counts as a narrower type.
    pub counted_as: foldhash::HashMap<VarId, Type>,
    /// The array of the constant strings that are values, and how many of its bytes are the program's own.
    pub pool: Option<ArrayId>,
    pub pooled_bytes: u64,
    /// With the first place that needs it.
    pub heap: Option<(Span, HeapReport)>,
    /// How a `'use koyuki'` program keeps its values.
    pub draft: Option<Draft>,
    /// The functions that a host could call but for an error in them, each with that error.
    pub left_out: Vec<(String, String)>,
    pub flows: FlowGraph,
}

impl Program {
    /// A cell's type and its number of elements.
    pub fn cell_type(&self, cell: Cell) -> (Type, u32) {
        match cell {
            Cell::Var(var) => (self.variables[var].ty.unwrap_or(Type::F64), 1),
            Cell::Array(array) => (self.arrays[array].ty, self.arrays[array].length),
        }
    }

    pub fn cell_bits(&self, cell: Cell) -> u64 {
        let (ty, length) = self.cell_type(cell);
        u64::from(ty.bits()) * u64::from(length)
    }

    pub fn global_bits(&self, global: &Global) -> u64 {
        global.cells.iter().map(|(_, cell)| self.cell_bits(*cell)).sum()
    }

    pub fn kept_globals(&self) -> impl Iterator<Item = &Global> {
        self.globals.iter().filter(|global| global.kept)
    }
}
