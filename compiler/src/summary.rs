//! Gathers the report on a program that has been built.

use foldhash::HashMap;
use koyuki_core::ir::Type;

use crate::budgets::Calls;
use crate::emit::{Emitted, OwnFunction};
use crate::graph::CallGraph;
use crate::program::{Cell, NamedConstant, Program, TOP_LEVEL};
use crate::ranges::Facts;
use crate::report::{ConstantReport, FunctionReport, Report, VariableReport};
use crate::source::{SourceFile, Span};
use crate::strict::size::Count;
use crate::types::narrowest;

pub struct Summary<'a> {
    pub program: &'a Program,
    pub graph: &'a CallGraph,
    pub calls: &'a Calls,
    pub emitted: &'a Emitted,
    pub uses: &'a HashMap<Cell, usize>,
    pub stored: &'a HashMap<Cell, Facts>,
    /// None for an extended program.
    pub count: Option<&'a Count<'a>>,
    pub files: &'a [SourceFile],
}

/// The bits that a const takes in an extended program's cart.
pub fn rom_bits(program: &Program, constant: &NamedConstant, uses: &HashMap<Cell, usize>) -> u64 {
    constant
        .array
        .map(Cell::Array)
        .filter(|cell| uses.contains_key(cell))
        .map_or(0, |cell| program.cell_bits(cell))
}

impl Summary<'_> {
    pub fn report(&self) -> Report {
        let Self { program, calls, .. } = *self;
        let spans = program.kept_globals().flat_map(|global| global.cells.iter().map(|_| global.span));
        Report {
            extended: self.count.is_none(),
            variables: self
                .emitted
                .names
                .iter()
                .zip(spans)
                .map(|((cell, name), span)| self.variable(*cell, name, span))
                .collect(),
            constants: program.constants.iter().map(|constant| self.constant(constant)).collect(),
            functions: self.emitted.functions.iter().map(|function| self.function(function)).collect(),
            deepest_chain: calls.deepest.iter().map(|&id| program.functions[id].name.clone()).collect(),
            deepest_bytes: calls.deepest_bytes(),
            recursive: calls.is_recursive,
        }
    }

    fn locate(&self, span: Span) -> koyuki_core::cart::Location {
        self.files[usize::from(span.file)].locate(span)
    }

    fn variable(&self, cell: Cell, name: &str, span: Span) -> VariableReport {
        let ty = self.program.cell_type(cell).0;
        let stored = self
            .stored
            .get(&cell)
            .filter(|it| it.is_whole() && !it.may_miss() && !it.negative_zero && ty != Type::HANDLE);
        VariableReport {
            name: name.into(),
            ty,
            bits: self.program.cell_bits(cell),
            used: self.uses.contains_key(&cell),
            narrower: stored
                .and_then(|it| narrowest(it.low.min(0.0), it.high.max(0.0)))
                .filter(|narrower| narrower.bits() < ty.bits()),
            location: self.locate(span),
        }
    }

    fn constant(&self, constant: &NamedConstant) -> ConstantReport {
        let counted = self.count.and_then(|count| count.constants.get(&*constant.name));
        ConstantReport {
            name: constant.name.clone(),
            values: constant.values.to_vec(),
            is_array: constant.array.is_some(),
            bits: counted.map_or_else(|| rom_bits(self.program, constant, self.uses), |counted| counted.1),
            used: constant.used || rom_bits(self.program, constant, self.uses) > 0,
            location: self.locate(constant.span),
        }
    }

    fn function(&self, &OwnFunction { id, rom_size, ref locals }: &OwnFunction) -> FunctionReport {
        let function = &self.program.functions[id];
        let counted = |count: &Count| {
            if id == TOP_LEVEL {
                count.top_level
            } else {
                count.functions.get(&*function.name).map_or(0, |it| it.1)
            }
        };
        FunctionReport {
            name: function.name.clone(),
            program_size: self.count.map_or(rom_size, counted),
            rom_size,
            frame_bytes: self.calls.costs[id],
            used: self.graph.used.contains(&id),
            locals: locals.clone(),
            location: self.locate(function.span),
        }
    }
}
