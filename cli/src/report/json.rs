//! What `--json` prints. Other programs depend on every name here.

use koyuki_compiler::Compilation;
use koyuki_console::{Fault, Machine, Variables};
use serde::{Serialize, Serializer, ser::SerializeMap};

use super::proof::ProofJson;
use crate::failure::Failure;

#[derive(Default, Serialize)]
#[serde(rename_all = "camelCase")]
pub struct CheckJson {
    /// Whether the program and every other file were accepted. A fault does not change it.
    ok: bool,
    memory_used: Option<u64>,
    program_size: Option<u64>,
    rom_size: Option<u64>,
    #[serde(flatten)]
    proof: Option<ProofJson>,
    diagnostics: Vec<DiagnosticJson>,
}

#[derive(Serialize)]
#[serde(rename_all = "camelCase")]
struct DiagnosticJson {
    severity: &'static str,
    code: &'static str,
    message: String,
    line: u32,
    column: u32,
    end_line: u32,
    end_column: u32,
    file: Option<String>,
    hint: Option<String>,
}

impl CheckJson {
    pub fn new(compilation: &Compilation) -> Self {
        let diagnostics = compilation.diagnostics.iter().map(|it| DiagnosticJson {
            severity: it.severity.name(),
            code: it.code,
            message: it.message.clone(),
            line: it.start.line,
            column: it.start.column,
            end_line: it.end.line,
            end_column: it.end.column,
            file: compilation.files.get(usize::from(it.start.file)).map(|file| file.name.clone()),
            hint: it.hint.clone(),
        });
        Self {
            ok: compilation.cart.is_some(),
            memory_used: compilation.sizes.map(|sizes| sizes.memory_used),
            program_size: compilation.sizes.map(|sizes| sizes.program_size),
            rom_size: compilation.sizes.map(|sizes| sizes.rom_size),
            proof: compilation.report.koyuki.then(|| ProofJson::new(compilation)),
            diagnostics: diagnostics.collect(),
        }
    }

    /// Lists a refusal among the diagnostics. Gives the failure that is left to report.
    pub fn absorb(&mut self, failure: Failure) -> Failure {
        let Failure::Refused { message, file, place } = failure else { return failure };
        let (line, column) = place.unwrap_or((1, 1));
        self.ok = false;
        self.diagnostics.push(DiagnosticJson {
            severity: "error",
            code: if file.is_some() { "bad-file" } else { "cannot-run" },
            message,
            line,
            column,
            end_line: line,
            end_column: column,
            file,
            hint: None,
        });
        Failure::Explained
    }
}

#[derive(Default, Serialize)]
#[serde(rename_all = "camelCase")]
pub struct RunJson<'a> {
    #[serde(flatten)]
    check: CheckJson,
    frames: u64,
    seed: Option<u32>,
    #[serde(serialize_with = "or_empty_object")]
    variables: Option<Variables<'a>>,
    log: Vec<String>,
    screen_crc32: Option<u32>,
    fault: Option<FaultJson<'a>>,
    #[serde(skip_serializing_if = "Option::is_none")]
    pub profile: Option<serde_json::Value>,
}

#[derive(Serialize)]
struct FaultJson<'a> {
    kind: &'static str,
    message: &'a str,
    line: Option<u32>,
    column: Option<u32>,
    file: Option<&'a str>,
    calls: Vec<CallJson<'a>>,
}

#[derive(Serialize)]
struct CallJson<'a> {
    function: &'a str,
    file: Option<&'a str>,
    line: Option<u32>,
}

impl<'a> RunJson<'a> {
    /// A run that never started.
    pub fn unstarted(check: CheckJson) -> Self {
        Self { check, ..Self::default() }
    }

    pub fn new(check: CheckJson, machine: &'a mut Machine, fault: Option<&'a Fault>) -> Self {
        Self {
            check,
            log: machine.take_log(),
            frames: machine.frames(),
            seed: Some(machine.seed()),
            variables: Some(machine.variables()),
            screen_crc32: machine.profile().screen.as_ref().map(|_| machine.picture().crc32()),
            fault: fault.map(FaultJson::new),
            profile: None,
        }
    }
}

impl<'a> FaultJson<'a> {
    fn new(fault: &'a Fault) -> Self {
        let calls = fault.trace().iter().map(|call| CallJson {
            function: &call.function,
            file: call.file.as_deref(),
            line: call.location.map(|location| location.line),
        });
        Self {
            kind: fault.name(),
            message: &fault.message,
            line: fault.line(),
            column: fault.origin().and_then(|call| Some(call.location?.column)),
            file: fault.origin().and_then(|call| call.file.as_deref()),
            calls: calls.collect(),
        }
    }
}

fn or_empty_object<S: Serializer>(variables: &Option<Variables>, serializer: S) -> Result<S::Ok, S::Error> {
    match variables {
        Some(variables) => variables.serialize(serializer),
        None => serializer.serialize_map(Some(0))?.end(),
    }
}
