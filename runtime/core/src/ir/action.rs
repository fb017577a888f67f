//! What instructions do. These comments are the definition that both engines follow.
//!
//! `I` is a 64-bit integer, `F` a double, `H` a handle, `R` a reference, `E` the class of an array's
//! elements and `X` any of them. `extra` is the instruction's last field.

/// A comparison.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Cond {
    Eq,
    Ne,
    Lt,
    Le,
    Gt,
    Ge,
}

impl Cond {
    /// Compares two numbers. With a NaN, only `Ne` holds.
    // A fast build folds this into each opcode, whose condition is a constant. A compact one shares it, to save flash.
    #[cfg_attr(not(compact), inline(always))]
    #[cfg_attr(compact, inline(never))]
    pub fn holds<T: PartialOrd>(self, left: T, right: T) -> bool {
        if cfg!(compact) {
            // For less, equal, greater and unordered, a byte with a bit for each comparison that holds.
            let outcome = left.partial_cmp(&right).map_or(3, |order| order as i32 + 1);
            return u32::from_le_bytes([0b001110, 0b101001, 0b110010, 0b000010])
                >> (8 * outcome + self as i32)
                & 1
                != 0;
        }
        match self {
            Self::Eq => left == right,
            Self::Ne => left != right,
            Self::Lt => left < right,
            Self::Le => left <= right,
            Self::Gt => left > right,
            Self::Ge => left >= right,
        }
    }

    /// The opposite, for integers.
    pub const fn negated(self) -> Self {
        match self {
            Self::Eq => Self::Ne,
            Self::Ne => Self::Eq,
            Self::Lt => Self::Ge,
            Self::Le => Self::Gt,
            Self::Gt => Self::Le,
            Self::Ge => Self::Lt,
        }
    }

    /// The same comparison with its operands exchanged.
    pub const fn swapped(self) -> Self {
        match self {
            Self::Lt => Self::Gt,
            Self::Le => Self::Ge,
            Self::Gt => Self::Lt,
            Self::Ge => Self::Le,
            same => same,
        }
    }
}

/// What an integer operation does where JavaScript would give `undefined`, NaN or an infinity.
///
/// The compiler picks the one that the surrounding code cannot tell from the real thing, which keeps
/// `a[i] < a[j]` and `n % d === 0` in integers even if an index or a divisor may be bad.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[repr(u8)]
pub enum Miss {
    /// The fault `not-a-number`.
    NotANumber,
    /// The fault `index`.
    Index,
    /// Gives 0. From an array of floats: NaN. From an array of handles, as the next two: no handle.
    Zero,
    /// Gives [`Miss::LOW`]. From an array of floats: NaN.
    Low,
    /// Gives [`Miss::HIGH`]. From an array of floats: `undefined`.
    High,
}

impl Miss {
    /// An integer above every one that a program can compute.
    pub const HIGH: i64 = 1 << 60;
    /// An integer below every one that a program can compute.
    pub const LOW: i64 = -Self::HIGH;

    /// Reads the byte that a cart holds.
    pub const fn from_byte(byte: u8) -> Option<Self> {
        Some(match byte {
            0 => Self::NotANumber,
            1 => Self::Index,
            2 => Self::Zero,
            3 => Self::Low,
            4 => Self::High,
            _ => return None,
        })
    }
}

