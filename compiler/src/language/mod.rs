//! What operators and type names mean, in every dialect.

pub mod operators;
pub mod types;
