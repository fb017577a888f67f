//! Constants and ranges, in words.

use koyuki_core::ir::Type;

use crate::language::operators::{Constant, show};
use crate::program::{Array, Facts};

/// How many elements of a constant array are shown, and how many bytes of a string.
const ELEMENTS: usize = 12;
const BYTES: usize = 60;

pub fn constant(constant: Constant) -> String {
    match constant {
        Constant::Number(number) if number == 0.0 && number.is_sign_negative() => "-0".into(),
        Constant::Number(number) => show(number),
        Constant::Bool(truth) => truth.to_string(),
        Constant::Undefined => "undefined".into(),
    }
}

/// A constant array as a literal. The program does not record which are strings, so any printable bytes are taken as
/// one.
pub fn elements(array: &Array) -> String {
    let more = |shown: usize, mark| if array.values.len() > shown { mark } else { "" };
    if array.ty == Type::int(8, false) && array.values.iter().all(|byte| (32.0..127.0).contains(byte)) {
        let text: String = array.values.iter().take(BYTES).map(|&byte| char::from(byte as u8)).collect();
        return format!("'{}{}'", text.replace('\\', "\\\\").replace('\'', "\\'"), more(BYTES, "…"));
    }
    let shown: Vec<_> =
        array.values.iter().take(ELEMENTS).map(|&it| constant(Constant::Number(it))).collect();
    format!("[{}{}]", shown.join(", "), more(ELEMENTS, ", …"))
}

/// Such as `0..255 or undefined`. A range includes both its ends, and holds only whole numbers unless it says so.
pub fn facts(facts: Facts) -> String {
    match facts.as_constant() {
        Some(value) => return constant(value),
        None if facts == Facts::ANY => return "anything".into(),
        None if facts.is_none() => return "nothing".into(),
        None => {}
    }
    let is_any_number = facts.join(Facts::NUMBER) == facts;
    let range = match facts.fraction {
        _ if is_any_number => "any number".into(),
        _ if facts.low == facts.high => show(facts.low),
        true => format!("{}..{} with fractions", show(facts.low), show(facts.high)),
        false => format!("{}..{}", show(facts.low), show(facts.high)),
    };
    let parts = [
        (facts.number && facts.has_range(), &*range),
        (facts.negative_zero && !is_any_number, "-0"),
        (facts.nan && !is_any_number, "NaN"),
        (facts.boolean, "a boolean"),
        (facts.undefined, "undefined"),
    ];
    parts.into_iter().filter_map(|(holds, words)| holds.then_some(words)).collect::<Vec<_>>().join(" or ")
}
