//! Scalar promotion: keeps the globals that an innermost loop sets in locals, and stores them only on the ways out.
//!
//! The invariant is that memory is right whenever anything could look at it. The loop has no calls, so that is only after
//! it has been left. Every way out stores the globals: its end, each jump out of it, each return, and each check, whose
//! site lists them as [`unsaved`](Site::unsaved). No reference can point at a global, so no element aliases one.
//!
//! ```text
//! loop                          %1 = sum
//!   sum = add(sum, 1)     =>    loop
//! repeat if ...                   %1 = add(%1, 1)
//!                               repeat if ...
//!                               sum = %1
//! ```

use std::collections::BTreeSet;

use super::loops::{self, Loop};
use crate::{Body, Expr, GlobalId, Holds, Label, Program, Site, Stmt, Var};

/// About as many as there are registers to spare.
const MOST_GLOBALS: usize = 8;
/// Each way out stores them all.
const MOST_STORES: usize = 64;

/// The globals that are worth a local, and few enough for the ways out.
fn chosen(found: &Loop) -> Vec<GlobalId> {
    let (mut written, mut carried) = (BTreeSet::new(), BTreeSet::new());
    for stmt in found.stmts {
        stmt.each_read(&mut |var| _ = !written.contains(&var) && carried.insert(var));
        written.extend(stmt.written());
    }
    // A check of the stack follows one of the steps, and a back end can give both one way out.
    let is_fault = |stmt: &&Stmt| matches!(stmt, Stmt::Check(..) | Stmt::CheckSteps(_) | Stmt::Return(_));
    let faults = found.stmts.iter().filter(is_fault).count();
    // One that the next round does not read would take a register for the sake of a fault alone.
    let others = written.iter().filter(|var| faults == 0 && !carried.contains(var));
    let globals = written.iter().filter(|var| carried.contains(var)).chain(others);
    let globals = globals.filter_map(|&var| if let Var::Global(global) = var { Some(global) } else { None });
    globals.take(MOST_GLOBALS.min(MOST_STORES / (1 + faults + exits(found).len()))).collect()
}

/// The labels outside a loop that it jumps to.
fn exits(found: &Loop) -> BTreeSet<Label> {
    let mut exits = BTreeSet::new();
    for stmt in found.stmts {
        match stmt {
            Stmt::Jump(_, label) => exits.insert(*label),
            Stmt::Label(label) => exits.remove(label),
            _ => false,
        };
    }
    exits
}

pub(super) fn run(body: &mut Body, program: &Program) {
    loops::replace(body, &mut |body, found| {
        let globals = (found.is_innermost() && !found.has_calls()).then(|| chosen(found))?;
        let holds = |global| Holds::of(program.global_type(global));
        let unsaved: Vec<_> = globals.iter().map(|&global| (global, body.add_local(holds(global)))).collect();
        let copy = |to, from, global| Stmt::Set(to, Expr::get(from, holds(global)));
        let saves =
            || unsaved.iter().map(|&(global, local)| copy(Var::Global(global), Var::Local(local), global));
        let mut stmts: Vec<_> = unsaved
            .iter()
            .map(|&(global, local)| copy(Var::Local(local), Var::Global(global), global))
            .collect();
        stmts.first()?;

        let detours: Vec<_> = exits(found).into_iter().map(|exit| (exit, body.add_label())).collect();
        for mut stmt in found.stmts.iter().cloned() {
            stmt.rename(&mut |var| {
                unsaved.iter().find(|pair| Var::Global(pair.0) == var).map_or(var, |pair| Var::Local(pair.1))
            });
            match &mut stmt {
                Stmt::Jump(_, label) => {
                    *label = detours.iter().find(|pair| pair.0 == *label).map_or(*label, |pair| pair.1)
                }
                Stmt::Return(_) => stmts.extend(saves()),
                Stmt::Check(_, site) | Stmt::CheckSteps(site) | Stmt::CheckStack(_, site) => {
                    *site = body.add_site(Site { unsaved: unsaved.clone(), ..body.sites[site.index()] });
                }
                _ => {}
            }
            stmts.push(stmt);
        }
        let done = body.add_label();
        stmts.extend(saves().chain([Stmt::goto(done)]));
        for (exit, detour) in detours {
            stmts.push(Stmt::Label(detour));
            stmts.extend(saves().chain([Stmt::goto(exit)]));
        }
        stmts.push(Stmt::Label(done));
        Some(stmts)
    });
}