/// An operation, apart from where its operands come from and where its result goes.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Action {
    /// `X → X`: its operand.
    Move,
    /// `X →`
    Drop,
    /// `I X X → X`: the second operand if the first is not 0, else the third.
    Select,

    /// `I I → I`, wrapping at 64 bits.
    Add,
    /// `I I → I`, wrapping at 64 bits.
    Sub,
    /// `I I → I`, wrapping at 64 bits.
    Mul,
    /// `I I → I`, truncating and wrapping. A divisor of 0 is the [`Miss`] in `extra`.
    Div,
    /// `I I → I`, with the dividend's sign. A divisor of 0 is the [`Miss`] in `extra`.
    Rem,
    /// `I I → I`
    Min,
    /// `I I → I`
    Max,
    /// `I → I`, wrapping at 64 bits.
    Abs,
    /// `I I → I`: JavaScript's `&`. It and the next six take the low 32 bits of each operand.
    And,
    /// `I I → I`: JavaScript's `|`.
    Or,
    /// `I I → I`: JavaScript's `^`.
    Xor,
    /// `I I → I`: JavaScript's `<<`.
    Shl,
    /// `I I → I`: JavaScript's `>>`.
    Shr,
    /// `I I → I`: JavaScript's `>>>`.
    Ushr,
    /// `I I → I`: JavaScript's `Math.imul`.
    Imul,
    /// `I → I`: wraps to the narrow integer type in `extra`.
    Wrap,
    /// `I I → I`: the first operand if it is at least 0 and below the second, else the fault `index`.
    Bound,
    /// `I I → I`: 1 if the comparison holds, else 0.
    Compare(Cond),

    /// `F F → F`
    FAdd,
    /// `F F → F`
    FSub,
    /// `F F → F`
    FMul,
    /// `F F → F`
    FDiv,
    /// `F F → F`: JavaScript's `%`.
    FRem,
    /// `F F → F`: JavaScript's `Math.min`.
    FMin,
    /// `F F → F`: JavaScript's `Math.max`.
    FMax,
    /// `F → F`
    FNeg,
    /// `F → F`
    FAbs,
    /// `F → F`
    FSqrt,
    /// `F → F`
    FFloor,
    /// `F → F`
    FTrunc,
    /// `F → F`: rounds to single precision.
    FSingle,
    /// `F F → I`: 1 if the comparison holds, else 0.
    FCompare(Cond),

    /// `I → F`, rounding to the nearest.
    ToFloat,
    /// `I → F`: `undefined` for [`Miss::HIGH`], else as `ToFloat`.
    ToFloatOrUndefined,
    /// `F → I`: JavaScript's ToInt32. NaN or an infinity is the [`Miss`] in `extra`.
    ToInt,
    /// `F → I`: truncates, saturating at 64 bits; NaN gives 0.
    ToWide,
    /// `F → I`: the operand if it is a whole number from -0 to 2^31 - 1, else -1.
    ToIndex,
    /// `F → I`: the double's upper 32 bits, signed. Every NaN gives 0x7ff80000.
    HighWord,
    /// `I → F`: the double with these upper 32 bits and 0 below. Every NaN becomes the canonical one.
    FromHighWord,

    /// `I → F`: `false` for 0, else `true`.
    BoxBool,
    /// `F → F`: 1 for `true`, 0 for `false`, the canonical NaN for `undefined`, else the operand.
    Unbox,
    /// `F → I`: JavaScript's truth of a boxed value.
    Truthy,
    /// `F F → I`: JavaScript's `===` of boxed values.
    StrictEq,
    /// `F F → I`: JavaScript's `==` of boxed values.
    LooseEq,
    /// `→ H`: no handle.
    NoHandle,
    /// `H → I`: the handle's bits. Nothing turns them back.
    HandleId,

    /// `I → E`: an element of the array in `extra`'s low byte. A bad index is the [`Miss`] in its high byte.
    Load,
    /// `I E →`: wraps the value into the array `extra`. A bad index or a constant array is the fault `index`.
    Store,
    /// `R I → E`: as `Load`, with the [`Miss`] in `extra`.
    LoadRef,
    /// `R I E →`: as `Store`.
    StoreRef,
    /// `→ R`: the whole of the array `extra`.
    Ref,
    /// `→ R`: the frame's own array `extra`, which this fills with 0.
    ///
    /// It, `Fill` and `Copy` cost `length / ELEMENTS_PER_STEP` steps. If that is not 0 and no step is
    /// left, the run stops before anything is written; else they take as many of them as are left.
    Own,
    /// `R → I`
    Length,
    /// `R I I → R`: from a start, for a length. Unless all of that is inside, the fault `index`.
    Slice,
    /// `R E →`: stores the value in every element. A constant array is the fault `index`.
    Fill,
    /// `R R →`: copies the second into the first, element by element upwards, as far as the shorter goes.
    /// Both have one type. A constant first array is the fault `index`.
    Copy,

    /// Goes `extra` bytes past the end of this instruction.
    Jump,
    /// `I I →`: a `Jump`, if the comparison holds.
    JumpIf(Cond),
    /// Opens a loop and takes a step.
    Loop,
    /// Closes the innermost loop: takes a step, and goes to the end of its `Loop`, which lies `extra` bytes
    /// before the end of this instruction.
    Repeat,
    /// `I I →`: closes the innermost loop, and repeats it if the comparison holds.
    RepeatIf(Cond),
    /// `I I →`: adds 1 to its first operand, a variable, then reads both and does as `RepeatIf`.
    Count(Cond),
    /// Takes a step, checks the call stack, wraps the arguments to the parameters' types, and runs the
    /// function `extra` with its other locals at 0. Its result, if it has one, is pushed.
    Call,
    /// Takes a step and calls the import `extra`. Its result, if it has one, is pushed.
    CallHost,
    /// Leaves a function that has no result.
    Return,
    /// `X →`: leaves a function with its result.
    ReturnValue,
    /// Does nothing: a debugger may stop here. Debug builds have one before each statement.
    Mark,
}
