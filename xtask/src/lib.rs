//! What `cargo xtask` does, one area a module.

pub mod rust;
pub mod tools;
