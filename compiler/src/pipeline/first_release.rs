//! Builds a source as release 0.1.0 did, where a correction now makes another program of it.
//!
//! That gives the two things that have to outlive a correction: where its save states keep each variable, and the size
//! that fitted its budget. `check/corrections.rs` has the old rules.

use crate::api::options::Options;
use crate::budgets::CallCosts;
use crate::check::{self, Rules};
use crate::diagnostic::Problems;
use crate::emit::{self, BaseLayout};
use crate::modules::Modules;
use crate::program::Program;
use crate::source::SourceFile;
use crate::transform::{drop_unreached, wide_arguments};
use crate::{lower, ranges};

/// None if that release refused the source.
pub fn check(modules: &Modules, options: &Options, files: &mut Vec<SourceFile>) -> Option<Program> {
    let (file_count, mut problems) = (files.len(), Problems::default());
    let program = check::check(modules, None, Rules::FirstRelease, options, files, &mut problems);
    files.truncate(file_count);
    (!problems.has_errors()).then_some(program)
}

/// The base layout of today's `program`, and the size of the `first`.
pub fn measure(
    mut first: Program,
    program: &Program,
    keeps_spare: bool,
    options: &Options,
) -> (BaseLayout, Option<u64>) {
    let (graph, uses) = drop_unreached(&mut first, keeps_spare);
    let corrected = BaseLayout::corrected(program, &first, &uses, options.memory_size);
    let (base, calls) =
        (BaseLayout::new(&first, &uses, options.memory_size), CallCosts::new(&first, &graph, options));
    let found = ranges::analyse(&mut first, &graph, false);
    wide_arguments::pass_as_doubles(&mut first);
    let lowered = lower::lower(&first, &graph, &found, false);
    let emitted = emit::emit(&first, lowered, &base, &calls, None, &mut Problems::default());
    (corrected, emitted.map(|emitted| emitted.rom_size))
}
