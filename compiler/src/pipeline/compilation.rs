//! The result of all the passes.

use crate::api::report::{Report, Sizes};
use crate::diagnostic::{self, Diagnostic};
use crate::source::SourceFile;
use crate::strict::YukiError;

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
            diagnostic::render(diagnostic, &self.files[usize::from(diagnostic.start.file)], color)
        };
        self.diagnostics.iter().map(render).collect()
    }
}
