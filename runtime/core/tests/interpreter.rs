//! The interpreter, on carts built by hand.

mod support;

use koyuki_core::{
    FaultKind, Machine,
    cart::{Array, Cart, Field, Space},
    engine::{Elements, Engine, Host, Value, Value::Number},
    interpreter::Progress,
    ir::{Action::*, Cond, Miss, Type},
    limits,
    machine::{BufferSize, LoadError, NoHost, Outcome},
};
use support::*;

/// `for (; global 0 < limit; global 0++) body`
fn count_to(limit: i64, body: &Code) -> Code {
    Code::new().looped(&body.clone().increment(0).get(0).int(limit), RepeatIf(Cond::Lt))
}

#[test]
fn recursion_gives_its_result_and_arguments_wrap() {
    let n = || Code::new().get(local(0));
    let smaller = |by| n().int(by).op(Sub).with(Call, 1);
    let fibonacci =
        n().int(2).skip(JumpIf(Cond::Ge), &n().op(ReturnValue)).then(&smaller(1)).then(&smaller(2));
    let mut engine =
        load(&image(&[], [Code::new().procedure(), fibonacci.op(Add).function(1, &[U8], Type::WIDE)]));
    assert_eq!(call(&mut engine, 1, &[Number(256.0 + 20.0)]), Ok(Number(6765.0)));
    assert_eq!(call(&mut engine, 1, &[Number(f64::NAN)]).unwrap_err().kind, FaultKind::NotANumber);
    assert_eq!(call(&mut engine, 2, &[]).unwrap_err().kind, FaultKind::Host);
}

#[test]
fn integer_operations_survive_their_edges() {
    let run = |left, right, action, miss: Miss| {
        let code = Code::new().int(left).int(right).with(action, miss as usize).function(0, &[], Type::WIDE);
        call(&mut load(&image(&[], [Code::new().procedure(), code])), 1, &[]).map_err(|fault| fault.kind)
    };
    assert_eq!(run(i64::MIN, -1, Div, Miss::Zero), Ok(Number(i64::MIN as f64)));
    assert_eq!(run(i64::MIN, -1, Rem, Miss::Zero), Ok(Number(0.0)));
    assert_eq!(run(-7, 2, Div, Miss::Zero), Ok(Number(-3.0)));
    assert_eq!(run(-7, 2, Rem, Miss::Zero), Ok(Number(-1.0)));
    assert_eq!(run(7, -2, Rem, Miss::Zero), Ok(Number(1.0)));
    assert_eq!(run(1, 0, Div, Miss::Low), Ok(Number(Miss::LOW as f64)));
    assert_eq!(run(1, 0, Rem, Miss::NotANumber), Err(FaultKind::NotANumber));
    assert_eq!(run(-1, 33, Ushr, Miss::Zero), Ok(Number(2147483647.0)));
    assert_eq!(run(-1, -5, Bound, Miss::Zero), Err(FaultKind::Index));
}

#[test]
fn fill_writes_every_element_and_no_neighbour() {
    for bits in 1..=32 {
        for (start, length) in [(0, 100), (1, 98), (3, 24), (5, 31), (7, 0), (9, 17), (2, 73)] {
            let ty = Type::int(bits, bits % 2 == 0);
            let fill = Code::new().op(Ref).int(-1).op(Fill).op(Ref).int(start).int(length).op(Slice);
            let mut cart = image(&[], [fill.int(0x5a5a_5a5a).op(Fill).procedure()]);
            add_array(&mut cart, ty, 100, if bits >= 8 && bits.is_power_of_two() { 0 } else { 3 });
            let mut engine = load(&cart);
            call(&mut engine, 0, &[]).unwrap();
            for index in 0..100 {
                let stored = if (start..start + length).contains(&index) { 0x5a5a_5a5a } else { -1 };
                let read = engine.element(engine.array(0).unwrap(), index as u32);
                assert_eq!(read, Some(ty.wrap(stored) as f64), "{ty}, element {index} of {start}+{length}");
            }
        }
    }
}

#[test]
fn a_constant_array_cannot_be_written() {
    for write in [Code::new().int(0).int(1).op(Store), Code::new().op(Ref).int(1).op(Fill)] {
        let mut cart = image(&[], [write.procedure()]);
        cart.constants = vec![9];
        cart.arrays = vec![Array { space: Space::Constants, bit: 0, length: 1, ty: U8 }];
        let mut engine = load(&cart);
        assert_eq!(call(&mut engine, 0, &[]).unwrap_err().kind, FaultKind::Index);
        let array = engine.array(0).unwrap();
        assert_eq!(engine.set_element(array, 0, 1.0), Err(FaultKind::Index));
        assert_eq!(engine.element(array, 0), Some(9.0));
    }
}

