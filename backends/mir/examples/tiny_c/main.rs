//! The least back end that is of any use: it turns a cart that only logs numbers into a C program.
//!
//! It is here to be read and copied. Its target is unlike WebAssembly in every way, so its tests also show that the
//! optimiser assumes nothing of that.

mod backend;
#[cfg(test)]
mod tests;

use koyuki_core::Cart;

fn main() -> Result<(), Box<dyn std::error::Error>> {
    let path = std::env::args_os().nth(1).ok_or("usage: tiny_c FILE.cart > FILE.c")?;
    print!("{}", backend::translate(Cart::load(&std::fs::read(path)?)?)?);
    Ok(())
}
