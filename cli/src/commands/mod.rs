//! One file a command.

pub mod build;
pub mod check;
pub mod completions;
pub mod eval;
pub mod run;
