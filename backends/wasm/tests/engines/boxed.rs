//! Arithmetic on `false`, `true` and `undefined`, which only a hand-built cart leaves boxed.

use koyuki_aot::Aot;
use koyuki_core::{
    Interpreter,
    cart::{
        Field,
        image::{FunctionImage, Image},
    },
    engine::{Engine, Host, Value},
    ir::{Action, FORMS, Source, Type},
    value::{FALSE, NAN, TRUE, UNDEFINED},
};

use crate::code::{opcode, plain};

struct NoImports;

impl Host for NoImports {
    fn call(&mut self, _: &mut dyn Engine, _: u16, _: &[Value]) -> Result<Value, String> {
        Err("the cart imports nothing".into())
    }
}

fn function(code: Vec<u8>, result: Type) -> FunctionImage {
    FunctionImage { code, cost: 0, slots: 3, result, params: 0, locals: Vec::new(), own: Vec::new() }
}

/// A function that gives the result of an action on constants.
fn applying(action: Action, operands: &[u64]) -> FunctionImage {
    let push = FORMS.iter().find(|form| form.sources[0] == Source::F64).map(opcode).unwrap();
    let pushes = operands.iter().flat_map(|bits| [push].into_iter().chain(bits.to_le_bytes()));
    function(pushes.chain(plain(action, 0)).chain(plain(Action::ReturnValue, 0)).collect(), Type::F64)
}

#[test]
fn arithmetic_on_a_boxed_value_gives_a_plain_nan_on_both_engines() {
    use Action::*;
    let mut functions = vec![function(plain(Return, 0), Type::VOID)];
    for boxed in [FALSE, TRUE, UNDEFINED] {
        functions.extend([FSqrt, FFloor, FTrunc, FSingle].map(|action| applying(action, &[boxed])));
        for other in [TRUE, NAN, 0, 1f64.to_bits(), f64::INFINITY.to_bits()] {
            for operands in [[boxed, other], [other, boxed]] {
                functions
                    .extend([FAdd, FSub, FMul, FDiv, FRem, FMin, FMax].map(|it| applying(it, &operands)));
            }
        }
    }
    let count = functions.len() as u16;
    let mut image = Image { functions, ..Image::default() };
    image.set(Field::StackSlots, 3);
    let engines: [Box<dyn Engine>; 2] = [
        Box::new(Interpreter::new(image.to_bytes()).unwrap()),
        Box::new(Aot::new(image.to_bytes()).unwrap()),
    ];
    for mut engine in engines {
        for index in 1..count {
            assert_eq!(engine.call(index, &[], &mut NoImports).map(Value::to_boxed), Ok(NAN), "{index}");
        }
    }
}
