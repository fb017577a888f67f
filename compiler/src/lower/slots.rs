//! Slot allocation, by linear scan: gives each local a slot in its frame.
//!
//! A local's live interval runs from the first line that mentions it to the last. Locals of one type share a slot if
//! their intervals do not overlap: in `const a = f(); log(a, a); const b = g(); log(b, b)`, both have slot 0.
//!
//! Lines are enough to tell, because jumps go only forward, but for a loop's repeat. A local that is set before a
//! loop and mentioned inside it is therefore kept to the loop's end. One that is declared inside is set anew in each
//! round.

use std::cmp::Reverse;
use std::collections::BinaryHeap;

use foldhash::HashMap;
use koyuki_core::ir::Type;

use super::code::{Kind, Line};
use crate::program::VarId;

#[derive(Default)]
pub struct Slots {
    pub types: Vec<Type>,
    pub of: HashMap<VarId, usize>,
}

/// The first and the last line of each variable's life, in the order of the first.
fn intervals(lines: &[Line]) -> Vec<(VarId, usize, usize)> {
    let mut loop_ends = HashMap::default();
    let mut open = Vec::new();
    for (index, line) in lines.iter().enumerate() {
        match line {
            Line::Loop(_) => open.push(index),
            Line::Repeat(..) => loop_ends.extend(open.pop().map(|start| (start, index))),
            _ => {}
        }
    }
    let (mut intervals, mut numbers) = (Vec::new(), HashMap::default());
    for (index, line) in lines.iter().enumerate() {
        let mut mention = |var: VarId| {
            let number = *numbers.entry(var).or_insert(intervals.len());
            if number == intervals.len() {
                intervals.push((var, index, index));
            }
            // What a loop takes from outside lives through all its rounds.
            let outermost = open.get(open.partition_point(|&start| start < intervals[number].1));
            intervals[number].2 = outermost.map_or(index, |start| loop_ends[start]);
        };
        line.walk(&mut |node| {
            if let Kind::Var(var) = node.kind {
                mention(var);
            }
        });
        match line {
            Line::Set(var, _) => mention(*var),
            Line::Loop(_) => open.push(index),
            Line::Repeat(..) => _ = open.pop(),
            _ => {}
        }
    }
    intervals
}

impl Slots {
    /// `local` gives a local's type and whether it needs a slot to itself, and None for a global.
    pub fn assign(lines: &[Line], params: &[VarId], local: impl Fn(VarId) -> Option<(Type, bool)>) -> Self {
        let mut slots = Self::default();
        let mut taken = HashMap::<Type, BinaryHeap<Reverse<(usize, usize)>>>::default();
        for (var, first, last) in params.iter().map(|&var| (var, 0, usize::MAX)).chain(intervals(lines)) {
            let Some((ty, is_alone)) = local(var).filter(|_| !slots.of.contains_key(&var)) else { continue };
            let taken = taken.entry(ty).or_default();
            let slot = match taken.peek() {
                Some(&Reverse((until, slot))) if until < first && !is_alone => {
                    taken.pop().map_or(slot, |_| slot)
                }
                _ => {
                    slots.types.push(ty);
                    slots.types.len() - 1
                }
            };
            taken.push(Reverse((if is_alone { usize::MAX } else { last }, slot)));
            slots.of.insert(var, slot);
        }
        slots
    }
}
