//! Errors and warnings.

use koyuki_core::cart::Location;

/// Whether a diagnostic stops the build.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Severity {
    Error,
    Warning,
}

impl Severity {
    /// The name that JSON output uses.
    pub const fn name(self) -> &'static str {
        match self {
            Self::Error => "error",
            Self::Warning => "warning",
        }
    }
}

/// An error or a warning.
#[derive(Clone, Debug)]
pub struct Diagnostic {
    pub severity: Severity,
    /// A name for its kind that never changes, such as `unknown-name`.
    pub code: &'static str,
    pub message: String,
    /// What to do about it.
    pub hint: Option<String>,
    /// Where the marked text starts.
    pub start: Location,
    /// Just after the marked text.
    pub end: Location,
}

/// The one error that yuki-js throws for a strict program.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct YukiError {
    /// Its message, without the place.
    pub message: String,
    /// The start of the syntax node that it names, if it names one.
    pub node: Option<Location>,
}

/// The whole message, as for a tree with locations. Its columns count from 0.
impl std::fmt::Display for YukiError {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        f.write_str(&self.message)?;
        self.node.map_or(Ok(()), |node| write!(f, " at line {}, column {}", node.line, node.column - 1))
    }
}
