//! The uses of values, and which of them can tell a value from JavaScript's.

use super::{Kinds, Sources};
use crate::program::FunctionId;
use crate::source::Span;

/// What is done with a value.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum How {
    /// It is handed to `log`, or to another of the host's functions.
    Shown,
    /// It is a function's result, which a host may get.
    Returned,
    /// It is handed to a parameter of a lib that has no type.
    Lent,
    /// Only its truth is taken.
    Tested,
    Arithmetic,
    Bitwise,
    /// `<`, `<=`, `>` or `>=`.
    Ordered,
    /// `==` or `!=`.
    Equal,
    /// `===`, `!==` or a `case`.
    Identical,
    /// `??`.
    Nullish,
    /// It is an argument for which `undefined` means the default.
    Defaulted,
    /// Its `typeof` is compared with a string that one of these kinds has, either here or in JavaScript.
    TypeOf(Kinds),
    Index,
    /// It is a string, whose length or elements are taken.
    Measured,
    /// It is an array, which is written to.
    Written,
}

#[derive(Debug)]
pub struct Use {
    pub function: FunctionId,
    pub how: How,
    pub subject: Sources,
    /// What it is compared with.
    pub other: Sources,
    pub subject_span: Span,
    /// What a warning marks.
    pub span: Span,
}

impl How {
    /// The kinds that give another outcome than in JavaScript, against a value of the kinds `other`.
    pub fn tells(self, other: Kinds) -> Kinds {
        let when = |condition, kinds| if condition { kinds } else { Kinds::NONE };
        let lost = Kinds::ARRAY | Kinds::HANDLE;
        let absent = Kinds::STORED_UNDEFINED | Kinds::UNSET;
        let perhaps_absent = Kinds::STORED_MISSING | Kinds::HOLE;
        let characters = Kinds::BYTE | Kinds::WIDE | Kinds::NUL;
        let compared = lost | Kinds::UNSET | when(other.meets(!(characters | Kinds::NULLISH)), Kinds::BYTE);
        let equal = compared
            | when(other.meets(Kinds::NULLISH), absent)
            | when(other.meets(Kinds::UNDEFINED), perhaps_absent);
        match self {
            Self::Shown | Self::Returned => lost | absent | Kinds::STORED_BOOLEAN | Kinds::BYTE | Kinds::NULL,
            Self::Lent => Kinds::BYTE,
            Self::Tested => Kinds::ARRAY | Kinds::NUL,
            Self::Arithmetic => lost | Kinds::UNSET | Kinds::BYTE,
            Self::Bitwise => lost | Kinds::BYTE,
            Self::Ordered => compared,
            Self::Equal => equal,
            Self::Identical => {
                let numbers = Kinds::NUMBER | Kinds::UPDATED;
                equal | when(other.meets(numbers), Kinds::STORED_BOOLEAN)
            }
            Self::Nullish => lost | absent | perhaps_absent,
            Self::Defaulted => lost | absent | Kinds::UNDEFINED,
            Self::TypeOf(kinds) => lost | kinds,
            Self::Index => lost | Kinds::UNSET | Kinds::STORED_BOOLEAN | Kinds::BYTE,
            Self::Measured => Kinds::WIDE,
            Self::Written => Kinds::COPY,
        }
    }
}
