//! What a value is here, together with what it is in JavaScript.

use std::ops::{BitAnd, BitOr, BitOrAssign, Not};

use crate::language::operators::Constant;

/// A set of taints: the sorts of value that something can be. An array or a string has those of its elements.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub struct Taints(u32);

impl Taints {
    pub const NONE: Self = Self(0);
    pub const ALL: Self = Self(u32::MAX);

    // These are the same in JavaScript.
    pub const NUMBER: Self = Self(1);
    /// The number that `++` or `+=` leaves, which gives no place its first value.
    pub const UPDATED: Self = Self(1 << 1);
    pub const BOOLEAN: Self = Self(1 << 2);
    pub const UNDEFINED: Self = Self(1 << 3);
    /// The `undefined` that any element is, should its index be outside the array.
    pub const MISSING: Self = Self(1 << 4);
    /// Whatever a host's function gives.
    pub const UNKNOWN: Self = Self(1 << 5);

    /// The 0 or 1 in a `Bool`.
    pub const FLAG: Self = Self(1 << 6);
    /// 0 or 1 for a boolean.
    pub const STORED_BOOLEAN: Self = Self(1 << 7);
    /// NaN for `undefined`.
    pub const STORED_UNDEFINED: Self = Self(1 << 8);
    /// NaN for [`Self::MISSING`].
    pub const STORED_MISSING: Self = Self(1 << 9);
    /// 0 for the `undefined` of `let x`.
    pub const UNSET: Self = Self(1 << 10);
    /// 0 for the `undefined` of `Array(n)`.
    pub const HOLE: Self = Self(1 << 11);
    /// A byte for a string of one character.
    pub const BYTE: Self = Self(1 << 12);
    /// A byte of a string that is not all ASCII.
    pub const WIDE: Self = Self(1 << 13);
    /// `undefined` for an array or a string, as the result of `fill` or of an assignment.
    pub const ARRAY: Self = Self(1 << 14);
    /// A boolean for a handle or `null`, as the result of `&&`, `||` or `??`.
    pub const HANDLE: Self = Self(1 << 15);
    /// A copy of an element, where JavaScript shares the array.
    pub const COPY: Self = Self(1 << 16);
    /// A byte of a string that has a NUL, which is false though its character is true.
    pub const NUL: Self = Self(1 << 17);
    /// `null` for the `undefined` of a function that gives handles.
    pub const NULL: Self = Self(1 << 18);

    /// All that is `undefined` in JavaScript.
    pub const NULLISH: Self = Self(
        Self::UNDEFINED.0
            | Self::MISSING.0
            | Self::STORED_UNDEFINED.0
            | Self::STORED_MISSING.0
            | Self::UNSET.0
            | Self::HOLE.0,
    );

    pub fn of(constant: Constant) -> Self {
        match constant {
            Constant::Number(_) => Self::NUMBER,
            Constant::Bool(_) => Self::BOOLEAN,
            Constant::Undefined => Self::UNDEFINED,
        }
    }

    /// The elements of a string with these bytes.
    pub fn of_text(bytes: &[f64]) -> Self {
        let taints = |&byte: &f64| match byte {
            0.0 => Self::NUL,
            128.0.. => Self::WIDE,
            _ => Self::NONE,
        };
        bytes.iter().map(taints).fold(Self::BYTE, |all, taints| all | taints)
    }

    /// Whether the two have a taint in common.
    pub fn meets(self, other: Self) -> bool {
        self & other != Self::NONE
    }

    /// What they are once a variable with no type holds them.
    pub fn stored(self) -> Self {
        let changes = [
            (Self::BOOLEAN, Self::STORED_BOOLEAN),
            (Self::UNDEFINED, Self::STORED_UNDEFINED),
            (Self::MISSING, Self::STORED_MISSING),
            (Self::UNKNOWN, Self::NUMBER | Self::STORED_MISSING),
        ];
        changes.into_iter().fold(self, |all, (from, to)| if all.meets(from) { all & !from | to } else { all })
    }
}

impl BitOr for Taints {
    type Output = Self;

    fn bitor(self, other: Self) -> Self {
        Self(self.0 | other.0)
    }
}

impl BitOrAssign for Taints {
    fn bitor_assign(&mut self, other: Self) {
        self.0 |= other.0;
    }
}

impl BitAnd for Taints {
    type Output = Self;

    fn bitand(self, other: Self) -> Self {
        Self(self.0 & other.0)
    }
}

impl Not for Taints {
    type Output = Self;

    fn not(self) -> Self {
        Self(!self.0)
    }
}
