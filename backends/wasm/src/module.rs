//! Puts a module together.

use std::collections::BTreeMap;

use koyuki_core::ir::Type;
use wasm_encoder::{
    BranchHints, CodeSection, ConstExpr, DataSection, ElementSection, Elements, EntityType, ExportKind,
    ExportSection, Function, FunctionSection, ImportSection, MemorySection, MemoryType, Module, RefType,
    TableSection, TableType, TypeSection, ValType,
};

use crate::{
    emit::{self, value_type},
    helpers::{self, Dispatch, Typed},
    ir::{Body, Callee, Site, Stmt},
    layout::element_bytes,
    lower,
    optimize::{allow_reentry, growth_allowance, optimize},
    packing,
    program::Program,
    range::Range,
};

pub(crate) const PAGE_BYTES: u32 = 1 << 16;
/// In a site's entry, the address of a call by the host. No cart has so much code.
pub(crate) const NO_ADDRESS: u32 = 0xff_ffff;
/// The bytes of an entry in the table of [`runs`].
pub(crate) const RUN_BYTES: usize = 16;

/// A function that a module has only if its code calls it.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) enum Helper {
    Copy,
    Remainder,
}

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
    pub fn entries(self, program: &Program) -> Vec<u16> {
        let mut entries = match self {
            Self::Main => vec![0, program.layout.tick],
            _ => (0..program.functions.len()).map(|index| index as u16).collect(),
        };
        entries.dedup();
        entries
    }
}

/// What a function's code refers to.
pub(crate) struct Linkage {
    /// The index in the module of each of the cart's functions that is there.
    functions: Vec<u32>,
    /// The helpers that follow all of those and their entries, and the index of the first.
    helpers: Vec<Helper>,
    first_helper: u32,
    /// The tables that follow the constants, and their address.
    data: Vec<u8>,
    data_address: u32,
    pub is_for_cranelift: bool,
}

impl Linkage {
    pub const HOST: u32 = 0;
    pub const FAULT: u32 = 1;

    pub fn helper(&mut self, helper: Helper) -> u32 {
        if !self.helpers.contains(&helper) {
            self.helpers.push(helper);
        }
        self.first_helper + self.helpers.iter().take_while(|&&other| other != helper).count() as u32
    }

    pub fn function(&self, index: u16) -> u32 {
        self.functions[usize::from(index)]
    }

    fn end(&self) -> u32 {
        self.data_address + self.data.len() as u32
    }

    /// Adds a site's entry, which [`helpers::fault`] reads: an address, a kind, and the caller's entry or 0.
    pub fn add_site(&mut self, site: &Site, caller: u32) -> u32 {
        let (entry, kind) = (self.end(), site.kind.map_or(0, |kind| kind as u32));
        self.data.extend(
            [site.address.unwrap_or(NO_ADDRESS) | kind << 24, caller].map(u32::to_le_bytes).as_flattened(),
        );
        entry
    }
}

#[derive(Default)]
struct Sections {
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

    fn add(&mut self, params: &[ValType], results: &[ValType], function: &Function) -> u32 {
        let (index, ty) = (self.next_function(), self.function_type(params, results));
        self.functions.function(ty);
        self.code.function(function);
        index
    }

    fn add_helper(&mut self, Typed(params, results, function): Typed) -> u32 {
        self.add(params, results, &function)
    }

    fn add_body(&mut self, body: &Body, may_recurse: bool, program: &Program, linkage: &mut Linkage) -> u32 {
        let (function, hints) = emit::function(body, may_recurse, program, linkage);
        if !hints.is_empty() {
            self.hints.function_hints(self.next_function(), hints);
        }
        let params: Vec<_> = body.locals[..body.params].iter().copied().map(value_type).collect();
        let results: Vec<_> = body.result.map(value_type).into_iter().chain([ValType::I64]).collect();
        self.add(&params, &results, &function)
    }
}

