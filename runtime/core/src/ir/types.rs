//! The types of variables, elements and operands.

use core::fmt;

/// A type, as one byte of a cart.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub struct Type(pub u8);

impl Type {
    const SIGNED: u8 = 0x20;
    const REF: u8 = 0x80;

    /// A single-precision float. Only elements have this type; they read as doubles.
    pub const F32: Self = Self(0x40);
    /// A double, or a boolean or `undefined` boxed as in [`crate::value`].
    pub const F64: Self = Self(0x41);
    /// The 32-bit name of a host's object; 0 is none.
    pub const HANDLE: Self = Self(0x42);
    /// A 64-bit integer: every integer operand, and locals that never wrap.
    pub const WIDE: Self = Self(0x43);
    /// The result of a function that has none.
    pub const VOID: Self = Self(0x7f);

    /// An integer of 1 to 32 bits.
    pub const fn int(bits: u32, signed: bool) -> Self {
        Self((bits - 1) as u8 | if signed { Self::SIGNED } else { 0 })
    }

    /// A reference to a run of elements of this type.
    pub const fn reference(self) -> Self {
        Self(self.0 | Self::REF)
    }

    /// The elements' type, if this is a reference.
    pub const fn element(self) -> Option<Self> {
        if self.0 & Self::REF == 0 { None } else { Some(Self(self.0 & !Self::REF)) }
    }

    /// Whether this is an integer of 1 to 32 bits, which wraps when it is stored.
    pub const fn is_narrow(self) -> bool {
        self.0 < Self::F32.0
    }

    /// Whether this is a signed integer of 1 to 32 bits.
    pub const fn is_signed(self) -> bool {
        self.is_narrow() && self.0 & Self::SIGNED != 0
    }

    /// Whether an array can hold this type.
    pub const fn is_element(self) -> bool {
        self.0 <= Self::HANDLE.0
    }

    /// The bits that a value takes in memory.
    pub const fn bits(self) -> u32 {
        match self {
            Self::F32 | Self::HANDLE => 32,
            _ if self.is_narrow() => (self.0 & 31) as u32 + 1,
            _ => 64,
        }
    }

    /// The type of the operand that reading this type gives.
    // It is asked in many places, so one copy saves flash.
    #[cfg_attr(compact, inline(never))]
    pub const fn class(self) -> Self {
        match self {
            Self::F32 => Self::F64,
            _ if self.is_narrow() => Self::WIDE,
            _ => self,
        }
    }

    /// Keeps the low bits, as a store does. Other types than narrow integers and handles keep all.
    pub const fn wrap(self, value: i64) -> i64 {
        let unused = 31 - (self.0 & 31);
        match self {
            Self(..Self::SIGNED) => ((value as u32) << unused >> unused) as i64,
            _ if self.is_narrow() => ((value as i32) << unused >> unused) as i64,
            Self::F32 | Self::HANDLE => value as u32 as i64,
            _ => value,
        }
    }

    /// The least and the greatest value of an integer type.
    pub const fn range(self) -> (i64, i64) {
        if !self.is_narrow() {
            (i64::MIN, i64::MAX)
        } else if self.is_signed() {
            (-(1 << (self.bits() - 1)), (1 << (self.bits() - 1)) - 1)
        } else {
            (0, (1 << self.bits()) - 1)
        }
    }
}

/// The name that a program uses for the type.
impl fmt::Display for Type {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match (*self, self.element()) {
            (_, Some(element)) => write!(f, "{element}[]"),
            (Self(0), _) => f.write_str("Bool"),
            (Self::F32, _) => f.write_str("Float32"),
            (Self::F64, _) => f.write_str("Float64"),
            (Self::HANDLE, _) => f.write_str("Handle"),
            (Self::WIDE, _) => f.write_str("Int64"),
            _ if self.is_signed() => write!(f, "Int{}", self.bits()),
            _ if self.is_narrow() => write!(f, "Uint{}", self.bits()),
            _ => f.write_str("void"),
        }
    }
}
