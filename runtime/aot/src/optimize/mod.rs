//! Makes a body cheaper to run, with no change to what it does.

mod analysis;
mod facts;
mod simplify;

use crate::{ir::Body, program::Program, range::Range};

/// Optimises a body and gives the range of its result. `results` has that of each of the cart's functions.
pub(crate) fn optimize(body: &mut Body, program: &Program, results: &[Range]) -> Range {
    let reached = analysis::annotate(body, program, results);
    simplify::simplify(body, &reached, results)
}
