//! Holds the Rust console to `console-vectors.json`. `web/package/tests/vectors.test.js` does so for the TypeScript one.
//!
//! A vector has a stored `cart`, or a `source` for a built-in `console` or for a `profile` with its `lib`. It may have
//! a `seed`, `saved` bytes, `maxSteps` and a `sampleRate`. Each of its `steps` may hold `buttons`, does `boot`, `tick`
//! (`times` over) or `load` (a `state`), and has what to `expect` then: see [`Player::observe`]. A step fails only if
//! it expects an `error`. Bytes are in hex.

use koyuki_console::{Backend, Console, Machine, Profile, Speaker, StateFile};
use serde_json::{Value, json};

fn hex(bytes: &[u8]) -> String {
    bytes.iter().map(|byte| format!("{byte:02x}")).collect()
}

fn bytes(hex: &Value) -> Vec<u8> {
    let hex = hex.as_str().unwrap_or_default();
    (0..hex.len()).step_by(2).map(|at| u8::from_str_radix(&hex[at..at + 2], 16).unwrap()).collect()
}

fn texts(list: &Value) -> impl Iterator<Item = &str> {
    list.as_array().into_iter().flatten().map(|text| text.as_str().unwrap())
}

fn cart(vector: &Value) -> Vec<u8> {
    if vector["cart"].is_string() {
        return bytes(&vector["cart"]);
    }
    let joined = |field| texts(&vector[field]).collect::<Vec<_>>().join("\n");
    let console = match vector["console"].as_str() {
        Some(name) => Console::builtin(name).unwrap(),
        None => Console::custom(Profile::parse(&vector["profile"].to_string()).unwrap(), &joined("lib")),
    };
    let compilation = koyuki_compiler::compile(&joined("source"), &console.options("main.yuki.js"));
    compilation.cart.clone().unwrap_or_else(|| panic!("{}", compilation.render(false)))
}

struct Player {
    machine: Machine,
    speaker: Speaker,
    seed: u32,
    changed: Vec<String>,
}

impl Player {
    fn new(vector: &Value, backend: Backend) -> Self {
        let mut machine = Machine::new(backend.load(cart(vector)).unwrap()).unwrap();
        machine.set_saved(&bytes(&vector["saved"]));
        machine.set_max_steps(vector["maxSteps"].as_u64().or(machine.max_steps()));
        let number = |field| vector[field].as_u64().unwrap_or(0) as u32;
        Self {
            machine,
            speaker: Speaker::new(number("sampleRate")),
            seed: number("seed"),
            changed: Vec::new(),
        }
    }

    fn act(&mut self, step: &Value) -> Result<(), String> {
        let machine = &mut self.machine;
        if step["buttons"].is_array() {
            let held = texts(&step["buttons"]).map(|name| 1 << machine.profile().button(name).unwrap()).sum();
            machine.set_buttons(held);
        }
        let ran = match step["do"].as_str().unwrap() {
            "boot" => machine.boot(self.seed),
            "tick" => (0..step["times"].as_u64().unwrap_or(1)).try_for_each(|_| machine.tick()),
            "load" => {
                let file =
                    StateFile::from_bytes(&bytes(&step["state"])).map_err(|error| error.to_string())?;
                self.changed = machine.load_file(&file).map_err(|error| error.to_string())?.changed;
                Ok(())
            }
            other => panic!("no step does `{other}`"),
        };
        ran.map_err(|fault| fault.to_string())
    }

    fn observe(&mut self, what: &str) -> Value {
        let machine = &mut self.machine;
        match what {
            "frames" => json!(machine.frames()),
            "tone" => json!(machine.tone()),
            "samples" => json!(self.speaker.tick(machine.tone(), machine.profile().ticks_per_second)),
            "pixels" => machine.picture().pixels.iter().map(|pixel| hex(pixel)).collect(),
            "screenCrc32" => json!(machine.picture().crc32()),
            "saved" => json!(hex(&machine.saved())),
            "log" => json!(machine.take_log()),
            "variables" => machine.variables().to_json(),
            "state" => json!(hex(&machine.save_file().to_bytes())),
            "changed" => json!(self.changed),
            other => panic!("`{other}` cannot be expected"),
        }
    }
}

#[test]
fn the_console_gives_what_each_vector_expects() {
    let vectors: Vec<Value> = serde_json::from_str(include_str!("../console-vectors.json")).unwrap();
    koyuki_tests::check_all(&vectors, |vector| {
        for backend in [Backend::Interpreter, Backend::Aot] {
            let mut player = Player::new(vector, backend);
            for (index, step) in vector["steps"].as_array().unwrap().iter().enumerate() {
                let expected = step["expect"].as_object().cloned().unwrap_or_default();
                let error = player.act(step).err().map(|error| ("error".to_owned(), json!(error)));
                let wanted = expected.keys().filter(|what| *what != "error");
                let found =
                    Value::from_iter(wanted.map(|what| (what.clone(), player.observe(what))).chain(error));
                let expected = Value::from(expected);
                if found != expected {
                    return Err(format!(
                        "{}, step {index}, {backend:?}:\n{found}\nis not\n{expected}",
                        vector["about"]
                    ));
                }
            }
        }
        Ok(())
    });
}
