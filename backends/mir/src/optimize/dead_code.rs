//! Dead code elimination: drops stores to locals that nothing reads, jumps to the next statement, and unused labels.
//!
//! An expression has no effect, so a store that is never read can go with its value. Nothing outside the function sees a
//! local; stores to globals and elements all stay. It goes backwards and counts reads down as it drops them, so a chain
//! of dead stores goes in one pass. A local that only feeds itself round a loop is kept.
//!
//! ```text
//! %1 = add(x, 1)
//! %2 = mul(%1, 2)
//! goto L1            =>   y = x
//! L1:
//! y = x
//! ```

use crate::{Body, Stmt, Var};

/// How many labels in a row are searched for a jump's own.
const MOST_LABELS: usize = 8;

/// Runs the pass. A back end may run it again on code that it has added.
pub fn eliminate_dead_code(body: &mut Body) {
    let (mut reads, mut jumps) = (vec![0usize; body.locals.len()], vec![0usize; body.labels]);
    reads[..body.params].fill(1);
    for (_, local) in body.sites.iter().flat_map(|site| &site.unsaved) {
        reads[local.index()] += 1;
    }
    for stmt in &body.stmts {
        stmt.each_read(&mut |var| {
            if let Var::Local(local) = var {
                reads[local.index()] += 1;
            }
        });
    }
    let mut kept: Vec<Stmt> = Vec::with_capacity(body.stmts.len());
    while let Some(stmt) = body.stmts.pop() {
        let is_needed = match stmt {
            Stmt::Set(Var::Local(local), _) => reads[local.index()] > 0,
            Stmt::Jump(_, target) => {
                let mut labels = kept.iter().rev().take(MOST_LABELS).map_while(|next| match next {
                    Stmt::Label(label) => Some(*label),
                    _ => None,
                });
                let goes_elsewhere = !labels.any(|label| label == target);
                jumps[target.index()] += usize::from(goes_elsewhere);
                goes_elsewhere
            }
            _ => true,
        };
        if is_needed {
            kept.push(stmt);
        } else {
            stmt.each_read(&mut |var| {
                if let Var::Local(local) = var {
                    reads[local.index()] -= 1;
                }
            });
        }
    }
    kept.reverse();
    kept.retain(|stmt| !matches!(stmt, Stmt::Label(label) if jumps[label.index()] == 0));
    body.stmts = kept;
}
