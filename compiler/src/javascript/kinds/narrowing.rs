//! What a test shows of the variables in it. Only one that is never reassigned is narrowed, so nothing can undo that.

use super::{Analysis, Class, Kinds, Mask, Part};
use crate::javascript::tree::*;
use crate::syntax::LogicalOp;

/// The narrower kinds of some variables, latest last. None for an outcome that cannot come about.
pub type Assumption = Option<Vec<(VarId, Kinds)>>;

/// Where both hold. The second was found with the first in force.
fn both(first: &Assumption, second: Assumption) -> Assumption {
    Some([first.clone()?, second?].concat())
}

/// Where either holds.
fn either(first: Assumption, second: Assumption) -> Assumption {
    let (Some(first), Some(second)) = (&first, &second) else { return first.or(second) };
    let join = |(var, kinds): &(VarId, Kinds)| {
        Some((*var, second.iter().rfind(|it| it.0 == *var)?.1.clone().union(kinds)))
    };
    Some(first.iter().filter_map(join).collect())
}

impl Analysis<'_> {
    /// What holds where a test that has been walked is true, and where it is false.
    pub(super) fn outcomes(&mut self, test: &Expr) -> [Assumption; 2] {
        self.work += 1;
        let kinds = self.walk.findings.kinds[test.id as usize].clone();
        let [holds, fails] = match (&test.op, &test.args[..]) {
            (Op::Not, [operand]) => {
                let [holds, fails] = self.outcomes(operand);
                [fails, holds]
            }
            (Op::Sequence, [.., last]) => self.outcomes(last),
            (Op::Logical(LogicalOp::And), [left, right]) => {
                let ([holds, fails], [then_holds, then_fails]) = (self.outcomes(left), self.outcomes(right));
                [both(&holds, then_holds), either(fails, both(&holds, then_fails))]
            }
            (Op::Logical(LogicalOp::Or), [left, right]) => {
                let ([holds, fails], [then_holds, then_fails]) = (self.outcomes(left), self.outcomes(right));
                [either(holds, both(&fails, then_holds)), both(&fails, then_fails)]
            }
            (Op::Get(_), _) => [true, false].map(|truth| self.narrow(test, kinds.when(truth))),
            (_, [operand, ..]) if let Some(matching) = self.walk.findings.matches.get(&test.id) => {
                let others = self.walk.findings.kinds[operand.id as usize].minus(matching);
                [self.narrow(operand, matching.clone()), self.narrow(operand, others)]
            }
            _ => [Some(Vec::new()), Some(Vec::new())],
        };
        // The later passes know only the test's kinds, so these alone say what is reached.
        [(holds, true), (fails, false)]
            .map(|(it, truth)| (!kinds.when(truth).is_empty()).then(|| it.unwrap_or_default()))
    }

    fn narrow(&self, expr: &Expr, kinds: Kinds) -> Assumption {
        Some(match expr.op {
            Op::Get(var) if !self.script.variables[var].is_reassigned => vec![(var, kinds)],
            _ => Vec::new(),
        })
    }

    /// Keeps an assumption for the rest of the block. Only the latest few are followed, so that looking one up stays cheap.
    pub(super) fn keep(&mut self, assumption: Assumption) {
        const FOLLOWED: usize = 64;
        let room = FOLLOWED.saturating_sub(self.walk.narrowed.len());
        self.walk
            .narrowed
            .extend(assumption.into_iter().flatten().rev().take(room).collect::<Vec<_>>().into_iter().rev());
    }

    /// Records the kinds for which a test holds, and gives its own.
    pub(super) fn note_match(&mut self, test: &Expr, operand: &Kinds, matching: Kinds) -> Kinds {
        let truths = Kinds::truths(!matching.is_empty(), matching != *operand);
        self.walk.findings.matches.insert(test.id, matching);
        truths
    }

    pub(super) fn passes(&mut self, test: Test, part: Part) -> bool {
        match (test, self.class(part)) {
            (Test::Primitive(mask), _) => matches!(part, Part::Primitive(own) if mask.contains(own)),
            (Test::Function, class) => matches!(class, Some(Class::Function(..))),
            (Test::Object, None) => matches!(part, Part::Primitive(Mask::NULL | Mask::HANDLE)),
            (Test::Object, Some(class)) => !matches!(class, Class::Function(..)),
            (Test::TypedArray, class) => matches!(class, Some(Class::Array(Some(_)))),
            (Test::Array, class) => self.is_array(part) && !matches!(class, Some(Class::Array(Some(_)))),
            (Test::PlainObject, Some(Class::Object | Class::View(_))) => {
                let is_root = |this: &Self, atom: super::AtomId| {
                    this.atoms[atom].builtin.as_deref() == Some("Object.prototype")
                };
                self.parents(part).atoms().iter().all(|&atom| is_root(self, atom))
            }
            (Test::PlainObject, _) => false,
        }
    }
}
