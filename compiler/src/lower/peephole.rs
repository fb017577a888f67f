//! Peephole optimisation of a function's lines.
//!
//! [`jumps`] does jump threading, branch inversion and unreachable code elimination: `if (done) break` is a jump over
//! a jump, and becomes one with the opposite test. Jumps cost no steps, and a loop that can start keeps its `Loop`
//! and `Repeat`, which do, so only the path changes and not what runs along it.
//!
//! [`locals`] does dead store elimination and forward substitution: `t = n * 2; n = t + 1` becomes `n = n * 2 + 1`. A
//! tree moves only into the next line, to the first thing that is evaluated there, and only if that is its local's
//! one read and the local would not have wrapped it. So nothing runs between its old place and its new one.

use foldhash::HashMap;

use super::code::{Kind, Line, Node, Target};
use crate::program::{IdVec, VarId};

pub fn jumps(mut lines: Vec<Line>, targets: usize) -> Vec<Line> {
    // Taking dead code out brings more jumps next to each other.
    for _ in 0..2 {
        thread(&mut lines, targets);
        lines = shorten(reachable(lines, targets));
    }
    end_at_returns(&mut lines, targets);
    reachable(lines, targets)
}

/// Sends each jump to where it ends up, and gives labels that stand together one name.
fn thread(lines: &mut [Line], targets: usize) {
    let mut ends: IdVec<Target, _> = (0..targets).map(Target).collect();
    let mut next = None;
    for line in lines.iter_mut().rev() {
        match line {
            Line::Label(label) => ends[*label] = *next.get_or_insert(*label),
            Line::Jump(test, target) => {
                *target = ends[*target];
                next = test.is_none().then_some(*target);
            }
            _ => next = None,
        }
    }
}

/// Jumps only go forward, so one pass finds all that can run. A loop that starts has to be closed.
fn reachable(mut lines: Vec<Line>, targets: usize) -> Vec<Line> {
    let (mut is_wanted, mut loops, mut is_live) =
        (IdVec::<Target, _>::repeated(false, targets), Vec::new(), true);
    lines.retain_mut(|line| {
        let was_live = is_live;
        match line {
            Line::Label(label) => {
                is_live |= is_wanted[*label];
                return is_wanted[*label];
            }
            Line::Jump(test, target) => {
                is_wanted[*target] |= is_live;
                is_live &= test.is_some();
            }
            Line::Loop(_) => loops.push(is_live),
            Line::Repeat(test, _) => {
                test.take_if(|_| !is_live);
                is_live = test.is_some();
                return loops.pop() == Some(true);
            }
            Line::Return(..) => is_live = false,
            Line::Do(_) | Line::Set(..) => {}
        }
        was_live
    });
    lines
}

/// Drops jumps to the next line, and turns a jump over a jump or a repeat into its opposite.
fn shorten(lines: Vec<Line>) -> Vec<Line> {
    let mut short: Vec<Line> = Vec::with_capacity(lines.len());
    for line in lines {
        if let Line::Label(label) = line {
            short.pop_if(|last| matches!(last, Line::Jump(None, target) if *target == label));
            if let [
                ..,
                Line::Jump(over @ Some(_), target),
                Line::Jump(test @ None, _) | Line::Repeat(test @ None, _),
            ] = &mut short[..]
                && *target == label
            {
                *test = over.take().map(|over| over.negated());
                short.remove(short.len() - 2);
            }
        }
        short.push(line);
    }
    short
}

/// A plain return is shorter than a jump to one.
fn end_at_returns(lines: &mut [Line], targets: usize) {
    let mut returns = IdVec::<Target, _>::repeated(None, targets);
    for index in (1..lines.len()).rev() {
        match (&lines[index - 1], &lines[index]) {
            (&Line::Label(label), &Line::Return(None, span)) => returns[label] = Some(span),
            (&Line::Jump(None, target), _) if let Some(span) = returns[target] => {
                lines[index - 1] = Line::Return(None, span)
            }
            _ => {}
        }
    }
}

/// The variable that is read before anything else happens in some trees.
fn first_read(nodes: &mut [Node]) -> Option<&mut Node> {
    let node = nodes.iter_mut().find(|node| !node.is_constant())?;
    if node.is_leaf() { Some(node) } else { first_read(&mut node.args) }
}

fn note_calls(node: &mut Node) -> bool {
    node.calls |= node.args.iter_mut().fold(false, |calls, arg| note_calls(arg) | calls);
    node.calls
}

/// `is_free` says which variables may go, and `wraps` which of them change what they are given.
pub fn locals(lines: Vec<Line>, is_free: impl Fn(VarId) -> bool, wraps: impl Fn(VarId) -> bool) -> Vec<Line> {
    /// Keeps trees from growing deeper than the source's own.
    const CHAIN: usize = 8;
    let mut reads = HashMap::<VarId, usize>::default();
    for line in &lines {
        line.walk(&mut |node| {
            if let Kind::Var(var) = node.kind {
                *reads.entry(var).or_default() += 1;
            }
        });
    }
    let (mut kept, mut chain) = (Vec::with_capacity(lines.len()), 0);
    for mut line in lines {
        if matches!(&line, Line::Set(var, value) if is_free(*var) && !reads.contains_key(var) && (value.is_leaf() || value.is_constant()))
        {
            continue;
        }
        let passes_on = |var: VarId| chain < CHAIN && is_free(var) && !wraps(var) && reads[&var] == 1;
        if let Some(read) = first_read(line.nodes_mut())
            && let Some(Line::Set(_, value)) = kept.pop_if(
                |last| matches!(last, Line::Set(var, _) if read.kind == Kind::Var(*var) && passes_on(*var)),
            )
        {
            *read = value;
            line.nodes_mut().iter_mut().for_each(|node| _ = note_calls(node));
            chain += 1;
        } else {
            chain = 0;
        }
        kept.push(line);
    }
    kept
}
