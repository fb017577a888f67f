//! Plays programs as the command does: on a console.

use std::path::{Path, PathBuf};

use koyuki_compiler::Options;
use koyuki_console::{Console, Machine};

use crate::run::ENGINES;

/// A path in the checkout.
pub fn in_checkout(path: &str) -> PathBuf {
    Path::new(env!("CARGO_MANIFEST_DIR")).join("..").join(path)
}

/// The text of a file in the checkout.
pub fn read(path: &str) -> String {
    std::fs::read_to_string(in_checkout(path)).unwrap_or_else(|error| panic!("{path}: {error}"))
}

/// The options of a built-in console.
pub fn options_for(console: &str) -> Options {
    Console::builtin(console).expect("the console is built in").options("main.yuki.js")
}

/// The cart in its console, on each engine.
pub fn machines(cart: &[u8]) -> Result<[Machine; 2], String> {
    let [interpreter, aot] = ENGINES.map(|load| Machine::new(load(cart)?).map_err(|error| error.to_string()));
    Ok([interpreter?, aot?])
}
