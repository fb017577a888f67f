//! Finds the heap's peak.
//!
//! A count of what is alive takes time in step with that, so after one the program runs as many statements before the
//! next. There is also a count at the end of each call, faulted or not. So the peak is the most that was seen.

use std::{cell::RefCell, rc::Rc};

use koyuki_console::{HeapUse, Inspector};
use koyuki_core::{
    Cart, FaultKind, Interpreter,
    cart::NameKind,
    engine::{Elements, Engine, Fault, Host, Value},
    interpreter::Progress,
};
use serde::Serialize;

use crate::terminal::{BOLD, count, table};

/// The most places that the terminal lists.
const SHOWN_SITES: usize = 20;

/// The count with the most bytes so far.
pub type Peak = Rc<RefCell<Option<HeapUse>>>;

/// An interpreter that stops now and then to count its heap.
pub struct Sampler {
    interpreter: Interpreter,
    inspector: Inspector,
    peak: Peak,
    /// The statements to run before the next count.
    wait: u64,
}

impl Sampler {
    /// The interpreter as it is, if its program has no heap.
    pub fn wrap(interpreter: Interpreter, peak: &Peak) -> Box<dyn Engine> {
        let inspector = Inspector::new(&interpreter.cart());
        match inspector.variables(&interpreter).heap() {
            Some(_) => Box::new(Self { interpreter, inspector, peak: peak.clone(), wait: 0 }),
            None => Box::new(interpreter),
        }
    }

    fn sample(&mut self) {
        let Some(now) = self.inspector.variables(&self.interpreter).heap() else { return };
        self.wait = now.blocks + now.object_bytes / 8;
        let mut peak = self.peak.borrow_mut();
        if peak.as_ref().is_none_or(|peak| now.bytes() > peak.bytes()) {
            *peak = Some(now);
        }
    }
}

impl Engine for Sampler {
    fn call(&mut self, function: u16, args: &[Value], host: &mut dyn Host) -> Result<Value, Fault> {
        self.interpreter.start(function, args)?;
        loop {
            let wait = &mut self.wait;
            let progress = self
                .interpreter
                .resume(host, &mut |_| wait.checked_sub(1).map(|left| *wait = left).is_none());
            self.sample();
            if let Progress::Done(result) = progress? {
                return Ok(result);
            }
        }
    }

    fn cart(&self) -> Cart<'_> {
        self.interpreter.cart()
    }

    fn steps_left(&self) -> u64 {
        self.interpreter.steps_left()
    }

    fn set_steps_left(&mut self, steps: u64) {
        self.interpreter.set_steps_left(steps);
    }

    fn profile(&self) -> &[u64] {
        self.interpreter.profile()
    }

    fn scalar(&self, index: u16) -> Option<f64> {
        self.interpreter.scalar(index)
    }

    fn set_scalar(&mut self, index: u16, value: f64) -> Result<(), FaultKind> {
        self.interpreter.set_scalar(index, value)
    }

    fn array(&self, index: u16) -> Option<Elements> {
        self.interpreter.array(index)
    }

    fn element(&self, elements: Elements, index: u32) -> Option<f64> {
        self.interpreter.element(elements, index)
    }

    fn set_element(&mut self, elements: Elements, index: u32, value: f64) -> Result<(), FaultKind> {
        self.interpreter.set_element(elements, index, value)
    }

    fn read_bytes(&self, elements: Elements, out: &mut [u8]) {
        self.interpreter.read_bytes(elements, out);
    }

    fn snapshot(&self) -> Vec<u8> {
        self.interpreter.snapshot()
    }

    fn restore(&mut self, snapshot: &[u8]) -> bool {
        self.interpreter.restore(snapshot)
    }
}

#[derive(Serialize)]
#[serde(rename_all = "camelCase")]
pub struct HeapProfile {
    peak_bytes: u64,
    object_bytes: u64,
    object_room: u64,
    string_bytes: u64,
    string_room: u64,
    blocks: u64,
    block_room: u64,
    sites: Vec<Site>,
}

#[derive(Serialize)]
struct Site {
    what: String,
    file: Option<String>,
    line: Option<u32>,
    blocks: u64,
    bytes: u64,
}

impl HeapProfile {
    pub fn new(peak: &HeapUse, cart: &Cart) -> Self {
        let sites = peak.sites.iter().map(|site| Site {
            what: site.what.clone(),
            file: site.place.and_then(|(file, _)| cart.name(NameKind::File, file)).map(String::from),
            line: site.place.map(|(_, line)| line),
            blocks: site.blocks,
            bytes: site.bytes,
        });
        let HeapUse { object_bytes, object_room, string_bytes, string_room, blocks, block_room, .. } = *peak;
        let (peak_bytes, sites) = (peak.bytes(), sites.collect());
        Self { peak_bytes, object_bytes, object_room, string_bytes, string_room, blocks, block_room, sites }
    }

    pub fn to_text(&self) -> String {
        let mut rows = vec![["what", "made at", "blocks", "bytes"].map(String::from).to_vec()];
        rows.extend(self.sites.iter().take(SHOWN_SITES).map(|site| {
            let place = site.file.as_ref().zip(site.line).map(|(file, line)| format!("{file}:{line}"));
            vec![
                site.what.clone(),
                place.unwrap_or_default(),
                site.blocks.to_string(),
                site.bytes.to_string(),
            ]
        }));
        let Self { object_bytes, object_room, string_bytes, string_room, blocks, block_room, .. } = self;
        format!(
            "\n{BOLD}The heap at its peak: {}{BOLD:#}\n{}Objects take {object_bytes} of {object_room} bytes and strings \
             {string_bytes} of {string_room}, in {blocks} of {block_room} blocks.\n",
            count(self.peak_bytes, "byte"),
            if self.sites.is_empty() { String::new() } else { table("<<>>", &rows) },
        )
    }
}
