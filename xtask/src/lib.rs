//! What `cargo xtask` does, one area a module.

pub mod bench;
pub mod embed;
pub mod fuzz;
pub mod install;
pub mod orphans;
pub mod outside;
pub mod rust;
pub mod site;
pub mod tools;
pub mod web;
pub mod yuki;
