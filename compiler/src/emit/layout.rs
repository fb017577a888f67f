//! Layout: numbers each variable, array, function and import in the cart, and packs the constant arrays.
//!
//! A constant array or an import is included only if the lowered code names it, so one that only dead code used is
//! dropped.

use foldhash::HashMap;
use koyuki_core::Value;
use koyuki_core::cart::{self, Field, NameKind, Scalar, Space, image::Image};
use koyuki_core::ir::Type;

use super::base_layout::{BaseLayout, Placed, alignment, is_in_one_word};
use crate::lower::Lowered;
use crate::lower::code::{Callee, Kind};
use crate::program::{Array, ArrayId, Cell, FunctionId, ImportId, Program, VarId};

/// The cart's numbers for the program's parts.
#[derive(Default)]
pub struct Layout {
    pub scalars: HashMap<VarId, usize>,
    pub arrays: HashMap<ArrayId, usize>,
    pub functions: HashMap<FunctionId, usize>,
    pub imports: HashMap<ImportId, usize>,
    /// The bytes of the tables and constants that count in `romSize`.
    pub own_bytes: u64,
}

pub fn whole_words(bits: u64) -> u32 {
    u32::try_from(bits.div_ceil(64) * 8).unwrap_or(u32::MAX - 15)
}

fn pack(array: &Array, bytes: &mut Vec<u8>) {
    let (mut waiting, mut count) = (0u128, 0);
    for &value in &*array.values {
        let stored = Value::Number(value).to_stored(array.ty).unwrap_or(0);
        let stored =
            if array.ty == Type::F32 { (f64::from_bits(stored) as f32).to_bits().into() } else { stored };
        waiting |= u128::from(stored & u64::MAX >> (64 - array.ty.bits())) << count;
        count += array.ty.bits();
        while count >= 8 {
            bytes.push(waiting as u8);
            (waiting, count) = (waiting >> 8, count - 8);
        }
    }
    bytes.extend((count > 0).then_some(waiting as u8));
}

impl Layout {
    /// Fills in the image's variables, constants and imports. `functions` are in the cart's order.
    pub fn new(program: &Program, functions: &[Lowered], base: &BaseLayout, image: &mut Image) -> Self {
        let mut layout = Self {
            functions: functions.iter().map(|function| function.id).zip(0..).collect(),
            ..Self::default()
        };
        // What the code names.
        let (mut arrays, mut imports) = (program.arrays.filled(false), program.imports.filled(false));
        for line in functions.iter().flat_map(|function| &function.lines) {
            line.walk(&mut |node| match node.kind {
                Kind::Call(Callee::Host(import)) => imports[import] = true,
                Kind::On(_, array, _) => arrays[array] = true,
                _ => {}
            });
        }
        if let Some(pool) = super::names::pool(program, functions) {
            arrays[pool] = true;
        }
        for id in imports.ids().filter(|&id| imports[id]) {
            layout.imports.insert(id, image.imports.len());
            image.imports.push(program.imports[id].image.clone());
        }
        layout.place_variables(program, base, image);
        for (id, name) in program.named_ports.iter().filter(|port| arrays[port.0]) {
            layout.add_named_port(program, *id, name, image);
        }
        let reaches_c = image.imports.iter().any(|import| !import.signature.is_empty());
        for id in arrays.ids().filter(|&id| arrays[id] && program.arrays[id].space == Space::Constants) {
            let (array, start) = (&program.arrays[id], image.constants.len());
            // C is handed pointers to the elements.
            let bytes = if reaches_c { alignment(array.ty).div_ceil(8) as usize } else { 1 };
            image.constants.resize(start.next_multiple_of(bytes), 0);
            layout.add_array(id, array, image.constants.len() as u64 * 8, image);
            pack(array, &mut image.constants);
            // Any array of bytes may be a string, which C needs to end in a NUL.
            image.constants.extend((reaches_c && array.ty == Type::int(8, false)).then_some(0));
            layout.own_bytes += if array.is_lib { 0 } else { (image.constants.len() - start) as u64 };
        }
        layout
    }

    fn add_array(&mut self, id: ArrayId, array: &Array, bit: u64, image: &mut Image) {
        self.arrays.insert(id, image.arrays.len());
        self.own_bytes += if array.is_lib { 0 } else { cart::Array::BYTES as u64 };
        image.arrays.push(cart::Array {
            space: array.space,
            bit: bit as u32,
            length: array.length,
            ty: array.ty,
        });
    }

    /// Puts a port after all else in the device's space, so that nothing moves for it.
    fn add_named_port(&mut self, program: &Program, id: ArrayId, name: &str, image: &mut Image) {
        // The space ends in eight spare bytes.
        let start = 8 * u64::from(image.fields[Field::DeviceBytes as usize].saturating_sub(8));
        image.names.push((NameKind::Array, image.arrays.len() as u16, name.into()));
        self.add_array(id, &program.arrays[id], start, image);
        image.set(Field::DeviceBytes, whole_words(start + program.cell_bits(Cell::Array(id))) + 8);
    }

    /// Puts the variables where release 0.1.0 did. Any other places would do, with the fixed ports as the first arrays.
    fn place_variables(&mut self, program: &Program, base: &BaseLayout, image: &mut Image) {
        for &Placed { cell, ty, bit, .. } in base.device.iter().chain(&base.memory) {
            match cell {
                Cell::Array(id) => self.add_array(id, &program.arrays[id], bit, image),
                Cell::Var(var) => {
                    let window = if is_in_one_word(bit, ty) { bit / 64 * 8 } else { bit / 8 };
                    self.scalars.insert(var, image.scalars.len());
                    self.own_bytes += Scalar::BYTES as u64;
                    image.scalars.push(Scalar { window: window as u16, shift: (bit - window * 8) as u8, ty });
                }
            }
        }
        image.set(Field::MemoryBytes, base.memory_bytes);
        image.set(Field::DeviceBytes, base.device_bytes);
    }
}
