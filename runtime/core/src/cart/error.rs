//! Why a cart is refused.

use core::fmt;

/// Why a cart is refused.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum CartError {
    /// The magic number is missing.
    NotACart,
    /// The format version is not one that this release reads.
    Version(u32),
    /// The end is missing.
    Truncated,
    /// The bytes have changed since the cart was written.
    Checksum,
    /// The checksum is right, but the contents break a rule of the format.
    Invalid(Place, Rule),
}

/// Where a cart breaks a rule.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Place {
    Header,
    /// An entry of the table of scalars.
    Scalar(u32),
    /// An entry of the table of arrays.
    Array(u32),
    /// An entry of the table of functions, or its frame.
    Function(u32),
    /// An entry of the table of imports.
    Import(u32),
    /// The instruction at this address.
    Code(u32),
}

/// What the verifier found wrong.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Rule {
    Sections,
    Limit,
    Outside,
    Overlap,
    Alignment,
    Type,
    Entry,
    Opcode,
    Missing,
    Operand,
    LeftOver,
    Jump,
    Loop,
    Ending,
    Slots,
}

impl Rule {
    /// The fault, in words.
    pub const fn message(self) -> &'static str {
        match self {
            Self::Sections => "the sections are out of order, or do not hold whole entries",
            Self::Limit => "a size is beyond the format's limits",
            Self::Outside => "it lies outside its space",
            Self::Overlap => "it does not come after the one before it",
            Self::Alignment => "it is not aligned",
            Self::Type => "it has a type that is not allowed there",
            Self::Entry => "the top level and `tick` take no parameters, and the top level has no result",
            Self::Opcode => "the instruction is unknown or cut short",
            Self::Missing => "it names something that is not there",
            Self::Operand => "an operand is missing or of the wrong class",
            Self::LeftOver => "operands are left on the stack at the end of a statement",
            Self::Jump => "a jump lands inside an instruction, in another loop or past its function",
            Self::Loop => "a loop and its repeat do not match",
            Self::Ending => "the function does not end in a return or a repeat",
            Self::Slots => "the frame has too few slots",
        }
    }
}

impl fmt::Display for Place {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::Header => f.write_str("the header"),
            Self::Scalar(index) => write!(f, "scalar {index}"),
            Self::Array(index) => write!(f, "array {index}"),
            Self::Function(index) => write!(f, "function {index}"),
            Self::Import(index) => write!(f, "import {index}"),
            Self::Code(address) => write!(f, "code address {address}"),
        }
    }
}

impl fmt::Display for CartError {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::NotACart => f.write_str("this is not a Koyuki cart"),
            Self::Version(version) => {
                write!(
                    f,
                    "the cart has format version {version}, and this Koyuki reads version {}",
                    super::VERSION
                )
            }
            Self::Truncated => f.write_str("the cart is cut short"),
            Self::Checksum => f.write_str("the cart is damaged: its checksum does not match"),
            Self::Invalid(place, rule) => write!(f, "the cart is not valid at {place}: {}", rule.message()),
        }
    }
}

impl core::error::Error for CartError {}
