//! Expressions. They change nothing and cannot fault, so a pass may move, copy or drop one freely.

use koyuki_core::ir::{Cond, Type};

use crate::{ArrayId, Depth, Holds, Range, Var};

/// What an expression computes from its operands, which are 64-bit integers or doubles.
///
/// One with no comment is the cart's [`Action`](koyuki_core::ir::Action) of the same name.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Op {
    /// This integer.
    Int(i64),
    /// The double with these bits.
    Float(u64),
    /// What a variable holds.
    Get(Var),
    /// The [position](crate::Target) of one of the cart's arrays.
    Array(ArrayId),
    /// The position of an array in the function's own frame, this many stack slots from the frame's start.
    OwnArray(u32),
    /// An element of this type, given an array and an index that is inside it. The array is an [`Op::Array`], or else a
    /// reference's position. Neither operand has operands of its own.
    Load(Type),
    /// Whether more than this many steps are left.
    HasSteps(u32),
    /// Whether a [`CheckStack`](crate::Stmt::CheckStack) of this depth would pass.
    HasRoom(Depth),

    /// The second operand if the first is not 0, else the third. Both may be evaluated.
    Select,
    /// As `Select`, but only the chosen operand is evaluated. The second is the likely one.
    Guard,

    Add,
    Sub,
    Mul,
    /// The truncated quotient. It is never evaluated with a divisor of 0, nor for -2^63 / -1.
    Div,
    /// The remainder, with the dividend's sign. It is never evaluated with a divisor of 0.
    Rem,
    Min,
    Max,
    Abs,
    And,
    Or,
    Xor,
    Shl,
    Shr,
    Ushr,
    Imul,
    /// As `And`, but of all 64 bits.
    And64,
    /// The value as a variable of this narrow type holds it.
    Wrap(Type),
    Compare(Cond),
    /// Whether the first operand is at least 0 and below the second, which is from 0 to 2^31 - 1.
    Below,

    FAdd,
    FSub,
    FMul,
    FDiv,
    FRem,
    /// JavaScript's `Math.min`, but it may give any NaN.
    FMin,
    /// JavaScript's `Math.max`, but it may give any NaN.
    FMax,
    FNeg,
    FAbs,
    FSqrt,
    FFloor,
    FTrunc,
    FSingle,
    FCompare(Cond),

    ToFloat,
    ToWide,
    /// A double's bits.
    Bits,
    /// The double with these bits.
    FromBits,
}

/// An operation and its operands.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Expr {
    pub op: Op,
    pub args: Vec<Expr>,
    pub is_float: bool,
    /// The integers that it can give. Until range analysis has run, and for a double, that may be [`Range::ANY`].
    pub range: Range,
    /// How many low bits of an integer have to be computed. It is 64 until [`narrow`](crate::narrow) has run.
    pub width: u8,
}

/// Whether an operation gives a double. For `Get`, its variable says.
pub(crate) fn gives_float(op: Op, args: &[Expr]) -> bool {
    use Op::*;
    match op {
        Select | Guard => args[1].is_float,
        Load(ty) => ty.class() == Type::F64,
        Float(_) | FAdd | FSub | FMul | FDiv | FRem | FMin | FMax => true,
        FNeg | FAbs | FSqrt | FFloor | FTrunc | FSingle | ToFloat | FromBits => true,
        Int(_) | Get(_) | Array(_) | OwnArray(_) | HasSteps(_) | HasRoom(_) => false,
        Add | Sub | Mul | Div | Rem | Min | Max | Abs | And | Or | Xor | Shl | Shr | Ushr | Imul => false,
        And64 | Wrap(_) | Compare(_) | Below | FCompare(_) | ToWide | Bits => false,
    }
}

/// Roughly how much code it takes to find an element: a product unless elements are a byte at most, and a sum.
pub(crate) fn access_size(ty: Type, array: &Expr, index: &Expr) -> usize {
    let varies = |part: &Expr| part.constant().is_none();
    let (product, sum) = (varies(index) && ty.bits() > 8, varies(index) && varies(array));
    1 + 2 * usize::from(product) + 2 * usize::from(sum)
}

