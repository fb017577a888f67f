//! Drives the module that `translate` makes by the README's interface, as a JavaScript host does.

use fastrand::Rng;
use koyuki_aot::{Layout, address, translate};
use koyuki_core::{
    Interpreter,
    engine::{Engine, Host, Value},
};
use wasmtime::{Func, Instance, Memory, Module, Store};

use crate::{carts, seeds};

/// A module whose host refuses every call.
struct Loaded {
    store: Store<()>,
    instance: Instance,
    memory: Memory,
    layout: Layout,
}

impl Loaded {
    fn new(interpreter: &Interpreter) -> Self {
        let translation = translate(&interpreter.cart());
        let mut store = Store::<()>::default();
        let host = Func::wrap(&mut store, |_: u32| 5);
        let module = Module::new(store.engine(), &translation.wasm).unwrap();
        let instance = Instance::new(&mut store, &module, &[host.into()]).unwrap();
        let memory = instance.get_memory(&mut store, "memory").unwrap();
        Self { store, instance, memory, layout: translation.layout }
    }

    fn bytes(&self, address: u32, length: u32) -> &[u8] {
        &self.memory.data(&self.store)[address as usize..][..length as usize]
    }

    fn word(&self, address: u32) -> u64 {
        u64::from_le_bytes(self.bytes(address, 8).try_into().unwrap())
    }

    fn write(&mut self, address: u32, bytes: &[u8]) {
        self.memory.write(&mut self.store, address as usize, bytes).unwrap();
    }

    fn run(&mut self, name: &str) {
        self.instance
            .get_typed_func::<(), ()>(&mut self.store, name)
            .unwrap()
            .call(&mut self.store, ())
            .unwrap();
    }

    fn snapshot(&mut self) -> &[u8] {
        self.run("save");
        self.bytes(self.layout.snapshot, self.layout.snapshot_bytes)
    }

    /// The result, or the fault's number and its trace.
    fn call(&mut self, function: u32) -> Result<u64, (u32, Vec<u32>)> {
        let call = self.instance.get_typed_func(&mut self.store, "call").unwrap();
        match call.call(&mut self.store, (function, 0)).unwrap() {
            0 => Ok(self.word(address::VALUES)),
            fault => {
                let calls = 0..self.word(address::TRACE_LENGTH) as u32;
                Err((fault, calls.map(|call| self.word(address::TRACE + 4 * call) as u32).collect()))
            }
        }
    }
}

struct Refusing;

impl Host for Refusing {
    fn call(&mut self, _: &mut dyn Engine, _: u16, _: &[Value]) -> Result<Value, String> {
        Err(String::new())
    }
}

#[test]
fn it_saves_and_restores_as_the_interpreter_does() {
    for seed in 0..12 {
        let mut rng = Rng::with_seed(seed);
        let mut interpreter = Interpreter::new(carts::image(&mut rng, false).to_bytes()).unwrap();
        let mut loaded = Loaded::new(&interpreter);
        // Many bytes of 0xff make many NaNs.
        let bytes: Vec<_> =
            (0..loaded.layout.snapshot_bytes).map(|_| if rng.bool() { 0xff } else { rng.u8(..) }).collect();
        assert!(interpreter.restore(&bytes));
        loaded.write(loaded.layout.snapshot, &bytes);
        loaded.run("restore");
        for (index, place) in (0..).zip(&loaded.layout.scalars).skip(3) {
            let (value, size) =
                ((interpreter.scalar(index).unwrap() as i64).to_le_bytes(), place.bytes().len());
            assert_eq!(loaded.bytes(place.address, size as u32), &value[..size], "seed {seed}");
        }
        assert!(loaded.snapshot() == interpreter.snapshot(), "seed {seed}");
    }
}

/// The steps are enough for a function to hand its loops to a new call of itself, twice.
#[test]
fn long_calls_run_as_on_the_interpreter() {
    const STEPS: u64 = 250_000;
    for seed in seeds(30) {
        let mut interpreter =
            Interpreter::new(carts::image(&mut Rng::with_seed(seed), seed % 2 == 0).to_bytes()).unwrap();
        let mut loaded = Loaded::new(&interpreter);
        assert_eq!(loaded.word(address::STEPS), interpreter.steps_left());
        for function in 0..7 {
            interpreter.set_steps_left(STEPS);
            loaded.write(address::STEPS, &STEPS.to_le_bytes());
            let expected = match interpreter.call(function, &[], &mut Refusing) {
                Ok(Value::Handle(handle)) => Ok(f64::from(handle).to_bits()),
                Ok(value) => Ok(value.to_boxed()),
                Err(fault) => Err((fault.kind as u32, fault.trace)),
            };
            assert_eq!(loaded.call(function.into()), expected, "seed {seed}");
            assert_eq!(
                [address::STEPS, address::DEPTH].map(|at| loaded.word(at)),
                [interpreter.steps_left(), 0]
            );
            assert!(loaded.snapshot() == interpreter.snapshot(), "seed {seed}");
        }
    }
}
