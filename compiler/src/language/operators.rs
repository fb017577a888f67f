//! JavaScript's operators and `Math` functions, and their values on constants.

#![deny(clippy::wildcard_enum_match_arm)]

use koyuki_core::{ir::Cond, value::to_int32};

#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Constant {
    Number(f64),
    Bool(bool),
    Undefined,
}

impl Constant {
    pub fn number(self) -> f64 {
        match self {
            Self::Number(number) => number,
            Self::Bool(truth) => f64::from(u8::from(truth)),
            Self::Undefined => f64::NAN,
        }
    }

    pub fn truth(self) -> bool {
        let number = self.number();
        number != 0.0 && !number.is_nan()
    }
}

/// Prints a number as JavaScript does.
pub fn show(number: f64) -> String {
    ryu_js::Buffer::new().format(number).into()
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum UnaryOp {
    Plus,
    Neg,
    Not,
    BitNot,
    Abs,
    Floor,
    Ceil,
    Trunc,
    Sqrt,
    /// `Math.fround`
    Single,
    HighWord,
    FromHighWord,
}

impl UnaryOp {
    pub fn apply(self, operand: Constant) -> Constant {
        let number = operand.number();
        Constant::Number(match self {
            Self::Not => return Constant::Bool(!operand.truth()),
            Self::Plus => number,
            Self::Neg => -number,
            Self::BitNot => (!to_int32(number)).into(),
            Self::Abs => number.abs(),
            Self::Floor => number.floor(),
            Self::Ceil => number.ceil(),
            Self::Trunc => number.trunc(),
            Self::Sqrt => number.sqrt(),
            Self::Single => (number as f32).into(),
            Self::HighWord if number.is_nan() => (koyuki_core::value::NAN >> 32) as f64,
            Self::HighWord => ((number.to_bits() >> 32) as i32).into(),
            Self::FromHighWord => f64::from_bits((to_int32(number) as u64) << 32),
        })
    }
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum BinaryOp {
    Add,
    Sub,
    Mul,
    Div,
    Rem,
    /// Only in the syntax tree: it becomes a call.
    Pow,
    Min,
    Max,
    And,
    Or,
    Xor,
    Shl,
    Shr,
    Ushr,
    Imul,
    /// `<`, `<=`, `>`, `>=`, `==` or `!=`.
    Compare(Cond),
    /// `===` or `!==`.
    Identical(Cond),
}

/// The operators that take the low 32 bits of their operands.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum BitwiseOp {
    And,
    Or,
    Xor,
    Shl,
    Shr,
    Ushr,
    Imul,
}

/// The operators that take doubles and give one.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum ArithmeticOp {
    Add,
    Sub,
    Mul,
    Div,
    Rem,
    Min,
    Max,
}

/// A [`BinaryOp`] by its family, so that code for one family can match on just its members.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Family {
    Arithmetic(ArithmeticOp),
    Bitwise(BitwiseOp),
    /// `is_strict` for `===` and `!==`.
    Comparison {
        cond: Cond,
        is_strict: bool,
    },
    Power,
}

impl BinaryOp {
    pub fn family(self) -> Family {
        match self {
            Self::Add => Family::Arithmetic(ArithmeticOp::Add),
            Self::Sub => Family::Arithmetic(ArithmeticOp::Sub),
            Self::Mul => Family::Arithmetic(ArithmeticOp::Mul),
            Self::Div => Family::Arithmetic(ArithmeticOp::Div),
            Self::Rem => Family::Arithmetic(ArithmeticOp::Rem),
            Self::Min => Family::Arithmetic(ArithmeticOp::Min),
            Self::Max => Family::Arithmetic(ArithmeticOp::Max),
            Self::And => Family::Bitwise(BitwiseOp::And),
            Self::Or => Family::Bitwise(BitwiseOp::Or),
            Self::Xor => Family::Bitwise(BitwiseOp::Xor),
            Self::Shl => Family::Bitwise(BitwiseOp::Shl),
            Self::Shr => Family::Bitwise(BitwiseOp::Shr),
            Self::Ushr => Family::Bitwise(BitwiseOp::Ushr),
            Self::Imul => Family::Bitwise(BitwiseOp::Imul),
            Self::Compare(cond) => Family::Comparison { cond, is_strict: false },
            Self::Identical(cond) => Family::Comparison { cond, is_strict: true },
            Self::Pow => Family::Power,
        }
    }

    pub fn is_bitwise(self) -> bool {
        matches!(self.family(), Family::Bitwise(_))
    }

    pub fn cond(self) -> Option<Cond> {
        if let Family::Comparison { cond, .. } = self.family() { Some(cond) } else { None }
    }

    /// The result, unless it is a power that only the math lib can round as JavaScript does.
    pub fn apply(self, left: Constant, right: Constant) -> Option<Constant> {
        let (a, b) = (left.number(), right.number());
        let (x, y) = (to_int32(a), to_int32(b));
        let both_undefined = left == Constant::Undefined && right == Constant::Undefined;
        Some(Constant::Number(match self {
            Self::Identical(cond) => return Some(Constant::Bool((left == right) == (cond == Cond::Eq))),
            Self::Compare(cond @ (Cond::Eq | Cond::Ne)) if both_undefined => {
                return Some(Constant::Bool(cond == Cond::Eq));
            }
            Self::Compare(cond) => return Some(Constant::Bool(cond.holds(a, b))),
            Self::Add => a + b,
            Self::Sub => a - b,
            Self::Mul => a * b,
            Self::Div => a / b,
            Self::Rem => a % b,
            Self::Pow => exact_power(a, b)?,
            Self::Min | Self::Max if a.is_nan() || b.is_nan() => f64::NAN,
            Self::Min => std::cmp::min_by(a, b, f64::total_cmp),
            Self::Max => std::cmp::max_by(a, b, f64::total_cmp),
            Self::And => (x & y).into(),
            Self::Or => (x | y).into(),
            Self::Xor => (x ^ y).into(),
            Self::Shl => x.wrapping_shl(y as u32).into(),
            Self::Shr => x.wrapping_shr(y as u32).into(),
            Self::Ushr => (x as u32).wrapping_shr(y as u32).into(),
            Self::Imul => x.wrapping_mul(y).into(),
        }))
    }
}

fn exact_power(base: f64, exponent: f64) -> Option<f64> {
    if base.fract() != 0.0 || exponent.fract() != 0.0 || base == 0.0 || exponent.abs() > 1000.0 {
        return None;
    }
    if base == 2.0 {
        return Some(f64::from_bits(((1023.0 + exponent) as u64) << 52));
    }
    let power = (base as i64).checked_pow(u32::try_from(exponent as i64).ok()?)?;
    (power.unsigned_abs() < 1 << 53).then_some(power as f64)
}
