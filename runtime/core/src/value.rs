//! JavaScript's values as doubles: `true`, `false` and `undefined` are NaNs with a payload.
//!
//! They are signalling NaNs. Processors differ in which NaN arithmetic gives, but it is always a quiet one.

use crate::{FaultKind, ir::Type};

/// The one NaN that stands for itself in saved memory and in what a host hands over.
pub const NAN: u64 = 0x7ff8_0000_0000_0000;
/// The bits of `false`.
pub const FALSE: u64 = 0x7ff4_0000_0000_0000;
/// The bits of `true`.
pub const TRUE: u64 = FALSE + 1;
/// The bits of `undefined`.
pub const UNDEFINED: u64 = FALSE + 2;

/// A run of elements that an engine holds.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Elements {
    pub ty: Type,
    pub length: u32,
    /// Where they are, in the engine's own terms.
    pub address: u32,
}

/// A value that passes between a program and its host.
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Value {
    Undefined,
    Bool(bool),
    Number(f64),
    Handle(u32),
    /// One of the cart's functions, as an argument.
    Function(u16),
    /// An argument, good until the host function returns.
    Array(Elements),
    /// An argument of UTF-8 bytes, good until the host function returns.
    Text(Elements),
}

impl Value {
    /// Reads a double that may be a boxed boolean or `undefined`.
    pub const fn from_boxed(bits: u64) -> Self {
        match bits {
            FALSE => Self::Bool(false),
            TRUE => Self::Bool(true),
            UNDEFINED => Self::Undefined,
            _ => Self::Number(f64::from_bits(canonical(bits))),
        }
    }

    /// The value as a double, with booleans and `undefined` boxed. All that is not one of those is `undefined`.
    pub const fn to_boxed(self) -> u64 {
        match self {
            Self::Bool(truth) => FALSE + truth as u64,
            Self::Number(number) => canonical(number.to_bits()),
            _ => UNDEFINED,
        }
    }

    /// The value as a number: 0 or 1 for a boolean, and NaN for all else that is none.
    pub const fn to_number(self) -> f64 {
        match self {
            Self::Number(number) => f64::from_bits(canonical(number.to_bits())),
            Self::Bool(true) => 1.0,
            Self::Bool(false) => 0.0,
            _ => f64::from_bits(NAN),
        }
    }

    /// Reads a double from a host that has only doubles, for a place of this type: there it may be a handle's number.
    pub const fn from_plain(number: f64, ty: Type) -> Self {
        if matches!(ty, Type::HANDLE) { Self::Handle(to_int32(number) as u32) } else { Self::Number(number) }
    }

    /// As [`Value::to_number`], but a handle or a function gives its number.
    pub const fn to_plain(self) -> f64 {
        match self {
            Self::Handle(handle) => handle as f64,
            Self::Function(function) => function as u32 as f64,
            _ => self.to_number(),
        }
    }

    /// The bits that storing the value in a variable of this type leaves, before they are packed.
    pub fn to_stored(self, ty: Type) -> Result<u64, FaultKind> {
        let number = self.to_number();
        match (self, ty.class()) {
            (Self::Handle(handle), Type::HANDLE) => Ok(handle.into()),
            (Self::Undefined, Type::HANDLE) => Ok(0),
            (_, Type::F64) => Ok(number.to_bits()),
            (_, Type::WIDE) if !number.is_finite() => Err(FaultKind::NotANumber),
            (_, Type::WIDE) if ty.is_narrow() => Ok(ty.wrap(to_int32(number).into()) as u64),
            (_, Type::WIDE) => Ok(number as i64 as u64),
            _ => Err(FaultKind::Host),
        }
    }
}

/// Gives [`NAN`] for every NaN.
// Testing 64 bits takes several instructions on a small processor, so one copy saves flash.
#[cfg_attr(compact, inline(never))]
pub const fn canonical(bits: u64) -> u64 {
    if bits << 1 > f64::INFINITY.to_bits() << 1 { NAN } else { bits }
}

/// Whether a double is `false`, `true` or `undefined`.
pub const fn is_boxed(bits: u64) -> bool {
    matches!(bits, FALSE..=UNDEFINED)
}

/// Gives 0 for `false`, 1 for `true` and [`NAN`] for `undefined`, and leaves numbers alone.
// As for `canonical`, one copy saves flash.
#[cfg_attr(compact, inline(never))]
pub const fn unbox(bits: u64) -> u64 {
    match bits {
        FALSE => 0,
        TRUE => 1f64.to_bits(),
        UNDEFINED => NAN,
        _ => bits,
    }
}

/// As [`to_int32`], for the low 64 bits.
pub const fn to_int64(number: f64) -> i64 {
    let bits = number.to_bits();
    let shift = ((bits >> 52) & 0x7ff) as i32 - 1075;
    let mantissa = (bits & ((1 << 52) - 1)) | (1 << 52);
    let magnitude = match shift {
        0..64 => mantissa << shift,
        -52..0 => mantissa >> -shift,
        _ => 0,
    } as i64;
    if (bits as i64) < 0 { magnitude.wrapping_neg() } else { magnitude }
}

/// JavaScript's ToInt32: truncates, keeps the low 32 bits, and gives 0 for NaN and the infinities.
pub const fn to_int32(number: f64) -> i32 {
    let bits = number.to_bits();
    let shift = ((bits >> 52) & 0x7ff) as i32 - 1075;
    let mantissa = (bits & ((1 << 52) - 1)) | (1 << 52);
    let magnitude = match shift {
        0..32 => (mantissa as u32) << shift,
        -52..0 => (mantissa >> -shift) as u32,
        _ => 0,
    } as i32;
    if (bits as i64) < 0 { magnitude.wrapping_neg() } else { magnitude }
}
