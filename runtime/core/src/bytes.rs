//! Numbers in a cart's bytes, for its tables and its instructions alike.

/// Reads a little-endian number of up to eight bytes. Bytes past the end are 0.
pub(crate) fn read(bytes: &[u8], at: usize, size: usize) -> u64 {
    (0..size).rev().fold(0, |number, index| number << 8 | u64::from(*bytes.get(at + index).unwrap_or(&0)))
}
