//! Bounds the work that a cart can ask of the translator.

use koyuki_core::{Cart, cart::Section};

const CODE_BYTES: usize = 2 << 20;
/// More could make a function longer than WebAssembly's engines accept.
const FUNCTION_BYTES: usize = 1 << 17;
/// The bytes of code that take as long to translate as a function's entry, or a parameter's conversion there.
const ENTRY_BYTES: usize = 8;

/// A cart has more code than [`crate::translate`] should be given.
#[derive(Clone, Copy, Debug, PartialEq, Eq, thiserror::Error)]
#[error("the cart is too large to run as WebAssembly, which takes 2 MiB of code and 128 KiB in one function")]
pub struct TooLarge;

/// Refuses a cart whose translation would take too long or too much memory. Its functions' locals and its imports
/// count as code, since any number of those can share a few bytes of a cart.
pub fn check_size(cart: &Cart) -> Result<(), TooLarge> {
    if is_within(*cart, CODE_BYTES, FUNCTION_BYTES) { Ok(()) } else { Err(TooLarge) }
}

pub(crate) fn is_within(cart: Cart, code_bytes: usize, function_bytes: usize) -> bool {
    let frames = cart.functions().map(|function| function.frame);
    let functions = frames.map(|frame| frame.locals.len() + ENTRY_BYTES * (1 + usize::from(frame.params)));
    let imports = cart.imports().map(|import| import.params().len() + import.name.len() / ENTRY_BYTES);
    cart.section(Section::Code).len() + functions.chain(imports).sum::<usize>() <= code_bytes
        && cart.functions().all(|function| function.end - function.start <= function_bytes)
}
