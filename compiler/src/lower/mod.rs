//! Lowering and representation selection: the checked program to the cart's typed operations.
//!
//! The checked program computes in doubles, and a cart has 64-bit integers too. Each expression is lowered for what
//! the code around it needs of it, a [`Want`], and gives a [`Node`] that is exactly that: an operator that cannot be
//! done in the wanted form is done in doubles and converted. For `n = Uint8`, `n = n * 3` wants a word to store, and
//! the product is whole, so it is one integer `Mul`. With no ranges it is `ToFloat`, `FMul` and `ToInt`.
//!
//! The invariant is that values, effects, faults and steps are those of the checked program, in its order. An operand
//! that needs lines of its own, as a branch does, would run ahead of the operands before it, so
//! [`Lowering::in_order`] first saves those in locals. Any true facts give right code, and narrower ones give better.

pub mod code;
mod conditions;
mod elements;
mod integers;
mod operators;
mod peephole;
mod ratios;
mod slots;
mod statements;
mod values;

use foldhash::HashMap;
use koyuki_core::ir::{Miss, Type};

use crate::program::{CallGraph, Expr, Facts, Function, FunctionId, IdVec, Label, Op, Program, VarId};
use crate::ranges::Ranges;
use crate::source::Span;
use code::{Kind, Line, Node, Target};
pub use slots::Slots;

/// How a value is held.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
enum Repr {
    /// A number, as an integer.
    Int,
    /// A boolean, as 0 or 1.
    Bool,
    Float,
    /// Any of JavaScript's values, as a double.
    Boxed,
    /// A handle or a reference.
    Opaque,
}

/// What an integer operation does on a *miss*: where JavaScript has NaN or `undefined`, as for `a[i]` outside the array
/// or for `n % 0`.
///
/// No integer is NaN. So the code that uses the value picks an outcome that it cannot tell from NaN, and hands that
/// down to the operation that may miss. Each choice is sound for its own reason:
///
/// - `NotANumber`, for a store to an integer. Arithmetic passes NaN on and the store then faults, so the miss may fault
///   at once, if nothing that can be seen would happen between. [`OnMiss::suits`] checks that.
/// - `Zero`, for a bitwise operator or a test, which take NaN as 0. It does not pass through a sum: NaN + 1 is not 1.
/// - `High` or `Low`, for a comparison. Of NaN only `!=` holds. The stand-in is ±2^60, beyond any real operand, which
///   is below 2^53, and on the side where the comparison fails: `a[i] < n` takes `High`. A sum stays beyond them too,
///   since what is subtracted takes the opposite stand-in, so that two never cancel. A product could be 0, so it
///   takes doubles. An index takes `Low`, which no array has.
/// - `Index`, for what the ranges say cannot miss. They may have assumed that the store around it has a good index,
///   and if it has not, this is the fault that the store would raise.
#[derive(Clone, Copy, Debug)]
struct OnMiss {
    miss: Miss,
    /// Where a fault is reported.
    span: Span,
    /// How many stand-ins a sum may still add up. Four make 2^62, which leaves room for the real terms.
    room: u8,
}

impl OnMiss {
    fn new(miss: Miss, span: Span) -> Self {
        Self { miss, span, room: 4 }
    }

    /// For what cannot miss, unless a store around it has a bad index.
    fn never(span: Span) -> Self {
        Self::new(Miss::Index, span)
    }

    fn faults(self) -> bool {
        matches!(self.miss, Miss::NotANumber | Miss::Index)
    }
}

/// What the code around an expression needs of it.
#[derive(Clone, Copy, Debug)]
enum Want {
    /// Its number, which is whole.
    Int(OnMiss),
    /// An integer whose low 32 bits are those of its number, truncated. Here an infinity misses too.
    Word(OnMiss),
    /// An integer that is the same index, or else none that an array has.
    Index,
    /// Its number. Unless it is `signed`, 0 will do for -0.
    Float {
        signed: bool,
    },
    Boxed,
    Opaque,
}

/// The type of a variable or a result in the cart.
#[derive(Clone, Copy, Debug)]
struct Storage {
    ty: Type,
    repr: Repr,
}

impl Storage {
    fn new(declared: Option<Type>, facts: Facts) -> Self {
        let (ty, repr) = match declared {
            Some(ty) if ty.is_narrow() => (ty, Repr::Int),
            Some(ty) if ty.class() != Type::F64 => (ty, Repr::Opaque),
            _ if facts.undefined || facts.boolean && facts.number => (Type::F64, Repr::Boxed),
            _ if facts.boolean => (Type::WIDE, Repr::Bool),
            _ if facts.is_whole() && !facts.nan && !facts.negative_zero => (Type::WIDE, Repr::Int),
            _ => (Type::F64, Repr::Float),
        };
        Self { ty, repr }
    }

    fn of_element(ty: Type) -> Self {
        Self::new(Some(ty), Facts::NUMBER)
    }

    /// What a store needs.
    fn want(self, span: Span) -> Want {
        match self.repr {
            Repr::Int if self.ty.is_narrow() => Want::Word(OnMiss::new(Miss::NotANumber, span)),
            Repr::Int | Repr::Bool => Want::Int(OnMiss::never(span)),
            Repr::Float => Want::Float { signed: true },
            Repr::Boxed => Want::Boxed,
            Repr::Opaque => Want::Opaque,
        }
    }
}

