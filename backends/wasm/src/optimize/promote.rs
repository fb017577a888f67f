//! Keeps the globals that an innermost loop sets in locals, and stores them only on the ways out of it.

use std::collections::{BTreeMap, BTreeSet};

use super::loops::{self, Loop};
use crate::{
    ir::{Body, Expr, Site, Stmt, Var},
    program::Program,
};

/// About as many as there are registers to spare.
const MOST_GLOBALS: usize = 8;
/// Each way out stores them all.
const MOST_STORES: usize = 64;

/// The globals that are worth a local, and few enough for the ways out.
fn chosen(found: &Loop) -> Vec<u16> {
    let (mut written, mut carried) = (BTreeSet::new(), BTreeSet::new());
    for stmt in found.stmts {
        stmt.each_read(|var| _ = !written.contains(&var) && carried.insert(var));
        written.extend(stmt.written());
    }
    let count = |which: fn(&Stmt) -> bool| found.stmts.iter().filter(|stmt| which(stmt)).count();
    let faults = count(|stmt| matches!(stmt, Stmt::Check(..) | Stmt::Return(_)));
    // One that the next round does not read would take a register for the sake of a fault alone.
    let mut globals: Vec<_> =
        written.into_iter().filter(|var| faults == 0 || carried.contains(var)).collect();
    globals.sort_by_key(|var| !carried.contains(var));
    let globals =
        globals.into_iter().filter_map(|var| if let Var::Global(global) = var { Some(global) } else { None });
    globals.take(MOST_GLOBALS.min(MOST_STORES / (1 + faults + exits(found).len()))).collect()
}

/// The labels outside a loop that it jumps to.
fn exits(found: &Loop) -> BTreeSet<usize> {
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

pub(super) fn promote(body: &mut Body, program: &Program) {
    loops::replace(body, |body, found| {
        let globals = (found.is_innermost() && !found.has_calls()).then(|| chosen(found))?;
        let unsaved: Vec<_> =
            globals.iter().map(|&global| (global, body.add_local(program.global(global)))).collect();
        let read = |global, var| {
            let holds = program.global(global);
            Expr { is_float: holds.is_float, range: holds.range, ..Expr::get(var) }
        };
        let saves =
            || unsaved.iter().map(|&(global, local)| Stmt::Set(Var::Global(global), read(global, local)));
        let mut stmts: Vec<_> = unsaved
            .iter()
            .map(|&(global, local)| Stmt::Set(local, read(global, Var::Global(global))))
            .collect();
        stmts.first()?;

        let detours: BTreeMap<_, _> = exits(found).into_iter().map(|exit| (exit, body.add_label())).collect();
        for mut stmt in found.stmts.iter().cloned() {
            stmt.rename(|var| {
                unsaved.iter().find(|pair| Var::Global(pair.0) == var).map_or(var, |pair| pair.1)
            });
            match &mut stmt {
                Stmt::Jump(_, label) => *label = detours.get(label).copied().unwrap_or(*label),
                Stmt::Return(_) => stmts.extend(saves()),
                Stmt::Check(_, site) => {
                    body.sites.push(Site { unsaved: unsaved.clone(), ..body.sites[*site] });
                    *site = body.sites.len() - 1;
                }
                _ => {}
            }
            stmts.push(stmt);
        }
        let done = body.add_label();
        stmts.extend(saves().chain([Stmt::Jump(Expr::int(1), done)]));
        for (exit, detour) in detours {
            stmts.push(Stmt::Label(detour));
            stmts.extend(saves().chain([Stmt::Jump(Expr::int(1), exit)]));
        }
        stmts.push(Stmt::Label(done));
        Some(stmts)
    });
}
