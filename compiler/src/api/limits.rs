//! The limits on a program's source. Those on carts are in [`koyuki_core::limits`].

/// Bytes of source, a program's imports included.
pub const SOURCE_BYTES: usize = 4 << 20;
/// Files that a program imports, directly or not.
pub const IMPORTS: usize = 200;
/// How deep the source may nest. A bracket weighs 10; a prefix, an assignment, a `?`, an arrow or a statement
/// inside another weighs 3; any other operator and each `else if` weighs 2.
pub const NESTING: u32 = 2000;
/// Functions in a cart, counting one again for each kind of array or record that it is given.
pub const FUNCTIONS: usize = 20_000;
/// Arguments of one call.
pub const ARGUMENTS: usize = 100;
/// Numbers in one record, those of the records inside it included.
pub const RECORD_FIELDS: usize = 1000;
/// Expressions and initial values that one compilation handles, counting those of every copy of a function.
pub const WORK: usize = 4_000_000;
/// Steps of kind inference under `'use koyuki'`. A step is about one expression, or one kind of object that it can be.
pub const INFERENCE: usize = 100_000_000;
/// Errors and warnings that one compilation reports.
pub const DIAGNOSTICS: usize = 500;
