//! JavaScript's values as doubles: `true`, `false` and `undefined` are NaNs with a payload.

/// The one NaN that stands for itself in saved memory and in what a host hands over.
pub const NAN: u64 = 0x7ff8_0000_0000_0000;
/// The bits of `false`.
pub const FALSE: u64 = 0x7ffc_0000_0000_0000;
/// The bits of `true`.
pub const TRUE: u64 = FALSE + 1;
/// The bits of `undefined`.
pub const UNDEFINED: u64 = FALSE + 2;

/// JavaScript's ToInt32: truncates, keeps the low 32 bits, and gives 0 for NaN and the infinities.
pub const fn to_int32(number: f64) -> i32 {
    let bits = number.to_bits();
    let shift = ((bits >> 52) & 0x7ff) as i32 - 1075;
    let mantissa = (bits & ((1 << 52) - 1)) | (1 << 52);
    let magnitude = match shift {
        0..32 => (mantissa as u32) << shift,
        -52..0 => (mantissa >> -shift) as u32,
        _ => 0,
    } as i32;
    if (bits as i64) < 0 { magnitude.wrapping_neg() } else { magnitude }
}
