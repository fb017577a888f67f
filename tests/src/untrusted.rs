//! What must hold of any bytes at all. The fuzz targets and a seeded test run these. A check says whether the bytes
//! were taken, so that a test can tell that it has got past the refusals.

use std::{cell::RefCell, fs};

use koyuki_compiler::{Options, Severity, compile};
use koyuki_console::{Input, Machine, Profile, StateFile, decode_saved, text};
use koyuki_core::{
    Cart,
    cart::{Field, image::seal},
};

use crate::{
    agree::{self, Failure, same},
    conformance,
    files::{compile_joined, for_koyuki},
    generate::{self, Choices, Dialect},
    play::{in_checkout, machines, options_for},
    run::ENGINES,
};

const DIALECTS: [Dialect; 3] = [Dialect::Strict, Dialect::Extended, Dialect::Untyped];
/// The steps that a call may take.
const STEPS: u64 = 2000;
/// A cart with more memory than this is loaded, but comparing its runs would take too long.
const MOST_MEMORY: u64 = 1 << 18;

fn failure(kind: &str, detail: impl ToString) -> Failure {
    Failure { kind: kind.into(), detail: detail.to_string() }
}

fn generated(count: u64) -> impl Iterator<Item = String> {
    (0..count).map(|seed| generate::program(DIALECTS[seed as usize % 3], seed % 4 == 0, Choices::Seed(seed)))
}

/// The example games that are one file for a built-in console.
fn games() -> Vec<String> {
    let entries = fs::read_dir(in_checkout("examples")).expect("the checkout has examples");
    let mut paths: Vec<_> = entries.flatten().map(|entry| entry.path()).collect();
    paths.retain(|path| path.to_string_lossy().ends_with(".yuki.js"));
    paths.sort();
    paths.iter().map(|path| fs::read_to_string(path).expect("an example is text")).collect()
}

fn game_cart(source: &str) -> Vec<u8> {
    let console = koyuki_console::console_comment(source).unwrap_or("channel-y");
    compile(source, &options_for(console)).cart.expect("an example compiles")
}

fn is_small(cart: &Cart) -> bool {
    u64::from(cart.field(Field::MemoryBytes)) + u64::from(cart.field(Field::DeviceBytes)) <= MOST_MEMORY
}

/// Any text gets a cart or an error. The cart passes the verifier, and optimising it changes nothing.
pub fn source(bytes: &[u8]) -> Result<bool, Failure> {
    let Ok(text) = text::decode(bytes, text::Kind::Source) else { return Ok(false) };
    let (mut runs, mut is_taken) = (Vec::new(), false);
    let on_console = text.contains("tick").then(|| options_for("channel-y"));
    let builds = [true, false].map(|optimize| Options { optimize, ..agree::options(&text) });
    for options in builds.into_iter().chain(on_console) {
        let compilation = compile_joined(&text, &options);
        let shown = compilation.render(false);
        let has_error = compilation.diagnostics.iter().any(|it| it.severity == Severity::Error);
        if has_error == compilation.cart.is_some() {
            return Err(failure("a program has both a cart and an error, or neither", shown));
        }
        let Some(bytes) = compilation.cart else { break };
        is_taken = true;
        let cart =
            Cart::load(&bytes).map_err(|error| failure("the verifier refuses a compiled cart", error))?;
        if options.lib.is_none() && is_small(&cart) {
            runs.push(agree::interpret(&bytes)?);
        }
    }
    match &runs[..] {
        [optimised, plain] if agree::is_comparable(&text, plain) => {
            agree::same_behaviour("the plain and the optimised build differ", plain, optimised).map(|()| true)
        }
        _ => Ok(is_taken),
    }
}

/// Programs for [`source`] to start from.
pub fn source_seeds() -> Vec<Vec<u8>> {
    let cases = ["edges", "rejects"].into_iter().flat_map(conformance::cases);
    let cases = cases.map(|case| conformance::source(&case).to_owned());
    cases
        .chain(generated(60).map(|program| for_koyuki(&program)))
        .chain(games())
        .map(String::into_bytes)
        .collect()
}

/// Any bytes, given a right checksum, are refused by both engines or run alike on them, in a console too.
pub fn cart(bytes: &[u8]) -> Result<bool, Failure> {
    let mut bytes = bytes.to_vec();
    seal(&mut bytes);
    let Ok(cart) = Cart::load(&bytes) else {
        let loaded = ENGINES.iter().any(|load| load(&bytes).is_ok());
        return if loaded {
            Err(failure("an engine takes a cart that the verifier refuses", ""))
        } else {
            Ok(false)
        };
    };
    if !is_small(&cart) {
        return ENGINES[0](&bytes).map(|_| true).map_err(|error| failure("a valid cart is refused", error));
    }
    let functions: Vec<u16> = (0..cart.functions().count().min(8) as u16).collect();
    let engines = agree::engines_agree(&bytes, Some(&functions), STEPS)?;
    match engines.map(Machine::new) {
        [Ok(left), Ok(right)] => play_alike(&mut [left, right], |machine| format!("{:?}", machine.boot(7))),
        [Err(_), Err(_)] => Ok(()),
        _ => Err(failure("only one engine fits the cart's console", "")),
    }
    .map(|()| true)
}

