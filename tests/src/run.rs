//! Runs a cart straight on an engine, and records all that can be seen of the run.

use koyuki_aot::Aot;
use koyuki_core::{
    FaultKind, Interpreter,
    cart::NameKind,
    engine::{Elements, Engine, Fault, Host, Value},
    ir::Type,
};

use crate::generate::Choices;

/// The two engines, loaded with a cart that is valid: the interpreter, then the ahead-of-time engine.
pub const ENGINES: [fn(&[u8]) -> Loaded; 2] = [
    |cart| Ok(Box::new(Interpreter::new(cart.to_vec()).map_err(|error| format!("interpreter: {error}"))?)),
    |cart| Ok(Box::new(Aot::new(cart.to_vec()).map_err(|error| format!("ahead-of-time engine: {error}"))?)),
];

/// An engine, or why it refused the cart.
pub type Loaded = Result<Box<dyn Engine>, String>;

/// What a program did, however it was compiled.
#[derive(Clone, Debug, Default, PartialEq)]
pub struct Behaviour {
    /// The lines of `log`, with `fault: KIND` wherever a call stopped early.
    pub log: Vec<String>,
    /// After each call, each variable's name and elements.
    pub variables: Vec<String>,
}

impl Behaviour {
    /// Whether some call ended in this fault.
    pub fn has_fault(&self, kind: FaultKind) -> bool {
        self.log.contains(&format!("fault: {}", kind.name()))
    }
}

/// What one cart must also do alike on both engines, for each call.
#[derive(Clone, Debug, PartialEq)]
pub struct Ending {
    pub result: Result<String, Fault>,
    pub steps_left: u64,
    pub snapshot: Vec<u8>,
}

fn mains(engine: &dyn Engine) -> Vec<u16> {
    (0..10).filter_map(|index| engine.cart().find_function(format!("main{index}").as_bytes())).collect()
}

/// The top level, then twice over each function from `main0` on.
pub fn entry_points(engine: &dyn Engine) -> Vec<u16> {
    let mains = mains(engine);
    [&[0], &mains[..], &mains[..]].concat()
}

/// Calls each function with this many steps, going on after a fault.
pub fn run(engine: &mut dyn Engine, functions: &[u16], steps: u64) -> (Behaviour, Vec<Ending>) {
    let (mut host, mut variables, mut endings) = (TestHost::default(), Vec::new(), Vec::new());
    for &function in functions {
        engine.set_steps_left(steps);
        let result = engine.call(function, &[], &mut host).map(|value| show(engine, &value));
        if let Err(fault) = &result {
            host.log.push(format!("fault: {}", fault.message.as_deref().unwrap_or(fault.kind.name())));
        }
        variables.extend(describe_variables(engine));
        endings.push(Ending { result, steps_left: engine.steps_left(), snapshot: engine.snapshot() });
    }
    (Behaviour { log: host.log, variables }, endings)
}

/// Runs each `main` after the host has put other numbers in the variables: the ends of their types, and those next
/// to `literals`, where a wrong range shows. In one round, every build of a program gets the same numbers.
pub fn stir(engine: &mut dyn Engine, literals: &[f64], round: u64, steps: u64) -> Behaviour {
    let names: Vec<_> =
        engine.cart().names().map(|name| (name.kind, name.index, name.text.to_vec())).collect();
    for (kind, index, name) in names {
        let mut choices =
            Choices::Seed(name.iter().fold(round, |hash, &byte| hash.wrapping_mul(257) ^ u64::from(byte)));
        let mut value = |ty| telling_value(ty, literals, &mut choices);
        // A constant refuses the store.
        let scalar = engine.cart().scalar(index.into());
        match (kind, scalar, engine.array(index)) {
            (NameKind::Scalar, Some(scalar), _) => _ = engine.set_scalar(index, value(scalar.ty)),
            (NameKind::Array, _, Some(array)) => {
                (0..array.length.min(SHOWN_ELEMENTS))
                    .for_each(|at| _ = engine.set_element(array, at, value(array.ty)));
            }
            _ => {}
        }
    }
    let mains = mains(engine);
    run(engine, &mains, steps).0
}

