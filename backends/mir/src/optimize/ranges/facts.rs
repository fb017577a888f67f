//! What is known of the integer variables at one place.

use crate::{Range, Var};

/// Facts are copied at each jump, so their number is bounded.
const MOST: usize = 64;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) struct Fact {
    pub range: Range,
    /// The threshold for widening: the range that the conditions since the variable was last set give by themselves.
    /// After `i < 10`, a growing `i` is widened to 9, and not to the end of its type.
    pub threshold: Range,
}

/// A variable with no fact may hold anything of its type.
#[derive(Clone, Debug, Default)]
pub(super) struct Facts(Vec<(Var, Fact)>);

impl Facts {
    pub fn get(&self, var: Var) -> Option<Fact> {
        self.0.iter().find(|entry| entry.0 == var).map(|entry| entry.1)
    }

    /// Notes a fact, in place of the oldest if there are too many.
    pub fn set(&mut self, var: Var, fact: Fact) {
        self.forget(|other| other == var);
        if self.0.len() == MOST {
            self.0.remove(0);
        }
        self.0.push((var, fact));
    }

    pub fn forget(&mut self, which: impl Fn(Var) -> bool) {
        self.0.retain(|entry| !which(entry.0));
    }

    /// Keeps what is also true on another path.
    pub fn join(&mut self, other: &Self) {
        self.0.retain_mut(|(var, fact)| {
            let Some(Fact { range, threshold }) = other.get(*var) else { return false };
            *fact = Fact { range: fact.range.join(range), threshold: fact.threshold.join(threshold) };
            true
        });
    }

    pub fn iter_mut(&mut self) -> impl Iterator<Item = (Var, &mut Fact)> {
        self.0.iter_mut().map(|(var, fact)| (*var, fact))
    }
}
