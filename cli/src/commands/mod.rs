//! One file a command.

pub mod build;
pub mod check;
pub mod completions;
pub mod disasm;
pub mod eval;
pub mod export;
pub mod new;
pub mod run;
pub mod size;
pub mod sprite;
pub mod types;
