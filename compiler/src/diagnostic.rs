//! Errors and warnings.

use foldhash::HashSet;
use koyuki_core::cart::Location;

use crate::limits::DIAGNOSTICS;
use crate::source::{SourceFile, Span};
use crate::syntax::Unsupported;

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
    yuki: Option<(YukiPass, String, Option<Span>)>,
    /// The name whose declaration is the mistake, if each use of it would have this error.
    culprit: Option<Box<str>>,
}

/// yuki-js's checks, in the order in which it makes them. It stops at the first error.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) enum YukiPass {
    Split,
    Declarations,
    FunctionNames,
    Required,
    Code,
    Budgets,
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

    /// Says what yuki-js throws for this, and at which node.
    pub fn yuki(
        &mut self,
        pass: YukiPass,
        message: impl Into<String>,
        node: impl Into<Option<Span>>,
    ) -> &mut Self {
        self.yuki = Some((pass, message.into(), node.into()));
        self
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
            yuki: None,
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
            yuki: None,
            culprit: None,
        })
    }

    pub fn unsupported(&mut self, unsupported: Unsupported, span: Span) -> &mut Problem {
        self.error(Code::Unsupported, span, unsupported.message()).hint(unsupported.hint)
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

    pub fn finish(mut self, files: &[SourceFile]) -> (Vec<Diagnostic>, Option<YukiError>) {
        let locate = |span: Span| files[usize::from(span.file)].locate(span);
        let errors = || self.list.iter().filter(|problem| problem.is_error());
        let known = errors().filter_map(|problem| problem.yuki.as_ref()).min_by_key(|(pass, ..)| *pass);
        let known = known.filter(|_| errors().all(|problem| problem.code != Code::Syntax));
        let first = errors().next().map(|problem| (&problem.message, Some(problem.span)));
        let yuki = known.map(|(_, message, node)| (message, *node)).or(first);
        let yuki = yuki.map(|(message, node)| YukiError { message: message.clone(), node: node.map(locate) });
        self.list.sort_by_key(|problem| (problem.span.file, problem.span.start));
        let mut blamed = HashSet::default();
        self.list
            .retain(|it| it.culprit.as_ref().is_none_or(|name| blamed.insert((it.span.file, name.clone()))));
        let diagnostic = |Problem { severity, code, span, message, hint, .. }| {
            let (start, end) = (locate(span), locate(Span { start: span.end, ..span }));
            Diagnostic { severity, code: CODES[code as usize], message, hint, start, end }
        };
        (self.list.into_iter().map(diagnostic).collect(), yuki)
    }
}
