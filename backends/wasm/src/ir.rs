//! The form in which a function is optimised: statements with forward jumps, over expressions that cannot fault.

use koyuki_core::{
    FaultKind,
    ir::{Action, Cond, Type},
};

use crate::range::Range;

/// A variable that holds an integer or a double.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) enum Var {
    Global(u16),
    /// An entry of [`Body::locals`].
    Local(usize),
}

/// The steps left. Every function takes them first and gives them back last, as -1 after a fault.
pub(crate) const STEPS: Var = Var::Local(0);
/// What the active calls leave of the stack, as a [`Depth`]. Every function takes it second.
pub(crate) const ROOM: Var = Var::Local(1);

/// An amount of the call budget and of stack slots.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) struct Depth {
    pub cost: u32,
    pub slots: u32,
}

impl Depth {
    /// The low bits of a packed depth, which hold its slots. The cost takes the next 32.
    pub const SLOT_BITS: u32 = 24;
    /// One of these is set after more than all was taken from a packed depth.
    pub const OVERDRAWN: i64 = i64::MIN | 1 << (Self::SLOT_BITS - 1);

    /// Both amounts in one integer, so that one subtraction takes both.
    pub fn packed(self) -> i64 {
        let slots = self.slots.min(koyuki_core::limits::STACK_SLOTS + 1);
        i64::from(self.cost) << Self::SLOT_BITS | i64::from(slots)
    }

    pub fn plus(self, cost: u32, slots: u32) -> Self {
        Self { cost: self.cost + cost, slots: self.slots.saturating_add(slots) }
    }
}

/// What an expression computes from its operands.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Op {
    Int(i64),
    /// A double with these bits.
    Float(u64),
    Get(Var),
    /// The element of this type at an offset plus the operand's low 32 bits.
    Load(Type, u32),
    /// One of the cart's operations on numbers. `Div` and `Rem` rely on a guard against what traps.
    Do(Action),
    Wrap(Type),
    /// Whether the first operand is at least 0 and below the second, which is from 0 to 2^31 - 1.
    Below,
    /// As `Select`, but only one of the last two operands runs. The first of them is the likely one.
    Guard,
    /// The bits that both 64-bit operands have.
    Mask,
    /// A double's bits.
    Bits,
    /// The double with these bits.
    FromBits,
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub(crate) struct Expr {
    pub op: Op,
    pub args: Vec<Expr>,
    pub is_float: bool,
    /// What the analysis has found. Before it has run, and for a double, that is [`Range::ANY`].
    pub range: Range,
}

