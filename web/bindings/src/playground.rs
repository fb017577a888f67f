//! What only the playground needs: a debugger on the interpreter, the desktop's reader of input files, and names to complete.

use koyuki_compiler::{MathMember, math_members};
use koyuki_console::{Input, Inspector, Log, Profile, Variables, log_line, port_names, text};
use koyuki_core::{
    Cart, Interpreter,
    cart::{NameKind, Section},
    engine::{Engine, Fault, Value},
    interpreter::Progress,
    ir::{Action, Instruction},
};
use serde_json::json;
use wasm_bindgen::prelude::*;

/// The bytes that are shown of a local, which may be an array.
const LOCAL_BYTES: usize = 60;

/// The parts and the bytes that are shown of a value of `'use koyuki'`.
const PREVIEW_VALUES: usize = 60;
const PREVIEW_BYTES: usize = 300;

fn preview(value: Variables) -> String {
    shortened(value.preview(PREVIEW_VALUES).to_string().replace("[Cut]", "…"), PREVIEW_BYTES)
}

fn shortened(mut text: String, bytes: usize) -> String {
    if text.len() > bytes {
        text.truncate(text.floor_char_boundary(bytes));
        text.push('…');
    }
    text
}

/// Runs one boot or tick of a debug cart, a statement at a time. State comes and goes as snapshots.
#[wasm_bindgen]
pub struct Debugger {
    interpreter: Interpreter,
    inspector: Inspector,
    random_port: Option<u16>,
}

#[wasm_bindgen]
impl Debugger {
    #[wasm_bindgen(constructor)]
    pub fn new(cart: Vec<u8>) -> Result<Self, String> {
        let interpreter = Interpreter::new(cart).map_err(|error| error.to_string())?;
        let profile = Profile::of_cart(&interpreter.cart()).map_err(|error| error.to_string())?;
        let random_port = port_names(&profile).position(|name| name == "$random").map(|index| index as u16);
        Ok(Self { inspector: Inspector::new(&interpreter.cart()), interpreter, random_port })
    }

    /// The addresses at which it can stop, rising.
    pub fn marks(&self) -> Vec<u32> {
        let code = self.interpreter.cart().section(Section::Code);
        let (mut marks, mut at) = (Vec::new(), 0);
        while let Some(instruction) = Instruction::decode(code, at) {
            if instruction.action == Action::Mark {
                marks.push(at as u32);
            }
            at = instruction.next;
        }
        marks
    }

    pub fn snapshot(&self) -> Vec<u8> {
        self.interpreter.snapshot()
    }

    /// Replaces the variables, of a call that is stopped too.
    pub fn restore(&mut self, snapshot: &[u8]) -> Result<(), String> {
        self.interpreter
            .restore(snapshot)
            .then_some(())
            .ok_or_else(|| "the snapshot is of another cart".into())
    }

    /// Seeds `rnd`, as the console does before the top level.
    pub fn seed(&mut self, seed: u32) {
        if let Some(port) = self.random_port.and_then(|index| self.interpreter.array(index)) {
            // A cart whose port is too short reads no seed on any engine.
            let _ = self.interpreter.set_element(port, 0, seed.into());
        }
    }

    /// Sets up a call, in place of any that is stopped. Gives the JSON of its fault, if it cannot be made.
    pub fn start(&mut self, function: u16, max_steps: u32) -> Option<String> {
        self.interpreter.set_steps_left(max_steps.into());
        self.interpreter.start(function, &[]).err().map(|fault| self.outcome(Some(fault), Vec::new()))
    }

    /// Runs to one of `breakpoints`, or to one of `steps` with at most `depth` calls active. Both lists rise.
    /// Gives the JSON of `RawOutcome` in `playground/run/debugger.ts`.
    pub fn resume(&mut self, breakpoints: &[u32], steps: &[u32], depth: usize) -> String {
        let is_in = |list: &[u32], address: u32| list.binary_search(&address).is_ok();
        // A playground's game imports nothing but `log` and `print`.
        let mut log = Log::default();
        loop {
            let progress =
                self.interpreter.resume(&mut log, &mut |at| is_in(breakpoints, at) || is_in(steps, at));
            let is_passed = matches!(progress, Ok(Progress::Paused(at))
                if !is_in(breakpoints, at) && self.interpreter.calls().nth(depth).is_some());
            if !is_passed {
                return self.outcome(progress.err(), log.take());
            }
        }
    }

