//! The opcodes. An opcode is a place in [`FORMS`], so new forms go at the end.

use super::action::Action::{self, *};
use super::action::Cond::{self, *};

/// Where an instruction finds an operand.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[repr(u8)]
pub enum Source {
    /// There is no such operand.
    None,
    /// On the stack. Of several, the last is on top.
    Stack,
    /// A variable, in one byte: a global below 192, else a local.
    Var,
    /// A variable, in two bytes: a global below 0xff00, else a local.
    FarVar,
    /// The integer 0.
    Zero,
    /// The integer 1.
    One,
    /// A signed integer of one byte.
    I8,
    /// A signed integer of two bytes.
    I16,
    /// A signed integer of four bytes.
    I32,
    /// A signed integer of eight bytes.
    I64,
    /// A double.
    F64,
}

impl Source {
    /// The bytes that the operand takes in the instruction.
    #[inline(always)]
    pub const fn size(self) -> usize {
        match self {
            Self::None | Self::Stack | Self::Zero | Self::One => 0,
            Self::Var | Self::I8 => 1,
            Self::FarVar | Self::I16 => 2,
            Self::I32 => 4,
            Self::I64 | Self::F64 => 8,
        }
    }
}

/// Where an instruction puts its result. A store to a variable wraps to its type.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[repr(u8)]
pub enum Dest {
    /// On the stack, if there is a result.
    Stack,
    /// In a variable, written as [`Source::Var`].
    Var,
    /// In a variable, written as [`Source::FarVar`].
    FarVar,
    /// In the variable that is its first operand.
    First,
}

impl Dest {
    /// How the variable is written in the instruction.
    #[inline(always)]
    pub const fn source(self) -> Source {
        match self {
            Self::Stack | Self::First => Source::None,
            Self::Var => Source::Var,
            Self::FarVar => Source::FarVar,
        }
    }
}

/// One opcode's meaning. Its bytes are the opcode, the operands, the destination, then `extra`.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Form {
    pub action: Action,
    pub sources: [Source; 3],
    pub dest: Dest,
    /// The bytes of the action's own unsigned field. With none, the field is 0.
    pub extra: u8,
}

impl Form {
    /// The bytes of an instruction of this form.
    pub const fn size(&self) -> usize {
        let [first, second, third] = self.sources;
        1 + first.size() + second.size() + third.size() + self.dest.source().size() + self.extra as usize
    }

    const fn to(mut self, dest: Dest) -> Self {
        self.dest = dest;
        self
    }

    const fn with(mut self, extra: u8) -> Self {
        self.extra = extra;
        self
    }
}

const S: Source = Source::Stack;
const V: Source = Source::Var;
const K0: Source = Source::Zero;
const K1: Source = Source::One;
const K8: Source = Source::I8;
const K16: Source = Source::I16;
const K32: Source = Source::I32;

const fn op<const N: usize>(action: Action, given: [Source; N]) -> Form {
    let mut sources = [Source::None; 3];
    let mut index = 0;
    while index < N {
        sources[index] = given[index];
        index += 1;
    }
    Form { action, sources, dest: Dest::Stack, extra: 0 }
}

const fn set<const N: usize>(action: Action, sources: [Source; N]) -> Form {
    op(action, sources).to(Dest::Var)
}

const fn update(action: Action, operand: Source) -> Form {
    op(action, [V, operand]).to(Dest::First)
}

const fn jump(cond: Cond, sources: [Source; 2]) -> Form {
    op(JumpIf(cond), sources).with(1)
}

const fn repeat(cond: Cond, sources: [Source; 2]) -> Form {
    op(RepeatIf(cond), sources).with(1)
}

const fn count(cond: Cond, limit: Source) -> Form {
    op(Count(cond), [V, limit]).with(1)
}

