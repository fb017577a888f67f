//! Koyuki's cart format, verifier and interpreter, with no allocator.
#![no_std]

#[cfg(feature = "alloc")]
extern crate alloc;

pub mod cart;
#[cfg(feature = "alloc")]
pub mod engine;
mod fault;
#[cfg(feature = "alloc")]
pub mod interpreter;
pub mod ir;
pub mod limits;
pub mod machine;
pub mod value;

pub use cart::{Cart, CartError};
pub use fault::FaultKind;
#[cfg(feature = "alloc")]
pub use interpreter::Interpreter;
pub use machine::Machine;
pub use value::Value;
