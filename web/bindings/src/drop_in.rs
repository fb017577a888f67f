//! Compiles for the drop-in, whose lib is JavaScript.

use koyuki_compiler::{HostFunction, Options, YukiError};
use koyuki_core::{
    Cart,
    cart::{Field, NameKind},
};
use serde_json::{Value, json};
use wasm_bindgen::prelude::*;

use crate::{compile::Request, reply::Reply, report::constant_value};

/// Gives the `Answer` of `web/package/src/drop-in/compile.ts`, with the cart and its module.
#[wasm_bindgen(js_name = compileForYuki)]
pub fn compile_for_yuki(source: &str, request: &str) -> Result<Reply, String> {
    let request = Request::parse(request)?;
    let lib_functions = request.host.unwrap_or_default();
    let defaults = Options::default();
    let options = Options {
        memory_size: request.memory_size.unwrap_or(defaults.memory_size),
        max_program_size: request.max_program_size.unwrap_or(defaults.max_program_size),
        instruction_size: request.instruction_size.unwrap_or(defaults.instruction_size),
        required: request.required,
        host: lib_functions.iter().map(|name| HostFunction { name: name.clone(), passive: false }).collect(),
        reserved: lib_functions,
        ..defaults
    };
    let compilation = koyuki_compiler::compile(source, &options);
    let (Some(bytes), Some(sizes)) = (compilation.cart, compilation.sizes) else {
        let YukiError { message, node } = compilation.yuki_error.ok_or("the program was refused")?;
        let (line, column) = node.map(|node| (node.line, node.column)).unzip();
        let data = json!({ "error": { "message": message, "line": line, "column": column } });
        return Ok(Reply::new(&data, None, None));
    };

    let cart = Cart::load(&bytes).map_err(|error| error.to_string())?;
    koyuki_aot::check_size(&cart).map_err(|error| error.to_string())?;
    let translation = koyuki_aot::translate(&cart);
    let report = &compilation.report;
    let constants = report.constants.iter().map(|it| json!({ "name": it.name, "value": constant_value(it) }));
    let own_functions = 1..cart.field(Field::OwnFunctions);
    let subroutines = cart
        .names()
        .filter(|name| name.kind == NameKind::Function && own_functions.contains(&name.index.into()))
        .map(|name| json!({ "name": String::from_utf8_lossy(name.text), "index": name.index }));
    let data = json!({
        "error": null,
        "memoryUsed": sizes.memory_used,
        "programSize": sizes.program_size,
        "extended": report.extended,
        "constants": constants.collect::<Value>(),
        "subroutines": subroutines.collect::<Value>(),
        "layout": translation.layout,
    });
    Ok(Reply::new(&data, Some(bytes), Some(translation.wasm)))
}
