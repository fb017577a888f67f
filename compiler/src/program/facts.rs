//! The abstract values of the [range analysis](crate::ranges): an interval, with flags for what an interval cannot say.
//!
//! Facts stand for a set of JavaScript's values, and form a lattice from [`Facts::NONE`] to [`Facts::ANY`]. Every
//! operation here may keep values that cannot occur, and must never lose one that can. For `n = Uint8`, `n / 2` is 0
//! to 127.5 with fractions, and `a[n]` may be `undefined` as well as any element.

use koyuki_core::ir::{Cond, Type};

use crate::language::operators::Constant;

/// Up to here, doubles hold every whole number.
pub const EXACT: f64 = ((1u64 << 53) - 1) as f64;

/// The values that something can have. For a reference, they are its lengths.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Facts {
    /// The least value other than NaN, with booleans as 0 and 1. It is above `high` if there is none.
    pub low: f64,
    pub high: f64,
    pub fraction: bool,
    pub nan: bool,
    pub negative_zero: bool,
    pub number: bool,
    pub boolean: bool,
    pub undefined: bool,
}

impl Facts {
    /// No value: it is never evaluated, or never finishes.
    pub const NONE: Self = Self {
        low: f64::INFINITY,
        high: f64::NEG_INFINITY,
        fraction: false,
        nan: false,
        negative_zero: false,
        number: false,
        boolean: false,
        undefined: false,
    };
    pub const UNDEFINED: Self = Self { undefined: true, ..Self::NONE };
    pub const NUMBER: Self = Self {
        fraction: true,
        nan: true,
        negative_zero: true,
        ..Self::whole(f64::NEG_INFINITY, f64::INFINITY)
    };
    pub const ANY: Self = Self { boolean: true, undefined: true, ..Self::NUMBER };
    pub const INT32: Self = Self::whole(i32::MIN as f64, i32::MAX as f64);
    pub const UINT32: Self = Self::whole(0.0, u32::MAX as f64);

    pub const fn whole(low: f64, high: f64) -> Self {
        Self { low, high, number: true, ..Self::NONE }
    }

    pub fn truths(can_be_true: bool, can_be_false: bool) -> Self {
        let (low, high) = (u8::from(!can_be_false).into(), u8::from(can_be_true).into());
        Self { low, high, boolean: true, ..Self::NONE }.tidied()
    }

    pub fn constant(constant: Constant) -> Self {
        match constant {
            Constant::Undefined => Self::UNDEFINED,
            Constant::Bool(truth) => Self::truths(truth, !truth),
            Constant::Number(number) if number.is_nan() => Self { number: true, nan: true, ..Self::NONE },
            Constant::Number(number) => Self {
                fraction: number.trunc() != number,
                negative_zero: number == 0.0 && number.is_sign_negative(),
                ..Self::whole(number + 0.0, number + 0.0)
            },
        }
    }

    /// All that a variable of this type can hold.
    pub fn of_type(ty: Type) -> Self {
        match ty {
            _ if ty.element().is_some() => Self::whole(0.0, koyuki_core::limits::ARRAY_LENGTH.into()),
            Type::F32 | Type::F64 | Type::HANDLE => Self::NUMBER,
            _ => Self::whole(ty.range().0 as f64, ty.range().1 as f64),
        }
    }

    /// Makes the range and the flags agree.
    pub fn tidied(mut self) -> Self {
        if !self.fraction {
            (self.low, self.high) = (self.low.ceil(), self.high.floor());
        }
        if self.low > self.high || !self.number && !self.boolean {
            let nan = self.nan && self.number;
            return Self { number: nan, nan, undefined: self.undefined, ..Self::NONE };
        }
        let negative_zero = self.negative_zero && self.contains(0.0);
        Self { low: self.low + 0.0, high: self.high + 0.0, negative_zero, ..self }
    }

    pub fn join(self, other: Self) -> Self {
        Self {
            low: self.low.min(other.low),
            high: self.high.max(other.high),
            fraction: self.fraction | other.fraction,
            nan: self.nan | other.nan,
            negative_zero: self.negative_zero | other.negative_zero,
            number: self.number | other.number,
            boolean: self.boolean | other.boolean,
            undefined: self.undefined | other.undefined,
        }
    }

    pub fn meet(self, other: Self) -> Self {
        Self {
            low: self.low.max(other.low),
            high: self.high.min(other.high),
            fraction: self.fraction & other.fraction,
            nan: self.nan & other.nan,
            negative_zero: self.negative_zero & other.negative_zero,
            number: self.number & other.number,
            boolean: self.boolean & other.boolean,
            undefined: self.undefined & other.undefined,
        }
        .tidied()
    }