    /// Stores in a local of a stopped call, of which 0 is the innermost. Gives the stop's outcome again.
    #[wasm_bindgen(js_name = setLocal)]
    pub fn set_local(&mut self, call: usize, slot: u8, value: f64) -> Result<String, String> {
        let stored = self.interpreter.set_local(call, slot, Value::Number(value));
        stored
            .map(|()| self.outcome(None, Vec::new()))
            .map_err(|_| "that local cannot hold this value".into())
    }

    fn outcome(&self, fault: Option<Fault>, log: Vec<String>) -> String {
        let engine = &self.interpreter;
        let calls = engine.calls().take(Fault::TRACE_LIMIT).enumerate().map(|(index, call)| {
            let locals = (0..=u8::MAX).map_while(|slot| engine.local(index, slot));
            let locals: Vec<_> =
                locals.map(|value| shortened(log_line(engine, &[value]), LOCAL_BYTES)).collect();
            let values = self.inspector.locals(engine, index).into_iter();
            let values: Vec<_> = values.map(|(name, slot, it)| json!([name, slot, preview(it)])).collect();
            json!({ "address": call.address, "function": call.function, "locals": locals, "values": values })
        });
        let fault = fault.map(|fault| json!({ "kind": fault.kind.name(), "trace": fault.trace }));
        let (calls, depth) = (calls.collect::<Vec<_>>(), engine.calls().count());
        json!({ "calls": calls, "depth": depth, "fault": fault, "log": log }).to_string()
    }
}

/// Gives the JSON of `Inspection` in `playground/run/inspect.ts`.
#[wasm_bindgen]
pub fn inspect(cart: &[u8], snapshot: &[u8]) -> Result<String, String> {
    let cart = Cart::load(cart).map_err(|error| error.to_string())?;
    let inspector = Inspector::new(&cart);
    let (all, encoded) = (inspector.variables_in(&cart, snapshot), inspector.encoded());
    let untyped = all.fields().into_iter().flatten().filter(|(_, it)| !it.is_typed());
    let values: Vec<_> = untyped.map(|(name, it)| json!([name, preview(it)])).collect();
    let encoded = cart.names().filter(|name| name.variable().is_some_and(|it| encoded.contains(&it)));
    let encoded: Vec<_> = encoded.map(|name| String::from_utf8_lossy(name.text)).collect();
    let heap = all.heap().map(|heap| {
        let mut fields = json!(heap);
        for (index, site) in heap.sites.iter().enumerate() {
            if let Some((file, line)) = site.place {
                fields["sites"][index]["place"] =
                    json!({ "file": cart.name(NameKind::File, file), "line": line });
            }
        }
        fields
    });
    Ok(json!({ "values": values, "encoded": encoded, "heap": heap }).to_string())
}

/// Reads an input file for a cart, in any encoding, and gives it as the desktop would write it.
#[wasm_bindgen(js_name = tidyInput)]
pub fn tidy_input(bytes: &[u8], cart: &[u8]) -> Result<String, String> {
    let cart = Cart::load(cart).map_err(|error| error.to_string())?;
    let profile = Profile::of_cart(&cart).map_err(|error| error.to_string())?;
    let input = text::decode(bytes, text::Kind::Input).and_then(|text| Input::parse(&text, &profile));
    let mut input = input.map_err(|error| error.to_string())?;
    input.truncate(input.length());
    Ok(input.to_text(&profile))
}

/// Gives the JSON of `MathMember[]` in `playground/build.ts`.
#[wasm_bindgen(js_name = mathMembers)]
pub fn math_members_json() -> String {
    let members = math_members().map(|(name, member)| match member {
        MathMember::Constant(value) => json!({ "name": name, "value": value }),
        MathMember::Function(arity) => json!({ "name": name, "arity": arity }),
    });
    members.collect::<serde_json::Value>().to_string()
}
