//! The names of types, and the narrowest type for some values.

use koyuki_core::ir::Type;

/// `Bool`, or `UintN` or `IntN` with N from 2 to 32.
pub fn integer_type(name: &str) -> Option<Type> {
    if name == "Bool" {
        return Some(Type::int(1, false));
    }
    let (signed, digits) = name
        .strip_prefix("Uint")
        .map(|digits| (false, digits))
        .or(name.strip_prefix("Int").map(|digits| (true, digits)))?;
    let bits =
        digits.parse().ok().filter(|bits| (2..=32).contains(bits) && !digits.starts_with(['0', '+']))?;
    Some(Type::int(bits, signed))
}

/// The types that only the extended dialect has.
pub fn extended_type(name: &str) -> Option<Type> {
    [("Float32", Type::F32), ("Float64", Type::F64), ("Handle", Type::HANDLE)]
        .into_iter()
        .find_map(|(known, ty)| (known == name).then_some(ty))
}

/// What to tell someone who wrote this as a type, if it looks like one.
pub fn type_hint(name: &str) -> Option<String> {
    let lower = name.to_lowercase();
    let stem = lower.trim_end_matches("array").trim_end_matches("_t");
    let kind = stem.trim_end_matches(|char: char| char.is_ascii_digit());
    let meant = match kind {
        "uint" | "unit" | "u" => "Uint",
        "int" | "i" => "Int",
        "float" | "f" => "Float",
        "bool" | "boolean" => "Bool",
        _ => return None,
    };
    let meant = format!("{meant}{}", &stem[kind.len()..]);
    Some(match integer_type(&meant).or(extended_type(&meant)) {
        Some(_) if kind.len() > 1 || stem.len() > 2 => format!("did you mean `{meant}`?"),
        _ if kind.len() == 1 => return None,
        _ => "the integer types are `Bool`, `Uint2` to `Uint32` and `Int2` to `Int32`".into(),
    })
}

/// The narrowest integer type that holds a range of whole numbers.
pub fn narrowest(low: f64, high: f64) -> Option<Type> {
    let signed = low < 0.0;
    (1 + u32::from(signed)..=32)
        .map(|bits| Type::int(bits, signed))
        .find(|ty| holds(*ty, low) && holds(*ty, high))
}

/// Whether a store keeps this number as it is.
pub fn holds(ty: Type, number: f64) -> bool {
    let (low, high) = ty.range();
    !ty.is_narrow() || (number.fract() == 0.0 && (low as f64..=high as f64).contains(&number))
}

/// The narrowest type that holds all these numbers exactly.
pub fn type_for(numbers: &[f64]) -> Type {
    let is_integer = |number: &f64| number.fract() == 0.0 && number.to_bits() != (-0.0f64).to_bits();
    let (low, high) =
        numbers.iter().fold((0.0, 0.0), |(low, high), &number| (number.min(low), number.max(high)));
    let float =
        if numbers.iter().all(|&number| f64::from(number as f32) == number) { Type::F32 } else { Type::F64 };
    narrowest(low, high).filter(|_| numbers.iter().all(is_integer)).unwrap_or(float)
}