impl Expr {
    pub fn new<const N: usize>(op: Op, args: [Self; N]) -> Self {
        use Action::*;
        let is_float = match op {
            Op::Guard | Op::Do(Select) => args[1].is_float,
            Op::Load(ty, _) => ty.class() == Type::F64,
            Op::Float(_) | Op::FromBits => true,
            Op::Do(FAdd | FSub | FMul | FDiv | FRem | FMin | FMax) => true,
            Op::Do(FNeg | FAbs | FSqrt | FFloor | FTrunc | FSingle | ToFloat) => true,
            _ => false,
        };
        Self { op, args: args.into(), is_float, range: Range::ANY }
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

    pub fn get(var: Var) -> Self {
        Self::new(Op::Get(var), [])
    }

    /// What is at a fixed address.
    pub fn at(ty: Type, address: u32) -> Self {
        Self::new(Op::Load(ty, address), [Self::int(0)])
    }

    pub fn then(self, op: Op) -> Self {
        Self::new(op, [self])
    }

    pub fn unary(self, action: Action) -> Self {
        self.then(Op::Do(action))
    }

    pub fn binary(self, action: Action, right: Self) -> Self {
        Self::new(Op::Do(action), [self, right])
    }

    /// An operation with a constant on its right.
    pub fn by(self, action: Action, right: impl Into<i64>) -> Self {
        self.binary(action, Self::int(right))
    }

    pub fn is(self, cond: Cond, right: impl Into<i64>) -> Self {
        self.by(Action::Compare(cond), right)
    }

    pub fn below(self, limit: Self) -> Self {
        Self::new(Op::Below, [self, limit])
    }

    pub fn select(self, yes: Self, no: Self) -> Self {
        Self::new(Op::Do(Action::Select), [self, yes, no])
    }

    pub fn guard(self, likely: Self, otherwise: Self) -> Self {
        Self::new(Op::Guard, [self, likely, otherwise])
    }

    /// The value as a variable of this type holds it.
    pub fn wrapped(self, ty: Type) -> Self {
        if ty.is_narrow() { self.then(Op::Wrap(ty)) } else { self }
    }

    pub fn constant(&self) -> Option<i64> {
        self.range.constant()
    }

    /// Calls `visit` for the expression and all inside it.
    pub fn walk(&self, visit: &mut impl FnMut(&Self)) {
        visit(self);
        self.args.iter().for_each(|arg| arg.walk(visit));
    }

    /// Lets `change` rewrite the expression and all inside it, outermost first.
    pub fn rewrite(&mut self, change: &mut impl FnMut(&mut Self)) {
        change(self);
        self.args.iter_mut().for_each(|arg| arg.rewrite(change));
    }

    pub fn size(&self) -> usize {
        1 + self.args.iter().map(Self::size).sum::<usize>()
    }

    pub fn height(&self) -> usize {
        1 + self.args.iter().map(Self::height).max().unwrap_or(0)
    }
}

/// A place where a run can stop. With the sites of its callers, it gives a fault its kind and its trace.
#[derive(Clone, Debug, PartialEq, Eq)]
pub(crate) struct Site {
    /// With none, the fault has begun elsewhere and is on its way out. `Steps` with steps left is a call that has
    /// taken its step and found no room.
    pub kind: Option<FaultKind>,
    /// The instruction's address. A call by the host has none.
    pub address: Option<u32>,
    /// The inlined call that it is in.
    pub caller: Option<SiteId>,
    /// The globals whose values are in locals here, and have to be stored on the way out.
    pub unsaved: Vec<(u16, Var)>,
}

/// An entry of [`Body::sites`].
pub(crate) type SiteId = usize;
pub(crate) type Label = usize;

/// What a [`Stmt::Call`] runs.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Callee {
    /// A function, which takes and gives the steps. A fault in it leaves through the site.
    Function(u16, SiteId),
    /// The import `host`.
    Host,
    /// Sets bytes: an address, a value and a count.
    Fill,
    /// Copies bytes upwards: to, from and a count.
    Copy,
}

#[derive(Clone, Debug)]
pub(crate) enum Stmt {
    /// The value is already within the variable's type.
    Set(Var, Expr),
    /// Writes an element at an offset plus the first expression.
    Store(Type, u32, [Expr; 2]),
    /// Faults if the value is 0.
    Check(Expr, SiteId),
    Call(Callee, Vec<Expr>, Option<Var>),
    /// Goes forward unless the value is 0.
    Jump(Expr, Label),
    Label(Label),
    Loop,
    /// Closes the innermost loop, and goes back unless the value is 0.
    Repeat(Expr),
    Return(Option<Expr>),
}

impl Stmt {
    pub fn exprs(&self) -> &[Expr] {
        match self {
            Self::Set(_, value) | Self::Check(value, _) | Self::Jump(value, _) | Self::Repeat(value) => {
                std::slice::from_ref(value)
            }
            Self::Store(.., parts) => parts,
            Self::Call(_, args, _) => args,
            Self::Return(value) => value.as_slice(),
            Self::Label(_) | Self::Loop => &[],
        }
    }

    pub fn exprs_mut(&mut self) -> &mut [Expr] {
        match self {
            Self::Set(_, value) | Self::Check(value, _) | Self::Jump(value, _) | Self::Repeat(value) => {
                std::slice::from_mut(value)
            }
            Self::Store(.., parts) => parts,
            Self::Call(_, args, _) => args,
            Self::Return(value) => value.as_mut_slice(),
            Self::Label(_) | Self::Loop => &mut [],
        }
    }

