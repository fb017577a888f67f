//! Gathers the report on a program that has been built, in the extended dialect's measure.

use foldhash::{HashMap, HashSet};
use koyuki_core::ir::Type;

use crate::api::report::{ConstantReport, FunctionReport, LocalReport, Report, TableReport, VariableReport};
use crate::budgets::CallCosts;
use crate::emit::{Emitted, OwnFunction};
use crate::language::types::narrowest;
use crate::program::{CallGraph, Cell, Facts, Function, IdVec, NamedConstant, Program, VarId};
use crate::source::{SourceFile, Span};

pub struct Summary<'a> {
    pub program: &'a Program,
    pub graph: &'a CallGraph,
    pub calls: &'a CallCosts,
    pub emitted: &'a Emitted,
    pub uses: &'a HashMap<Cell, usize>,
    pub stored: &'a HashMap<Cell, Facts>,
    /// All that each variable can hold.
    pub bounds: &'a IdVec<VarId, Facts>,
    pub files: &'a [SourceFile],
}

/// The arrays that a const has in an extended program's cart.
fn arrays<'a>(
    constant: &'a NamedConstant,
    uses: &'a HashMap<Cell, usize>,
) -> impl Iterator<Item = Cell> + 'a {
    constant
        .array
        .iter()
        .chain(&constant.parts)
        .map(|&id| Cell::Array(id))
        .filter(|cell| uses.contains_key(cell))
}

/// The bits that each const takes there. Equal arrays are stored once, and count for the first const that has them.
pub fn rom_bits(program: &Program, uses: &HashMap<Cell, usize>) -> Vec<u64> {
    let mut counted = HashSet::default();
    let bits = |constant| {
        arrays(constant, uses).filter(|&cell| counted.insert(cell)).map(|cell| program.cell_bits(cell)).sum()
    };
    program.constants.iter().map(bits).collect()
}

/// The narrowest type that holds these values, if it is narrower than `ty`.
fn narrower(ty: Type, values: Facts) -> Option<Type> {
    let are_integers = values.is_whole() && !values.may_miss() && !values.negative_zero && ty != Type::HANDLE;
    narrowest(values.low.min(0.0), values.high.max(0.0)).filter(|it| are_integers && it.bits() < ty.bits())
}

impl Summary<'_> {
    pub fn report(&self) -> Report {
        let Self { program, calls, .. } = *self;
        let spans = program.kept_globals().flat_map(|global| global.cells.iter().map(|_| global.span));
        let (constants, tables): (Vec<_>, Vec<_>) = program
            .constants
            .iter()
            .zip(rom_bits(program, self.uses))
            .partition(|(it, _)| it.parts.is_empty());
        let table = |(constant, bits)| {
            let ConstantReport { name, bits, used, location, .. } = self.constant(constant, bits);
            TableReport { name, bits, used, location }
        };
        Report {
            extended: true,
            variables: self
                .emitted
                .names
                .iter()
                .zip(spans)
                .map(|((cell, name), span)| self.variable(*cell, name, span))
                .collect(),
            constants: constants.into_iter().map(|(constant, bits)| self.constant(constant, bits)).collect(),
            tables: tables.into_iter().map(table).collect(),
            locals: self.locals(),
            functions: self.emitted.functions.iter().map(|function| self.function(function)).collect(),
            deepest_chain: calls.deepest.iter().map(|&id| program.functions[id].name.clone()).collect(),
            deepest_bytes: calls.deepest_bytes(),
            recursive: calls.is_recursive,
            koyuki: program.draft.is_some(),
            heap: program.heap.clone().map(|heap| heap.1),
        }
    }

    fn locate(&self, span: Span) -> koyuki_core::cart::Location {
        self.files[usize::from(span.file)].locate(span)
    }

    fn variable(&self, cell: Cell, name: &str, span: Span) -> VariableReport {
        let ty = self.program.cell_type(cell).0;
        // An author cannot change a type that the compiler chose.
        let is_declared = self.program.draft.as_ref().is_none_or(|draft| draft.is_typed(name));
        let stored = self.stored.get(&cell).filter(|_| is_declared);
        VariableReport {
            name: name.into(),
            ty,
            bits: self.program.cell_bits(cell),
            used: self.uses.contains_key(&cell) || name.starts_with('$'),
            narrower: stored.and_then(|&stored| narrower(ty, stored)),
            location: self.locate(span),
        }
    }

    /// A function that is copied for several kinds of argument has its locals listed once, with the values of all copies.
    fn locals(&self) -> Vec<LocalReport> {
        let own: HashSet<_> = self.emitted.functions.iter().map(|function| function.id).collect();
        let (mut found, mut places) = (Vec::new(), HashMap::default());
        for (var, variable) in self.program.variables.entries() {
            let ty = self.program.counted_as.get(&var).copied().or(variable.ty).unwrap_or(Type::F64);
            let is_number = !variable.name.is_empty() && ty.element().is_none();
            let Some(owner) = variable.owner.filter(|owner| is_number && own.contains(owner)) else {
                continue;
            };
            let function = &self.program.functions[owner];
            let key = (function.span.file, function.span.start, &function.name, &variable.name, ty);
            let place = *places.entry(key).or_insert_with(|| {
                found.push((function, &variable.name, ty, Facts::NONE));
                found.len() - 1
            });
            found[place].3 = found[place].3.join(self.bounds[var]);
        }
        let report = |(function, name, ty, values): (&Function, &String, Type, Facts)| LocalReport {
            name: name.clone(),
            function: function.name.clone(),
            ty,
            narrower: narrower(ty, values).filter(|_| !values.boolean && self.program.pool.is_none()),
            location: self.locate(function.span),
        };
        found.into_iter().map(report).collect()
    }

    fn constant(&self, constant: &NamedConstant, rom_bits: u64) -> ConstantReport {
        ConstantReport {
            name: constant.name.clone(),
            values: constant.values.to_vec(),
            is_array: constant.array.is_some(),
            bits: rom_bits,
            used: constant.used || arrays(constant, self.uses).next().is_some(),
            location: self.locate(constant.span),
        }
    }

    fn function(&self, &OwnFunction { id, rom_size, ref locals }: &OwnFunction) -> FunctionReport {
        let function = &self.program.functions[id];
        FunctionReport {
            name: function.name.clone(),
            program_size: rom_size,
            rom_size,
            frame_bytes: self.calls.costs[id],
            used: self.graph.used.contains(&id),
            locals: locals.clone(),
            location: self.locate(function.span),
        }
    }
}