/// Every opcode. The compiler picks from this table, so a new form of an action needs no other change there.
#[rustfmt::skip]
pub const FORMS: &[Form] = &[
    op(Move, [V]), op(Move, [Source::FarVar]), op(Move, [K0]), op(Move, [K1]), op(Move, [K8]), op(Move, [K16]),
    op(Move, [K32]), op(Move, [Source::I64]), op(Move, [Source::F64]),
    set(Move, [S]), op(Move, [S]).to(Dest::FarVar), set(Move, [V]), set(Move, [K0]), set(Move, [K1]), set(Move, [K8]),
    op(Drop, [S]), op(Select, [S, S, S]),

    op(Add, [S, S]), op(Add, [S, V]), op(Add, [S, K8]), op(Add, [S, K32]), op(Add, [V, V]), op(Add, [V, K8]),
    set(Add, [S, S]), set(Add, [S, V]), set(Add, [S, K8]), set(Add, [V, K8]),
    update(Add, S), update(Add, V), update(Add, K1), update(Add, K8),
    op(Sub, [S, S]), op(Sub, [S, V]), op(Sub, [V, V]), op(Sub, [K8, S]), update(Sub, S), update(Sub, K1),
    op(Mul, [S, S]), op(Mul, [S, V]), op(Mul, [S, K8]), op(Mul, [S, K32]), op(Mul, [V, V]), op(Mul, [V, K8]),
    op(Div, [S, S]).with(1), op(Div, [S, K8]), op(Div, [V, K8]),
    op(Rem, [S, S]).with(1), op(Rem, [V, V]).with(1), op(Rem, [S, K8]), op(Rem, [S, K32]),
    op(Min, [S, S]), op(Max, [S, S]), op(Abs, [S]),
    op(And, [S, S]), op(And, [S, K8]), op(And, [S, K32]), op(And, [V, K8]),
    op(Or, [S, S]), op(Xor, [S, S]), op(Xor, [S, V]), update(Xor, S),
    op(Shl, [S, S]), op(Shl, [S, K8]), op(Shl, [V, K8]),
    op(Shr, [S, S]), op(Shr, [S, K8]), op(Shr, [V, K8]),
    op(Ushr, [S, S]), op(Ushr, [S, K8]), op(Ushr, [V, K8]),
    op(Imul, [S, S]), op(Wrap, [S]).with(1), op(Bound, [S, S]), op(Bound, [V, K32]),
    op(Compare(Eq), [S, S]), op(Compare(Ne), [S, S]), op(Compare(Lt), [S, S]), op(Compare(Le), [S, S]),
    op(Compare(Gt), [S, S]), op(Compare(Ge), [S, S]),

    op(FAdd, [S, S]), op(FAdd, [S, V]), update(FAdd, S), op(FSub, [S, S]), op(FSub, [S, V]),
    op(FMul, [S, S]), op(FMul, [S, V]), op(FMul, [V, V]), op(FDiv, [S, S]), op(FRem, [S, S]),
    op(FMin, [S, S]), op(FMax, [S, S]), op(FNeg, [S]), op(FAbs, [S]), op(FSqrt, [S]), op(FFloor, [S]),
    op(FTrunc, [S]), op(FSingle, [S]),
    op(FCompare(Eq), [S, S]), op(FCompare(Ne), [S, S]), op(FCompare(Lt), [S, S]), op(FCompare(Le), [S, S]),
    op(FCompare(Gt), [S, S]), op(FCompare(Ge), [S, S]),

    op(ToFloat, [S]), op(ToFloat, [K8]), op(ToFloatOrUndefined, [S]), op(ToInt, [S]).with(1), op(ToWide, [S]),
    op(ToIndex, [S]), op(HighWord, [S]), op(FromHighWord, [S]),
    op(BoxBool, [S]), op(Unbox, [S]), op(Truthy, [S]), op(StrictEq, [S, S]), op(LooseEq, [S, S]),
    op(NoHandle, []), op(HandleId, [S]),

    op(Load, [S]).with(2), op(Load, [V]).with(2),
    op(Store, [S, S]).with(1), op(Store, [V, S]).with(1), op(Store, [S, V]).with(1), op(Store, [V, V]).with(1),
    op(Store, [V, K8]).with(1),
    op(LoadRef, [S, S]).with(1), op(LoadRef, [V, S]).with(1), op(LoadRef, [V, V]).with(1),
    op(StoreRef, [S, S, S]), op(StoreRef, [V, V, S]),
    op(Ref, []).with(2), op(Own, []).with(1), op(Length, [S]), op(Slice, [S, S, S]), op(Fill, [S, S]), op(Copy, [S, S]),

    op(Jump, []).with(1), op(Jump, []).with(3),
    jump(Eq, [S, S]), jump(Eq, [S, K0]), jump(Eq, [S, K8]), jump(Eq, [V, K0]), jump(Eq, [V, K8]), jump(Eq, [V, V]),
    jump(Ne, [S, S]), jump(Ne, [S, K0]), jump(Ne, [S, K8]), jump(Ne, [V, K0]), jump(Ne, [V, K8]), jump(Ne, [V, V]),
    jump(Lt, [S, S]), jump(Lt, [S, V]), jump(Lt, [V, K8]), jump(Lt, [V, K32]), jump(Lt, [V, V]),
    jump(Le, [S, S]), jump(Le, [S, V]), jump(Le, [V, K8]), jump(Le, [V, K32]), jump(Le, [V, V]),
    jump(Gt, [S, S]), jump(Gt, [S, V]), jump(Gt, [V, K8]), jump(Gt, [V, K32]),
    jump(Ge, [S, S]), jump(Ge, [S, V]), jump(Ge, [V, K8]), jump(Ge, [V, K32]),
    op(Loop, []), op(Repeat, []).with(1), op(Repeat, []).with(3),
    repeat(Eq, [S, S]), repeat(Ne, [S, S]), repeat(Ne, [V, K8]),
    repeat(Lt, [S, S]), repeat(Lt, [V, V]), repeat(Lt, [V, K32]),
    repeat(Le, [S, S]), repeat(Le, [V, V]), repeat(Le, [V, K32]),
    repeat(Gt, [S, S]), repeat(Gt, [V, K8]), repeat(Ge, [S, S]),
    count(Lt, K8), count(Lt, K32), count(Lt, V), count(Le, V),
    op(Call, []).with(1), op(Call, []).with(2), op(CallHost, []).with(2),
    op(Return, []), op(ReturnValue, [S]), op(Mark, []),

    set(Move, [K16]), op(ReturnValue, [V]), op(ToFloat, [V]), count(Lt, K16),
    set(Add, [V, V]), set(Add, [S, K16]), op(Add, [V, K16]),
    op(Sub, [V, S]), set(Sub, [S, S]), set(Sub, [V, V]), update(Sub, V),
    op(Mul, [V, K16]), op(Rem, [V, K8]), op(Rem, [S, V]).with(1), op(Div, [S, V]).with(1), op(Imul, [S, K32]),
    op(And, [S, V]), op(And, [V, K32]), op(Or, [S, V]), op(Xor, [V, V]), set(Xor, [S, S]),
    op(Shl, [S, V]), op(Shr, [S, V]), set(Shr, [S, K8]), set(Shr, [V, K8]), set(Ushr, [V, K8]),
    op(FAdd, [V, V]), op(FAdd, [S, Source::F64]), set(FAdd, [S, S]), set(FAdd, [S, V]),
    op(FSub, [V, V]), set(FSub, [S, S]), op(FMul, [S, Source::F64]), set(FMul, [S, S]), op(FDiv, [S, V]),
    set(Load, [S]).with(2), set(Load, [V]).with(2), set(LoadRef, [V, V]).with(1), op(Store, [S, K8]).with(1),
    jump(Eq, [S, V]), jump(Ne, [S, V]), jump(Lt, [S, K8]), jump(Gt, [S, K8]), jump(Lt, [S, K32]), jump(Gt, [S, K32]),
    repeat(Ne, [S, K0]), repeat(Ne, [V, V]), repeat(Lt, [S, V]), repeat(Gt, [S, V]), repeat(Lt, [V, K8]),
];

