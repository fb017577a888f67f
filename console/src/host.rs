//! The functions that a cart imports: `log`, `print`, and any that an embedder adds.

use std::rc::Rc;

use koyuki_core::{
    Cart,
    cart::{Import, NameKind},
    engine::{Engine, Host, Value},
};

pub(crate) const LOG_FUNCTIONS: [&str; 2] = ["log", "print"];

/// The bytes that the log holds until it is taken. Later lines are only counted.
pub const LOG_LIMIT: usize = 16 << 20;
/// The bytes of one line, past which it is cut.
pub(crate) const LINE_LIMIT: usize = 1 << 20;
/// What a line costs to keep beyond its text, so that empty lines fill the log too.
pub(crate) const LINE_COST: usize = 32;

/// Takes each line as it is logged. An error stops the program with the fault `host`.
pub type LogSink = Box<dyn FnMut(&str) -> Result<(), String>>;

/// More functions for a cart to import.
pub trait HostFunctions {
    /// Whether this has the import. It comes before the console's own `log` and `print`.
    fn provides(&self, import: &Import) -> bool;

    /// Runs the cart's import `import`. To call back into the program, pass `host` to [`Engine::call`].
    fn call(
        &self,
        engine: &mut dyn Engine,
        host: &mut dyn Host,
        import: u16,
        args: &[Value],
    ) -> Result<Value, String>;
}

/// Keeps the lines of `log` and `print`, up to [`LOG_LIMIT`]. As a host, it takes every import for `log`.
#[derive(Default)]
pub struct Log {
    lines: Vec<String>,
    bytes: usize,
    dropped: u64,
}

impl Log {
    /// Empties the log. If lines were dropped, a last one says how many.
    pub fn take(&mut self) -> Vec<String> {
        let Self { mut lines, dropped, .. } = std::mem::take(self);
        if dropped > 0 {
            lines.push(format!("[the log is full: {dropped} more lines were dropped]"));
        }
        lines
    }
}

impl Host for Log {
    fn call(&mut self, engine: &mut dyn Engine, _: u16, args: &[Value]) -> Result<Value, String> {
        if self.bytes < LOG_LIMIT {
            let line = log_line(engine, args);
            self.bytes += line.len() + LINE_COST;
            self.lines.push(line);
        } else {
            self.dropped += 1;
        }
        Ok(Value::Undefined)
    }
}

/// Sends each import to the log or to the embedder.
#[derive(Default)]
pub(crate) struct Imports {
    /// For each import, who has it if it is not the log.
    providers: Vec<Option<Rc<dyn HostFunctions>>>,
    pub sink: Option<LogSink>,
    pub log: Log,
}

impl Imports {
    /// Fails with the name of an import that nothing provides.
    pub fn link(cart: Cart, more: Option<Rc<dyn HostFunctions>>) -> Result<Self, String> {
        let providers = cart.imports().map(|import| {
            let name = String::from_utf8_lossy(import.name);
            let is_log = LOG_FUNCTIONS.contains(&&*name) && import.signature.is_empty();
            let provider = more.clone().filter(|more| more.provides(&import));
            if is_log || provider.is_some() { Ok(provider) } else { Err(name.escape_debug().to_string()) }
        });
        Ok(Self { providers: providers.collect::<Result<_, _>>()?, ..Self::default() })
    }
}

impl Host for Imports {
    fn call(&mut self, engine: &mut dyn Engine, import: u16, args: &[Value]) -> Result<Value, String> {
        if let Some(provider) = self.providers.get(usize::from(import)).cloned().flatten() {
            return provider.call(engine, self, import, args);
        }
        let Some(sink) = &mut self.sink else { return self.log.call(engine, import, args) };
        sink(&log_line(engine, args))?;
        Ok(Value::Undefined)
    }
}

/// The arguments as JavaScript's `String` gives them, joined by spaces.
pub fn log_line(engine: &dyn Engine, args: &[Value]) -> String {
    let mut line = String::new();
    for (index, &value) in args.iter().enumerate() {
        line += if index == 0 { "" } else { " " };
        push_value(&mut line, engine, value);
        if line.len() > LINE_LIMIT {
            line.truncate(line.floor_char_boundary(LINE_LIMIT));
            return line + "…";
        }
    }
    line
}

fn push_value(line: &mut String, engine: &dyn Engine, value: Value) {
    match value {
        Value::Undefined => *line += "undefined",
        Value::Bool(value) => *line += if value { "true" } else { "false" },
        Value::Number(number) => *line += ryu_js::Buffer::new().format(number),
        Value::Handle(0) => *line += "null",
        Value::Handle(_) => *line += "[object Handle]",
        Value::Function(index) => {
            *line += &format!("function {}()", engine.cart().name(NameKind::Function, index).unwrap_or(""));
        }
        Value::Text(elements) => {
            let mut bytes = vec![0; (elements.length as usize).min(LINE_LIMIT + 4)];
            engine.read_bytes(elements, &mut bytes);
            *line += &String::from_utf8_lossy(&bytes);
        }
        Value::Array(elements) => {
            for index in 0..elements.length {
                if line.len() > LINE_LIMIT {
                    break;
                }
                *line += if index == 0 { "" } else { "," };
                push_value(
                    line,
                    engine,
                    engine.element(elements, index).map_or(Value::Undefined, Value::Number),
                );
            }
        }
    }
}
