//! What a back end tells the optimiser of its machine.

use koyuki_core::ir::Type;

/// How the elements of an array lie in memory.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Packing {
    /// Each takes 1, 2, 4 or 8 bytes, and positions count bytes.
    Bytes,
    /// Each takes just its type's bits, as in a cart, and positions count bits.
    Bits,
}

impl Packing {
    /// The positions from one element to the next.
    pub fn stride(self, ty: Type) -> u32 {
        match self {
            Self::Bytes => ty.bits().div_ceil(8).next_power_of_two(),
            Self::Bits => ty.bits(),
        }
    }

    /// Whether an element has no spare bits, so that storing a value wraps it.
    pub(crate) fn is_tight(self, ty: Type) -> bool {
        self == Self::Bits || ty.bits() == 8 * self.stride(ty)
    }
}

/// A machine to optimise for.
///
/// A reference can point into any array, so it holds a *position*: a number below 2^31 that the target gives to each
/// element. No two elements share one. The optimiser only steps and compares positions; what they mean is up to the back end.
#[derive(Clone, Debug)]
pub struct Target {
    /// The bits of the narrowest integer to compute in: 8, 16, 32 or 64.
    pub word_bits: u8,
    pub packing: Packing,
    /// The position of the first element of each of the cart's arrays.
    pub array_starts: Vec<u32>,
    /// The constant arrays lie at this position and above. All others lie below it, as do the frames' own.
    pub constants_start: u32,
    /// Whether runs have a limit of steps. If not, bodies have no statements about steps.
    pub counts_steps: bool,
    /// Whether a call that does not fit is a fault. If not, bodies have no [`CheckStack`](crate::Stmt::CheckStack).
    pub checks_stack: bool,
    /// The most bytes of a cart's code that are inlined in one function.
    pub inline_bytes: usize,
    /// The most times that a loop may go back and still be unrolled.
    pub unroll_repeats: u64,
}
