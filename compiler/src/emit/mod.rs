//! Code generation: lowered functions to a cart.
//!
//! It [places](layout) the variables, [selects](forms) and [encodes](encode) each function's instructions, and
//! [sizes the stack](stack). It changes no operation's meaning or order, and refuses a program that is past a limit
//! of the format. The pipeline then runs the cart through the verifier, so a mistake in its structure is an error
//! here and never reaches an engine.
//!
//! For example, the load, the sum and the store of `n = n + 1` become one instruction that names `n`'s entry in the table.

mod base_layout;
mod describe;
mod encode;
mod forms;
mod layout;
mod names;
mod stack;

use foldhash::{HashMap, HashSet};
use koyuki_core::cart::image::{FunctionImage, Image, left_out_record};
use koyuki_core::cart::{self, Field, NameKind};
use koyuki_core::limits::{LOCALS, MEMORY_BYTES, STACK_SLOTS};

use crate::budgets::CallCosts;
use crate::diagnostic::{Code, Problems};
use crate::lower::Lowered;
use crate::program::{Cell, FunctionId, Program, TOP_LEVEL, VarId};
use crate::sorting::Sorting;
use crate::source::{SourceFile, Span};
pub use base_layout::BaseLayout;
use layout::Layout;

/// A cart that lacks only its sizes and its console.
pub struct Emitted {
    pub image: Image,
    /// These follow the names: what a host needs to say why a function is left out, to read the save states of other
    /// builds, and to show the program's values.
    pub records: Vec<u8>,
    pub rom_size: u64,
    /// The program's own functions, in the cart's order.
    pub functions: Vec<OwnFunction>,
    /// The cart's name for each global number.
    pub names: Vec<(Cell, String)>,
}

pub struct OwnFunction {
    pub id: FunctionId,
    pub rom_size: u64,
    pub locals: Vec<(String, u8)>,
}

/// None after an error, for a program that is past a limit of the format.
pub fn emit(
    program: &Program,
    mut lowered: Vec<Lowered>,
    base: &BaseLayout,
    budget: &CallCosts,
    files: Option<&[SourceFile]>,
    problems: &mut Problems,
) -> Option<Emitted> {
    // The functions that a host may call come first.
    lowered.order_by(|it| {
        (it.id != TOP_LEVEL, program.functions[it.id].is_lib, !program.functions[it.id].is_entry, it.id)
    });
    let functions: Vec<_> = lowered.iter().map(|it| &program.functions[it.id]).collect();
    let mut image = Image::default();
    let layout = Layout::new(program, &lowered, base, &mut image);
    let mut refuse =
        |span, message: String, hint: &str| _ = problems.error(Code::Limit, span, message).hint(hint);
    let field = |field: Field| image.fields[field as usize];
    if field(Field::MemoryBytes).max(field(Field::DeviceBytes)) > MEMORY_BYTES {
        refuse(
            Span::default(),
            format!("the variables take more than the limit of {} MiB", MEMORY_BYTES >> 20),
            "make the largest arrays shorter",
        );
        return None;
    }
    let (mut address, mut calls) = (0, Vec::new());
    for (lowered, function) in lowered.iter().zip(&functions) {
        let Some(encoded) = encode::encode(lowered, &layout).filter(|_| lowered.slots.types.len() <= LOCALS)
        else {
            let hint = format!(
                "a function holds at most {LOCALS} locals at a time, and a program 65,000 globals: use arrays, or split it"
            );
            refuse(function.span, format!("`{}` is too large for a cart", function.name), &hint);
            return None;
        };
        let locate = |&(offset, span): &(usize, Span)| {
            Some((address + offset, files?[usize::from(span.file)].locate(span)))
        };
        image.locations.extend(encoded.spans.iter().filter_map(locate));
        address += encoded.code.len();
        let entry = image.functions.push_mut(FunctionImage {
            code: encoded.code,
            cost: budget.costs[lowered.id].min(0xff_ffff) as u32,
            slots: 0,
            result: lowered.result,
            params: function.params.len() as u8,
            locals: lowered.slots.types.clone(),
            own: function.own_arrays.clone(),
        });
        entry.slots =
            (stack::fixed_slots(entry) + u64::from(encoded.operands)).min(u64::from(STACK_SLOTS) + 1) as u32;
        calls.push(encoded.calls);
    }
    let own = functions.iter().filter(|function| !function.is_lib).count();
    share_frames(&mut image.functions[..own]);
    let slots = stack::slots(program, &layout, &functions, &image.functions, &calls, budget.room);
    if slots.chain > STACK_SLOTS.into() {
        refuse(
            Span::default(),
            format!("the locals take more than the limit of {} MiB", STACK_SLOTS >> 17),
            "declare large arrays at the top level",
        );
        return None;
    }
    image.set(Field::StackSlots, slots.chain.saturating_add(slots.recursion).min(STACK_SLOTS.into()) as u32);
    image.set(Field::CallBudget, budget.room.try_into().unwrap_or(u32::MAX));
    image.set(Field::Tick, program.tick.map_or(0, |tick| layout.functions[&tick] as u32));
    image.set(Field::OwnFunctions, own as u32);

    image.first_inner_function =
        functions.iter().position(|function| !function.is_entry).map(|index| index as u16);
    let names = variable_names(program);
    let variable = |(cell, name): &(Cell, String)| match cell {
        Cell::Var(var) => (NameKind::Scalar, layout.scalars[var] as u16, name.clone()),
        Cell::Array(array) => (NameKind::Array, layout.arrays[array] as u16, name.clone()),
    };
    image.names.extend(
        functions.iter().zip(0..).map(|(function, index)| (NameKind::Function, index, function.name.clone())),
    );
    image.names.extend(names.iter().map(variable));
    names::finish(program, &layout, files.is_none(), &mut image);
    let mut records = Vec::new();
    if let Some(files) = files {
        image
            .names
            .extend(files.iter().zip(0..).map(|(file, index)| (NameKind::File, index, file.name.clone())));
        records.extend(program.left_out.iter().flat_map(|(name, reason)| left_out_record(name, reason)));
    }
    let functions = own_functions(program, &lowered[..own], &image.functions);
    let rom_size = layout.own_bytes + functions.iter().map(|function| function.rom_size).sum::<u64>();
    records.extend(base.records(&layout, &image, files.map_or(&[], |_| &program.lib_names)));
    if let Some(files) = files {
        records.extend(describe::records(program, &layout, &lowered[..own], &names, files));
    }
    Some(Emitted { image, records, rom_size, functions, names })
}

