//! What `cargo xtask` does, one area a module.

pub mod bench;
pub mod rust;
pub mod tools;
