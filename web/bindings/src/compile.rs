//! Compiles for a console.

use koyuki_compiler::{HostFunction, Loader};
use koyuki_console::{Console, Profile, console_comment, profile::BUILTIN, text};
use serde::Deserialize;
use serde_json::json;
use wasm_bindgen::prelude::*;

use crate::{
    files::{Files, resolve},
    reply::Reply,
    report,
};

/// `BuildOptions`, as `web/package/src/compiler.ts` has tidied them.
#[derive(Default, Deserialize)]
#[serde(rename_all = "camelCase", default)]
pub(crate) struct Request {
    console: Option<String>,
    profile: Option<String>,
    lib: Option<String>,
    pub host: Option<Vec<String>>,
    file_name: Option<String>,
    files: Files,
    pub memory_size: Option<u64>,
    pub max_program_size: Option<u64>,
    pub instruction_size: Option<u64>,
    pub required: Vec<String>,
    heap: Option<bool>,
    strip: bool,
    debug: bool,
}

impl Request {
    pub fn parse(json: &str) -> Result<Self, String> {
        serde_json::from_str(json).map_err(|error| {
            let message = error.to_string();
            format!("an option is wrong: {}", message.split(" at line ").next().unwrap_or_default())
        })
    }

    fn file_name(&self) -> String {
        resolve("", self.file_name.as_deref().unwrap_or("main.yuki.js"))
    }

    fn console(&mut self, source: &str) -> Result<Console, String> {
        if let Some(profile) = self.profile.take() {
            return self.custom_console("", &profile);
        }
        let (from, name) = match (self.console.take(), console_comment(source)) {
            (Some(name), _) => (String::new(), name),
            // A host's script must not pick its own budgets, or functions beyond those given.
            (None, _) if self.host.is_some() => (String::new(), "bare".into()),
            (None, Some(name)) => (self.file_name(), name.into()),
            (None, None) => (String::new(), BUILTIN[0].into()),
        };
        if name.to_ascii_lowercase().ends_with(".json") {
            let (path, profile) = self.files.load(&from, &name)?;
            return self.custom_console(&path, &profile);
        }
        Console::builtin(&name).ok_or_else(|| {
            format!("there is no console `{name}`; the built-in ones are {}", BUILTIN.join(", "))
        })
    }

    fn custom_console(&mut self, path: &str, json: &str) -> Result<Console, String> {
        let profile =
            Profile::parse(json).map_err(|error| format!("the console's profile is wrong: {error}"))?;
        let lib = match (self.lib.take(), &profile.lib) {
            (Some(lib), _) => lib,
            (None, Some(lib)) => self.files.load(path, lib)?.1,
            (None, None) => String::new(),
        };
        Ok(Console::custom(profile, &lib))
    }
}

/// Gives a `CheckResult`, and the cart unless there is an error. `overflowed` says that the same call has just run
/// out of stack.
#[wasm_bindgen]
pub fn build(source: &str, request: &str, overflowed: bool) -> Result<Reply, String> {
    let mut request = Request::parse(request)?;
    let is_named_by_source = request.console.is_none() && request.profile.is_none();
    let console = match request.console(source) {
        Ok(console) => console,
        // A script's own mistake is a diagnostic, like its others.
        Err(message) if is_named_by_source => {
            let data = report::console_error(&request.file_name(), source, &message);
            return Ok(Reply::new(&data, None, None));
        }
        Err(message) => return Err(message),
    };

    let mut profile = console.profile().clone();
    let budgets = &mut profile.budgets;
    budgets.memory_size = request.memory_size.unwrap_or(budgets.memory_size);
    budgets.max_program_size = request.max_program_size.unwrap_or(budgets.max_program_size);
    budgets.instruction_size = request.instruction_size.unwrap_or(budgets.instruction_size);

    if overflowed {
        return Ok(Reply::new(&report::stack_error(&request.file_name(), source, &profile), None, None));
    }

    let mut options = console.options(&request.file_name());
    options.memory_size = budgets.memory_size;
    options.max_program_size = budgets.max_program_size;
    options.instruction_size = budgets.instruction_size;
    (options.strip, options.debug) = (request.strip, request.debug);
    if request.heap == Some(false) {
        options.forbid_heap();
    }
    for name in request.required {
        if !options.required.contains(&name) {
            options.required.push(name);
        }
    }
    for name in request.host.unwrap_or_default() {
        options.host.retain(|function| function.name != name);
        options.host.push(HostFunction { name, passive: false });
    }

    let compilation = koyuki_compiler::compile_with(source, &options, &mut request.files);
    Ok(Reply::new(&report::check_result(&compilation, &profile), compilation.cart, None))
}

/// Gives a `ConsoleDescription`.
#[wasm_bindgen(js_name = describeConsole)]
pub fn describe_console(source: &str, request: &str) -> Result<Reply, String> {
    let console = Request::parse(request)?.console(source)?;
    let functions = console.functions().into_iter().map(|function| {
        let params: Vec<_> =
            function.params.iter().map(|(name, ty)| json!({ "name": name, "type": ty })).collect();
        json!({ "name": function.name, "params": params, "doc": function.doc })
    });
    let data = json!({ "profile": console.profile(), "functions": functions.collect::<Vec<_>>() });
    Ok(Reply::new(&data, None, None))
}

/// Reads a source or a profile as the desktop does. (The glue has a `decodeText` of its own.)
#[wasm_bindgen(js_name = decodeFile)]
pub fn decode_file(bytes: &[u8], is_profile: bool) -> Result<String, String> {
    let kind = if is_profile { text::Kind::Profile } else { text::Kind::Source };
    text::decode(bytes, kind).map_err(|error| error.to_string())
}