/// Frames that differ only in their room for operands become one.
fn share_frames(functions: &mut [FunctionImage]) {
    let signature = |it: &FunctionImage| (it.cost, it.result, it.params, it.locals.clone(), it.own.clone());
    let mut most = HashMap::default();
    for function in &*functions {
        most.entry(signature(function))
            .and_modify(|slots| *slots = function.slots.max(*slots))
            .or_insert(function.slots);
    }
    functions.iter_mut().for_each(|function| function.slots = most[&signature(function)]);
}

fn own_functions(program: &Program, lowered: &[Lowered], images: &[FunctionImage]) -> Vec<OwnFunction> {
    let mut frames = HashSet::default();
    let describe = |(lowered, image): (&Lowered, &FunctionImage)| {
        let frame = image.frame();
        let frame_bytes = if frames.contains(&frame) { 0 } else { frame.len() };
        frames.insert(frame);
        let named = |(&var, &slot): (&VarId, &usize)| {
            Some((program.variables.get(var)?.name.clone(), slot as u8)).filter(|it| !it.0.is_empty())
        };
        let mut locals: Vec<_> = lowered.slots.of.iter().filter_map(named).collect();
        locals.order_by(|it| (it.1, it.0.clone()));
        OwnFunction {
            id: lowered.id,
            rom_size: (image.code.len() + frame_bytes + cart::Function::BYTES) as u64,
            locals,
        }
    };
    lowered.iter().zip(images).map(describe).collect()
}

/// The first file's globals keep their names. One of another file whose name is taken becomes `name$2`.
fn variable_names(program: &Program) -> Vec<(Cell, String)> {
    let mut taken: HashSet<_> =
        program.kept_globals().filter(|it| it.span.file == 0).map(|it| it.name.clone()).collect();
    let mut names = Vec::new();
    for global in program.kept_globals() {
        let mut candidates =
            [global.name.clone()].into_iter().chain((2..).map(|number| format!("{}${number}", global.name)));
        let name =
            candidates.find(|name| global.span.file == 0 || taken.insert(name.clone())).unwrap_or_default();
        names.extend(global.cells.iter().map(|(path, cell)| (*cell, format!("{name}{path}"))));
    }
    names
}
