//! Which use of a value can tell which kind from JavaScript's, and what to say then.

use super::{Kinds, Sources};
use crate::diagnostic::{Code, Problems};
use crate::hints::EXACT_DIALECT;
use crate::program::FunctionId;
use crate::source::{SourceFile, Span};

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

/// For each kind: the warning's code, what it says of the value, and its hint.
const WARNINGS: [(Kinds, Code, &str, &str); 13] = [
    (
        Kinds::UNSET,
        Code::StoredUndefined,
        "may have no value yet, and then reads as 0, where JavaScript has `undefined`",
        "give the variable a first value in its declaration",
    ),
    (
        Kinds::HOLE,
        Code::StoredUndefined,
        "reads as 0 if nothing has been stored there, where JavaScript has `undefined`",
        "give the array its first values, as in `Array(8).fill(-1)`",
    ),
    (Kinds::STORED_UNDEFINED, Code::StoredUndefined, READS_AS_NAN, TEST_FIRST),
    (Kinds::STORED_MISSING, Code::StoredUndefined, READS_AS_NAN, TEST_FIRST),
    (
        Kinds::UNDEFINED,
        Code::StoredUndefined,
        "may be `undefined`, which is passed as NaN, where JavaScript takes the default",
        "put `??` and the default after it",
    ),
    (
        Kinds::STORED_BOOLEAN,
        Code::StoredBoolean,
        "gives 0 or 1 for a boolean that has been stored, where JavaScript has `false` or `true`",
        "a variable holds only numbers: put `!!` before it for the boolean or `+` for the number",
    ),
    (
        Kinds::WIDE,
        Code::StringBytes,
        "may have characters outside ASCII, each of which is several bytes here",
        "a length and an index count bytes of UTF-8: keep numbers in an array",
    ),
    (
        Kinds::BYTE,
        Code::StringBytes,
        "gives a string's byte as a number, where JavaScript has a string of one character",
        "`s.charCodeAt(i)` is a number in both: use that",
    ),
    (
        Kinds::NUL,
        Code::StringBytes,
        "is false for a NUL, where JavaScript has a string, which is true",
        "`s.charCodeAt(i)` is a number in both: use that",
    ),
    (
        Kinds::NULL,
        Code::StoredUndefined,
        "may be `null`, where JavaScript has `undefined`",
        "end the function with `return null`",
    ),
    (
        Kinds::ARRAY,
        Code::NotANumber,
        "is `undefined` here, where JavaScript has an array or a string",
        "a function or an operator cannot give one: use its name",
    ),
    (
        Kinds::HANDLE,
        Code::NotANumber,
        "is a boolean here, where JavaScript has a handle or `null`",
        "`&&`, `||` and `??` take only a handle's truth: choose with `? :`",
    ),
    (
        Kinds::COPY,
        Code::NotShared,
        "holds a copy of a constant array, so this write does not reach that array as it does in JavaScript",
        "write its numbers out in the declaration",
    ),
];
const READS_AS_NAN: &str = "gives NaN for an `undefined` that has been stored, where JavaScript keeps it";
const TEST_FIRST: &str =
    "a variable holds only numbers: test the value before it is stored, use -1 for nothing";

impl Use {
    pub(super) fn warn(
        &self,
        mut kinds: Kinds,
        other: Kinds,
        is_strict: bool,
        files: &[SourceFile],
        problems: &mut Problems,
    ) {
        let subject = || files[usize::from(self.subject_span.file)].quote(self.subject_span);
        if self.how == How::Identical && misses_boolean(kinds, other) {
            let message = format!("{} reads as a number, so it is never identical to a boolean", subject());
            problems.warning(Code::BoolCompare, self.span, message).hint(
                "compare with `==` or `!=`, which take `false` and `true` as 0 and 1, or put `!!` before it",
            );
            return;
        }
        // An array that is never given a value is sure to be read where it has none.
        if kinds & !(Kinds::UPDATED | Kinds::MISSING | Kinds::STORED_MISSING) == Kinds::HOLE
            && self.how.tells(other).meets(Kinds::UNSET)
        {
            kinds = Kinds::HOLE;
        } else {
            kinds = kinds & self.how.tells(other);
        }
        if let Some((_, code, what, hint)) = WARNINGS.iter().find(|row| !is_strict && kinds.meets(row.0)) {
            problems
                .warning(*code, self.span, format!("{} {what}", subject()))
                .hint(format!("{hint}, or {EXACT_DIALECT}"));
        }
    }
}

/// Whether `===` sets a number that stands for a boolean against a real one.
fn misses_boolean(kinds: Kinds, other: Kinds) -> bool {
    let is_number =
        kinds.meets(Kinds::NUMBER | Kinds::UPDATED) && !kinds.meets(Kinds::BOOLEAN | Kinds::UNKNOWN);
    let stands_for_boolean = kinds.meets(Kinds::FLAG | Kinds::STORED_BOOLEAN);
    stands_for_boolean && other.meets(Kinds::BOOLEAN)
        || is_number && other & !Kinds::NULLISH == Kinds::BOOLEAN
}