/// A function in the cart's operations.
pub struct Lowered {
    pub id: FunctionId,
    pub lines: Vec<Line>,
    pub result: Type,
    pub slots: Slots,
}

struct Lowering<'p> {
    program: &'p Program,
    is_debug: bool,
    /// The program's variables, then those that are added here.
    variables: IdVec<VarId, Storage>,
    results: IdVec<FunctionId, Option<Storage>>,
    result: Option<Storage>,
    lines: Vec<Line>,
    targets: usize,
    /// Where `break` and `continue` go.
    exits: HashMap<Label, [Target; 2]>,
}

pub fn lower(program: &Program, graph: &CallGraph, ranges: &Ranges, is_debug: bool) -> Vec<Lowered> {
    let variables = program
        .variables
        .iter()
        .zip(ranges.bounds.iter())
        .map(|(variable, &bound)| Storage::new(variable.ty, bound));
    let is_open = |function: &Function| {
        let function = function.thunk_of.map_or(function, |id| &program.functions[id]);
        function.is_entry || function.is_callback
    };
    let results = program.functions.iter().zip(ranges.results.iter()).map(|(function, &facts)| match facts {
        _ if function.returns_handle => Some(Storage::of_element(Type::HANDLE)),
        _ if !facts.number && !facts.boolean => None,
        // A host has to tell a boolean from a number.
        _ if facts.boolean && is_open(function) => Some(Storage::new(None, Facts::ANY)),
        _ => Some(Storage::new(None, facts)),
    });
    let mut lowering = Lowering {
        program,
        is_debug,
        variables: variables.collect(),
        results: results.collect(),
        result: None,
        lines: Vec::new(),
        targets: 0,
        exits: HashMap::default(),
    };
    graph.functions().map(|id| lowering.function(id)).collect()
}

/// An operand's tree, and how many lines there were when it was made: where it has to run, to keep its turn.
type Pending = (Node, usize);

impl Lowering<'_> {
    fn function(&mut self, id: FunctionId) -> Lowered {
        let function = &self.program.functions[id];
        (self.result, self.targets) = (self.results[id], 0);
        self.block(&function.body);
        let shows = |var: VarId| {
            self.program
                .variables
                .get(var)
                .is_some_and(|it| self.is_debug && !function.is_lib && !it.name.is_empty())
        };
        let is_local = |var: VarId| self.program.variables.get(var).is_none_or(|it| it.owner.is_some());
        let mut lines = peephole::jumps(std::mem::take(&mut self.lines), self.targets);
        let is_free = |var| is_local(var) && !shows(var) && !function.params.contains(&var);
        lines = peephole::locals(lines, is_free, |var| self.variables[var].ty.is_narrow());
        let slots = Slots::assign(&lines, &function.params, |var| {
            is_local(var).then(|| (self.variables[var].ty, shows(var)))
        });
        Lowered { id, lines, result: self.result.map_or(Type::VOID, |result| result.ty), slots }
    }

    fn target(&mut self) -> Target {
        self.targets += 1;
        Target(self.targets - 1)
    }

    fn read(&self, var: VarId, span: Span) -> Node {
        Node::new(Kind::Var(var), [], self.variables[var].ty.class(), span)
    }

    /// A variable for a tree, which only its class describes.
    fn scratch(&mut self, class: Type) -> VarId {
        self.variables.push(Storage { ty: class, repr: Repr::Opaque })
    }

    /// Evaluates a tree now, and gives one that can be repeated.
    fn keep(&mut self, node: Node) -> Node {
        if node.is_constant() {
            return node;
        }
        let (var, span) = (self.scratch(node.class), node.span);
        self.lines.push(Line::Set(var, node));
        self.read(var, span)
    }

    /// Evaluates an expression now, and gives one that can be repeated.
    fn hold(&mut self, expr: &Expr) -> Expr {
        if matches!(expr.op, Op::Constant(_) | Op::Array(_)) {
            return expr.clone();
        }
        let var = self.variables.push(Storage::new(expr.opaque, expr.facts));
        self.assign(var, expr, expr.span);
        Expr { opaque: expr.opaque, facts: expr.facts, ..Expr::new(Op::Get(var), [], expr.span) }
    }

    fn pending(&self, node: Node) -> Pending {
        (node, self.lines.len())
    }

    fn operand(&mut self, expr: &Expr, want: Want) -> Pending {
        let node = self.value(expr, want);
        self.pending(node)
    }

    /// Keeps the order of evaluation: an operand is set aside if a later one has added lines.
    fn in_order(&mut self, mut operands: Vec<Pending>) -> Vec<Node> {
        let end = self.lines.len();
        for (node, turn) in
            operands.iter_mut().rev().filter(|(node, turn)| *turn < end && !node.is_constant())
        {
            let var = self.scratch(node.class);
            let tree = std::mem::replace(node, self.read(var, node.span));
            self.lines.insert(*turn, Line::Set(var, tree));
        }
        operands.into_iter().map(|operand| operand.0).collect()
    }

    fn pair_in_order(&mut self, left: Pending, right: Pending) -> [Node; 2] {
        let mut nodes = self.in_order(vec![left, right]);
        let right = nodes.swap_remove(1);
        [nodes.swap_remove(0), right]
    }

    fn pair(&mut self, args: &[Expr], wants: [Want; 2]) -> [Node; 2] {
        let (left, right) = (self.operand(&args[0], wants[0]), self.operand(&args[1], wants[1]));
        self.pair_in_order(left, right)
    }
}
