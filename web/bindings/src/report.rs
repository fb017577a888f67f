//! A compilation in the shapes of `web/package/src/build-types.ts`.

use koyuki_compiler::{Compilation, ConstantReport, Diagnostic, Severity, SourceFile};
use koyuki_console::{Profile, console_comment, profile::BUILTIN};
use koyuki_core::{
    Cart,
    cart::{Location, NameKind},
};
use serde_json::{Map, Value, json};

pub(crate) fn check_result(compilation: &Compilation, profile: &Profile) -> Value {
    let sizes = compilation.sizes;
    let diagnostics = compilation.diagnostics.iter().map(|it| {
        let fields = json!({
            "severity": it.severity.name(),
            "code": it.code,
            "message": it.message,
            "hint": it.hint,
            "endLine": it.end.line,
            "endColumn": it.end.column,
        });
        located(fields, compilation, it.start)
    });
    let mut result = json!({
        "ok": compilation.cart.is_some(),
        "rendered": compilation.render(false),
        "memoryUsed": sizes.map(|sizes| sizes.memory_used),
        "programSize": sizes.map(|sizes| sizes.program_size),
        "romSize": sizes.map(|sizes| sizes.rom_size),
        "profile": profile,
    });
    result["diagnostics"] = diagnostics.collect();
    result["report"] = report(compilation);
    result
}

/// The result for a source whose `// @console` comment names nothing usable.
pub(crate) fn console_error(file_name: &str, source: &str, message: &str) -> Value {
    let file = SourceFile::new(file_name, source);
    let name = console_comment(&file.text).unwrap_or(&file.text[..0]);
    let offset = name.as_ptr().addr() - file.text.as_ptr().addr();
    let [start, end] = [offset, offset + name.len()].map(|offset| {
        let (line, column) = file.position(offset);
        Location { file: 0, line, column }
    });
    let error = Diagnostic {
        severity: Severity::Error,
        code: "console",
        message: message.into(),
        hint: None,
        start,
        end,
    };
    lone_error(error, file, &Profile::builtin(BUILTIN[0]).expect("the default console is built in"))
}

/// The result for a source that is within the limit on nesting, but ran the JavaScript engine out of stack.
pub(crate) fn stack_error(file_name: &str, source: &str, profile: &Profile) -> Value {
    let start = Location { file: 0, line: 1, column: 1 };
    let error = Diagnostic {
        severity: Severity::Error,
        code: "limit",
        message: "the code is nested too deeply for this JavaScript engine's stack".into(),
        hint: Some("move some of the deepest code into variables or functions".into()),
        start,
        end: start,
    };
    lone_error(error, SourceFile::new(file_name, source), profile)
}

fn lone_error(error: Diagnostic, file: SourceFile, profile: &Profile) -> Value {
    check_result(
        &Compilation { diagnostics: vec![error], files: vec![file], ..Compilation::default() },
        profile,
    )
}

/// A const's number or numbers. Those that JSON lacks are text, which JavaScript's `Number` reads.
pub(crate) fn constant_value(constant: &ConstantReport) -> Value {
    let mut numbers = constant.values.iter().map(|&number| match number {
        f64::INFINITY => "Infinity".into(),
        f64::NEG_INFINITY => "-Infinity".into(),
        _ if number.is_nan() => "NaN".into(),
        _ => Value::from(number),
    });
    if constant.is_array { numbers.collect() } else { numbers.next().unwrap_or_default() }
}

fn report(compilation: &Compilation) -> Value {
    let report = &compilation.report;
    let offsets = compilation.cart.as_deref().and_then(|cart| Cart::load(cart).ok()).map(offsets);
    let variables = report.variables.iter().map(|it| {
        let fields = json!({
            "name": it.name,
            "type": it.ty.to_string(),
            "bits": it.bits,
            "elementBits": it.ty.bits(),
            "offset": offsets.as_ref().and_then(|offsets| offsets.get(&it.name)),
            "used": it.used,
            "narrower": it.narrower.map(|ty| ty.to_string()),
        });
        located(fields, compilation, it.location)
    });
    let constants = report.constants.iter().map(|it| {
        let fields =
            json!({ "name": it.name, "value": constant_value(it), "bits": it.bits, "used": it.used });
        located(fields, compilation, it.location)
    });
    let functions = report.functions.iter().map(|it| {
        let locals: Value =
            it.locals.iter().map(|(name, slot)| json!({ "name": name, "slot": slot })).collect();
        let fields = json!({
            "name": it.name,
            "programSize": it.program_size,
            "romSize": it.rom_size,
            "frameBytes": it.frame_bytes,
            "used": it.used,
            "locals": locals,
        });
        located(fields, compilation, it.location)
    });
    let heap = report.heap.as_ref().map(|it| {
        let lines: Value = it.lines.iter().map(|&line| located(json!({}), compilation, line)).collect();
        json!({
            "bytes": it.bytes,
            "objectBytes": it.object_bytes,
            "stringBytes": it.string_bytes,
            "blocks": it.blocks,
            "lines": lines,
        })
    });
    let mut result = json!({
        "extended": report.extended,
        "deepestChain": report.deepest_chain,
        "deepestBytes": report.deepest_bytes,
        "recursive": report.recursive,
        "koyuki": report.koyuki,
        "worstCaseProved": compilation.sizes.is_some() && report.is_proved(),
        "heap": heap,
    });
    // `json!` would copy these.
    result["variables"] = variables.collect();
    result["constants"] = constants.collect();
    result["functions"] = functions.collect();
    result
}

/// Each variable's first bit, by its name.
fn offsets(cart: Cart<'_>) -> Map<String, Value> {
    let entries = cart.names().filter_map(|name| {
        let bit = match name.kind {
            NameKind::Scalar => cart.scalar(name.index.into())?.bit(),
            NameKind::Array => cart.array(name.index.into())?.bit,
            NameKind::Function | NameKind::File => return None,
        };
        Some((String::from_utf8_lossy(name.text).into_owned(), bit.into()))
    });
    entries.collect()
}

fn located(mut fields: Value, compilation: &Compilation, location: Location) -> Value {
    fields["file"] = compilation.files.get(usize::from(location.file)).map_or("", |file| &file.name).into();
    fields["line"] = location.line.into();
    fields["column"] = location.column.into();
    fields
}
