//! A program's numbers, in an engine or in a snapshot of one.

use koyuki_core::{
    Cart,
    cart::{Section, Space},
    engine::Engine,
    ir::Type,
    value,
};

use crate::state::table::Run;

#[derive(Clone, Copy)]
pub(crate) enum Memory<'a> {
    Engine(&'a dyn Engine),
    Snapshot(&'a Cart<'a>, &'a [u8]),
}

fn unpack(run: Run, bytes: &[u8], index: u32) -> Option<f64> {
    let is_inside = index < run.length && run.bits().end <= 8 * bytes.len() as u64;
    let bits = is_inside.then(|| run.get(bytes, index))?;
    Some(match run.ty {
        Type::HANDLE => bits as f64,
        Type::F64 => f64::from_bits(value::unbox(bits)),
        Type::F32 => f32::from_bits(bits as u32).into(),
        ty => ty.wrap(bits as i64) as f64,
    })
}

impl Memory<'_> {
    pub fn scalar(self, index: u16) -> Option<f64> {
        match self {
            Self::Engine(engine) => engine.scalar(index),
            Self::Snapshot(cart, bytes) => {
                let scalar = cart.scalar(index.into())?;
                unpack(Run { ty: scalar.ty, length: 1, bit: scalar.bit() }, bytes, 0)
            }
        }
    }

    pub fn element(self, array: u16, index: u32) -> Option<f64> {
        match self {
            Self::Engine(engine) => engine.element(engine.array(array)?, index),
            Self::Snapshot(cart, snapshot) => {
                let array = cart.array(array.into())?;
                let bytes = match array.space {
                    Space::Memory => snapshot,
                    Space::Constants => cart.section(Section::Constants),
                    Space::Device | Space::Stack => return None,
                };
                unpack(Run { ty: array.ty, length: array.length, bit: array.bit }, bytes, index)
            }
        }
    }

    /// An array's number of elements, or 0 if there is none.
    pub fn length(self, array: Option<u16>) -> u32 {
        let length = array.and_then(|array| match self {
            Self::Engine(engine) => Some(engine.array(array)?.length),
            Self::Snapshot(cart, _) => Some(cart.array(array.into())?.length),
        });
        length.unwrap_or(0)
    }
}
