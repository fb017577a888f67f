//! Puts a module together.

use std::collections::BTreeMap;

use koyuki_mir::{Bodies, Body, FunctionId, Program};
use wasm_encoder::{
    BranchHints, CodeSection, ConstExpr, DataSection, ElementSection, Elements, EntityType, ExportKind,
    ExportSection, Function, FunctionSection, ImportSection, MemorySection, MemoryType, Module, RefType,
    TableSection, TableType, TypeSection, ValType,
};

use crate::{
    Layout,
    convention::whole_room,
    emit::{self, value_type},
    expand::{entry, expand},
    helpers::{self, Dispatch, Typed},
    linkage::{Helper, Linkage},
    on_stack_replacement, packing,
};

const PAGE_BYTES: u32 = 1 << 16;

/// How much of a cart a module holds.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[cfg_attr(not(feature = "wasmtime"), expect(dead_code, reason = "the engine uses the others"))]
pub(crate) enum Extent {
    /// All that the README describes.
    Whole,
    /// What `call` needs for the top level and `tick`, which is all that most hosts ever call.
    Main,
    /// What `call` needs for any function. It imports the memory of a `Main` module, which had this many bytes.
    Rest(u32),
}

impl Extent {
    /// The functions that `call` can run.
    pub fn entries(self, program: &Program) -> Vec<FunctionId> {
        let mut entries = match self {
            Self::Main => vec![FunctionId(0), FunctionId(program.cart.tick().unwrap_or(0))],
            Self::Whole | Self::Rest(_) => (0..program.functions.len()).map(FunctionId::at).collect(),
        };
        entries.dedup();
        entries
    }
}

/// What one of a module's functions is for.
#[derive(Clone, Copy, Debug)]
pub(crate) enum Role {
    Function(FunctionId),
    /// What `call` runs for a function.
    Entry(FunctionId),
    Helper(&'static str),
}

#[derive(Default)]
struct Sections {
    roles: Vec<Role>,
    types: TypeSection,
    known_types: BTreeMap<(Vec<ValType>, Vec<ValType>), u32>,
    functions: FunctionSection,
    code: CodeSection,
    hints: BranchHints,
}

impl Sections {
    fn function_type(&mut self, params: &[ValType], results: &[ValType]) -> u32 {
        *self.known_types.entry((params.into(), results.into())).or_insert_with(|| {
            self.types.ty().function(params.iter().copied(), results.iter().copied());
            self.types.len() - 1
        })
    }

    fn next_function(&self) -> u32 {
        Linkage::HOST + 1 + self.functions.len()
    }

    fn add(&mut self, role: Role, params: &[ValType], results: &[ValType], function: &Function) -> u32 {
        let (index, ty) = (self.next_function(), self.function_type(params, results));
        self.roles.push(role);
        self.functions.function(ty);
        self.code.function(function);
        index
    }

    fn add_helper(&mut self, Typed(name, params, results, function): Typed) -> u32 {
        self.add(Role::Helper(name), params, results, &function)
    }

