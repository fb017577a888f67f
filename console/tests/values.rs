//! A `'use koyuki'` program's values and heap, through the Rust API.

use koyuki_compiler::Options;
use koyuki_console::{Backend, Console, Inspector, Machine, Profile, Shown, StateError, VariableError};
use koyuki_core::{Cart, Interpreter, cart::image::seal, engine::Engine};
use serde_json::json;

const VALUES: &str = include_str!("../../cli/tests/fixtures/values.yuki.js");
const SPARKS: &str = include_str!("../../cli/tests/fixtures/sparks.yuki.js");

fn cart(source: &str, memory_size: u64, debug: bool) -> Vec<u8> {
    let options = Console::builtin("1-bit").unwrap().options("game.yuki.js");
    let options = Options { memory_size, max_program_size: 99_999, debug, ..options };
    let compilation = koyuki_compiler::compile(source, &options);
    compilation.cart.clone().unwrap_or_else(|| panic!("{}", compilation.render(false)))
}

fn played(backend: Backend, cart: Vec<u8>, ticks: u32) -> Machine {
    let mut machine = Machine::new(backend.load(cart).unwrap()).unwrap();
    machine.boot(7).unwrap();
    (0..ticks).for_each(|_| machine.tick().unwrap());
    machine
}

fn after(source: &str, ticks: u32) -> Machine {
    played(Backend::Interpreter, cart(source, 16_384, false), ticks)
}

