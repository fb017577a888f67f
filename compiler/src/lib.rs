//! Compiles Koyuki's JavaScript subset to carts. It reads no files: a [`Loader`] hands it what a program imports.
//!
//! ```
//! use koyuki_compiler::{Options, compile};
//!
//! let built = compile("let lives = Uint3\nlives = 5", &Options::default());
//! assert_eq!(built.sizes.unwrap().memory_used, 1);
//! assert!(koyuki_core::cart::Cart::load(&built.cart.unwrap()).is_ok());
//!
//! let refused = compile("let lives = Uint3\nlifes = 5", &Options::default());
//! assert_eq!(refused.diagnostics[0].code, "unknown-name");
//! assert_eq!(refused.diagnostics[0].hint.as_deref(), Some("did you mean `lives`?"));
//! ```
//!
//! `koyuki-core` runs a cart, and `koyuki-console` compiles for a console and plays the result.

mod api;
mod budgets;
mod check;
mod diagnostic;
mod differences;
mod emit;
mod javascript;
mod language;
mod lower;
mod modules;
mod pipeline;
mod print;
mod program;
mod ranges;
mod sorting;
mod source;
mod strict;
mod syntax;
mod transform;

#[doc(hidden)]
pub use api::description;
pub use api::options::{HostFunction, Lib, Loader, Options};
pub use api::report::{
    ConstantReport, FunctionReport, HeapReport, LibFunction, LocalReport, Report, Sizes, TableReport,
    VariableReport,
};
pub use api::{ffi, limits};
pub use check::{MathMember, math_members};
pub use diagnostic::{CODES, Diagnostic, Severity};
pub use pipeline::Compilation;
pub use print::LIB_HEADING;
pub use source::SourceFile;
pub use strict::YukiError;

/// Compiles a program that imports nothing.
pub fn compile(source: &str, options: &Options) -> Compilation {
    with_deep_stack(|| pipeline::run(source, options, None, false, None))
}

/// For tests: as [`compile`], but a program with a heap collects at every allocation.
#[doc(hidden)]
pub fn compile_stressed(source: &str, options: &Options) -> Compilation {
    with_deep_stack(|| pipeline::run(source, options, None, true, None))
}

/// Compiles a program, and the files that it imports.
pub fn compile_with(source: &str, options: &Options, loader: &mut dyn Loader) -> Compilation {
    with_deep_stack(|| pipeline::run(source, options, Some(loader), false, None))
}

/// The checked program as text, with its names, its types and the ranges that were found. It is for people to read,
/// and its form may change. What is linked from libs comes last, after the line [`LIB_HEADING`].
///
/// A program with errors gives its compilation instead, which has the diagnostics.
pub fn checked_form(
    source: &str,
    options: &Options,
    loader: &mut dyn Loader,
) -> Result<String, Box<Compilation>> {
    let mut text = String::new();
    let print: pipeline::Observer = &mut |program, graph, ranges| text = print::print(program, graph, ranges);
    let compilation = with_deep_stack(|| pipeline::run(source, options, Some(loader), false, Some(print)));
    if compilation.cart.is_some() { Ok(text) } else { Err(compilation.into()) }
}

/// The functions that a lib offers to programs, with their docs.
pub fn describe_lib(source: &str) -> Vec<LibFunction> {
    with_deep_stack(|| modules::library::describe(source))
}

/// The passes recurse as deep as [`limits::NESTING`] allows, whatever the caller's thread has left.
#[cfg(not(target_family = "wasm"))]
fn with_deep_stack<T>(work: impl FnOnce() -> T) -> T {
    const BYTES: usize = if cfg!(debug_assertions) { 128 << 20 } else { 32 << 20 };
    stacker::maybe_grow(BYTES, BYTES, work)
}

#[cfg(target_family = "wasm")]
fn with_deep_stack<T>(work: impl FnOnce() -> T) -> T {
    work()
}
