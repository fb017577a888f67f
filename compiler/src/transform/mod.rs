//! The passes that change the checked program in place, between checking and lowering.

pub mod narrowing;
pub mod tables;
mod unused_globals;
pub mod wide_arguments;

pub use unused_globals::drop_unused_globals;
