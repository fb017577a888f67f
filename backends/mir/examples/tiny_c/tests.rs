//! Holds the C programs to the interpreter.

use std::{fs, process::Command};

use koyuki_compiler::{HostFunction, Options, compile};
use koyuki_core::{
    Cart, Interpreter,
    engine::{Engine, Host, Value},
};

use crate::backend::translate;

fn cart(source: &str) -> Vec<u8> {
    let host = vec![HostFunction { name: "log".into(), passive: true }];
    let options = Options { memory_size: 1 << 20, max_program_size: 1 << 20, host, ..Options::default() };
    let compilation = compile(source, &options);
    compilation.cart.clone().unwrap_or_else(|| panic!("{}", compilation.render(false)))
}

struct Log(Vec<String>);

impl Host for Log {
    fn call(&mut self, _: &mut dyn Engine, _: u16, args: &[Value]) -> Result<Value, String> {
        self.0.extend(args.iter().map(|arg| f64::from_bits(arg.to_boxed()).to_string()));
        Ok(Value::Undefined)
    }
}

fn interpreted(cart: &[u8]) -> Vec<String> {
    let (mut engine, mut log) = (Interpreter::new(cart.to_vec()).unwrap(), Log(Vec::new()));
    let mut entries = [0].into_iter().chain(engine.cart().tick());
    let fault = entries.find_map(|function| engine.call(function, &[], &mut log).err());
    log.0.extend(fault.map(|fault| format!("fault: {}", fault.kind.name())));
    log.0
}

fn compiled(cart: &[u8]) -> Vec<String> {
    let folder = tempfile::tempdir().unwrap();
    let (source, binary) = (folder.path().join("main.c"), folder.path().join("main"));
    fs::write(&source, translate(Cart::load(cart).unwrap()).unwrap()).unwrap();
    let mut cc = Command::new("cc");
    cc.args(["-O1", "-ffp-contract=off", "-o"]).args([&binary, &source]).arg("-lm");
    assert!(cc.status().unwrap().success());
    let output = String::from_utf8(Command::new(binary).output().unwrap().stdout).unwrap();
    output.lines().map(|line| line.parse::<f64>().map_or(line.into(), |number| number.to_string())).collect()
}

fn agreed_log(source: &str) -> Vec<String> {
    let cart = cart(source);
    let log = interpreted(&cart);
    assert_eq!(compiled(&cart), log, "{source}");
    log
}

#[test]
fn arrays_references_and_faults_are_the_interpreters() {
    let log = agreed_log(include_str!("arrays.yuki.js"));
    assert_eq!((log.len(), log.last().unwrap().as_str()), (8, "fault: index"));
}

#[test]
fn the_benchmarks_kernels_give_the_interpreters_results() {
    for name in ["calls", "collatz", "gravity", "hash", "life", "mandelbrot", "particles", "shooter"] {
        let path = format!("{}/../../tests/bench/kernels/{name}.yuki.js", env!("CARGO_MANIFEST_DIR"));
        let log = agreed_log(&fs::read_to_string(path).unwrap());
        assert!(matches!(&log[..], [result] if result.parse::<f64>().is_ok()), "{name}: {log:?}");
    }
}

#[test]
fn text_is_refused() {
    assert!(translate(Cart::load(&cart("'use extended'\nlog('hello')")).unwrap()).is_err());
}