impl Expr {
    pub fn new<const N: usize>(op: Op, args: [Self; N]) -> Self {
        Self::with(op, args.into())
    }

    fn with(op: Op, args: Vec<Self>) -> Self {
        Self { op, is_float: gives_float(op, &args), args, range: Range::ANY, width: 64 }
    }

    pub fn int(value: impl Into<i64>) -> Self {
        let value = value.into();
        Self { range: Range::exactly(value), ..Self::new(Op::Int(value), []) }
    }

    pub fn float_bits(bits: u64) -> Self {
        Self::new(Op::Float(bits), [])
    }

    pub fn float(value: f64) -> Self {
        Self::float_bits(value.to_bits())
    }

    /// The 0 of what a variable holds.
    pub fn zero(holds: Holds) -> Self {
        if holds.is_float { Self::float(0.0) } else { Self::int(0) }
    }

    /// The value of a variable that holds this.
    pub fn get(var: Var, Holds { is_float, range }: Holds) -> Self {
        Self { is_float, range, ..Self::new(Op::Get(var), []) }
    }

    pub fn load(ty: Type, array: Self, index: Self) -> Self {
        Self { range: Range::of(ty), ..Self::new(Op::Load(ty), [array, index]) }
    }

    pub fn unary(self, op: Op) -> Self {
        Self::new(op, [self])
    }

    pub fn binary(self, op: Op, right: Self) -> Self {
        Self::new(op, [self, right])
    }

    /// An operation with a constant on its right.
    pub fn by(self, op: Op, right: impl Into<i64>) -> Self {
        self.binary(op, Self::int(right))
    }

    /// A comparison with a constant.
    pub fn is(self, cond: Cond, right: impl Into<i64>) -> Self {
        self.by(Op::Compare(cond), right)
    }

    pub fn below(self, limit: Self) -> Self {
        self.binary(Op::Below, limit)
    }

    pub fn select(self, yes: Self, no: Self) -> Self {
        Self::new(Op::Select, [self, yes, no])
    }

    pub fn guard(self, likely: Self, otherwise: Self) -> Self {
        Self::new(Op::Guard, [self, likely, otherwise])
    }

    /// The value as a variable of this type holds it.
    pub fn wrapped(self, ty: Type) -> Self {
        if ty.is_narrow() { self.unary(Op::Wrap(ty)) } else { self }
    }

    /// Whether a double is neither NaN nor an infinity.
    pub fn is_finite(self) -> Self {
        self.unary(Op::FAbs).binary(Op::FCompare(Cond::Lt), Self::float(f64::INFINITY))
    }

    /// The one integer that it can give, if that is known.
    pub fn constant(&self) -> Option<i64> {
        self.range.constant()
    }

    /// Whether it has no operands, and so costs nothing to use twice.
    pub fn is_leaf(&self) -> bool {
        self.args.is_empty()
    }

    /// Calls `visit` for the expression and all inside it.
    pub fn walk(&self, visit: &mut dyn FnMut(&Self)) {
        visit(self);
        self.args.iter().for_each(|arg| arg.walk(visit));
    }

    /// Lets `change` rewrite the expression and all inside it, outermost first.
    pub fn rewrite(&mut self, change: &mut dyn FnMut(&mut Self)) {
        change(self);
        self.args.iter_mut().for_each(|arg| arg.rewrite(change));
    }

    pub fn reads(&self, var: Var) -> bool {
        self.op == Op::Get(var) || self.args.iter().any(|arg| arg.reads(var))
    }

    /// Roughly how much code it makes.
    pub(crate) fn size(&self) -> usize {
        match self.op {
            Op::Load(ty) => 1 + access_size(ty, &self.args[0], &self.args[1]),
            _ => 1 + self.args.iter().map(Self::size).sum::<usize>(),
        }
    }

    pub(crate) fn height(&self) -> usize {
        1 + self.args.iter().map(Self::height).max().unwrap_or(0)
    }
}
