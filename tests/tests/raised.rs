//! How a host reports the faults that a cart raises itself.

use koyuki_compiler::{Options, compile};
use koyuki_console::Machine;
use koyuki_core::{
    Cart, FaultKind,
    cart::image::{seal, strip},
};
use koyuki_tests::play::{machines, options_for};
use serde_json::json;

const SCRIPT: &str = "'use extended'
let Zpool = Uint8([120, 104, 105]), Ztext = Uint8([195, 169, 33]), score = Uint8
let ZraisedAt = Uint8, ZraisedSize = Uint8, ZraisedInHeap = Bool
function NAME() { Zpool[3 + score] = 0 }
function play() { NAME() }
";

/// Boots the script on each engine, after renaming its parts by hand as an untrusted cart may.
fn run(name: &str, setup: &str, change: fn(Vec<u8>) -> Vec<u8>) -> Vec<(Machine, koyuki_console::Fault)> {
    let stand_in = "Q".repeat(name.len());
    let built =
        compile(&format!("{}{setup}\nplay()", SCRIPT.replace("NAME", &stand_in)), &options_for("bare"));
    let mut cart = built.cart.clone().unwrap_or_else(|| panic!("{}", built.render(false)));
    let variables =
        ["$pool", "$text", "$raisedAt", "$raisedSize", "$raisedInHeap"].map(|it| (it.replace('$', "Z"), it));
    for (old, new) in variables.into_iter().chain([(stand_in, name)]) {
        let at = cart.windows(old.len()).position(|it| it == old.as_bytes()).unwrap();
        cart[at..at + old.len()].copy_from_slice(new.as_bytes());
    }
    seal(&mut cart);
    let boot = |mut machine: Machine| {
        let fault = machine.boot(0).unwrap_err();
        (machine, fault)
    };
    machines(&change(cart)).unwrap().into_iter().map(boot).collect()
}

#[test]
fn a_raised_fault_has_its_kind_its_message_and_its_callers_line() {
    for (name, setup, kind, message) in [
        ("$fault memory: the heap is full", "", "memory", "the heap is full"),
        ("$fault throw: TypeError: no", "", "throw", "TypeError: no"),
        ("$fault index: below 0", "", "index", "below 0"),
        ("$fault throw", "ZraisedAt = 1; ZraisedSize = 2", "throw", "hi"),
        ("$fault throw", "ZraisedInHeap = 1; ZraisedSize = 3", "throw", "é!"),
        ("$fault throw", "ZraisedAt = 2; ZraisedSize = 2", "throw", "the program threw an error"),
    ] {
        for (_, fault) in run(name, setup, |cart| cart) {
            assert_eq!((fault.name(), &*fault.message, fault.line()), (kind, message, Some(5)));
            let calls: Vec<_> = fault.trace().iter().map(|call| &call.function).collect();
            assert_eq!(calls, ["play", "the top level"]);
        }
        for (_, fault) in run(name, setup, |cart| strip(Cart::load(&cart).unwrap())) {
            assert_eq!((fault.name(), &*fault.message, fault.line()), (kind, message, None));
        }
    }
}

#[test]
fn any_other_name_is_an_ordinary_function() {
    for name in ["$fault steps: no", "$fault memory", "$fault thrown"] {
        for (_, fault) in run(name, "", |cart| cart) {
            assert_eq!((fault.kind, fault.raised(), fault.line()), (FaultKind::Index, None, Some(4)));
        }
    }
}

#[test]
fn the_runtimes_variables_are_hidden() {
    for (machine, _) in run("$fault throw", "", |cart| cart) {
        assert_eq!(machine.variables().to_json(), json!({ "score": 0 }));
    }
}

#[test]
fn a_compiled_program_says_why_it_stopped_even_when_stripped() {
    for (source, kind, message) in [
        ("throw 'no lives'", "throw", Some("no lives")),
        ("let n = 1; n++; throw new Error(`é ${n}`)", "throw", Some("Error: é 2")),
        (
            "class E extends Error {} E.prototype.message = ''; log(Object.keys(new E()))",
            "throw",
            Some("The keys of an error that inherits a message or a cause cannot be listed"),
        ),
        ("const all = []; for (;;) all.push({ all })", "memory", None),
    ] {
        for strip in [false, true] {
            let built =
                compile(&format!("'use koyuki'\n{source}"), &Options { strip, ..options_for("bare") });
            let cart = built.cart.as_ref().unwrap_or_else(|| panic!("{}", built.render(false)));
            for mut machine in machines(cart).unwrap() {
                let fault = machine.boot(0).unwrap_err();
                assert_eq!((fault.name(), fault.line()), (kind, (!strip).then_some(2)), "{source}");
                assert!(message.is_none_or(|message| fault.message == message), "{source}: {fault}");
                assert!(fault.trace().iter().all(|call| !call.function.starts_with("$fault")));
                assert!(machine.variables().fields().unwrap().all(|(name, _)| !name.starts_with('$')));
            }
        }
    }
}
