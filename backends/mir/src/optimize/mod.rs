//! The passes, and the order in which they run. None changes what a body does: its variables, steps and faults.

mod dead_code;
mod if_conversion;
mod load_forwarding;
mod loop_idioms;
mod loop_versioning;
mod loops;
mod narrowing;
mod ranges;
mod scalar_promotion;
mod simplify;
mod unrolling;

use std::collections::BTreeMap;

use koyuki_core::cart::Section;

use self::ranges::ResultRanges;
pub use self::{
    dead_code::eliminate_dead_code,
    narrowing::{narrow, narrow_expr},
};
use crate::{Body, Call, Callee, FunctionId, Program, Range, Stmt, Waivers, debug_verify, lift};

/// How many levels of a nest of short loops are unrolled.
const UNROLLED_LEVELS: usize = 2;

/// Some of a cart's functions.
pub type Bodies = BTreeMap<FunctionId, Body>;

/// A pass that has just run.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Pass {
    Lifting,
    /// Range analysis, and the simplifications that it allows.
    Simplification,
    DeadCodeElimination,
    LoopVersioning,
    LoopIdioms,
    Unrolling,
    IfConversion,
    LoadForwarding,
    ScalarPromotion,
}

/// Lifts and optimises these functions, and all that they still call after inlining.
pub fn compile(program: &Program, entries: &[FunctionId]) -> Bodies {
    compile_watched(program, entries, &mut |_, _, _| {})
}

/// As [`compile`], but shows `watch` each body after each pass.
pub fn compile_watched(
    program: &Program,
    entries: &[FunctionId],
    watch: &mut dyn FnMut(FunctionId, Pass, &Body),
) -> Bodies {
    let (mut bodies, mut inline_budget) = (Bodies::new(), program.inline_budget());
    let mut wanted = entries.to_vec();
    while let Some(function) = wanted.pop() {
        bodies.entry(function).or_insert_with(|| {
            let body = lift::function(program, function, &mut inline_budget);
            wanted.extend(body.stmts.iter().filter_map(|stmt| match *stmt {
                Stmt::Call(Call { callee: Callee::Function(callee), .. }) => Some(callee),
                _ => None,
            }));
            body
        });
    }
    let mut results = ResultRanges(vec![Range::ANY; program.functions.len()]);
    let mut growth = 2000 + program.cart.section(Section::Code).len() / 2;
    // Callees go first, so that their callers know the ranges of their results.
    for function in program.callees_first(entries) {
        if let Some(body) = bodies.get_mut(&function) {
            let watch = &mut |pass, body: &Body| watch(function, pass, body);
            let result = Pipeline { body, program, results: &results, watch }.run(&mut growth);
            results.0[function.index()] = result;
        }
    }
    bodies
}

/// Optimises a body that a back end has written itself. It copies no loops.
pub fn optimize(body: &mut Body, program: &Program) {
    Pipeline { body, program, results: &ResultRanges(Vec::new()), watch: &mut |_, _| {} }.run(&mut 0);
}

struct Pipeline<'a> {
    body: &'a mut Body,
    program: &'a Program<'a>,
    results: &'a ResultRanges,
    watch: &'a mut dyn FnMut(Pass, &Body),
}

impl Pipeline<'_> {
    /// Runs the passes, and gives the range of the body's result. `growth` is how much copying loops may still add to
    /// the whole program, in the units of [`Stmt::size`].
    fn run(mut self, growth: &mut usize) -> Range {
        self.after(Pass::Lifting);
        let mut result = self.clean_up();
        let has_versions = self.program.target.counts_steps && loop_versioning::run(self.body, growth);
        self.after(Pass::LoopVersioning);
        // These two work only on loops that do not check their steps.
        if has_versions || !self.program.target.counts_steps {
            loop_idioms::run(self.body);
            self.after(Pass::LoopIdioms);
            result = self.clean_up();
            for _ in 0..UNROLLED_LEVELS {
                if unrolling::run(self.body, self.program.target.unroll_repeats, growth) {
                    self.after(Pass::Unrolling);
                    result = self.clean_up();
                }
            }
        }
        if_conversion::run(self.body, self.program);
        self.after(Pass::IfConversion);
        load_forwarding::run(self.body, self.program.target.packing);
        self.after(Pass::LoadForwarding);
        scalar_promotion::run(self.body, self.program);
        self.after(Pass::ScalarPromotion);
        result
    }

    /// Finds the ranges anew, drops what they rule out, and gives the range of the result.
    fn clean_up(&mut self) -> Range {
        let reached = ranges::annotate(self.body, self.program, self.results);
        simplify::run(self.body, self.program, &reached);
        self.after(Pass::Simplification);
        eliminate_dead_code(self.body);
        let result = ranges::tighten_locals(self.body, self.results);
        self.after(Pass::DeadCodeElimination);
        result
    }

    fn after(&mut self, pass: Pass) {
        debug_verify(self.body, self.program, Waivers::NONE, &pass);
        (self.watch)(pass, self.body);
    }
}