/// The table at four bytes a form, for a build for size.
#[cfg(compact)]
static PACKED: [(Action, u16); FORMS.len()] = {
    let (mut packed, mut opcode) = ([(Move, 0); FORMS.len()], 0);
    while opcode < FORMS.len() {
        let Form { action, sources: [first, second, third], dest, extra } = FORMS[opcode];
        assert!(extra < 4);
        let sources = first as u16 | (second as u16) << 4 | (third as u16) << 8;
        packed[opcode] = (action, sources | (dest as u16) << 12 | (extra as u16) << 14);
        opcode += 1;
    }
    packed
};

impl Form {
    /// An opcode's form.
    #[inline(always)]
    pub fn of(opcode: u8) -> Option<Self> {
        cfg_select! {
            compact => {
                let &(action, shape) = PACKED.get(usize::from(opcode))?;
                // SAFETY: `PACKED` has put these bits there from values of the same enums.
                let (sources, dest) = unsafe {
                    let source = |shift: u16| core::mem::transmute::<u8, Source>((shape >> shift) as u8 & 15);
                    ([source(0), source(4), source(8)], core::mem::transmute::<u8, Dest>((shape >> 12) as u8 & 3))
                };
                Some(Self { action, sources, dest, extra: (shape >> 14) as u8 })
            }
            _ => { FORMS.get(usize::from(opcode)).copied() }
        }
    }
}

// The last opcode is kept as a prefix for a second table.
const _: () = assert!(FORMS.len() < 256);
