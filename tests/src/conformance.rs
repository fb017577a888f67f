//! Holds a program to the result that yuki-js gave for it. `tests/conformance/README.md` describes a case.

use koyuki_compiler::{Options, compile};
use serde_json::{Value, json};

use crate::play::{machines, options_for, read};

/// The cases of a file in `tests/conformance`.
pub fn cases(name: &str) -> Vec<Value> {
    let text = read(&format!("tests/conformance/{name}.jsonl"));
    text.lines().map(|line| serde_json::from_str(line).expect("each line is a case")).collect()
}

/// A case's program.
pub fn source(case: &Value) -> &str {
    case["source"].as_str().expect("a case has source")
}

/// It is refused with yuki-js's message, or gives yuki-js's results on both engines, optimised and not.
pub fn check(case: &Value) -> Result<(), String> {
    match case["expect"]["error"].as_str() {
        Some(expected) => check_refusal(case, expected),
        None => check_run(case, true).and_then(|()| check_run(case, false)),
    }
}

/// What a case is compiled with.
pub fn options(case: &Value, optimize: bool) -> Options {
    let number = |name: &str| case["options"][name].as_u64().expect("a case has each budget");
    Options {
        memory_size: number("memorySize"),
        max_program_size: number("maxProgramSize"),
        instruction_size: number("instructionSize"),
        required: serde_json::from_value(case["options"]["requiredSubroutines"].clone()).unwrap_or_default(),
        optimize,
        ..options_for("bare")
    }
}

fn check_refusal(case: &Value, expected: &str) -> Result<(), String> {
    let compilation = compile(source(case), &options(case, true));
    let found = compilation.yuki_error.as_ref().map(ToString::to_string);
    // Esprima words a syntax error, and only its line has to be the same.
    let syntax_line: Option<u32> =
        expected.strip_prefix("Line ").and_then(|rest| rest.split(':').next()?.parse().ok());
    let is_right = match syntax_line {
        Some(line) => found.is_some() && compilation.diagnostics.iter().any(|it| it.start.line == line),
        None => found.as_deref() == Some(expected),
    };
    if is_right && compilation.cart.is_none() && !compilation.diagnostics.is_empty() {
        return Ok(());
    }
    Err(format!("expected {expected:?}, got {found:?}\n{}", compilation.render(false)))
}

fn check_run(case: &Value, optimize: bool) -> Result<(), String> {
    let compilation = compile(source(case), &options(case, optimize));
    let cart = compilation.cart.as_ref().ok_or_else(|| compilation.render(false))?;
    let (sizes, expected) = (compilation.sizes.expect("a cart has sizes"), &case["expect"]);
    for (mut machine, engine) in machines(cart)?.into_iter().zip(["interpreter", "ahead-of-time engine"]) {
        // `bare` has no limit, and a wrong loop must not hang the test.
        machine.set_max_steps(Some(10_000_000));
        let fault = machine.boot(0).err().map(|fault| fault.kind.name());
        let found = json!({
            "memoryUsed": sizes.memory_used,
            "programSize": (!expected["programSize"].is_null()).then_some(sizes.program_size),
            "log": machine.take_log(),
            "variables": machine.variables(),
            "fault": fault,
        });
        if found != *expected {
            return Err(format!(
                "on the {engine}, optimize = {optimize}\nexpected {expected}\ngot      {found}"
            ));
        }
    }
    Ok(())
}