/// The optimised functions that these entries need, by their numbers.
pub(crate) fn bodies(program: &Program, entries: &[u16]) -> BTreeMap<u16, Body> {
    let (mut bodies, mut allowance) = (BTreeMap::new(), lower::allowance(program));
    let mut wanted = entries.to_vec();
    while let Some(index) = wanted.pop() {
        bodies.entry(index).or_insert_with(|| {
            let body = lower::function(program, index, &mut allowance);
            wanted.extend(body.stmts.iter().filter_map(|stmt| match stmt {
                Stmt::Call(Callee::Function(callee, _), ..) => Some(*callee),
                _ => None,
            }));
            body
        });
    }
    let (mut results, mut growth) = (vec![Range::ANY; program.functions.len()], growth_allowance(program));
    for index in program.callees_first(entries) {
        if let Some(body) = bodies.get_mut(&index) {
            results[usize::from(index)] = optimize(body, program, &results, &mut growth);
        }
    }
    bodies
}

/// The table for [`helpers::snapshot`]. For each variable: its address, its length and its first bit in a snapshot,
/// then a byte each for its type, its bytes and its bits.
pub(crate) fn runs(program: &Program) -> impl Iterator<Item = [u8; RUN_BYTES]> {
    packing::variables(program.cart, program.layout).map(|(place, bit)| {
        let shape = u32::from(place.ty) | element_bytes(Type(place.ty)) << 8 | Type(place.ty).bits() << 16;
        let words = [place.address, place.length, bit, shape].map(u32::to_le_bytes);
        std::array::from_fn(|byte| words.as_flattened()[byte])
    })
}

/// A module, and the bytes that its memory starts with, each run after its address.
pub(crate) struct Built {
    pub wasm: Vec<u8>,
    /// Only a whole module sets them itself. Wasmtime would compile code to do that.
    #[cfg_attr(not(feature = "wasmtime"), expect(dead_code, reason = "the engine uses it"))]
    pub data: Vec<(u32, Vec<u8>)>,
}

pub(crate) fn build(program: &Program, extent: Extent) -> Built {
    let (layout, count) = (program.layout, program.functions.len() as u32);
    let entries = extent.entries(program);
    let bodies = bodies(program, &entries);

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
    for (function, &index) in (sections.next_function()..).zip(bodies.keys()) {
        linkage.functions[usize::from(index)] = function;
    }
    for (index, mut body) in bodies {
        if extent == Extent::Whole && !program.functions[usize::from(index)].is_repeated {
            allow_reentry(&mut body, index);
        }
        sections.add_body(&body, program.functions[usize::from(index)].may_recurse, program, &mut linkage);
    }
    let (first_entry, results) = (sections.next_function(), vec![Range::ANY; count as usize]);
    for &index in &entries {
        let mut body = lower::entry(program, index);
        optimize(&mut body, program, &results, &mut 0);
        sections.add_body(&body, false, program, &mut linkage);
    }
    let mut table: Vec<_> = (first_entry..sections.next_function()).collect();
    for helper in &linkage.helpers {
        sections.add_helper(if *helper == Helper::Copy { helpers::copy() } else { helpers::remainder() });
    }

    let dispatch = if extent == Extent::Main {
        let tick = table.drain(..).next_back().unwrap_or(first_entry);
        Dispatch::Either { top_level: first_entry, tick }
    } else {
        Dispatch::Table(sections.function_type(&[ValType::I64, ValType::I64, ValType::I32], &[ValType::I64]))
    };
    let call = sections.add_helper(helpers::call(count, program.whole_room(), dispatch));
    exports.export("memory", ExportKind::Memory, 0).export("call", ExportKind::Func, call);
    if extent == Extent::Whole {
        let first_run = linkage.end();
        linkage.data.extend(runs(program).flatten());
        for (name, is_saving) in [("save", true), ("restore", false)] {
            let helper = helpers::snapshot(
                is_saving,
                first_run..linkage.end(),
                layout.snapshot,
                layout.snapshot_bytes,
            );
            exports.export(name, ExportKind::Func, sections.add_helper(helper));
        }
    }
    assemble(program, extent, sections, &exports, &table, linkage)
}

fn assemble(
    program: &Program,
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
        data.push((program.layout.constants, packing::constants(program.cart, program.layout)));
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
    Built { wasm: module.finish(), data }
}
