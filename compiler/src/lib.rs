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

mod budgets;
mod check;
#[doc(hidden)]
pub mod description;
mod diagnostic;
mod differences;
mod emit;
pub mod ffi;
mod graph;
mod hints;
mod javascript;
mod library;
pub mod limits;
mod lower;
mod modules;
mod narrowing;
mod operators;
mod options;
mod pipeline;
mod program;
mod ranges;
mod render;
mod report;
mod source;
mod strict;
mod summary;
mod syntax;
mod tables;
mod types;
mod wide_arguments;

pub use check::{MathMember, math_members};
pub use diagnostic::{CODES, Diagnostic, Severity, YukiError};
pub use options::{HostFunction, Lib, Loader, Options};
pub use report::{
    ConstantReport, FunctionReport, HeapReport, LibFunction, LocalReport, Report, Sizes, TableReport,
    VariableReport,
};
pub use source::SourceFile;

/// All that compiling a program gives.
#[derive(Clone, Debug, Default)]
pub struct Compilation {
    /// The cart, unless there is an error.
    pub cart: Option<Vec<u8>>,
    /// Errors and warnings, in the order of the source.
    pub diagnostics: Vec<Diagnostic>,
    /// The sizes, which are known even if they are over budget, but not after another error.
    pub sizes: Option<Sizes>,
    /// Where the bytes go. It is empty if `sizes` is.
    pub report: Report,
    /// The files, as locations number them.
    pub files: Vec<SourceFile>,
    /// What yuki-js throws in place of the first error, or that error's own message if it has no such error.
    pub yuki_error: Option<YukiError>,
}

impl Compilation {
    /// The diagnostics as a terminal shows them, each with its source line.
    pub fn render(&self, color: bool) -> String {
        let render = |diagnostic: &Diagnostic| {
            render::render(diagnostic, &self.files[usize::from(diagnostic.start.file)], color)
        };
        self.diagnostics.iter().map(render).collect()
    }
}

/// Compiles a program that imports nothing.
pub fn compile(source: &str, options: &Options) -> Compilation {
    with_deep_stack(|| pipeline::run(source, options, None, false))
}

/// For tests: as [`compile`], but a program with a heap collects at every allocation.
#[doc(hidden)]
pub fn compile_stressed(source: &str, options: &Options) -> Compilation {
    with_deep_stack(|| pipeline::run(source, options, None, true))
}

/// Compiles a program, and the files that it imports.
pub fn compile_with(source: &str, options: &Options, loader: &mut dyn Loader) -> Compilation {
    with_deep_stack(|| pipeline::run(source, options, Some(loader), false))
}

/// The functions that a lib offers to programs, with their docs.
pub fn describe_lib(source: &str) -> Vec<LibFunction> {
    with_deep_stack(|| library::describe(source))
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
