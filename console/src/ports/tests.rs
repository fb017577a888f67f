//! In these tests the console has the named port `$probe`, so they see what a later release with more ports would.

use koyuki_compiler::{Options, compile};
use koyuki_core::{
    Cart, Interpreter,
    cart::{Section, Variable, image},
};

use super::{Port, Ports};
use crate::{Backend, Console, Machine, Profile, StateFile, check_cart};

/// A console whose lib uses the port, and has a variable of its own.
fn probed() -> Console {
    let lib = "let $count = Uint8
        function probe(index) { $count++; return $probe[index] }
        function setProbe(index, value) { $probe[index] = value }";
    Console::custom(Profile::parse(r#"{ "name": "probed" }"#).unwrap(), lib)
}

fn build(source: &str, options: &Options) -> Vec<u8> {
    let compilation = compile(source, options);
    compilation.cart.clone().unwrap_or_else(|| panic!("{}", compilation.render(false)))
}

/// Builds a program of the extended dialect for [`probed`].
fn cart(source: &str, strip: bool) -> Vec<u8> {
    build(&format!("'use extended'\n{source}"), &Options { strip, ..probed().options("game.yuki.js") })
}

fn booted(cart: Vec<u8>) -> Machine {
    let mut machine = Machine::new(Backend::Interpreter.load(cart).unwrap()).unwrap();
    machine.boot(0).unwrap();
    machine
}

fn fixture(path: &str) -> Vec<u8> {
    std::fs::read(format!("{}/../cli/tests/fixtures/{path}", env!("CARGO_MANIFEST_DIR"))).unwrap()
}

/// Gives the port's first number, after the console has written these.
fn exchange(machine: &mut Machine, values: &[u32]) -> u32 {
    let ports = Ports::of_cart(&machine.cart(), machine.profile()).ok().unwrap();
    ports.set(machine.engine_mut(), Port::Probe, values.iter().copied());
    machine.tick().unwrap();
    ports.get(machine.engine(), Port::Probe)
}

#[test]
fn a_named_port_carries_values_both_ways_in_any_build() {
    for dialect in ["", "'use extended'", "'use koyuki'"] {
        let source = format!("{dialect}\nfunction tick() {{ setProbe(0, probe(1) + 1) }}");
        for (strip, debug) in [(false, false), (true, false), (false, true)] {
            let cart = build(&source, &Options { strip, debug, ..probed().options("game.yuki.js") });
            for backend in [Backend::Interpreter, Backend::Fastest] {
                let mut machine = Machine::new(backend.load(cart.clone()).unwrap()).unwrap();
                machine.boot(0).unwrap();
                assert_eq!(exchange(&mut machine, &[0, 40_000]), 40_001);
                assert_eq!(machine.variables().fields().unwrap().count(), 0);
            }
        }
    }
}

#[test]
fn a_host_with_no_console_finds_a_named_port_as_a_variable() {
    let whole = cart("setProbe(1, 9)", false);
    // This is how `--emit c` strips a cart, and `koyuki_find_variable` searches one.
    let machine = booted(image::strip(Cart::load(&whole).unwrap()));
    let Some(Variable::Array(index)) = machine.cart().find_variable(b"$probe") else { panic!("no port") };
    assert_eq!(machine.engine().element(machine.engine().array(index).unwrap(), 1), Some(9.0));
    assert!(Cart::load(&cart("log(1)", false)).unwrap().find_variable(b"$probe").is_none());
}

#[test]
fn a_port_that_a_cart_lacks_is_absent() {
    let mut machine = booted(cart("let n = Uint8\nfunction tick() { n++ }", false));
    let mut other = booted(machine.cart().bytes().into());
    other.tick().unwrap();
    assert_eq!(exchange(&mut machine, &[5, 6]), 0);
    assert_eq!(machine.engine().snapshot(), other.engine().snapshot());
}

#[test]
fn a_cart_that_does_without_a_port_keeps_its_bytes() {
    let pong = String::from_utf8(fixture("states/pong.yuki.js")).unwrap();
    let heap = "'use koyuki'\nconst all = []\nfunction tick() { all.push(`${left()}`) }";
    for (console, source) in [("channel-y", &*pong), ("1-bit", heap)] {
        let console = Console::builtin(console).unwrap();
        let options = Options { max_program_size: 1 << 20, ..console.options("game.yuki.js") };
        let mut earlier = options.clone();
        let ports = &mut earlier.lib.as_mut().unwrap().ports;
        ports.truncate(ports.find("export let").unwrap());
        assert!(build(source, &options) == build(source, &earlier));
    }
}

/// Hosts find the arrays of a `'use koyuki'` runtime by how their names start.
#[test]
fn no_port_can_be_taken_for_an_array_of_the_runtime() {
    for start in ["$heap", "$text", "$pool", "$where", "$length", "$tags"] {
        assert_eq!(Port::all().find(|port| port.name().starts_with(start)), None);
    }
}

#[test]
fn a_lib_may_already_use_a_new_ports_name() {
    let console =
        Console::custom(probed().profile().clone(), "let $probe = Int8\nfunction next() { return --$probe }");
    let mut machine = booted(build("function tick() { log(next()) }", &console.options("game.yuki.js")));
    assert_eq!(exchange(&mut machine, &[5, 6]), 0);
    assert_eq!(machine.take_log(), ["-1"]);
}

#[test]
fn a_port_that_is_unknown_or_of_another_type_is_refused_by_name() {
    let refusal = |from: &str, to: &str| {
        let mut options = probed().options("game.yuki.js");
        let lib = options.lib.as_mut().unwrap();
        (lib.ports, lib.source) = (lib.ports.replace(from, to), lib.source.replace(from, to));
        check_cart(&Cart::load(&build("log(probe(0))", &options)).unwrap()).unwrap_err().to_string()
    };
    assert!(refusal("$probe", "$later").ends_with("has no port `$later`; the cart needs a later release"));
    assert!(refusal("Uint16(2)", "Int16(2)").ends_with("lacks the port `$probe`"));
    assert!(refusal("Uint16(2)", "Uint16(3)").ends_with("lacks the port `$probe`"));
    assert!(refusal("$random = Uint32", "$random = Uint8").ends_with("lacks the port `$random`"));
}

#[test]
fn a_state_loads_across_the_coming_and_going_of_a_port() {
    let without = "let n = Uint8\nfunction tick() { log(++n) }";
    let with =
        "let n = Uint8\nsetProbe(0, 10)\nfunction tick() { setProbe(0, probe(0) + 1); log(++n, probe(0)) }";
    let edited = with.replace("+ 1", "+ 2");
    for strip in [false, true] {
        for (before, after, log) in [(without, with, "3 11"), (with, without, "3"), (with, &edited, "3 14")] {
            let [mut old, mut new] = [before, after].map(|source| booted(cart(source, strip)));
            (0..2).for_each(|_| old.tick().unwrap());
            let file = StateFile::from_bytes(&old.save_file().to_bytes()).unwrap();
            assert_eq!(new.load_file(&file).unwrap().changed, [""; 0]);
            new.tick().unwrap();
            assert_eq!(new.take_log(), [log]);
        }
    }
}

/// The program's variables and the screen, 60 ticks after a stored state.
fn played_on(mut machine: Machine, state: &str) -> (serde_json::Value, u32) {
    machine.load_file(&StateFile::from_bytes(&fixture(state)).unwrap()).unwrap();
    (0..60).for_each(|_| machine.tick().unwrap());
    (machine.variables().to_json(), machine.picture().crc32())
}

#[test]
fn a_state_of_the_first_release_loads_after_its_lib_has_taken_up_a_port() {
    let mut options = Console::builtin("channel-y").unwrap().options("pong.yuki.js");
    options.lib.as_mut().unwrap().source += "\n$probe[0] = 7";
    let mut machine = booted(build(str::from_utf8(&fixture("states/pong.yuki.js")).unwrap(), &options));
    assert_eq!(exchange(&mut machine, &[]), 7);
    let expected: serde_json::Value = serde_json::from_slice(&fixture("states/expected.json")).unwrap();
    let (variables, screen) = played_on(machine, "states/pong.desktop.state");
    assert_eq!(
        (&variables, &screen.into()),
        (&expected["pong"]["variables"], &expected["pong"]["screenCrc32"])
    );
}

#[test]
fn a_stored_cart_plays_on_a_built_in_console_that_has_grown() {
    let machine = |cart: &[u8], profile| {
        Machine::with_profile(Box::new(Interpreter::new(cart.into()).unwrap()), profile, None).unwrap()
    };
    let (walker, today) = (fixture("v1/walker.cart"), Profile::builtin("channel-y").unwrap());
    let mut grown = today.clone();
    grown.buttons.extend(Profile::builtin("1-bit").unwrap().buttons);
    grown.persistent_bytes = 256;
    let [now, later] = [today, grown.clone()].map(|it| played_on(machine(&walker, it), "v1/walker.state"));
    assert_eq!(now, later);

    let bare =
        build("let n = Uint8(3)\nn[0] = 4\nlog(n)", &Console::builtin("bare").unwrap().options("a.yuki.js"));
    let mut machine = machine(&bare, Profile { name: "bare".into(), ..grown });
    machine.boot(1).unwrap();
    assert_eq!((machine.take_log(), machine.saved()), (vec!["4,0,0".into()], vec![]));
    assert_eq!(machine.picture().pixels, [[0xff, 0x31, 0x53]; 128 * 64]);
}

#[test]
fn a_stored_profile_is_written_again_as_it_was() {
    let pocket = fixture("v1/pocket.cart");
    let cart = Cart::load(&pocket).unwrap();
    assert_eq!(check_cart(&cart).unwrap().to_json().as_bytes(), cart.section(Section::Console));
}
