#![doc = include_str!("../README.md")]

mod layout;

pub use layout::{Argument, ArgumentKind, ImportLayout, Layout, Place, address};

/// A cart as WebAssembly.
#[derive(Clone, Debug)]
pub struct Translation {
    /// The module's bytes.
    pub wasm: Vec<u8>,
    pub layout: Layout,
}

/// Translates a cart, in time and memory that grow in step with it.
pub fn translate(cart: &koyuki_core::Cart) -> Translation {
    Translation { wasm: wasm_encoder::Module::new().finish(), layout: Layout::new(cart) }
}