    /// The variable that it sets, apart from the steps of a call.
    pub fn written(&self) -> Option<Var> {
        match *self {
            Self::Set(var, _) | Self::Call(_, _, Some(var)) => Some(var),
            _ => None,
        }
    }

    /// Replaces each variable that it reads or sets.
    pub fn rename(&mut self, mut renamed: impl FnMut(Var) -> Var) {
        for expr in self.exprs_mut() {
            expr.rewrite(&mut |part| {
                if let Op::Get(var) = &mut part.op {
                    *var = renamed(*var);
                }
            });
        }
        if let Self::Set(var, _) | Self::Call(_, _, Some(var)) = self {
            *var = renamed(*var);
        }
    }

    /// Roughly how much code it makes.
    pub fn size(&self) -> usize {
        1 + self.exprs().iter().map(Expr::size).sum::<usize>()
    }

    pub fn each_read(&self, mut visit: impl FnMut(Var)) {
        for expr in self.exprs() {
            expr.walk(&mut |part| {
                if let Op::Get(var) = part.op {
                    visit(var);
                }
            });
        }
    }
}

/// What a variable may hold.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) struct Holds {
    pub is_float: bool,
    pub range: Range,
}

impl Holds {
    pub fn of(ty: Type) -> Self {
        Self { is_float: ty.class() == Type::F64, range: Range::of(ty) }
    }

    pub const fn int(range: Range) -> Self {
        Self { is_float: false, range }
    }
}

/// A function, with those that are inlined in it.
#[derive(Clone, Debug, Default)]
pub(crate) struct Body {
    pub stmts: Vec<Stmt>,
    /// Each but a parameter is set before it is read, and anew in each round of a loop that holds its first mention.
    pub locals: Vec<Holds>,
    /// How many of the locals, from the first, are parameters.
    pub params: usize,
    pub result: Option<Holds>,
    pub sites: Vec<Site>,
    pub labels: usize,
}

impl Body {
    pub fn add_local(&mut self, holds: Holds) -> Var {
        self.locals.push(holds);
        Var::Local(self.locals.len() - 1)
    }

    pub fn add_label(&mut self) -> Label {
        self.labels += 1;
        self.labels - 1
    }

    /// For each `Loop`, by its position, the position of its `Repeat`.
    pub fn loop_ends(&self) -> Vec<usize> {
        let (mut ends, mut open) = (vec![0; self.stmts.len()], Vec::new());
        for (at, stmt) in self.stmts.iter().enumerate() {
            match stmt {
                Stmt::Loop => open.push(at),
                Stmt::Repeat(_) => ends[open.pop().expect("loops nest")] = at,
                _ => {}
            }
        }
        ends
    }

    /// For each local, the positions of its first mention and of the last statement that needs it.
    pub fn lifetimes(&self) -> Vec<(usize, usize)> {
        let loop_ends = self.loop_ends();
        let mut first = vec![usize::MAX; self.locals.len()];
        first[..self.params].fill(0);
        let (mut last, mut open) = (vec![0; self.locals.len()], Vec::new());
        for (at, stmt) in self.stmts.iter().enumerate() {
            let mut mention = |var| {
                if let Var::Local(local) = var {
                    first[local] = first[local].min(at);
                    // A value from before a loop is needed again in the next round.
                    let outermost = open.get(open.partition_point(|&start| start < first[local]));
                    last[local] = last[local].max(outermost.map_or(at, |&start| loop_ends[start]));
                }
            };
            stmt.each_read(&mut mention);
            stmt.written().map(mention);
            match stmt {
                Stmt::Loop => open.push(at),
                Stmt::Repeat(_) => _ = open.pop(),
                _ => {}
            }
        }
        first.into_iter().zip(last).collect()
    }
}
