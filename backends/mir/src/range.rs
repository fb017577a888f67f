//! Interval arithmetic: the values that an integer may have.

use koyuki_core::ir::{Cond, Type};

/// All integers from `low` to `high`. It is never empty.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Range {
    pub low: i64,
    pub high: i64,
}

impl Range {
    pub const ANY: Self = Self::new(i64::MIN, i64::MAX);
    pub const NATURAL: Self = Self::new(0, i64::MAX);
    /// Every [position](crate::Target) of an element.
    pub const POSITION: Self = Self::new(0, i32::MAX as i64);
    pub const TRUTH: Self = Self::new(0, 1);
    pub const I32: Self = Self::new(i32::MIN as i64, i32::MAX as i64);
    pub const U32: Self = Self::new(0, u32::MAX as i64);

    pub const fn new(low: i64, high: i64) -> Self {
        Self { low, high }
    }

    pub const fn exactly(value: i64) -> Self {
        Self::new(value, value)
    }

    /// What a variable or an element of this type may hold.
    pub fn of(ty: Type) -> Self {
        let (low, high) = ty.range();
        if ty == Type::HANDLE { Self::U32 } else { Self::new(low, high) }
    }

    pub fn constant(self) -> Option<i64> {
        (self.low == self.high).then_some(self.low)
    }

    pub(crate) fn contains(self, value: i64) -> bool {
        Self::exactly(value).within(self)
    }

    pub fn within(self, other: Self) -> bool {
        other.low <= self.low && self.high <= other.high
    }

    /// The fewest low bits that say which of these a value is. They are signed if one of the values is negative.
    pub fn bits(self) -> u8 {
        (64 - self.high.max(!self.low).leading_zeros()) as u8 + u8::from(self.low < 0)
    }

    /// The least range that holds both.
    pub fn join(self, other: Self) -> Self {
        Self::new(self.low.min(other.low), self.high.max(other.high))
    }

    /// What both hold, if anything.
    pub(crate) fn meet(self, other: Self) -> Option<Self> {
        let (low, high) = (self.low.max(other.low), self.high.min(other.high));
        (low <= high).then_some(Self { low, high })
    }

    /// The results of an operation that is greatest and least at the ends of its operands. If one of those
    /// overflows, any integer.
    pub(crate) fn corners(self, other: Self, operation: impl Fn(i128, i128) -> i128) -> Self {
        let pairs =
            [(self.low, other.low), (self.low, other.high), (self.high, other.low), (self.high, other.high)];
        let results = pairs.map(|(left, right)| match i64::try_from(operation(left.into(), right.into())) {
            Ok(result) => Self::exactly(result),
            Err(_) => Self::ANY,
        });
        results.into_iter().fold(results[0], Self::join)
    }

    /// The values after they wrap to a narrow type.
    pub(crate) fn wrapped(self, ty: Type) -> Self {
        let ends = Self::new(ty.wrap(self.low), ty.wrap(self.high));
        let in_one_turn = self.high.checked_sub(self.low) == Some(ends.high - ends.low);
        if in_one_turn { ends } else { Self::of(ty) }
    }

    /// The greatest absolute value, at most `i64::MAX`.
    pub(crate) fn magnitude(self) -> i64 {
        self.low.saturating_abs().max(self.high.saturating_abs())
    }

    /// The truncated quotients by all divisors but 0.
    pub(crate) fn quotient(self, divisor: Self) -> Self {
        [Self::new(i64::MIN, -1), Self::new(1, i64::MAX)]
            .into_iter()
            .filter_map(|side| divisor.meet(side))
            .map(|side| self.corners(side, |left, right| left / right))
            .reduce(Self::join)
            .unwrap_or(Self::exactly(0))
    }

    /// The remainders by all divisors but 0.
    pub(crate) fn remainder(self, divisor: Self) -> Self {
        if let (Some(by), Some(times)) = (divisor.constant(), self.quotient(divisor).constant()) {
            return self.corners(self, |value, _| value - i128::from(by) * i128::from(times));
        }
        let most = if divisor.low == i64::MIN { i64::MAX } else { (divisor.magnitude() - 1).max(0) };
        Self::new(self.low.clamp(-most, 0), self.high.clamp(0, most))
    }

    /// All values that need no more bits than these do.
    pub(crate) fn same_bits(self) -> Self {
        let mask = (u64::MAX >> 1 >> (self.high.max(!self.low).leading_zeros() - 1)) as i64;
        Self::new(if self.low < 0 { !mask } else { 0 }, mask)
    }

    /// The part of these values that compares so with some value of `other`.
    pub(crate) fn such_that(self, cond: Cond, other: Self) -> Option<Self> {
        self.meet(match (cond, other.constant()) {
            (Cond::Eq, _) => other,
            (Cond::Ne, Some(value)) if value == self.low => Self::new(value.checked_add(1)?, i64::MAX),
            (Cond::Ne, Some(value)) if value == self.high => Self::new(i64::MIN, value - 1),
            (Cond::Ne, _) => self,
            (Cond::Lt, _) => Self::new(i64::MIN, other.high.checked_sub(1)?),
            (Cond::Le, _) => Self::new(i64::MIN, other.high),
            (Cond::Gt, _) => Self::new(other.low.checked_add(1)?, i64::MAX),
            (Cond::Ge, _) => Self::new(other.low, i64::MAX),
        })
    }

    /// The truth of a comparison.
    pub(crate) fn compared(self, cond: Cond, other: Self) -> Self {
        let may = |cond| self.such_that(cond, other).is_some();
        Self::new((!may(cond.negated())).into(), may(cond).into())
    }
}
