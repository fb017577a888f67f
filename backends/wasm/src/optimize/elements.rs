//! Keeps an element that a loop has just read or written in a local, for as long as nothing can have changed it.

use std::collections::BTreeMap;

use koyuki_core::ir::Type;

use super::loops;
use crate::{
    ir::{Body, Expr, Holds, Op, Stmt},
    layout::element_bytes,
    range::Range,
};

/// An element, as the code names it.
struct Element {
    ty: Type,
    offset: u32,
    address: Expr,
}

/// A set of a loop's elements, a bit for each.
type Known = u32;

fn is_same(left: &Expr, right: &Expr) -> bool {
    left.op == right.op && left.args.iter().zip(&right.args).all(|(left, right)| is_same(left, right))
}

/// The bytes that an access may touch.
fn reach(ty: Type, offset: u32, address: Range) -> Range {
    address.corners(Range::new(0, (element_bytes(ty) - 1).into()), |address, byte| {
        address + byte + i128::from(offset)
    })
}

/// Calls `visit` for each load that is sure to run. An address holds none, as an index is a constant or a variable.
fn each_load(expr: &mut Expr, visit: &mut impl FnMut(&mut Expr)) {
    match expr.op {
        Op::Load(..) => visit(expr),
        Op::Guard => each_load(&mut expr.args[0], visit),
        _ => expr.args.iter_mut().for_each(|arg| each_load(arg, visit)),
    }
}

struct Elements(Vec<Element>);

impl Elements {
    fn of(stmts: &mut [Stmt]) -> Self {
        let mut elements = Self(Vec::new());
        for expr in stmts.iter_mut().flat_map(Stmt::exprs_mut) {
            each_load(expr, &mut |load| match (load.op, elements.loaded(load)) {
                (_, Some(known)) => {
                    let range = &mut elements.0[known].address.range;
                    *range = range.join(load.args[0].range);
                }
                // A single is not stored as it is computed.
                (Op::Load(ty, offset), _) if ty != Type::F32 && elements.0.len() < Known::BITS as usize => {
                    elements.0.push(Element { ty, offset, address: load.args[0].clone() });
                }
                _ => {}
            });
        }
        elements
    }

    fn find(&self, ty: Type, offset: u32, address: &Expr) -> Option<usize> {
        self.0
            .iter()
            .position(|known| (known.ty, known.offset) == (ty, offset) && is_same(&known.address, address))
    }

    fn loaded(&self, load: &Expr) -> Option<usize> {
        let Op::Load(ty, offset) = load.op else { return None };
        self.find(ty, offset, &load.args[0])
    }

    fn stored(&self, stmt: &Stmt) -> Option<usize> {
        let Stmt::Store(ty, offset, [address, value]) = stmt else { return None };
        self.find(*ty, *offset, address).filter(|_| value.range.within(Range::of(*ty)))
    }

    /// The elements that are no longer the same after a statement.
    fn changed(&self, stmt: &Stmt) -> Known {
        let is_changed = |element: &Element| match stmt {
            Stmt::Set(var, _) => {
                let mut has_moved = false;
                element.address.walk(&mut |part| has_moved |= part.op == Op::Get(*var));
                has_moved
            }
            Stmt::Store(ty, offset, [address, _]) => reach(*ty, *offset, address.range)
                .meet(reach(element.ty, element.offset, element.address.range))
                .is_some(),
            _ => matches!(stmt, Stmt::Call(..)),
        };
        self.0.iter().enumerate().map(|(index, element)| Known::from(is_changed(element)) << index).sum()
    }

    /// What is known before each statement, given what is known at the head. The last entry is for the end.
    fn flow(&self, stmts: &mut [Stmt], mut known: Known) -> Vec<Known> {
        let (mut before, mut ahead) = (Vec::new(), BTreeMap::new());
        for stmt in stmts {
            before.push(known);
            for expr in stmt.exprs_mut() {
                each_load(expr, &mut |load| known |= self.loaded(load).map_or(0, |index| 1 << index));
            }
            known = known & !self.changed(stmt) | self.stored(stmt).map_or(0, |index| 1 << index);
            match stmt {
                Stmt::Jump(_, label) => *ahead.entry(*label).or_insert(known) &= known,
                Stmt::Label(label) => known &= ahead.remove(label).unwrap_or(known),
                _ => {}
            }
        }
        before.push(known);
        before
    }
}

pub(super) fn reuse(body: &mut Body) {
    loops::replace(body, |body, found| {
        let mut stmts = (found.is_innermost() && !found.has_calls()).then(|| found.stmts.to_vec())?;
        let elements = Elements::of(&mut stmts);
        // What a round reads first, and the round before it has left known, is read once ahead of the loop.
        let at_end = *elements.flow(&mut stmts, 0).last()?;
        let mut carried = 0;
        let mut changed = 0;
        for stmt in stmts.iter_mut().take_while(|stmt| !matches!(stmt, Stmt::Jump(..) | Stmt::Check(..))) {
            for expr in stmt.exprs_mut() {
                each_load(expr, &mut |load| {
                    carried |= elements.loaded(load).map_or(0, |index| 1 << index) & !changed
                });
            }
            changed |= elements.changed(stmt);
        }
        carried &= at_end;
        let before = elements.flow(&mut stmts, carried);

        let mut reused = 0;
        for (stmt, known) in stmts.iter_mut().zip(&before) {
            for expr in stmt.exprs_mut() {
                each_load(expr, &mut |load| {
                    reused |= elements.loaded(load).map_or(0, |index| 1 << index & known)
                });
            }
        }
        (reused != 0).then_some(())?;
        let is_reused = |index: &usize| reused >> index & 1 != 0;
        let locals: Vec<_> = elements.0.iter().map(|element| body.add_local(Holds::of(element.ty))).collect();
        let load = |index: usize| {
            let Element { ty, offset, address } = &elements.0[index];
            Expr { range: Range::of(*ty), ..address.clone().then(Op::Load(*ty, *offset)) }
        };
        let from_local =
            |index: usize, expr: &Expr| Expr { op: Op::Get(locals[index]), args: Vec::new(), ..*expr };

        let ahead = (0..locals.len()).filter(|index| carried >> index & 1 != 0);
        let mut result: Vec<_> = ahead.map(|index| Stmt::Set(locals[index], load(index))).collect();
        for (mut stmt, mut known) in stmts.into_iter().zip(before) {
            for expr in stmt.exprs_mut() {
                each_load(expr, &mut |load| {
                    let Some(index) = elements.loaded(load).filter(is_reused) else { return };
                    let load = std::mem::replace(load, from_local(index, load));
                    if known >> index & 1 == 0 {
                        result.push(Stmt::Set(locals[index], load));
                        known |= 1 << index;
                    }
                });
            }
            if let (Some(index), Stmt::Store(.., [_, value])) =
                (elements.stored(&stmt).filter(is_reused), &mut stmt)
            {
                result.push(Stmt::Set(locals[index], std::mem::replace(value, from_local(index, value))));
            }
            result.push(stmt);
        }
        Some(result)
    });
}
