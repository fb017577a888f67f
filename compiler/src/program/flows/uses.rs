//! The uses of values, and which of them can tell a value from JavaScript's.

use super::{Sources, Taints};
use crate::program::FunctionId;
use crate::source::Span;

/// What is done with a value.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Usage {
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
    /// Its `typeof` is compared with a string that one of these taints has, either here or in JavaScript.
    TypeOf(Taints),
    Index,
    /// It is a string, whose length or elements are taken.
    Measured,
    /// It is an array, which is written to.
    Written,
}

#[derive(Debug)]
pub struct Use {
    pub function: FunctionId,
    pub usage: Usage,
    pub subject: Sources,
    /// What it is compared with.
    pub other: Sources,
    pub subject_span: Span,
    /// What a warning marks.
    pub span: Span,
}

impl Usage {
    /// The taints that give another outcome than in JavaScript, against a value of the taints `other`.
    pub fn tells(self, other: Taints) -> Taints {
        let when = |condition, taints| if condition { taints } else { Taints::NONE };
        let lost = Taints::ARRAY | Taints::HANDLE;
        let absent = Taints::STORED_UNDEFINED | Taints::UNSET;
        let perhaps_absent = Taints::STORED_MISSING | Taints::HOLE;
        let characters = Taints::BYTE | Taints::WIDE | Taints::NUL;
        let compared =
            lost | Taints::UNSET | when(other.meets(!(characters | Taints::NULLISH)), Taints::BYTE);
        let equal = compared
            | when(other.meets(Taints::NULLISH), absent)
            | when(other.meets(Taints::UNDEFINED), perhaps_absent);
        match self {
            Self::Shown | Self::Returned => {
                lost | absent | Taints::STORED_BOOLEAN | Taints::BYTE | Taints::NULL
            }
            Self::Lent => Taints::BYTE,
            Self::Tested => Taints::ARRAY | Taints::NUL,
            Self::Arithmetic => lost | Taints::UNSET | Taints::BYTE,
            Self::Bitwise => lost | Taints::BYTE,
            Self::Ordered => compared,
            Self::Equal => equal,
            Self::Identical => {
                let numbers = Taints::NUMBER | Taints::UPDATED;
                equal | when(other.meets(numbers), Taints::STORED_BOOLEAN)
            }
            Self::Nullish => lost | absent | perhaps_absent,
            Self::Defaulted => lost | absent | Taints::UNDEFINED,
            Self::TypeOf(taints) => lost | taints,
            Self::Index => lost | Taints::UNSET | Taints::STORED_BOOLEAN | Taints::BYTE,
            Self::Measured => Taints::WIDE,
            Self::Written => Taints::COPY,
        }
    }
}
