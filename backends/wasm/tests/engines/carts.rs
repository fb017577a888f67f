//! Makes random carts that pass the verifier.

use fastrand::Rng;
use koyuki_core::{
    cart::{
        Array, Field, Kind, Param, Scalar, Space,
        image::{FunctionImage, Image, ImportImage},
    },
    ir::Type,
    value,
};

use crate::code::Writer;

pub const I: Type = Type::WIDE;
pub const F: Type = Type::F64;
pub const H: Type = Type::HANDLE;
pub const NONE: Type = Type::VOID;

pub fn integer(rng: &mut Rng) -> i64 {
    match rng.u8(..10) {
        0..6 => rng.i64(-2..10),
        6 => rng.i64(-300..300),
        7 => rng.i64(..) >> rng.u32(..64),
        _ => {
            let bits = rng.choice([7, 8, 15, 16, 31, 32, 53, 60, 63]).unwrap();
            (1i64 << bits).wrapping_mul(if rng.bool() { 1 } else { -1 }).wrapping_add(rng.i64(-1..2))
        }
    }
}

pub fn double(rng: &mut Rng) -> f64 {
    match rng.u8(..10) {
        0..4 => integer(rng) as f64,
        4..7 => integer(rng) as f64 / 8.0,
        7 => f64::from_bits(value::canonical(rng.u64(..))),
        8 => integer(rng) as f64 * 12345.678,
        _ => rng.choice([-0.0, f64::NAN, f64::INFINITY, f64::NEG_INFINITY, 5e-324, f64::MAX, 0.1]).unwrap(),
    }
}

/// The bits of a double, which may be `false`, `true`, `undefined` or a NaN one bit from those.
pub fn boxed(rng: &mut Rng) -> u64 {
    let special = value::FALSE + rng.u64(..4);
    match rng.u8(..12) {
        0 | 1 => special,
        2 => special ^ 1 << rng.choice([50, 51, 63]).unwrap(),
        _ => double(rng).to_bits(),
    }
}

pub fn narrow(rng: &mut Rng) -> Type {
    let bits = if rng.bool() { rng.choice([1, 8, 16, 32]).unwrap() } else { rng.u32(1..=32) };
    Type::int(bits, rng.bool())
}

/// A tame cart is all `for` loops, with counters and arrays that are mostly large enough for them.
pub fn image(rng: &mut Rng, is_tame: bool) -> Image {
    let global = |rng: &mut Rng| if is_tame { Type::int(rng.u32(10..=32), rng.bool()) } else { narrow(rng) };
    let mut image = Image::default();
    let mut ends = [0u32; 3];
    for ty in [F, F, H].into_iter().chain((0..6).map(|_| global(rng))) {
        image.scalars.push(Scalar { window: (ends[0] / 8) as u16, shift: (ends[0] % 8) as u8, ty });
        ends[0] += ty.bits();
    }
    for index in 0..8 {
        let ty = match index {
            0..3 => [F, Type::F32, H][index],
            3..6 => narrow(rng),
            _ => image.arrays[rng.usize(3..6)].ty,
        };
        let spaces = [Space::Memory, Space::Memory, Space::Device, Space::Device, Space::Constants];
        let space = spaces[rng.usize(..if index < 3 { 4 } else { 5 })];
        let length =
            if is_tame && rng.u8(..8) > 0 { 600 } else { rng.choice([0, 1, 10, 16, 256, 600]).unwrap() };
        let end = &mut ends[space as usize];
        let bit =
            (*end + rng.u32(..3)).next_multiple_of(if ty.bits().is_power_of_two() { ty.bits() } else { 1 });
        *end = bit + length * ty.bits();
        image.arrays.push(Array { space, bit, length, ty });
    }
    image.constants = (0..ends[1].div_ceil(8)).map(|_| rng.u8(..)).collect();
    image.set(Field::MemoryBytes, ends[0].div_ceil(64).max(7) * 8);
    image.set(Field::DeviceBytes, ends[2].div_ceil(64) * 8 + 8);
    image.set(Field::StackSlots, rng.choice([150, 400, 2000, 20_000]).unwrap());
    image.set(Field::CallBudget, rng.choice([6, 30, 1000, u32::MAX]).unwrap());
    image.set(Field::Tick, 1);

    let elements: Vec<_> = image.arrays.iter().map(|array| array.ty).collect();
    for _ in 0..3 {
        let text = (elements[3].reference(), Kind::Text);
        let kinds = [
            (I, Kind::Plain),
            (F, Kind::Plain),
            (F, Kind::Boxed),
            (H, Kind::Plain),
            (I, Kind::Function),
            text,
        ];
        let kinds = kinds.map(|(ty, kind)| Param { ty, kind });
        let result = if rng.bool() { kinds[rng.usize(..5)] } else { Param { ty: NONE, kind: Kind::Plain } };
        let params = (0..rng.usize(..4)).map(|_| rng.choice(kinds).unwrap()).collect();
        image.imports.push(ImportImage { name: "host".into(), signature: String::new(), result, params });
    }
    for index in 0..6 {
        let local = |rng: &mut Rng| match rng.u8(..10) {
            0..5 => narrow(rng),
            5..7 => I,
            7 => rng.choice([F, F, H]).unwrap(),
            _ => rng.choice(&elements).unwrap().reference(),
        };
        let locals: Vec<_> = (0..rng.usize(..7)).map(|_| local(rng)).collect();
        let own = (0..rng.usize(..3))
            .map(|_| (elements[rng.choice([0, 1, 3, 4]).unwrap()], rng.u32(..20) << rng.u32(..5)));
        let own = own.collect();
        let params = if index < 2 { 0 } else { rng.usize(..=locals.len()) as u8 };
        let result = if index == 0 { NONE } else { rng.choice([NONE, NONE, I, I, F, H]).unwrap() };
        let cost = rng.u32(..5);
        image.functions.push(FunctionImage { code: Vec::new(), cost, slots: 0, result, params, locals, own });
    }
    for index in 0..image.functions.len() {
        let count = rng.choice([1, 2, 4, 10]).unwrap();
        let mut writer = Writer { rng, image: &image, index, code: Vec::new(), height: 0, most: 0 };
        if is_tame {
            for _ in 0..count.min(3) {
                writer.counted_loop(2).into_iter().for_each(|jump| _ = writer.land(jump));
            }
        } else {
            writer.block(count, 3);
        }
        writer.leave();
        let Writer { code, most, .. } = writer;
        let function = &mut image.functions[index];
        let own: u32 = function.own.iter().map(|&(ty, length)| (ty.bits() * length).div_ceil(64)).sum();
        (function.code, function.slots) = (code, function.locals.len() as u32 + own + 1 + most);
    }
    image
}