fn telling_value(ty: Type, literals: &[f64], choices: &mut Choices) -> f64 {
    let ends = if ty.is_narrow() {
        let (least, most) = (ty.range().0 as f64, ty.range().1 as f64);
        [least, most, most - 1.0, least + 1.0, 0.0]
    } else {
        [f64::NAN, -0.0, 0.5, f64::INFINITY, -2_147_483_648.0]
    };
    let literal = choices.pick_any(literals.iter().copied()).unwrap_or_default();
    let near = (literal + choices.pick(&[0.0, 0.0, 1.0, -1.0])) * choices.pick(&[1.0, 1.0, -1.0]);
    if choices.one_in(3) { choices.pick(&ends) } else { near }
}

/// The most elements that are read from one array, since a damaged cart's can be huge.
const SHOWN_ELEMENTS: u32 = 64;

fn numbers(engine: &dyn Engine, elements: Elements) -> Vec<f64> {
    (0..elements.length.min(SHOWN_ELEMENTS)).filter_map(|index| engine.element(elements, index)).collect()
}

fn describe_variables(engine: &dyn Engine) -> Vec<String> {
    let describe = |name: koyuki_core::cart::Name| {
        let values = match name.kind {
            NameKind::Scalar => vec![engine.scalar(name.index)?],
            NameKind::Array => numbers(engine, engine.array(name.index)?),
            NameKind::Function | NameKind::File => return None,
        };
        Some(format!("{} = {values:?}", String::from_utf8_lossy(name.text)))
    };
    engine.cart().names().filter_map(describe).collect()
}

/// JavaScript's `String`.
fn show(engine: &dyn Engine, value: &Value) -> String {
    let number = |number: f64| ryu_js::Buffer::new().format(number).to_owned();
    match *value {
        Value::Undefined => "undefined".into(),
        Value::Bool(value) => value.to_string(),
        Value::Number(value) => number(value),
        Value::Array(items) => numbers(engine, items).into_iter().map(number).collect::<Vec<_>>().join(","),
        Value::Text(bytes) => String::from_utf8_lossy(
            &numbers(engine, bytes).iter().map(|&byte| byte as u8).collect::<Vec<_>>(),
        )
        .into(),
        Value::Handle(_) | Value::Function(_) => format!("{value:?}"),
    }
}

/// Offers `meddle`, which does all that a JavaScript lib may. Any other import is `log`.
#[derive(Default)]
struct TestHost {
    log: Vec<String>,
    answers: usize,
    is_calling_back: bool,
}

impl TestHost {
    /// Adds 3 to `hosts`, calls `callback`, and gives each kind of value in turn.
    fn meddle(&mut self, engine: &mut dyn Engine) -> Result<Value, String> {
        let hosts = engine.cart().names().find(|name| name.kind == NameKind::Scalar && name.text == b"hosts");
        if let Some(index) = hosts.map(|name| name.index) {
            let value = engine.scalar(index).unwrap_or_default() + 3.0;
            engine.set_scalar(index, value).map_err(FaultKind::name)?;
        }
        if let Some(callback) = engine.cart().find_function(b"callback").filter(|_| !self.is_calling_back) {
            self.is_calling_back = true;
            let result = engine.call(callback, &[], self);
            self.is_calling_back = false;
            result.map_err(|fault| fault.kind.name())?;
        }
        self.answers += 1;
        Ok([Value::Number(-0.5), Value::Number(3.0), Value::Bool(true), Value::Undefined][self.answers % 4])
    }
}

impl Host for TestHost {
    fn call(&mut self, engine: &mut dyn Engine, import: u16, args: &[Value]) -> Result<Value, String> {
        if engine.cart().import(import.into()).is_some_and(|import| import.name == b"meddle") {
            return self.meddle(engine);
        }
        self.log.push(args.iter().map(|value| show(engine, value)).collect::<Vec<_>>().join(" "));
        Ok(Value::Undefined)
    }
}
