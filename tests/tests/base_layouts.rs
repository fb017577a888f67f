//! The compiler knows where release 0.1.0 put each variable, or that release's save states would load wrongly.
//!
//! `base-layouts.jsonl` has programs with the first bit of each variable in that release's cart. No line of it may change.
//! If a change to the checker fails this test, it has changed how often its trees name some global, and has
//! to keep the old way: see `check/corrections.rs`.

use koyuki_compiler::{Options, compile};
use koyuki_console::{Backend, Machine};
use koyuki_tests::{
    check_all,
    play::{options_for, read},
};
use serde_json::Value;

fn word(bytes: &mut &[u8]) -> usize {
    u32::from_le_bytes(bytes.split_off(..4).unwrap().try_into().unwrap()) as usize
}

/// Takes a length and that many bytes.
fn field<'a>(bytes: &mut &'a [u8]) -> &'a [u8] {
    let length = word(bytes);
    bytes.split_off(..length).unwrap()
}

/// Each variable of a save state as `name@bit`, read as `docs/save-states.md` says.
fn base_bits(state: &[u8]) -> Vec<String> {
    let mut fields = &state[12..];
    let [.., mut entries] = [(); 8].map(|()| field(&mut fields));
    let mut found = Vec::new();
    while entries.split_off(..9).is_some() {
        let bit = word(&mut entries);
        found.push(format!("{}@{bit}", String::from_utf8_lossy(field(&mut entries))));
    }
    found
}

#[test]
fn each_variable_is_where_the_first_release_put_it() {
    let text = read("tests/base-layouts.jsonl");
    let cases: Vec<Value> = text.lines().map(|line| serde_json::from_str(line).unwrap()).collect();
    check_all(&cases, |case| {
        let (source, expected) = (case["source"].as_str().unwrap(), case["layout"].as_str().unwrap());
        let memory_size = case["memorySize"].as_u64().unwrap();
        let compilation =
            compile(source, &Options { memory_size, max_program_size: 1_000_000, ..options_for("bare") });
        let cart = compilation.cart.clone().ok_or_else(|| compilation.render(false))?;
        let machine = Machine::new(Backend::Interpreter.load(cart).unwrap()).unwrap();
        // A cart may have dropped a variable, but not all.
        let found = base_bits(&machine.save_file().to_bytes());
        let is_right =
            !found.is_empty() && found.iter().all(|it| expected.split(' ').any(|place| place == it));
        if is_right {
            Ok(())
        } else {
            Err(format!("{source}\nexpected {expected}\nfound    {}", found.join(" ")))
        }
    });
}
