//! Errors and warnings.

pub mod hints;
mod render;

use foldhash::HashSet;
use koyuki_core::cart::Location;

use crate::api::limits::DIAGNOSTICS;
use crate::sorting::Sorting;
use crate::source::{SourceFile, Span};
pub use render::render;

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

macro_rules! codes {
    ($($variant:ident $name:literal,)*) => {
        #[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
        pub(crate) enum Code { $($variant,)* }

        /// Every code that a diagnostic can have. `docs/diagnostics.md` explains them.
        pub const CODES: &[&str] = &[$($name,)*];
    };
}

codes! {
    Syntax "syntax",
    Unsupported "unsupported",
    NeedsExtended "needs-extended",
    Dialect "dialect",
    Declaration "bad-declaration",
    Type "bad-type",
    Length "bad-length",
    ReservedName "reserved-name",
    Duplicate "duplicate-name",
    UnknownName "unknown-name",
    UnknownField "unknown-field",
    TooEarly "used-before-declaration",
    Closure "closure",
    ReadOnly "read-only",
    NotANumber "not-a-value",
    NotAnArray "not-an-array",
    NotAFunction "not-a-function",
    Argument "bad-argument",
    Import "bad-import",
    Ffi "bad-ffi",
    MissingFunction "missing-function",
    Memory "memory-budget",
    ProgramSize "program-budget",
    Heap "needs-heap",
    Limit "limit",
    BoolCompare "bool-compare",
    ConstantCondition "constant-condition",
    LiteralOverflow "literal-overflow",
    CallDepth "call-depth",
    SizeOfNumber "size-of-number",
    IndexOutOfRange "index-out-of-range",
    PowerParentheses "power-parentheses",
    StoredBoolean "stored-boolean",
    StoredUndefined "stored-undefined",
    StringBytes "string-bytes",
    NotShared "not-shared",
    FractionalIndex "fractional-index",
    FunctionLeftOut "function-left-out",
}

/// A diagnostic in the making.
#[derive(Clone, Debug)]
pub(crate) struct Problem {
    severity: Severity,
    pub code: Code,
    span: Span,
    message: String,
    hint: Option<String>,
    pub counterpart: Option<Counterpart>,
    /// The name whose declaration is the mistake, if each use of it would have this error.
    culprit: Option<Box<str>>,
}

/// The message that another compiler gives for the same mistake. It is only carried along here.
#[derive(Clone, Debug)]
pub(crate) struct Counterpart {
    /// That compiler stops at one error: the first of the lowest rank.
    pub rank: u8,
    pub message: String,
    pub span: Option<Span>,
}

impl Problem {
    pub fn hint(&mut self, hint: impl Into<String>) -> &mut Self {
        self.hint = Some(hint.into());
        self
    }

    /// Hints at the closest of some names, if one is close.
    pub fn suggest<'n>(&mut self, wrong: &str, names: impl Iterator<Item = &'n str>) -> &mut Self {
        let (lower, most) = (wrong.to_lowercase(), wrong.len().div_ceil(3));
        let similar = names.filter(|name| wrong.len() < 64 && name.len().abs_diff(wrong.len()) <= most);
        let distance = |name: &str| strsim::osa_distance(&lower, &name.to_lowercase());
        let close = similar.take(2000).map(|name| (distance(name), name));
        match close.filter(|&(distance, _)| distance <= most && distance < wrong.chars().count()).min() {
            Some((_, name)) => self.hint(format!("did you mean `{name}`?")),
            None => self,
        }
    }

    /// Says that the mistake lies in a name's declaration, or in its having none. Only its first use is reported.
    pub fn blame(&mut self, name: &str) -> &mut Self {
        self.culprit = Some(name.into());
        self
    }

    pub fn into_warning(self) -> Self {
        Self { severity: Severity::Warning, ..self }
    }

    pub fn message(&self) -> &str {
        &self.message
    }

    pub fn advice(&self) -> Option<&str> {
        self.hint.as_deref()
    }

    pub fn span(&self) -> Span {
        self.span
    }

    pub fn is_error(&self) -> bool {
        self.severity == Severity::Error
    }
}

/// The diagnostics of one compilation.
#[derive(Debug, Default)]
pub(crate) struct Problems {
    pub list: Vec<Problem>,
    /// The last one that found no room.
    overflow: Option<Problem>,
    seen: HashSet<(Code, Span)>,
    errors: usize,
    /// How many errors found no room, or were there already.
    dropped: usize,
}

impl Problems {
    pub fn error(&mut self, code: Code, span: Span, message: impl Into<String>) -> &mut Problem {
        self.add(Problem {
            severity: Severity::Error,
            code,
            span,
            message: message.into(),
            hint: None,
            counterpart: None,
            culprit: None,
        })
    }

    pub fn warning(&mut self, code: Code, span: Span, message: impl Into<String>) -> &mut Problem {
        self.add(Problem {
            severity: Severity::Warning,
            code,
            span,
            message: message.into(),
            hint: None,
            counterpart: None,
            culprit: None,
        })
    }

    /// Keeps a problem, unless a copy of its function has had it already. Warnings leave room for errors.
    pub fn add(&mut self, problem: Problem) -> &mut Problem {
        let room = if problem.is_error() { DIAGNOSTICS } else { DIAGNOSTICS / 2 };
        if self.list.len() >= room || !self.seen.insert((problem.code, problem.span)) {
            self.dropped += usize::from(problem.is_error());
            return self.overflow.insert(problem);
        }
        self.errors += usize::from(problem.is_error());
        self.list.push_mut(problem)
    }

    pub fn has_errors(&self) -> bool {
        self.errors > 0
    }

    /// Whether a hint is still worth a search through every name.
    pub fn has_few_errors(&self) -> bool {
        self.errors + self.dropped < 30
    }

    pub fn is_full(&self) -> bool {
        self.list.len() >= DIAGNOSTICS
    }

    pub fn finish(mut self, files: &[SourceFile]) -> Vec<Diagnostic> {
        let locate = |span: Span| files[usize::from(span.file)].locate(span);
        self.list.order_by(|problem| (problem.span.file, problem.span.start));
        let mut blamed = HashSet::default();
        self.list
            .retain(|it| it.culprit.as_ref().is_none_or(|name| blamed.insert((it.span.file, name.clone()))));
        let diagnostic = |Problem { severity, code, span, message, hint, .. }| {
            let (start, end) = (locate(span), locate(Span { start: span.end, ..span }));
            Diagnostic { severity, code: CODES[code as usize], message, hint, start, end }
        };
        self.list.into_iter().map(diagnostic).collect()
    }
}