    /// A join in which a range that grows goes as far as `bound`, so that loops settle.
    pub fn widen(self, next: Self, bound: Self) -> Self {
        let mut wide = self.join(next);
        if self.has_range() && next.low < self.low {
            wide.low = wide.low.min(if next.low >= 0.0 { bound.low.max(0.0) } else { bound.low });
        }
        if self.has_range() && next.high > self.high {
            wide.high = wide.high.max(bound.high);
        }
        wide.tidied()
    }

    pub fn is_none(self) -> bool {
        !self.number && !self.boolean && !self.undefined
    }

    pub fn has_range(self) -> bool {
        self.low <= self.high
    }

    pub fn contains(self, number: f64) -> bool {
        self.low <= number && number <= self.high
    }

    pub fn is_within(self, other: Self) -> bool {
        self.low >= other.low && self.high <= other.high
    }

    pub fn magnitude(self) -> f64 {
        self.high.max(-self.low).max(0.0)
    }

    /// Whether arithmetic may find NaN in it.
    pub fn may_miss(self) -> bool {
        self.nan || self.undefined
    }

    /// Whether storing it in an integer may fault.
    pub fn may_not_store(self) -> bool {
        self.may_miss() || self.magnitude().is_infinite()
    }

    /// Whether an integer holds it exactly, NaN and the sign of 0 aside.
    pub fn is_whole(self) -> bool {
        !self.fraction && self.magnitude() <= EXACT
    }

    /// Whether it is an index that an array of every one of these lengths has.
    pub fn is_index_in(self, lengths: Self) -> bool {
        self.is_whole() && !self.may_miss() && !self.boolean && self.low >= 0.0 && self.high < lengths.low
    }

    /// Its one value.
    pub fn as_constant(self) -> Option<Constant> {
        if self == Self::UNDEFINED {
            return Some(Constant::Undefined);
        }
        let is_one =
            self.low == self.high && !self.may_miss() && !self.negative_zero && self.number != self.boolean;
        is_one.then_some(if self.boolean {
            Constant::Bool(self.low != 0.0)
        } else {
            Constant::Number(self.low)
        })
    }

    /// The values whose truth is this.
    pub fn when(self, truth: bool) -> Self {
        if truth {
            Self { nan: false, undefined: false, negative_zero: false, ..self }.without(0.0)
        } else {
            self.between(0.0, 0.0)
        }
    }

    pub fn truth(self) -> Option<bool> {
        [true, false].into_iter().find(|&truth| self.when(!truth).is_none())
    }

    fn between(self, low: f64, high: f64) -> Self {
        let fraction = self.fraction && (low != high || low.trunc() != low);
        Self { low: self.low.max(low), high: self.high.min(high), fraction, ..self }.tidied()
    }

    fn without(self, number: f64) -> Self {
        let low = if self.low == number { number.next_up() } else { self.low };
        let high = if self.high == number { number.next_down() } else { self.high };
        Self { low, high, ..self }.tidied()
    }

    /// The values for which a comparison of numbers with `other` can have this outcome.
    pub fn compared(self, cond: Cond, other: Self, outcome: bool) -> Self {
        let nan_agrees = (cond == Cond::Ne) == outcome;
        if nan_agrees && other.may_miss() {
            return self;
        }
        let (least, most) = (f64::NEG_INFINITY, f64::INFINITY);
        let ordered = match if outcome { cond } else { cond.negated() } {
            Cond::Lt => self.between(least, other.high.next_down()),
            Cond::Le => self.between(least, other.high),
            Cond::Gt => self.between(other.low.next_up(), most),
            Cond::Ge => self.between(other.low, most),
            Cond::Eq => {
                Self { fraction: self.fraction && other.fraction, ..self }.between(other.low, other.high)
            }
            Cond::Ne if other.low == other.high => self.without(other.low),
            Cond::Ne => self,
        };
        Self { nan: self.nan && nan_agrees, undefined: self.undefined && nan_agrees, ..ordered }.tidied()
    }

    /// JavaScript's conversion to a number.
    pub fn as_number(self) -> Self {
        Self { number: !self.is_none(), boolean: false, undefined: false, nan: self.may_miss(), ..self }
    }

    /// The numbers without their fractions, NaN aside.
    pub fn truncated(self) -> Self {
        Self::whole(self.low.trunc(), self.high.trunc()).tidied()
    }

    /// What a variable of this type holds after a store.
    pub fn stored(self, ty: Option<Type>) -> Self {
        match ty {
            Some(ty) if ty.is_narrow() => {
                let (whole, all) = (self.truncated(), Self::of_type(ty));
                if whole.is_within(all) { whole } else { all }
            }
            Some(_) => self.as_number(),
            None => self,
        }
    }
}
