//! One cart for each way to break a rule, and every cut and flipped bit of a good one.

mod support;

use koyuki_core::{
    Cart, CartError,
    cart::{
        Field, Kind, Rule, Space,
        image::{Image, strip},
    },
    ir::{Action::*, Cond, Type},
};
use support::*;

/// A number, a handle, an array of each, and a function of one parameter after the top level.
fn with_code(code: Code) -> Image {
    let mut image =
        image(&[U8, Type::HANDLE], [code.procedure(), Code::new().function(1, &[U8], Type::VOID)]);
    add_array(&mut image, U8, 8, 0);
    add_array(&mut image, Type::HANDLE, 2, 0);
    image.imports = vec![import("take", &[Type::HANDLE], Type::VOID)];
    image
}

fn broken_rule(image: &Image) -> Option<Rule> {
    match Cart::load(&image.to_bytes()) {
        Err(CartError::Invalid(_, rule)) => Some(rule),
        other => other.map(|_| None).unwrap(),
    }
}

#[test]
fn bad_code_is_refused() {
    let code = Code::new;
    let (store, one) = (code().int(1).set(0), code().int(1));
    let nested = |depth| (0..depth).fold(code(), |body, _| code().looped(&body, Repeat));
    assert_eq!(broken_rule(&with_code(nested(64).skip(Jump, &store))), None);
    let cases = [
        (Code(vec![255]), Rule::Opcode),
        (code().int(0).with(Load, 9 << 8).op(Drop), Rule::Opcode),
        (code().get(2).op(Drop), Rule::Missing),
        (code().get(local(0)).op(Drop), Rule::Missing),
        (code().with(Ref, 2).op(Drop), Rule::Missing),
        (code().op(Own).op(Drop), Rule::Missing),
        (code().with(Call, 2), Rule::Missing),
        (code().with(CallHost, 1), Rule::Missing),
        (code().op(Drop), Rule::Operand),
        (code().with(Call, 1), Rule::Operand),
        (one.clone().op(ReturnValue), Rule::Operand),
        // A number is neither a handle nor a reference.
        (one.clone().set(1), Rule::Operand),
        (one.clone().op(CallHost), Rule::Operand),
        (one.clone().int(1).with(Store, 1), Rule::Operand),
        (one.clone().op(NoHandle).int(1).op(Select).set(1), Rule::Operand),
        (code().with(Ref, 1).with(Ref, 0).op(Copy), Rule::Operand),
        (one.clone().int(0).op(LoadRef).op(Drop), Rule::Operand),
        (one.clone().with(Wrap, Type::F64.0.into()).op(Drop), Rule::Type),
        (one.clone(), Rule::LeftOver),
        (code().skip(Jump, &one).op(Drop), Rule::LeftOver),
        (code().with(Jump, 1).then(&store), Rule::Jump),
        (code().with(Jump, 1), Rule::Jump),
        (code().with(Jump, 1).looped(&store, Repeat), Rule::Jump),
        (code().op(Loop), Rule::Loop),
        (code().with(Repeat, 4), Rule::Loop),
        (code().op(Loop).then(&store).int(0).int(0).with(RepeatIf(Cond::Eq), 2), Rule::Loop),
        (nested(65), Rule::Limit),
        ((0..5).fold(code(), |code, _| code.int(0)), Rule::Slots),
    ];
    for (index, (code, rule)) in cases.into_iter().enumerate() {
        assert_eq!(broken_rule(&with_code(code)), Some(rule), "case {index}");
    }
}

#[test]
fn bad_tables_are_refused() {
    type Change = fn(&mut Image);
    let cases: [(Change, Rule); _] = [
        (|it| it.set(Field::MemoryBytes, u32::MAX - 7), Rule::Limit),
        (|it| it.set(Field::StackSlots, 0), Rule::Limit),
        (|it| it.set(Field::DeviceBytes, 4), Rule::Alignment),
        (|it| it.set(Field::Tick, 2), Rule::Missing),
        (|it| it.set(Field::Tick, 1), Rule::Entry),
        (|it| it.functions.clear(), Rule::Missing),
        (|it| it.scalars[1].window = 25, Rule::Outside),
        (|it| it.scalars[1].shift = 33, Rule::Outside),
        (|it| it.scalars[1].window = 0, Rule::Overlap),
        (|it| it.scalars[0].ty = U8.reference(), Rule::Type),
        (|it| it.arrays[0].length = 9, Rule::Overlap),
        (|it| it.arrays[1].length = 3, Rule::Outside),
        (|it| it.arrays[0].bit += 1, Rule::Alignment),
        (|it| it.arrays[0].space = Space::Stack, Rule::Outside),
        (|it| it.arrays[0].space = Space::Device, Rule::Outside),
        (|it| it.arrays[0].space = Space::Constants, Rule::Outside),
        (|it| it.arrays[1].space = Space::Constants, Rule::Type),
        (|it| it.imports[0].params[0].kind = Kind::Text, Rule::Type),
        (|it| it.imports[0].result.ty = U8.reference(), Rule::Type),
        (|it| it.functions[1].result = U8.reference(), Rule::Type),
        (|it| it.functions[1].own = vec![(Type::HANDLE, 1)], Rule::Type),
        (|it| it.functions[1].own = vec![(Type::F64, 0xff_ffff); 255], Rule::Slots),
        (|it| it.functions[1].params = 2, Rule::Missing),
        (|it| it.functions[1].code.clear(), Rule::Overlap),
        (|it| it.functions[1].code = Code::new().op(Mark).0, Rule::Ending),
    ];
    for (index, (change, rule)) in cases.into_iter().enumerate() {
        let mut image = with_code(Code::new());
        change(&mut image);
        assert_eq!(broken_rule(&image), Some(rule), "case {index}");
    }
}

#[test]
fn every_cut_and_every_flipped_bit_is_refused() {
    let bytes = with_code(Code::new().increment(0)).to_bytes();
    assert_eq!(strip(Cart::load(&bytes).unwrap()), bytes);
    for at in 0..bytes.len() {
        let reason = if at < 4 { CartError::NotACart } else { CartError::Truncated };
        assert_eq!(Cart::load(&bytes[..at]).unwrap_err(), reason);
        for bit in 0..8 {
            let mut damaged = bytes.clone();
            damaged[at] ^= 1 << bit;
            assert!(Cart::load(&damaged).is_err());
        }
    }
}
