//! What is known of the variables at one place in a function.

use crate::program::{Facts, VarId};

/// How many variables are followed at a time. It keeps the cost of a branch fixed.
const FOLLOWED: usize = 64;

/// The variables that are known better than by their bounds, oldest first. None where control never comes.
#[derive(Clone, Debug, Default, PartialEq)]
pub struct State(Option<Vec<(VarId, Facts)>>);

impl State {
    pub const UNREACHED: Self = Self(None);
    pub const UNKNOWN: Self = Self(Some(Vec::new()));

    pub fn is_reached(&self) -> bool {
        self.0.is_some()
    }

    pub fn get(&self, var: VarId) -> Option<Facts> {
        self.0.as_ref()?.iter().find(|known| known.0 == var).map(|known| known.1)
    }

    pub fn set(&mut self, var: VarId, facts: Facts, bound: Facts) {
        self.retain(|other| other != var);
        match &mut self.0 {
            Some(_) if facts.is_none() => self.0 = None,
            Some(known) if facts != bound => {
                if known.len() == FOLLOWED {
                    known.remove(0);
                }
                known.push((var, facts));
            }
            _ => {}
        }
    }

    pub fn retain(&mut self, keep: impl Fn(VarId) -> bool) {
        self.0.iter_mut().for_each(|known| known.retain(|&(var, _)| keep(var)));
    }

    pub fn join(&mut self, other: Self) {
        self.merge(other, |_, mine, theirs| mine.join(theirs));
    }

    pub fn merge(&mut self, other: Self, combine: impl Fn(VarId, Facts, Facts) -> Facts) {
        match &mut self.0 {
            None => *self = other,
            Some(known) if other.is_reached() => {
                known.retain_mut(|(var, facts)| {
                    other.get(*var).map(|theirs| *facts = combine(*var, *facts, theirs)).is_some()
                });
            }
            Some(_) => {}
        }
    }
}