#[test]
fn a_path_reaches_into_objects_and_only_a_fixed_number_can_be_set() {
    let mut machine = after(VALUES, 2);
    for (path, text) in [
        ("foes[1]", r#"Foe { name: "bat1", at: [1, 2.5] }"#),
        ("ring.next.next", "{ next: [Circular] }"),
        ("sparse", r#"[NaN, undefined, undefined, "bee"]"#),
        ("byName", r#"Map { "bat1" => [1, 2.5] }"#),
        ("ages.bat1", "2"),
        ("ages[2]", "true"),
        ("nothing", "undefined"),
    ] {
        assert_eq!(machine.variables().get(path).unwrap().value().to_string(), text);
    }
    for path in ["state", "player", "player.alive", "foes[0].at[0]", "either", "doors[0]"] {
        assert_eq!(machine.set_variable(path, 1.0), Err(VariableError::NotOneNumber(path.into())));
    }
    machine.set_variable("player.x", 100.0).unwrap();
    machine.tick().unwrap();
    assert_eq!(machine.variables().get("player.x").unwrap().number(), Some(103.0));

    let mut machine = after("'use koyuki'\nconst a = [0, 0]\nfunction tick() { a[1] = 3 }", 1);
    assert!(matches!(machine.set_variable("a[0]", 1000.0), Err(VariableError::Refused(..))));
    machine.set_variable("a[0]", 2.0).unwrap();
    assert_eq!(machine.variables().to_json(), json!({ "a": [2, 3] }));
}

#[test]
fn deep_and_huge_values_are_cut_off() {
    let source = "'use koyuki'
        let list = null, tree = null
        for (let i = 0; i < 60; i++) list = { next: list }
        for (let i = 0; i < 40; i++) tree = [tree, tree]
        let last = 'seen'
        function tick() {}";
    let machine = after(source, 0);
    let text = |path| machine.variables().get(path).unwrap().value().to_string();
    assert_eq!(text("list").matches("next").count(), Shown::DEPTH_LIMIT);
    assert!(text("list").contains("[Cut]") && text("tree").ends_with("[Cut]]"));
    let values = text("tree").replace("[Cut]", "").replace("null", "[").matches('[').count();
    assert!((Shown::VARIABLE_LIMIT - 1..=Shown::VARIABLE_LIMIT).contains(&values), "{values}");
    assert_eq!(machine.variables().to_json()["last"], "seen");
}

#[test]
fn a_debugger_sees_locals_as_values() {
    let source = "'use koyuki'
        const keep = []
        function tick() {
          const word = 'n' + keep.length
          let shared = keep.length > 0 ? 1 : null
          const isFirst = keep.length === 0
          keep.push(() => (shared = word))
          log(isFirst)
        }";
    let cart = cart(source, 4096, true);
    let mut interpreter = Interpreter::new(cart.clone()).unwrap();
    interpreter.restore(&played(Backend::Interpreter, cart.clone(), 0).engine().snapshot());
    let cart = Cart::load(&cart).unwrap();
    interpreter.start(cart.tick().unwrap(), &[]).unwrap();
    let mut is_last = |at: u32| cart.location(at as usize).is_some_and(|it| it.line == 8);
    interpreter.resume(&mut koyuki_console::Log::default(), &mut is_last).unwrap();
    let inspector = Inspector::new(&cart);
    let locals = inspector.locals(&interpreter, 0).into_iter();
    let mut locals: Vec<_> = locals.map(|(name, _, it)| format!("{name} = {}", it.value())).collect();
    locals.sort();
    assert_eq!(locals, ["isFirst = true", "shared = null", r#"word = "n0""#]);
}

#[test]
fn damaged_memory_and_descriptions_are_read_without_a_panic() {
    let machine = played(Backend::Interpreter, cart(VALUES, 4096, false), 3);
    let (bytes, snapshot) = (machine.cart().bytes().to_vec(), machine.engine().snapshot());
    let read = |bytes: &[u8], snapshot: &[u8]| {
        let cart = Cart::load(bytes).unwrap();
        let inspector = Inspector::new(&cart);
        let variables = inspector.variables_in(&cart, snapshot);
        format!("{} {} {:?}", variables.to_json(), variables.value(), variables.heap())
    };
    let variables = machine.variables();
    assert_eq!(
        read(&bytes, &snapshot),
        format!("{} {} {:?}", variables.to_json(), variables.value(), variables.heap())
    );

    let mut state = 1u32;
    let mut below = |limit: usize| {
        state = state.wrapping_mul(1_664_525).wrapping_add(1_013_904_223);
        (state >> 8) as usize % limit
    };
    let start = bytes.windows(10).position(|text| text == br#"{"globals""#).unwrap();
    let end = bytes.windows(7).rposition(|text| text == br#""roots""#).unwrap();
    let digits: Vec<_> = (start..end).filter(|&at| bytes[at].is_ascii_digit()).collect();
    let mut invalid = 0;
    for round in 0..400 {
        let (mut bytes, mut snapshot) = (bytes.clone(), snapshot.clone());
        for _ in 0..round {
            let at = below(snapshot.len());
            snapshot[at] ^= 1 << below(8);
        }
        (0..round % 8).for_each(|_| bytes[digits[below(digits.len())]] = b'1' + below(9) as u8);
        snapshot.truncate(if round % 10 == 9 { below(snapshot.len()) } else { usize::MAX });
        seal(&mut bytes);
        invalid += usize::from(read(&bytes, &snapshot).contains("[Invalid]"));
    }
    assert!(invalid > 100, "{invalid}");
}

#[test]
fn a_rewind_plays_the_same_again() {
    let mut machine = after(SPARKS, 50);
    let state = machine.save_state();
    let mut ends = Vec::new();
    for _ in 0..2 {
        machine.load_state(&state).unwrap();
        assert_eq!(machine.variables().get("banner").unwrap().to_json(), "3 of 50");
        (0..300).for_each(|_| machine.tick().unwrap());
        ends.push((machine.variables().get("banner").unwrap().to_json(), machine.save_state()));
    }
    assert_eq!(ends[0].0, "3 of 350");
    assert!(ends[0] == ends[1]);
}

#[test]
fn a_heap_outlives_an_edit_only_if_its_layout_does() {
    let old = after(SPARKS, 50);
    let tuned = SPARKS.replace("< 3", "< 5");
    let (mut reloaded, mut loaded) = (after(&tuned, 0), after(&tuned, 0));
    assert!(reloaded.try_continue_from(&old).is_some());
    loaded.load_file(&old.save_file()).unwrap();
    for mut machine in [reloaded, loaded] {
        assert_eq!(machine.variables().to_json(), old.variables().to_json());
        (0..200).for_each(|_| machine.tick().unwrap());
        assert_eq!(machine.variables().get("banner").unwrap().to_json(), "5 of 250");
    }

    let mut reshaped = after(&SPARKS.replace("age: 0,", "hue: made, age: 0,"), 0);
    assert_eq!(reshaped.try_continue_from(&old), None);
    assert!(matches!(reshaped.load_file(&old.save_file()), Err(StateError::OtherHeap)));
    assert_eq!(reshaped.variables().to_json(), json!({ "sparks": [], "made": 0, "banner": "" }));
}

#[cfg(feature = "aot")]
#[test]
fn a_game_that_allocates_in_every_tick_runs_a_million_ticks_in_16_kb() {
    let cart = cart(SPARKS, 16_384, false);
    assert!(Cart::load(&cart).unwrap().field(koyuki_core::cart::Field::MemoryBytes) <= 16_384);
    let machine = played(Backend::Aot, cart, 1_000_000);
    let variables = machine.variables();
    assert_eq!(variables.get("banner").unwrap().to_json(), "3 of 1000000");
    assert_eq!(variables.get("sparks[2].twin.of.label").unwrap().to_json(), "spark 999999");
    // The array and the banner, and for each spark two objects, a closure, its cell and a label.
    assert_eq!(variables.heap().unwrap().blocks, 2 + 3 * 5);
}

#[test]
fn a_profile_names_the_heap_only_to_forbid_it() {
    let [usual, strict] =
        ["{\"name\":\"a\"}", "{\"name\":\"a\",\"heap\":false}"].map(|it| Profile::parse(it).unwrap());
    assert!(usual.allows_heap() && !usual.to_json().contains("heap"));
    assert!(!strict.allows_heap() && strict.to_json().ends_with(r#""reserved":[],"heap":false}"#));
    assert_eq!(Profile::parse(&strict.to_json()).unwrap(), strict);
}
