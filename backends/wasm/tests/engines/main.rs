//! Holds the ahead-of-time engine to the interpreter.

mod boxed;
mod carts;
mod code;
mod limits;
mod module;
mod shapes;

use fastrand::Rng;
use koyuki_aot::Aot;
use koyuki_core::{
    Interpreter,
    engine::{Engine, Host, Value},
};

/// Plays a host from a seed, and writes down all that it sees.
struct Witness {
    rng: Rng,
    depth: u32,
    record: Vec<String>,
}

impl Witness {
    fn value(&mut self) -> Value {
        match self.rng.u8(..24) {
            0 => Value::Undefined,
            1 => Value::Bool(self.rng.bool()),
            2 | 3 => Value::Handle(self.rng.u32(..)),
            _ => Value::Number(carts::double(&mut self.rng)),
        }
    }

    fn meddle(&mut self, engine: &mut dyn Engine) {
        let stored = engine.set_scalar(self.rng.u16(..10), carts::double(&mut self.rng));
        let (array, index) = (engine.array(self.rng.u16(..8)).unwrap(), self.rng.u32(..12));
        let element = engine.set_element(array, index, carts::double(&mut self.rng));
        self.record.push(format!("stores {stored:?} {element:?} {:?}", engine.element(array, index)));
    }

    fn run(&mut self, engine: &mut dyn Engine) {
        let function = self.rng.u16(..7);
        let args: Vec<_> = (0..self.rng.usize(..5)).map(|_| self.value()).collect();
        self.depth += 1;
        let result = engine.call(function, &args, self);
        self.depth -= 1;
        let scalars: Vec<_> = (0..10).map(|index| engine.scalar(index)).collect();
        let (steps, snapshot) = (engine.steps_left(), koyuki_core::cart::crc32(&engine.snapshot()));
        self.record
            .push(format!("{function}{args:?} gives {result:?}: {steps} steps, {scalars:?}, {snapshot:x}"));
    }
}

impl Host for Witness {
    fn call(&mut self, engine: &mut dyn Engine, import: u16, args: &[Value]) -> Result<Value, String> {
        let show = |&arg: &Value| match arg {
            Value::Array(elements) | Value::Text(elements) => {
                let mut bytes = [0; 12];
                engine.read_bytes(elements, &mut bytes);
                format!("{} {:?} {bytes:?}", elements.length, engine.element(elements, 1))
            }
            other => format!("{other:?}"),
        };
        let shown: Vec<_> = args.iter().map(show).collect();
        self.record.push(format!("import {import}{shown:?} with {} steps", engine.steps_left()));
        match self.rng.u8(..16) {
            0 => return Err("refused".into()),
            1..3 if self.depth < 4 => self.run(engine),
            3..7 => self.meddle(engine),
            _ => {}
        }
        Ok(self.value())
    }
}

fn record(engine: &mut dyn Engine, seed: u64) -> Vec<String> {
    let mut witness = Witness { rng: Rng::with_seed(seed), depth: 0, record: Vec::new() };
    for _ in 0..60 {
        if witness.rng.u8(..8) == 0 {
            let most = witness.rng.choice([0, 1, 3, 0x7f]).unwrap();
            let bytes: Vec<_> = engine.snapshot().iter().map(|_| witness.rng.u8(..=most) * 2).collect();
            assert!(engine.restore(&bytes) && !engine.restore(&bytes[1..]));
        }
        witness.meddle(engine);
        engine.set_steps_left(witness.rng.u64(..8000) >> witness.rng.choice([0, 0, 0, 3, 6, 10]).unwrap());
        witness.run(engine);
    }
    witness.record
}

/// The seeds to try. `SEEDS=1000..9000` asks for others.
fn seeds(count: u64) -> std::ops::Range<u64> {
    let Ok(seeds) = std::env::var("SEEDS") else { return 0..count };
    let (first, end) = seeds.split_once("..").expect("SEEDS is a range");
    first.parse().unwrap()..end.parse().unwrap()
}

fn compare(seed: u64, is_tame: bool) {
    let cart = carts::image(&mut Rng::with_seed(seed), is_tame).to_bytes();
    let expected = record(&mut Interpreter::new(cart.clone()).unwrap(), seed);
    let found = record(&mut Aot::new(cart).unwrap_or_else(|error| panic!("seed {seed}: {error}")), seed);
    for (found, expected) in found.iter().zip(&expected) {
        assert_eq!(found, expected, "seed {seed}");
    }
    assert_eq!(found.len(), expected.len(), "seed {seed}");
}

#[test]
fn random_carts_run_as_on_the_interpreter() {
    seeds(100).for_each(|seed| compare(seed, false));
}

#[test]
fn random_loops_run_as_on_the_interpreter() {
    seeds(100).for_each(|seed| compare(seed, true));
}
