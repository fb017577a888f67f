//! Koyuki's cart format, verifier and interpreter, with no allocator.
//!
//! ```no_run
//! use koyuki_core::{Cart, Machine, Value, machine::NoHost};
//!
//! // Firmware would take the cart from `include_bytes!`.
//! let (bytes, mut buffer) = (std::fs::read("gcd.cart").unwrap(), [0; 32]);
//! let cart = Cart::load(&bytes).unwrap();
//! let machine = Machine::new(cart, &mut buffer, &NoHost).unwrap();
//! machine.call(0, &[], &mut NoHost).unwrap();
//!
//! let (gcd, args) = (cart.find_function(b"gcd").unwrap(), [12.0, 18.0].map(Value::Number));
//! assert_eq!(machine.call(gcd, &args, &mut NoHost), Ok(Value::Number(6.0)));
//! ```
#![no_std]

#[cfg(feature = "alloc")]
extern crate alloc;

mod bytes;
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