/// Carts for [`cart`] to start from. Small ones give a change the best chance to stay valid.
pub fn cart_seeds() -> Vec<Vec<u8>> {
    let small = conformance::cases("edges")
        .into_iter()
        .filter_map(|case| compile(conformance::source(&case), &options_for("bare")).cart);
    let programs = generated(90).zip(0..).filter_map(|(program, index)| {
        let options = Options { optimize: index % 5 != 0, strip: index % 2 == 0, ..agree::options(&program) };
        compile_joined(&for_koyuki(&program), &options).cart
    });
    small.chain(programs).chain(games().iter().map(|game| game_cart(game))).collect()
}

/// After `start`, a few ticks give the same on both machines.
fn play_alike(machines: &mut [Machine; 2], start: impl Fn(&mut Machine) -> String) -> Result<(), Failure> {
    let [left, right] = machines.each_mut().map(|machine| {
        machine.set_max_steps(Some(STEPS * 10));
        let mut seen = vec![start(machine)];
        for buttons in [0, u64::MAX, 5] {
            machine.set_buttons(buttons);
            seen.push(format!("{:?} {} {:?}", machine.tick(), machine.tone(), machine.take_log()));
        }
        seen.push(serde_json::to_string(&machine.variables()).expect("variables are JSON"));
        seen.push(machine.picture().crc32().to_string());
        (seen, machine.save_file().to_bytes())
    });
    same("the engines play differently", &left.0, &right.0)?;
    same("the engines save different states", &left.1, &right.1)
}

/// A game with each kind of variable, and the console's own.
const STATEFUL: &str = "'use extended'
let a = Int5, b = Uint32, half = Float32, free = 0.5, ball = { x: Int9, on: Bool }
let cells = Uint3(5), reals = Float64(2), singles = Float32(1)
function tick() {
  log(a, b, half, free, free === free, !free, cells, reals, singles, reals[0] === reals[1], getSaved(0))
  cells[a & 3] += b % 7 + rnd(3)
  free = free * half + reals[1] - singles[0]
  if (ball.on) setPixel(ball.x++, a, cells[4])
  a = free
}";

thread_local! {
    /// Loaded once, since translating a cart takes far longer than restoring a state.
    static GAMES: RefCell<Vec<[Machine; 2]>> = RefCell::new(
        games().iter().map(String::as_str).chain([STATEFUL])
            .map(|game| machines(&game_cart(game)).expect("an example loads"))
            .collect(),
    );
}

/// Any bytes, given a right checksum, are refused as a save state and change nothing, or play on alike on both
/// engines. The readers of the other stored files get them too.
pub fn save_state(bytes: &[u8]) -> Result<bool, Failure> {
    let mut sealed = bytes.to_vec();
    // A save state keeps its checksum where a cart does.
    seal(&mut sealed);
    let _ = decode_saved(&sealed);
    GAMES.with_borrow_mut(|games| {
        let Ok(file) = StateFile::from_bytes(&sealed) else {
            let text = String::from_utf8_lossy(bytes);
            let _ = (Input::parse(&text, games[0][0].profile()), Profile::parse(&text));
            return Ok(false);
        };
        let mut is_taken = false;
        for pair in games {
            let before = pair[0].save_state();
            let _ = Input::parse(&file.state.replay, pair[0].profile());
            match pair.each_mut().map(|machine| machine.load_file(&file).map_err(|error| error.to_string())) {
                [Ok(left), Ok(right)] if left == right => {
                    play_alike(pair, |_| String::new())?;
                    is_taken = true;
                }
                [Err(left), Err(right)] if left == right && pair[0].save_state() == before => {}
                results => {
                    return Err(failure("a refusal differs or changes the machine", format!("{results:?}")));
                }
            }
        }
        Ok(is_taken)
    })
}

/// States for [`save_state`] to start from, with an input file and a profile.
pub fn save_state_seeds() -> Vec<Vec<u8>> {
    let replay = "version 1\nseed 7\nsaved 00ff\nframes 9\n0 up1 down2 # held\n5\n";
    let mut seeds = vec![replay.into(), crate::play::read("console/builtin/channel-y.json").into_bytes()];
    GAMES.with_borrow_mut(|games| {
        for [machine, _] in games {
            machine.set_max_steps(None);
            machine.boot(7).expect("an example boots");
            for _ in 0..2 {
                let mut file = machine.save_file();
                file.state.replay = replay.into();
                seeds.push(file.to_bytes());
                // As if other code had saved it, with names and as version 1.
                file.state.cart ^= 1;
                seeds.extend([file.to_bytes(), file.state.to_bytes()]);
                machine.set_buttons(1);
                machine.tick().expect("an example plays");
            }
            // The other engine's machine has not played, and the two logs are compared later.
            machine.take_log();
        }
    });
    seeds
}

/// The program that any bytes choose runs alike on both engines, optimised or not.
pub fn program(bytes: &[u8]) -> Result<(), String> {
    let mut choices = Choices::Bytes(bytes);
    let dialect = choices.pick(&DIALECTS);
    agree::check_and_shrink(&generate::program(dialect, true, choices), agree::all_agree)
}

/// Choices for [`program`] to start from.
pub fn program_seeds() -> Vec<Vec<u8>> {
    let bytes = |mut choices: Choices| (0..2000).map(|_| choices.below(256) as u8).collect();
    (0..30).map(|seed| bytes(Choices::Seed(seed))).collect()
}
