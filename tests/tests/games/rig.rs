//! A cart that runs on both engines at once.

use std::{fmt::Debug, fs};

use koyuki_compiler::{Compilation, compile_with};
use koyuki_console::{Console, Machine, Profile};
use koyuki_core::engine::Value;
use koyuki_tests::{
    files::Files,
    play::{in_checkout, machines, read},
};

/// A built-in console, or the example `lantern`.
pub fn console(name: &str) -> Console {
    Console::builtin(name).unwrap_or_else(|| {
        let profile = Profile::parse(&read(&format!("examples/{name}/{name}.json"))).unwrap();
        Console::custom(profile, &read(&format!("examples/{name}/{name}.lib.yuki.js")))
    })
}

/// Compiles one of the example games for its console.
pub fn compile_game(game: &str) -> Compilation {
    let (folder, console) = match game {
        "ember-run" => ("examples/lantern", console("lantern")),
        _ => ("examples", console("channel-y")),
    };
    let names = fs::read_dir(in_checkout(folder)).unwrap().map(|entry| entry.unwrap().file_name());
    let sources = names.filter_map(|name| name.into_string().ok()).filter(|name| name.ends_with(".yuki.js"));
    let mut files =
        Files(sources.map(|name| (format!("./{name}"), read(&format!("{folder}/{name}")))).collect());
    let name = format!("{game}.yuki.js");
    compile_with(&read(&format!("{folder}/{name}")), &console.options(&name), &mut files)
}

pub fn bits(number: f64) -> u64 {
    if number.is_nan() { f64::NAN } else { number }.to_bits()
}

pub struct Rig([Machine; 2]);

impl Rig {
    pub fn load(compilation: &Compilation) -> Self {
        let cart = compilation.cart.as_ref().unwrap_or_else(|| panic!("{}", compilation.render(false)));
        Self(machines(cart).unwrap())
    }

    /// An example game, just after power-on.
    pub fn game(game: &str, seed: u32) -> Self {
        let mut rig = Self::load(&compile_game(game));
        rig.each(|machine| machine.boot(seed)).unwrap();
        rig
    }

    /// A program, just after its top level has run.
    pub fn boot(console: &Console, source: &str) -> Self {
        let mut rig = Self::load(&koyuki_compiler::compile(source, &console.options("test.yuki.js")));
        rig.each(|machine| machine.boot(0)).unwrap();
        rig
    }

    /// Runs statements of the extended dialect as a top level.
    pub fn run(console_name: &str, statements: &str) -> Self {
        Self::boot(&console(console_name), &format!("'use extended'\n{statements}\nfunction tick() {{}}"))
    }

    /// Does the same to both machines, which have to give the same result.
    pub fn each<T: PartialEq + Debug>(&mut self, action: impl Fn(&mut Machine) -> T) -> T {
        let [interpreted, compiled] = self.0.each_mut().map(action);
        assert_eq!(interpreted, compiled, "the engines differ");
        compiled
    }

    /// Holds the named buttons for some ticks.
    pub fn hold(&mut self, names: &str, ticks: u32) -> &mut Self {
        self.each(|machine| {
            let bits = names.split_whitespace().map(|name| 1 << machine.profile().button(name).unwrap());
            machine.set_buttons(bits.sum());
            (0..ticks).try_for_each(|_| machine.tick())
        })
        .unwrap();
        self
    }

    /// Calls one of the program's functions. A number that it gives comes back as its bits, alike for every NaN.
    pub fn call(&mut self, function: &str, args: &[f64]) -> Option<u64> {
        let values: Vec<_> = args.iter().copied().map(Value::Number).collect();
        self.each(|machine| {
            match machine.call(machine.cart().find_function(function.as_bytes()).unwrap(), &values) {
                Ok(Value::Number(number)) => Some(bits(number)),
                Ok(_) => None,
                Err(fault) => panic!("{function}{args:?}: {fault:?}"),
            }
        })
    }

    pub fn get(&mut self, variable: &str) -> f64 {
        self.each(|machine| machine.variables().get(variable).unwrap().number().unwrap())
    }

    /// The name of the scene that a game is in.
    pub fn scene(&mut self) -> String {
        self.each(|machine| machine.variables().get("scene").unwrap().to_json().as_str().unwrap().into())
    }

    pub fn set(&mut self, variable: &str, value: f64) -> &mut Self {
        self.each(|machine| machine.set_variable(variable, value).unwrap());
        self
    }

    pub fn log(&mut self) -> Vec<String> {
        self.each(Machine::take_log)
    }

    /// The screen's top left corner, with `.` for the colour of its last pixel and `#` for any other.
    pub fn corner(&mut self, width: usize, height: usize) -> Vec<String> {
        let picture = self.each(|machine| machine.picture());
        let paper = picture.pixels.last().unwrap();
        let mark = |pixel| if pixel == paper { '.' } else { '#' };
        let rows = picture.pixels.chunks(picture.width as usize).take(height);
        rows.map(|row| row[..width].iter().map(mark).collect()).collect()
    }

    /// How many of the screen's pixels have a colour.
    pub fn count(&mut self, color: [u8; 3]) -> usize {
        self.each(|machine| machine.picture().pixels.iter().filter(|&&pixel| pixel == color).count())
    }
}
