//! What the passes over loops share. A loop is given as its statements, from its `Loop` to its `Repeat`.

use std::{collections::BTreeMap, ops::RangeInclusive};

use crate::{Body, Expr, LocalId, Op, Range, Stmt, Var};

/// Offers each loop to `replace`, outermost first. What it gives takes the place of the loop and all inside it.
/// Says whether anything has changed.
pub(super) fn replace(
    body: &mut Body,
    replace: &mut dyn FnMut(&mut Body, &Loop) -> Option<Vec<Stmt>>,
) -> bool {
    let ends = body.loop_ends();
    if ends.iter().all(|&end| end == 0) {
        return false;
    }
    let (intervals, stmts) = (body.live_intervals(), std::mem::take(&mut body.stmts));
    let (mut replacements, mut at, mut depth) = (Vec::new(), 0, 0);
    while let Some(stmt) = stmts.get(at) {
        if let Stmt::Loop = stmt {
            let place = at..=ends[at];
            let found = Loop { stmts: &stmts[place.clone()], depth, place, intervals: &intervals };
            match replace(body, &found) {
                Some(replacement) => {
                    replacements.push((found.place, replacement));
                    at = ends[at];
                }
                None => depth += 1,
            }
        } else if let Stmt::Repeat(_) = stmt {
            depth -= 1;
        }
        at += 1;
    }
    let (has_changed, mut replacements) = (!replacements.is_empty(), replacements.into_iter().peekable());
    for (at, stmt) in stmts.into_iter().enumerate() {
        if let Some((_, replacement)) = replacements.next_if(|(place, _)| *place.end() == at) {
            body.stmts.extend(replacement);
        } else if !replacements.peek().is_some_and(|(place, _)| place.contains(&at)) {
            body.stmts.push(stmt);
        }
    }
    has_changed
}

pub(super) struct Loop<'a> {
    pub stmts: &'a [Stmt],
    /// How many loops it is inside.
    pub depth: usize,
    place: RangeInclusive<usize>,
    intervals: &'a [(usize, usize)],
}

impl Loop<'_> {
    pub fn size(&self) -> usize {
        self.stmts.iter().map(Stmt::size).sum()
    }

    pub fn is_innermost(&self) -> bool {
        !self.stmts[1..].iter().any(|stmt| matches!(stmt, Stmt::Loop))
    }

    /// Whether it runs code that can see the globals and the steps.
    pub fn has_calls(&self) -> bool {
        self.stmts.iter().any(|stmt| matches!(stmt, Stmt::Call(_)))
    }

    /// Its statements, with new labels and locals for those that are its own.
    pub fn copy(&self, body: &mut Body) -> Vec<Stmt> {
        let (mut stmts, mut labels, mut locals) = (self.stmts.to_vec(), BTreeMap::new(), BTreeMap::new());
        // Backwards, a label comes before its jumps.
        for stmt in stmts.iter_mut().rev() {
            match stmt {
                Stmt::Label(label) => *label = *labels.entry(*label).or_insert(body.add_label()),
                Stmt::Jump(_, label) => *label = labels.get(label).copied().unwrap_or(*label),
                _ => {}
            }
            stmt.rename(&mut |var| match var {
                Var::Local(local) if self.owns(local) => Var::Local(
                    *locals.entry(local).or_insert_with(|| body.add_local(body.locals[local.index()])),
                ),
                _ => var,
            });
        }
        stmts
    }

    fn owns(&self, local: LocalId) -> bool {
        let (first, last) = self.intervals[local.index()];
        first > *self.place.start() && self.place.contains(&last)
    }
}

/// A statement that adds to a variable, and cannot overflow.
pub(super) struct Increment {
    pub var: Var,
    /// The values that the variable has before it.
    pub before: Range,
    pub added: Range,
}

impl Increment {
    pub fn of(stmt: &Stmt) -> Option<Self> {
        let Stmt::Set(var, Expr { op: op @ (Op::Add | Op::Sub), args, range, .. }) = stmt else {
            return None;
        };
        let sign = Range::exactly(if *op == Op::Add { 1 } else { -1 });
        let added = args[1].range.corners(sign, |amount, sign| amount * sign);
        (args[0].op == Op::Get(*var) && *range != Range::ANY).then_some(Self {
            var: *var,
            before: args[0].range,
            added,
        })
    }
}

/// The most times that a loop with no calls goes back, if a counter shows it.
///
/// A counter is a variable that the loop sets in one place, which no jump skips, always moving it the same way. It then
/// has another value there in each round, and its range has room for only so many.
pub(super) fn most_repeats(stmts: &[Stmt]) -> Option<u64> {
    let mut writes = BTreeMap::new();
    stmts.iter().filter_map(Stmt::written).for_each(|var| *writes.entry(var).or_insert(0) += 1);
    let mut own_labels = BTreeMap::new();
    for (at, stmt) in stmts.iter().enumerate() {
        if let Stmt::Label(label) = stmt {
            own_labels.insert(*label, at);
        }
    }
    let (mut skipped_to, mut bounds) = (0, Vec::new());
    for (at, stmt) in stmts.iter().enumerate() {
        if let Stmt::Jump(_, label) = stmt {
            skipped_to = skipped_to.max(own_labels.get(label).copied().unwrap_or(0));
        } else if let Some(Increment { var, before, added }) = Increment::of(stmt)
            && at > skipped_to
            && writes[&var] == 1
            && !added.contains(0)
        {
            let stride = added.low.unsigned_abs().min(added.high.unsigned_abs());
            bounds.push((before.high.abs_diff(before.low) / stride).saturating_add(1));
        }
    }
    bounds.into_iter().min()
}
