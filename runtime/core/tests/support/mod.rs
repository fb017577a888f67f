//! Builds carts by hand.
#![allow(dead_code, reason = "each test file uses a part")]

use koyuki_core::{
    Interpreter,
    cart::{
        Array, Field, Kind, Param, Scalar, Space,
        image::{FunctionImage, Image, ImportImage},
    },
    engine::{Engine, Fault, Host, Value},
    ir::{Action, Dest, FORMS, Source, Type},
};

pub const U8: Type = Type::int(8, false);
pub const I32: Type = Type::int(32, true);

/// Bytecode in the forms that take every operand from the stack.
#[derive(Clone, Default)]
pub struct Code(pub Vec<u8>);

impl Code {
    pub fn new() -> Self {
        Self::default()
    }

    fn form(mut self, action: Action, first: Source, dest: Dest, field: u64) -> Self {
        let plain = |source: &Source| matches!(source, Source::Stack | Source::None);
        let forms = FORMS.iter().enumerate().filter(|(_, form)| {
            let sources =
                if first == Source::Stack { plain(&form.sources[0]) } else { form.sources[0] == first };
            form.action == action && form.dest == dest && sources && form.sources[1..].iter().all(plain)
        });
        let (opcode, form) = forms.max_by_key(|(_, form)| form.extra).expect("the form exists");
        self.0.push(opcode as u8);
        self.0.extend(&field.to_le_bytes()[..form.size() - 1]);
        self
    }

    pub fn with(self, action: Action, extra: usize) -> Self {
        self.form(action, Source::Stack, Dest::Stack, extra as u64)
    }

    pub fn op(self, action: Action) -> Self {
        self.with(action, 0)
    }

    pub fn int(self, value: i64) -> Self {
        self.form(Action::Move, Source::I64, Dest::Stack, value as u64)
    }

    pub fn float(self, value: f64) -> Self {
        self.form(Action::Move, Source::F64, Dest::Stack, value.to_bits())
    }

    pub fn get(self, var: u16) -> Self {
        self.form(Action::Move, Source::FarVar, Dest::Stack, var.into())
    }

    pub fn set(self, var: u16) -> Self {
        self.form(Action::Move, Source::Stack, Dest::FarVar, var.into())
    }

    pub fn increment(self, var: u16) -> Self {
        self.get(var).int(1).op(Action::Add).set(var)
    }

    pub fn then(mut self, more: &Self) -> Self {
        self.0.extend(&more.0);
        self
    }

    /// `Loop`, the body, and this way to close it.
    pub fn looped(self, body: &Self, close: Action) -> Self {
        let distance = body.0.len() + Self::new().op(close).0.len();
        self.op(Action::Loop).then(body).with(close, distance)
    }

    /// A jump of this kind over some code.
    pub fn skip(self, jump: Action, over: &Self) -> Self {
        self.with(jump, over.0.len()).then(over)
    }

    pub fn function(self, params: u8, locals: &[Type], result: Type) -> FunctionImage {
        let code = self.op(if result == Type::VOID { Action::Return } else { Action::ReturnValue }).0;
        let slots = locals.len() as u32 + 5;
        FunctionImage { code, cost: 1, slots, result, params, locals: locals.into(), own: Vec::new() }
    }

    pub fn procedure(self) -> FunctionImage {
        self.function(0, &[], Type::VOID)
    }
}

pub const fn local(index: u16) -> u16 {
    0xff00 + index
}

/// A cart with these globals, one to a word, and these functions.
pub fn image(scalars: &[Type], functions: impl IntoIterator<Item = FunctionImage>) -> Image {
    let mut image = Image { functions: functions.into_iter().collect(), ..Image::default() };
    image.scalars =
        (0..).zip(scalars).map(|(index, &ty)| Scalar { window: index * 8, shift: 0, ty }).collect();
    image.set(Field::MemoryBytes, scalars.len() as u32 * 8);
    image.set(Field::StackSlots, 256);
    image.set(Field::CallBudget, 1000);
    image
}

/// Puts an array at the end of memory, after `gap` unused bits.
pub fn add_array(image: &mut Image, ty: Type, length: u32, gap: u32) {
    let bit = image.fields[Field::MemoryBytes as usize] * 8 + gap;
    image.arrays.push(Array { space: Space::Memory, bit, length, ty });
    image.set(Field::MemoryBytes, (bit + length * ty.bits()).div_ceil(64) * 8);
}

pub fn import(name: &str, params: &[Type], result: Type) -> ImportImage {
    let plain = |&ty: &Type| Param { ty, kind: Kind::Plain };
    let params = params.iter().map(plain).collect();
    ImportImage { name: name.into(), signature: String::new(), result: plain(&result), params }
}

pub fn load(image: &Image) -> Interpreter {
    Interpreter::new(image.to_bytes()).expect("the cart is valid")
}

/// A closure as an engine's host.
pub struct With<F>(pub F);

impl<F: FnMut(&mut dyn Engine, &[Value]) -> Result<Value, String>> Host for With<F> {
    fn call(&mut self, engine: &mut dyn Engine, _: u16, args: &[Value]) -> Result<Value, String> {
        self.0(engine, args)
    }
}

pub fn no_host() -> impl Host {
    With(|_: &mut dyn Engine, _: &[Value]| Err("no host".into()))
}

pub fn call(interpreter: &mut Interpreter, function: u16, args: &[Value]) -> Result<Value, Fault> {
    interpreter.call(function, args, &mut no_host())
}

/// SplitMix64, from a seed.
pub struct Random(pub u64);

impl Random {
    pub fn bits(&mut self) -> u64 {
        self.0 = self.0.wrapping_add(0x9e37_79b9_7f4a_7c15);
        let mixed = (self.0 ^ self.0 >> 30).wrapping_mul(0xbf58_476d_1ce4_e5b9);
        let mixed = (mixed ^ mixed >> 27).wrapping_mul(0x94d0_49bb_1331_11eb);
        mixed ^ mixed >> 31
    }

    pub fn below(&mut self, limit: usize) -> usize {
        (self.bits() % limit as u64) as usize
    }
}
