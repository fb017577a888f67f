//! What to say where a use can tell a value from JavaScript's.

use crate::diagnostic::hints::EXACT_DIALECT;
use crate::diagnostic::{Code, Problems};
use crate::program::flows::{Taints, Usage, Use};
use crate::source::SourceFile;

/// For each taint: the warning's code, what it says of the value, and its hint.
const WARNINGS: [(Taints, Code, &str, &str); 13] = [
    (
        Taints::UNSET,
        Code::StoredUndefined,
        "may have no value yet, and then reads as 0, where JavaScript has `undefined`",
        "give the variable a first value in its declaration",
    ),
    (
        Taints::HOLE,
        Code::StoredUndefined,
        "reads as 0 if nothing has been stored there, where JavaScript has `undefined`",
        "give the array its first values, as in `Array(8).fill(-1)`",
    ),
    (Taints::STORED_UNDEFINED, Code::StoredUndefined, READS_AS_NAN, TEST_FIRST),
    (Taints::STORED_MISSING, Code::StoredUndefined, READS_AS_NAN, TEST_FIRST),
    (
        Taints::UNDEFINED,
        Code::StoredUndefined,
        "may be `undefined`, which is passed as NaN, where JavaScript takes the default",
        "put `??` and the default after it",
    ),
    (
        Taints::STORED_BOOLEAN,
        Code::StoredBoolean,
        "gives 0 or 1 for a boolean that has been stored, where JavaScript has `false` or `true`",
        "a variable holds only numbers: put `!!` before it for the boolean or `+` for the number",
    ),
    (
        Taints::WIDE,
        Code::StringBytes,
        "may have characters outside ASCII, each of which is several bytes here",
        "a length and an index count bytes of UTF-8: keep numbers in an array",
    ),
    (
        Taints::BYTE,
        Code::StringBytes,
        "gives a string's byte as a number, where JavaScript has a string of one character",
        "`s.charCodeAt(i)` is a number in both: use that",
    ),
    (
        Taints::NUL,
        Code::StringBytes,
        "is false for a NUL, where JavaScript has a string, which is true",
        "`s.charCodeAt(i)` is a number in both: use that",
    ),
    (
        Taints::NULL,
        Code::StoredUndefined,
        "may be `null`, where JavaScript has `undefined`",
        "end the function with `return null`",
    ),
    (
        Taints::ARRAY,
        Code::NotANumber,
        "is `undefined` here, where JavaScript has an array or a string",
        "a function or an operator cannot give one: use its name",
    ),
    (
        Taints::HANDLE,
        Code::NotANumber,
        "is a boolean here, where JavaScript has a handle or `null`",
        "`&&`, `||` and `??` take only a handle's truth: choose with `? :`",
    ),
    (
        Taints::COPY,
        Code::NotShared,
        "holds a copy of a constant array, so this write does not reach that array as it does in JavaScript",
        "write its numbers out in the declaration",
    ),
];
const READS_AS_NAN: &str = "gives NaN for an `undefined` that has been stored, where JavaScript keeps it";
const TEST_FIRST: &str =
    "a variable holds only numbers: test the value before it is stored, use -1 for nothing";

pub fn warn(
    it: &Use,
    mut taints: Taints,
    other: Taints,
    is_strict: bool,
    files: &[SourceFile],
    problems: &mut Problems,
) {
    let subject = || files[usize::from(it.subject_span.file)].quote(it.subject_span);
    if it.usage == Usage::Identical && misses_boolean(taints, other) {
        let message = format!("{} reads as a number, so it is never identical to a boolean", subject());
        problems.warning(Code::BoolCompare, it.span, message).hint(
            "compare with `==` or `!=`, which take `false` and `true` as 0 and 1, or put `!!` before it",
        );
        return;
    }
    // An array that is never given a value is sure to be read where it has none.
    if taints & !(Taints::UPDATED | Taints::MISSING | Taints::STORED_MISSING) == Taints::HOLE
        && it.usage.tells(other).meets(Taints::UNSET)
    {
        taints = Taints::HOLE;
    } else {
        taints = taints & it.usage.tells(other);
    }
    if let Some((_, code, what, hint)) = WARNINGS.iter().find(|row| !is_strict && taints.meets(row.0)) {
        problems
            .warning(*code, it.span, format!("{} {what}", subject()))
            .hint(format!("{hint}, or {EXACT_DIALECT}"));
    }
}

/// Whether `===` sets a number that stands for a boolean against a real one.
fn misses_boolean(taints: Taints, other: Taints) -> bool {
    let is_number =
        taints.meets(Taints::NUMBER | Taints::UPDATED) && !taints.meets(Taints::BOOLEAN | Taints::UNKNOWN);
    let stands_for_boolean = taints.meets(Taints::FLAG | Taints::STORED_BOOLEAN);
    stands_for_boolean && other.meets(Taints::BOOLEAN)
        || is_number && other & !Taints::NULLISH == Taints::BOOLEAN
}
