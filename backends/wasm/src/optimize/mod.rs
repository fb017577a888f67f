//! Makes a body cheaper to run, with no change to what it does.

mod analysis;
mod bulk;
mod elements;
mod facts;
mod loops;
mod promote;
mod reenter;
mod selects;
mod simplify;
mod unchecked;
mod unroll;

use koyuki_core::cart::Section;

pub(crate) use self::reenter::allow_reentry;
use crate::{ir::Body, program::Program, range::Range};

/// How many levels of a nest of short loops are unrolled.
const UNROLLED_LEVELS: usize = 2;

/// How much copying loops may add to a cart's module, in the units of [`crate::ir::Stmt::size`].
pub(crate) fn growth_allowance(program: &Program) -> usize {
    2000 + program.cart.section(Section::Code).len() / 2
}

/// Optimises a body and gives the range of its result. `results` has that of each of the cart's functions.
pub(crate) fn optimize(body: &mut Body, program: &Program, results: &[Range], growth: &mut usize) -> Range {
    let settle = |body: &mut Body| {
        let reached = analysis::annotate(body, program, results);
        simplify::simplify(body, &reached, results)
    };
    let mut result = settle(body);
    if unchecked::add_copies(body, growth) {
        bulk::replace_loops(body);
        result = settle(body);
        for _ in 0..UNROLLED_LEVELS {
            if unroll::unroll(body, growth) {
                result = settle(body);
            }
        }
    }
    selects::replace_branches(body, program);
    elements::reuse(body);

    promote::promote(body, program);
    result
}
