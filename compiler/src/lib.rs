//! Compiles Koyuki's JavaScript subset to carts.

mod diagnostic;
pub mod ffi;
mod options;
mod report;
#[expect(dead_code)]
mod source;

pub use diagnostic::{Diagnostic, Severity, YukiError};
pub use options::{HostFunction, Lib, Loader, Options};
pub use report::{ConstantReport, FunctionReport, LibFunction, Report, Sizes, VariableReport};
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
    pub fn render(&self, _color: bool) -> String {
        self.diagnostics.iter().map(|diagnostic| diagnostic.message.clone() + "\n").collect()
    }
}

/// Compiles a program that imports nothing.
pub fn compile(source: &str, options: &Options) -> Compilation {
    Compilation { files: vec![SourceFile::new(&options.file_name, source)], ..Compilation::default() }
}

/// Compiles a program, and the files that it imports.
pub fn compile_with(source: &str, options: &Options, _loader: &mut dyn Loader) -> Compilation {
    compile(source, options)
}

/// The functions that a lib offers to programs, with their docs.
pub fn describe_lib(_source: &str) -> Vec<LibFunction> {
    Vec::new()
}
