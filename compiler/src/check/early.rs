//! Warns of a name that a function uses while its `let` or `const` has not run yet. JavaScript throws there.

use foldhash::{HashMap, HashSet};

use super::Checker;
use crate::diagnostic::Code;
use crate::program::FunctionId;
use crate::sorting::Sorting;
use crate::source::Span;

/// Where a name gets its value.
#[derive(Clone, Copy, Debug)]
pub struct Declaration {
    pub function: FunctionId,
    pub span: Span,
}

impl Declaration {
    /// Whether this code of the same function starts before the declaration has run.
    fn follows(self, code: Span) -> bool {
        code.file == self.span.file && code.start < self.span.end
    }
}

impl Checker<'_> {
    pub(super) fn note_use_of(&mut self, declaration: Declaration, span: Span) {
        if self.frame.is_lib || self.in_default || self.is_strict {
            return;
        }
        if declaration.function != self.frame.id {
            self.outer_uses.entry(self.frame.id).or_default().push((declaration, span));
        } else if declaration.follows(span) {
            let message =
                format!("{} is used before its declaration, which JavaScript refuses", self.quote(span));
            self.warn(Code::TooEarly, span, message, "move the declaration up".into());
        }
    }

    /// Follows the calls of each function that declares such names. They are taken in their order, so a callee is
    /// visited once, for the earliest call that reaches it.
    pub(super) fn warn_of_early_calls(&mut self) {
        let uses = std::mem::take(&mut self.outer_uses);
        let mut last_ends = HashMap::<FunctionId, u32>::default();
        for (declaration, _) in uses.values().flatten() {
            let end = last_ends.entry(declaration.function).or_default();
            *end = declaration.span.end.max(*end);
        }
        let mut owners: Vec<_> = last_ends.into_iter().collect();
        owners.order();
        for (owner, last_end) in owners {
            let mut visited = HashSet::default();
            let calls = self.program.functions[owner].callees.clone();
            for (first, call) in calls.into_iter().filter(|(_, call)| call.start < last_end) {
                let mut open = vec![first];
                while let Some(id) = open.pop() {
                    // A copy that was made before the owner cannot see its names, and a host may keep a callback.
                    if id <= owner || self.program.functions[id].is_callback || !visited.insert(id) {
                        continue;
                    }
                    open.extend(self.program.functions[id].callees.iter().map(|callee| callee.0));
                    for &(declaration, span) in uses.get(&id).into_iter().flatten() {
                        if declaration.function == owner && declaration.follows(call) {
                            self.warn_of_early_call(span, call);
                        }
                    }
                }
            }
        }
    }

    fn warn_of_early_call(&mut self, span: Span, call: Span) {
        let line = self.files[usize::from(call.file)].locate(call).line;
        let message = format!(
            "the call on line {line} uses {} before its declaration, which JavaScript refuses",
            self.quote(span)
        );
        self.problems.warning(Code::TooEarly, span, message).hint("move the declaration above that call");
    }
}
