//! Carts and hosts at the limits.

use koyuki_aot::{Aot, AotError, check_size};
use koyuki_core::{
    Cart, FaultKind, Interpreter,
    cart::{
        Field, Kind, Param,
        image::{FunctionImage, Image, ImportImage},
    },
    engine::{Elements, Engine, Fault, Host, Value},
    ir::{Action, Type},
    limits,
};

use crate::code::plain;

fn procedure(actions: &[Action]) -> FunctionImage {
    let code = actions.iter().chain([&Action::Return]).flat_map(|&action| plain(action, 0)).collect();
    FunctionImage {
        code,
        cost: 0,
        slots: 1,
        result: Type::VOID,
        params: 0,
        locals: Vec::new(),
        own: Vec::new(),
    }
}

fn cart(functions: Vec<FunctionImage>) -> Vec<u8> {
    let result = Param { ty: Type::VOID, kind: Kind::Plain };
    let import = ImportImage { name: "again".into(), signature: String::new(), result, params: Vec::new() };
    let mut image = Image { functions, imports: vec![import], ..Image::default() };
    image.set(Field::StackSlots, limits::STACK_SLOTS);
    image.to_bytes()
}

/// Calls the top level again, and keeps the first fault.
#[derive(Debug, Default, PartialEq)]
struct Again(u32, Option<Fault>);

impl Host for Again {
    fn call(&mut self, engine: &mut dyn Engine, _: u16, _: &[Value]) -> Result<Value, String> {
        self.0 += 1;
        engine.call(0, &[], self).map_err(|fault| self.1.get_or_insert(fault).kind.name().into())
    }
}

/// What the top level comes to, which has to be the same on both engines.
fn run(cart: Vec<u8>) -> (Result<Value, Fault>, Again, u64) {
    let on = |engine: &mut dyn Engine| {
        let mut host = Again::default();
        (engine.call(0, &[], &mut host), host, i64::MAX as u64 - engine.steps_left())
    };
    let found = on(&mut Aot::new(cart.clone()).unwrap());
    assert_eq!(found, on(&mut Interpreter::new(cart).unwrap()));
    found
}

#[test]
fn recursion_may_use_the_largest_stack() {
    let (result, _, steps) = run(cart(vec![procedure(&[Action::Call])]));
    let fault = result.unwrap_err();
    assert_eq!((fault.kind, fault.trace.len()), (FaultKind::CallStack, Fault::TRACE_LIMIT));
    assert_eq!(steps, limits::STACK_SLOTS.into());
}

#[test]
fn a_host_may_call_back_only_so_deep() {
    let (result, Again(calls, innermost), _) = run(cart(vec![procedure(&[Action::CallHost])]));
    assert_eq!(result.unwrap_err().kind, FaultKind::Host);
    assert_eq!((calls, innermost.unwrap().kind), (limits::HOST_DEPTH.into(), FaultKind::CallStack));
}

#[test]
fn too_much_code_is_refused() {
    let long = cart(vec![procedure(&[Action::Mark; Aot::FUNCTION_BYTES])]);
    assert!(check_size(&Cart::load(&long).unwrap()).is_ok());
    assert!(matches!(Aot::new(long), Err(AotError::TooLarge)));

    let calls = cart(vec![procedure(&[Action::Call; 10_000])]);
    assert!(matches!(Aot::new(calls), Err(AotError::TooLarge)));

    // These share one frame, so the cart is small.
    let wide = FunctionImage { slots: 256, params: 255, locals: vec![Type::WIDE; 255], ..procedure(&[]) };
    let many = cart([vec![procedure(&[])], vec![wide; 2000]].concat());
    assert!(many.len() < 20_000 && check_size(&Cart::load(&many).unwrap()).is_err());
    assert!(matches!(Aot::new(many), Err(AotError::TooLarge)));
    assert!(matches!(Aot::new(b"no cart".into()), Err(AotError::Cart(_))));
}

#[test]
fn elements_that_a_host_makes_up_are_refused() {
    let mut engine = Aot::new(cart(vec![procedure(&[])])).unwrap();
    for (address, length) in [(0, 1), (u32::MAX, 1), (4000, u32::MAX)] {
        let elements = Elements { ty: Type::F64, length, address };
        assert_eq!(engine.element(elements, 0), None);
        assert_eq!(engine.set_element(elements, 0, 1.0), Err(FaultKind::Index));
    }
}