#[test]
fn endless_programs_fault_and_the_machine_runs_again() {
    let endless = Code::new().looped(&Code::new().increment(0), Repeat).procedure();
    let mut cart = image(&[I32], [endless, Code::new().increment(0).with(Call, 1).procedure()]);
    cart.set(Field::CallBudget, 100);
    let mut engine = load(&cart);
    for round in 1..=2 {
        engine.set_steps_left(1000);
        assert_eq!(call(&mut engine, 0, &[]).unwrap_err().kind, FaultKind::Steps);
        assert_eq!(engine.steps_left(), 0);
        engine.set_steps_left(1000);
        let fault = call(&mut engine, 1, &[]).unwrap_err();
        assert_eq!((fault.kind, fault.trace.len()), (FaultKind::CallStack, 64));
        assert_eq!(engine.scalar(0), Some(f64::from(round * 1100)));
    }
    // With calls that cost nothing, the slots run out.
    cart.functions[1].cost = 0;
    let mut engine = load(&cart);
    assert_eq!(call(&mut engine, 1, &[]).unwrap_err().kind, FaultKind::CallStack);
    assert_eq!(engine.scalar(0), Some(252.0));
}

#[test]
fn a_host_calls_back_under_the_callers_operands() {
    let outer = Code::new().int(100).int(5).op(CallHost).op(Add).function(0, &[], Type::WIDE);
    let double = Code::new().get(local(0)).int(2).op(Mul).function(1, &[I32], Type::WIDE);
    let broken = Code::new().int(1).int(0).op(Bound).function(0, &[], Type::WIDE);
    let mut cart = image(&[], [Code::new().procedure(), outer, double, broken]);
    cart.imports = vec![import("apply", &[Type::WIDE], Type::WIDE)];
    let mut host = With(|engine: &mut dyn Engine, args: &[Value]| {
        assert_eq!(engine.call(3, &[], &mut no_host()).unwrap_err().trace.len(), 1);
        Ok(engine.call(2, args, &mut no_host()).unwrap())
    });
    let mut engine = load(&cart);
    assert_eq!(engine.call(1, &[], &mut host), Ok(Number(110.0)));
    let fault = call(&mut engine, 1, &[]).unwrap_err();
    assert_eq!((fault.kind, fault.message.as_deref()), (FaultKind::Host, Some("no host")));
}

#[test]
fn calling_back_for_ever_is_a_fault() {
    struct Again;
    impl Host for Again {
        fn call(&mut self, engine: &mut dyn Engine, _: u16, _: &[Value]) -> Result<Value, String> {
            engine.call(0, &[], self).map_err(|fault| fault.message.unwrap_or(fault.kind.name().into()))
        }
    }
    let mut cart = image(&[I32], [Code::new().increment(0).op(CallHost).procedure()]);
    cart.imports = vec![import("again", &[], Type::VOID)];
    cart.functions[0].cost = 0;
    cart.set(Field::StackSlots, limits::STACK_SLOTS);
    let mut engine = load(&cart);
    assert_eq!(engine.call(0, &[], &mut Again).unwrap_err().message.as_deref(), Some("call-stack"));
    assert_eq!(engine.scalar(0), Some(limits::HOST_DEPTH.into()));
}

#[test]
fn elements_of_a_frame_are_good_only_while_it_lives() {
    let mut function = Code::new().op(Own).op(CallHost).function(0, &[I32], Type::VOID);
    (function.own, function.slots) = (vec![(U8, 8)], 8);
    let mut cart = image(&[], [function]);
    cart.imports = vec![import("keep", &[U8.reference()], Type::VOID)];
    let mut kept = None;
    let mut host = With(|engine: &mut dyn Engine, args: &[Value]| {
        let Value::Array(array) = args[0] else { panic!("{args:?}") };
        assert_eq!((engine.set_element(array, 7, 3.0), engine.element(array, 7)), (Ok(()), Some(3.0)));
        // The link is after the array, and a local is before it.
        for address in [array.address + 8, array.address - 8] {
            assert_eq!(engine.set_element(Elements { address, ..array }, 0, 1.0), Err(FaultKind::Index));
        }
        kept = Some(array);
        Ok(Value::Undefined)
    });
    let mut engine = load(&cart);
    engine.call(0, &[], &mut host).unwrap();
    assert_eq!(engine.element(kept.unwrap(), 0), None);
}

#[test]
fn a_run_in_slices_ends_as_a_whole_one_does() {
    let body = Code::new().with(Call, 1).op(Ref).get(0).op(Fill);
    let mut cart =
        image(&[I32, I32], [count_to(50, &body).procedure(), Code::new().increment(1).procedure()]);
    add_array(&mut cart, Type::int(7, false), 600, 0);
    let bytes = cart.to_bytes();
    let cart = Cart::load(&bytes).unwrap();
    for slice in [1, 2, 3, 7, u64::MAX] {
        let mut buffer = vec![!0; BufferSize::of(cart).total() / 8];
        let machine = Machine::new(cart, &mut buffer, &NoHost).unwrap();
        machine.set_steps_left(1000);
        machine.start(0, &[]).unwrap();
        let mut pauses = 0;
        while machine.resume(slice, &mut NoHost) == Ok(Outcome::Paused) {
            assert_eq!(machine.start(1, &[]), Err(FaultKind::Host));
            pauses += 1;
        }
        assert_eq!(pauses == 0, slice == u64::MAX);
        assert_eq!((machine.scalar(1), machine.steps_left()), (Some(Number(50.0)), 800));
        assert_eq!(machine.element(machine.array(0).unwrap(), 599), Some(Number(49.0)));
    }
}

