//! Going on with a running program after an edit.

use koyuki_console::{Backend, Console, Machine};
use serde_json::{Value, json};

fn booted(source: &str, saved: &[u8]) -> Machine {
    let options = Console::builtin("channel-y").unwrap().options("game.yuki.js");
    let compilation = koyuki_compiler::compile(&format!("'use extended'\n{source}"), &options);
    let mut cart = compilation.cart.clone().unwrap_or_else(|| panic!("{}", compilation.render(false)));
    // Only the compiler may start a name with `$`.
    if let Some(at) = cart.windows(5).position(|name| name == b"_heap") {
        cart[at] = b'$';
        koyuki_core::cart::image::seal(&mut cart);
    }
    let mut machine = Machine::new(Backend::Interpreter.load(cart).unwrap()).unwrap();
    machine.set_saved(saved);
    machine.boot(7).unwrap();
    machine
}

/// The count of kept variables and all their values, after three ticks and then an edit.
fn edited(source: &str, from: &str, to: &str) -> (Option<usize>, Value) {
    let mut old = booted(source, &[]);
    (0..3).for_each(|_| old.tick().unwrap());
    let mut new = booted(&source.replace(from, to), &old.saved());
    let kept = new.try_continue_from(&old);
    assert_eq!(new.frames(), if kept.is_some() { 3 } else { 0 });
    (kept, new.variables().to_json())
}

#[test]
fn an_edited_initial_value_wins_and_no_other_does() {
    let source = "const top = 2; let speed = 1.5, lives = Uint8, map = Uint8([1, 2, 3]), runs = Uint8
        lives = top * 2; runs = getSaved(0) + 1; setSaved(0, runs)
        function tick() { speed++; lives--; map[0]++; map[1]++ }";
    let values = |speed, lives, map| json!({ "speed": speed, "lives": lives, "map": map, "runs": 1 });
    assert_eq!(edited(source, "speed++", "speed--"), (Some(4), values(4.5, 1, [4, 5, 3])));
    assert_eq!(edited(source, "1.5", "9.5"), (Some(3), values(9.5, 1, [4, 5, 3])));
    assert_eq!(edited(source, "top = 2", "top = 5"), (Some(3), values(4.5, 10, [4, 5, 3])));
    assert_eq!(edited(source, "1, 2, 3", "1, 8, 3"), (Some(3), values(4.5, 1, [4, 8, 3])));
}

#[test]
fn a_program_with_a_heap_goes_on_whole_or_starts_again() {
    let source = "let at = 1, _heap = { a1: Uint8(2) }\nfunction tick() { at += 2 }";
    for (from, to, kept, at) in [
        ("+= 2", "+= 3", Some(2), 7),
        ("a1", "b2", None, 1),
        ("Uint8(2)", "Uint8(3)", None, 1),
        ("_heap", "pile", None, 1),
        ("at = 1", "at = 0", None, 0),
    ] {
        let (found, variables) = edited(source, from, to);
        assert_eq!((found, &variables["at"]), (kept, &json!(at)), "{from} to {to}");
    }
}
