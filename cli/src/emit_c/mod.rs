//! `koyuki build --emit c`: a cart as C source, with its imports left to the linker.

mod trampoline;

use std::collections::BTreeSet;

use koyuki_core::{
    Cart,
    cart::{Variable, image},
    machine::BufferSize,
};

/// What the C API adds to an array's entry to number it as a variable.
const ARRAYS: u32 = 0x10000;

/// The source of a cart that has its names. All that it defines starts with `name`, made fit for C.
pub fn source(cart: Cart, name: &str, strip: bool) -> Result<String, String> {
    let mut prefix = identifier(name.as_bytes()).to_lowercase();
    if !prefix.starts_with(|first: char| first.is_ascii_alphabetic()) || prefix.starts_with("koyuki") {
        prefix.insert_str(0, "script_");
    }
    let (upper, size) = (prefix.to_uppercase(), BufferSize::of(cart));
    let (total, device, numbers) = (size.total(), size.device, numbers(cart, &upper));
    let bytes = if strip { image::strip(cart) } else { cart.bytes().into() };
    let row =
        |row: &[u8]| row.iter().fold(" ".to_owned(), |line, byte| line + &format!(" {byte:#04x},")) + "\n";
    let (length, rows) = (bytes.len(), bytes.chunks(16).map(row).collect::<String>());
    let imports = trampoline::table(cart, &prefix)?;
    Ok(format!(
        "\
/* Written by `koyuki build --emit c`. Include it in one C file. */
#include \"koyuki.h\"

/* The buffer's exact size, and how much of that may be a device buffer instead. */
#define {upper}_BUFFER_SIZE {total}
#define {upper}_DEVICE_SIZE {device}
/* The start of a koyuki_config. */
#define {upper}_PROGRAM .cart = {prefix}_cart, .cart_size = {length}, .functions = {prefix}_functions

{numbers}
_Alignas(8) const uint8_t {prefix}_cart[{length}] = {{
{rows}}};

{imports}"
    ))
}

/// A macro for each function and variable, since a stripped cart cannot find them by name.
fn numbers(cart: Cart, upper: &str) -> String {
    let (mut text, mut taken) = (String::new(), BTreeSet::new());
    for name in cart.names().filter(|name| !name.kind.is_of_runtime(name.text)) {
        let (kind, number) = match name.variable() {
            Some(Variable::Scalar(index)) => ("VARIABLE", index.into()),
            Some(Variable::Array(index)) => ("VARIABLE", ARRAYS + u32::from(index)),
            None if name.is_entry && name.index > 0 => ("FUNCTION", name.index.into()),
            None => continue,
        };
        let path: Vec<_> = name.path().map(|(part, _)| identifier(part)).collect();
        let mut macro_name = format!("{upper}_{kind}_{}", path.join("_"));
        // `ball.x` and `ball_x` are spelt alike.
        while !taken.insert(macro_name.clone()) {
            macro_name.push('_');
        }
        text += &format!("#define {macro_name} {number}\n");
    }
    text
}

fn identifier(name: &[u8]) -> String {
    String::from_utf8_lossy(name).replace(|char: char| !char.is_ascii_alphanumeric(), "_")
}

/// A C string literal with exactly these bytes.
fn literal(bytes: &[u8]) -> String {
    let escaped = bytes.iter().map(|&byte| match byte {
        b' '..=b'~' if !b"\"\\?".contains(&byte) => char::from(byte).to_string(),
        _ => format!("\\{byte:03o}"),
    });
    format!("\"{}\"", escaped.collect::<String>())
}
