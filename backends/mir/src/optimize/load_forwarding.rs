//! Load forwarding: in an innermost loop, an element that has just been read or written is taken from a local.
//!
//! The invariant is that wherever an element is *available*, its local equals it. It becomes available at a load that is
//! sure to run, or at a store to it. It stops being so when its array or index variable is set, or at a write that may
//! alias it: one whose range of positions meets its own. At a label, only what is available on every path stays so.
//!
//! An element that a round reads first, and that the round before leaves available, is loaded once ahead of the loop.
//! That load is safe because no check or jump comes before it in the round, so the first round was about to make it.
//!
//! ```text
//! check gt(a[j], x)          %1 = a[j]
//! a[k] = a[j]          =>    check gt(%1, x)
//!                            a[k] = %1
//! ```
//!
//! Every store stays, so memory is right at each fault. Loops with calls are left alone.

use std::collections::BTreeMap;

use koyuki_core::ir::Type;

use super::loops;
use crate::{Body, Expr, Holds, Op, Packing, Range, Stmt, Var};

/// An element, as the code names it. The ranges of its operands cover all of its loads.
struct Element {
    ty: Type,
    array: Expr,
    index: Expr,
}

/// A set of a loop's elements, a bit for each.
type ElementSet = u32;

fn only(element: Option<usize>) -> ElementSet {
    element.map_or(0, |element| 1 << element)
}

/// Calls `visit` for each load that is sure to run. No load is inside another.
fn each_load(stmt: &mut Stmt, visit: &mut dyn FnMut(&mut Expr)) {
    fn within(expr: &mut Expr, visit: &mut dyn FnMut(&mut Expr)) {
        match expr.op {
            Op::Load(_) => visit(expr),
            Op::Guard => within(&mut expr.args[0], visit),
            _ => expr.args.iter_mut().for_each(|arg| within(arg, visit)),
        }
    }
    stmt.exprs_mut().iter_mut().for_each(|expr| within(expr, visit));
}

/// The elements that a loop loads.
struct Elements {
    list: Vec<Element>,
    packing: Packing,
}

impl Elements {
    fn of(stmts: &mut [Stmt], packing: Packing) -> Self {
        let mut elements = Self { list: Vec::new(), packing };
        for stmt in stmts {
            each_load(stmt, &mut |load| match (load.op, elements.loaded(load), load.args.as_slice()) {
                (_, Some(known), [array, index]) => {
                    let known = &mut elements.list[known];
                    known.array.range = known.array.range.join(array.range);
                    known.index.range = known.index.range.join(index.range);
                }
                // A store rounds a single, so the value that was stored is not the one that is loaded.
                (Op::Load(ty), _, [array, index])
                    if ty != Type::F32 && elements.list.len() < ElementSet::BITS as usize =>
                {
                    elements.list.push(Element { ty, array: array.clone(), index: index.clone() });
                }
                _ => {}
            });
        }
        elements
    }

    fn find(&self, ty: Type, operands: &[Expr]) -> Option<usize> {
        let wanted = (ty, operands[0].op, operands[1].op);
        self.list.iter().position(|known| (known.ty, known.array.op, known.index.op) == wanted)
    }

    fn loaded(&self, load: &Expr) -> Option<usize> {
        let Op::Load(ty) = load.op else { return None };
        self.find(ty, &load.args)
    }

    /// The element that a statement stores, unless the store may wrap the value.
    fn stored(&self, stmt: &Stmt) -> Option<usize> {
        let Stmt::Store(ty, parts) = stmt else { return None };
        self.find(*ty, &parts[..]).filter(|_| parts[2].range.within(Range::of(*ty)))
    }

    fn loaded_by(&self, stmt: &mut Stmt) -> ElementSet {
        let mut loaded = 0;
        each_load(stmt, &mut |load| loaded |= only(self.loaded(load)));
        loaded
    }

    /// The positions that an access may touch.
    fn footprint(&self, ty: Type, array: &Expr, index: &Expr) -> Range {
        let stride = i128::from(self.packing.stride(ty));
        let first = array.range.corners(index.range, |start, index| start + index * stride);
        first.corners(Range::new(0, stride as i64 - 1), |first, part| first + part)
    }

