//! The one error that yuki-js throws, which the npm package's drop-in for it has to throw too.

use koyuki_core::cart::Location;

use crate::budgets::{Budget, Excess};
use crate::diagnostic::{Code, Counterpart, Problem, Problems};
use crate::source::{SourceFile, Span};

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

impl YukiError {
    /// What yuki-js throws for these problems. Where it has no such error, the first one's own message.
    pub(crate) fn of(problems: &Problems, files: &[SourceFile]) -> Option<Self> {
        let errors = || problems.list.iter().filter(|problem| problem.is_error());
        let known = errors().filter_map(|problem| problem.counterpart.as_ref()).min_by_key(|it| it.rank);
        let known = known.filter(|_| errors().all(|problem| problem.code != Code::Syntax));
        let first = errors().next().map(|problem| (problem.message(), Some(problem.span())));
        let (message, node) = known.map(|it| (&*it.message, it.span)).or(first)?;
        Some(Self {
            message: message.into(),
            node: node.map(|span| files[usize::from(span.file)].locate(span)),
        })
    }
}

/// yuki-js's checks, in the order in which it makes them. It stops at the first error.
#[derive(Clone, Copy)]
pub(super) enum YukiPass {
    Split,
    Declarations,
    FunctionNames,
    Required,
    Code,
    Budgets,
}

impl Problem {
    /// Says what yuki-js throws for this, and at which node.
    pub(super) fn yuki(
        &mut self,
        pass: YukiPass,
        message: impl Into<String>,
        node: impl Into<Option<Span>>,
    ) -> &mut Self {
        self.counterpart = Some(Counterpart { rank: pass as u8, message: message.into(), span: node.into() });
        self
    }
}

/// Adds yuki-js's message to the error for required functions that are missing.
pub fn note_missing(problem: &mut Problem, names: &[&str]) {
    problem.yuki(YukiPass::Required, format!("Missing required subroutines: {}", names.join(", ")), None);
}

/// Adds yuki-js's message to the error for a budget, if there is one.
pub fn note_excess(excess: Option<Excess>) {
    let Some(Excess { problem, budget, used, allowed }) = excess else { return };
    let what = match budget {
        Budget::Memory => "Memory allocation",
        Budget::Size => "Program size",
    };
    problem.yuki(YukiPass::Budgets, format!("{what} exceeded: {used}/{allowed}"), None);
}