#[test]
fn a_machine_names_what_it_lacks() {
    let mut cart = image(&[I32], [Code::new().procedure()]);
    let bytes = cart.to_bytes();
    let size = BufferSize::of(Cart::load(&bytes).unwrap()).total();
    let mut buffer = vec![0; size / 8];
    let made = Machine::new(Cart::load(&bytes).unwrap(), &mut buffer[1..], &NoHost);
    assert_eq!(made.unwrap_err(), LoadError::BufferTooSmall(size));
    cart.imports = vec![import("beep", &[], Type::VOID)];
    let bytes = cart.to_bytes();
    let made = Machine::new(Cart::load(&bytes).unwrap(), &mut buffer, &NoHost);
    assert_eq!(made.unwrap_err().to_string(), "the host has no function `beep`");
}

#[test]
fn a_debugger_stops_at_marks_and_edits_locals() {
    let top = Code::new().op(Mark).int(3).with(Call, 1).procedure();
    let inner = top.code.len() as u32;
    let mut engine =
        load(&image(&[I32], [top, Code::new().op(Mark).get(local(0)).set(0).function(1, &[U8], Type::VOID)]));
    engine.start(0, &[]).unwrap();
    assert_eq!(engine.resume(&mut no_host(), &mut |address| address == inner), Ok(Progress::Paused(inner)));
    let calls: Vec<_> = engine.calls().map(|call| (call.function, call.address)).collect();
    assert_eq!((calls, engine.local(0, 0)), (vec![(1, inner), (0, 10)], Some(Number(3.0))));
    engine.set_local(0, 0, Number(300.0)).unwrap();
    assert!(engine.restore(&engine.snapshot()));
    assert_eq!(engine.resume(&mut no_host(), &mut |_| true), Ok(Progress::Done(Value::Undefined)));
    assert_eq!(engine.scalar(0), Some(44.0));
}

#[test]
fn a_profile_gives_each_step_to_one_function() {
    let calls = Code::new().with(Call, 1).with(Call, 1);
    let mut engine = load(&image(&[I32], [count_to(10, &calls).procedure(), Code::new().procedure()]));
    engine.start_profile();
    call(&mut engine, 0, &[]).unwrap();
    assert_eq!(engine.profile(), [10, 20]);
}

#[test]
fn a_snapshot_has_canonical_nans_and_no_stray_bits() {
    let mut cart = image(&[Type::int(3, false), Type::F64], [Code::new().procedure()]);
    add_array(&mut cart, Type::int(5, false), 2, 3);
    let mut engine = load(&cart);
    assert!(!engine.restore(&[0xff; 23]) && engine.restore(&[0xff; 24]));
    assert_eq!(engine.snapshot(), [7, 0x7ff8 << 48, 0x3ff << 3].map(u64::to_le_bytes).concat());
}

#[test]
fn a_struct_fills_a_record_but_not_while_a_call_is_paused() {
    use koyuki_core::{
        cart::NameKind,
        machine::{RecordError, StructField},
    };

    const AT: &[StructField] = &[StructField::number("x", 2, Type::int(16, true))];
    const BALL: &[StructField] = &[StructField::nested("at", 4, 4, AT).times(2)];
    let mut image = image(&[], [Code::new().procedure()]);
    add_array(&mut image, Type::int(5, true), 2, 3);
    image.names = vec![(NameKind::Array, 0, "ball.at[2].x".into())];
    let (bytes, mut buffer) = (image.to_bytes(), [0; 300]);
    let machine = Machine::new(Cart::load(&bytes).unwrap(), &mut buffer, &NoHost).unwrap();
    let as_bytes = |shorts: [i16; 6]| shorts.map(i16::to_ne_bytes).concat();
    let mut ball = as_bytes([1, 2, 3, -4, 5, 17]);
    machine.set_record(b"ball", 0, BALL, &ball).unwrap();
    assert_eq!(machine.set_record(b"ball", 0, AT, &ball), Err(RecordError::NoField(b"ball.at[2].x")));
    machine.start(0, &[]).unwrap();
    assert_eq!(machine.set_record(b"ball", 0, BALL, &[0; 12]), Err(RecordError::Fault(FaultKind::Host)));
    machine.get_record(b"ball", 0, BALL, &mut ball).unwrap();
    assert_eq!(ball, as_bytes([1, 2, 3, -4, 5, -15]));
}