    /// The elements that may no longer be the same after a statement.
    fn killed_by(&self, stmt: &Stmt) -> ElementSet {
        let is_killed = |Element { ty, array, index }: &Element| match stmt {
            Stmt::Set(var, _) => array.reads(*var) || index.reads(*var),
            Stmt::Store(stored, parts) => self
                .footprint(*stored, &parts[0], &parts[1])
                .meet(self.footprint(*ty, array, index))
                .is_some(),
            Stmt::Fill(..) | Stmt::Copy(..) | Stmt::Call(_) => true,
            Stmt::Check(..) | Stmt::CheckSteps(_) | Stmt::CheckStack(..) | Stmt::TakeSteps { .. } => false,
            Stmt::Jump(..) | Stmt::Label(_) | Stmt::Loop | Stmt::Repeat(_) | Stmt::Return(_) => false,
        };
        self.list.iter().enumerate().map(|(at, element)| ElementSet::from(is_killed(element)) << at).sum()
    }

    /// What is available before each statement, given what is at the head. The last entry is for the end.
    fn availability(&self, stmts: &mut [Stmt], mut available: ElementSet) -> Vec<ElementSet> {
        let (mut before, mut ahead) = (Vec::new(), BTreeMap::new());
        for stmt in stmts {
            before.push(available);
            available = (available | self.loaded_by(stmt)) & !self.killed_by(stmt) | only(self.stored(stmt));
            match stmt {
                Stmt::Jump(_, label) => *ahead.entry(*label).or_insert(available) &= available,
                Stmt::Label(label) => available &= ahead.remove(label).unwrap_or(available),
                _ => {}
            }
        }
        before.push(available);
        before
    }

    /// What every round loads before anything can change it or leave the loop.
    fn loaded_first(&self, stmts: &mut [Stmt]) -> ElementSet {
        let (mut loaded, mut killed) = (0, 0);
        for stmt in stmts.iter_mut().take_while(|stmt| !stmt.may_leave()) {
            loaded |= self.loaded_by(stmt) & !killed;
            killed |= self.killed_by(stmt);
        }
        loaded
    }
}

pub(super) fn run(body: &mut Body, packing: Packing) {
    loops::replace(body, &mut |body, found| {
        let mut stmts = (found.is_innermost() && !found.has_calls()).then(|| found.stmts.to_vec())?;
        let elements = Elements::of(&mut stmts, packing);
        let carried = elements.loaded_first(&mut stmts) & elements.availability(&mut stmts, 0).last()?;
        let before = elements.availability(&mut stmts, carried);
        let reloads =
            stmts.iter_mut().zip(&before).map(|(stmt, available)| elements.loaded_by(stmt) & available);
        let forwarded = Some(reloads.fold(0, |all, some| all | some)).filter(|&all| all != 0)?;
        let is_forwarded = |element: &usize| forwarded >> element & 1 != 0;

        let locals: Vec<_> =
            elements.list.iter().map(|element| Var::Local(body.add_local(Holds::of(element.ty)))).collect();
        // Moves a value into an element's local, and reads the local in its place.
        let via_local = |element: usize, value: &mut Expr| {
            let read = Expr { op: Op::Get(locals[element]), args: Vec::new(), ..*value };
            Stmt::Set(locals[element], std::mem::replace(value, read))
        };
        let mut result = Vec::new();
        for (at, Element { ty, array, index }) in elements.list.iter().enumerate() {
            if carried >> at & 1 != 0 {
                result.push(Stmt::Set(locals[at], Expr::load(*ty, array.clone(), index.clone())));
            }
        }
        for (mut stmt, mut available) in stmts.into_iter().zip(before) {
            each_load(&mut stmt, &mut |load| {
                let Some(element) = elements.loaded(load).filter(is_forwarded) else { return };
                let set = via_local(element, load);
                if available >> element & 1 == 0 {
                    result.push(set);
                    available |= 1 << element;
                }
            });
            if let (Some(element), Stmt::Store(_, parts)) =
                (elements.stored(&stmt).filter(is_forwarded), &mut stmt)
            {
                result.push(via_local(element, &mut parts[2]));
            }
            result.push(stmt);
        }
        Some(result)
    });
}
