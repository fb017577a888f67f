#![doc = include_str!("../README.md")]

mod convention;
mod emit;
#[cfg(feature = "wasmtime")]
mod engine;
mod expand;
mod helpers;
mod layout;
mod linkage;
pub mod listing;
mod module;
mod on_stack_replacement;
mod packing;
mod size;
mod target;
#[cfg(test)]
mod tests;

#[cfg(feature = "wasmtime")]
pub use engine::{Aot, AotError};
pub use layout::{Argument, ArgumentKind, ImportLayout, Layout, Place, address};
pub use size::{TooLarge, check_size};

/// A cart as WebAssembly.
#[derive(Clone, Debug)]
pub struct Translation {
    /// The module's bytes.
    pub wasm: Vec<u8>,
    pub layout: Layout,
}

/// Translates a cart, in time and memory that grow in step with it. Put one from a stranger to [`check_size`] first.
pub fn translate(cart: &koyuki_core::Cart) -> Translation {
    let layout = Layout::new(cart);
    let wasm = module::build(&target::program(*cart, &layout), &layout, module::Extent::Whole).wasm;
    Translation { wasm, layout }
}