    fn add_body(
        &mut self,
        role: Role,
        mut body: Body,
        program: &Program,
        layout: &Layout,
        linkage: &mut Linkage,
    ) {
        koyuki_mir::narrow(
            &mut body,
            program,
            koyuki_mir::Waivers { own_convention: true, unset_locals: true },
        );
        let may_recurse = matches!(role, Role::Function(function) if program.function(function).may_recurse);
        let (function, hints) = emit::function(&body, may_recurse, program, layout, linkage);
        if !hints.is_empty() {
            self.hints.function_hints(self.next_function(), hints);
        }
        let params: Vec<_> = body.locals[..body.params].iter().copied().map(value_type).collect();
        let results: Vec<_> = body.result.map(value_type).into_iter().chain([ValType::I64]).collect();
        self.add(role, &params, &results, &function);
    }
}

/// The functions that these entries need, optimised and expanded.
pub(crate) fn bodies(program: &Program, layout: &Layout, entries: &[FunctionId]) -> Bodies {
    let mut bodies = koyuki_mir::compile(program, entries);
    for (&function, body) in &mut bodies {
        let summary = program.function(function);
        *body = expand(std::mem::take(body), summary.is_repeated || summary.may_recurse, program, layout);
    }
    bodies
}

/// A module, and the bytes that its memory starts with, each part after its address.
pub(crate) struct Built {
    pub wasm: Vec<u8>,
    /// One for each function after the import.
    pub roles: Vec<Role>,
    /// Only a whole module sets them itself. Wasmtime would compile code to do that.
    #[cfg_attr(not(feature = "wasmtime"), expect(dead_code, reason = "the engine uses it"))]
    pub data: Vec<(u32, Vec<u8>)>,
}

pub(crate) fn build(program: &Program, layout: &Layout, extent: Extent) -> Built {
    let count = program.functions.len() as u32;
    let entries = extent.entries(program);
    let bodies = bodies(program, layout, &entries);

    let (mut sections, mut exports) = (Sections::default(), ExportSection::new());
    sections.add_helper(helpers::fault());
    let data_address = if let Extent::Rest(bytes) = extent { bytes } else { layout.end.next_multiple_of(8) };
    let mut linkage = Linkage {
        functions: vec![0; count as usize],
        helpers: Vec::new(),
        first_helper: sections.next_function() + (bodies.len() + entries.len()) as u32,
        data: Vec::new(),
        data_address,
        is_for_cranelift: extent != Extent::Whole,
    };
    for (index, function) in (sections.next_function()..).zip(bodies.keys()) {
        linkage.functions[function.index()] = index;
    }
    for (function, mut body) in bodies {
        // Only a JavaScript engine needs this, and only for a function that it will not soon call anew anyway.
        if extent == Extent::Whole && !program.function(function).is_repeated {
            on_stack_replacement::run(&mut body, function, program);
        }
        sections.add_body(Role::Function(function), body, program, layout, &mut linkage);
    }
    let first_entry = sections.next_function();
    for &function in &entries {
        let mut body = entry(program, function);
        koyuki_mir::optimize(&mut body, program);
        sections.add_body(
            Role::Entry(function),
            expand(body, false, program, layout),
            program,
            layout,
            &mut linkage,
        );
    }
    let mut table: Vec<_> = (first_entry..sections.next_function()).collect();
    for helper in &linkage.helpers {
        sections.add_helper(match helper {
            Helper::Copy => helpers::copy(),
            Helper::Remainder => helpers::remainder(),
        });
    }

    let dispatch = if extent == Extent::Main {
        let tick = table.drain(..).next_back().unwrap_or(first_entry);
        Dispatch::Either { top_level: first_entry, tick }
    } else {
        Dispatch::Table(sections.function_type(&[ValType::I64, ValType::I64, ValType::I32], &[ValType::I64]))
    };
    let call = sections.add_helper(helpers::call(count, whole_room(program.cart), dispatch));
    exports.export("memory", ExportKind::Memory, 0).export("call", ExportKind::Func, call);
    if extent == Extent::Whole {
        let first_row = linkage.end();
        linkage.data.extend(helpers::snapshot_table(program.cart, layout).flatten());
        for (name, is_saving) in [("save", true), ("restore", false)] {
            let helper = helpers::snapshot(
                is_saving,
                first_row..linkage.end(),
                layout.snapshot,
                layout.snapshot_bytes,
            );
            exports.export(name, ExportKind::Func, sections.add_helper(helper));
        }
    }
    assemble(program, layout, extent, sections, &exports, &table, linkage)
}

fn assemble(
    program: &Program,
    layout: &Layout,
    extent: Extent,
    mut sections: Sections,
    exports: &ExportSection,
    table: &[u32],
    linkage: Linkage,
) -> Built {
    let pages = linkage.end().div_ceil(PAGE_BYTES).into();
    let maximum = (extent == Extent::Whole).then_some(pages);
    let memory = MemoryType { minimum: pages, maximum, memory64: false, shared: false, page_size_log2: None };
    let (mut imports, mut memories) = (ImportSection::new(), MemorySection::new());
    let mut data = vec![(linkage.data_address, linkage.data)];
    imports.import(
        "koyuki",
        "host",
        EntityType::Function(sections.function_type(&[ValType::I32], &[ValType::I32])),
    );
    if let Extent::Rest(_) = extent {
        imports.import("koyuki", "memory", memory);
    } else {
        memories.memory(memory);
        data.push((crate::address::STEPS, i64::MAX.to_le_bytes().into()));
        data.push((layout.constants, packing::constants(program.cart, layout)));
    }
    let mut segments = DataSection::new();
    if extent == Extent::Whole {
        for (address, bytes) in data.drain(..) {
            segments.active(0, &ConstExpr::i32_const(address as i32), bytes);
        }
    }

    let (mut tables, mut elements, size) = (TableSection::new(), ElementSection::new(), table.len() as u64);
    if size > 0 {
        let element_type = RefType::FUNCREF;
        tables.table(TableType {
            element_type,
            table64: false,
            minimum: size,
            maximum: Some(size),
            shared: false,
        });
        elements.active(None, &ConstExpr::i32_const(0), Elements::Functions(table.into()));
    }

    let mut module = Module::new();
    module.section(&sections.types).section(&imports).section(&sections.functions).section(&tables);
    module.section(&memories).section(exports).section(&elements);
    module.section(&sections.hints).section(&sections.code).section(&segments);
    Built { wasm: module.finish(), roles: sections.roles, data }
}
