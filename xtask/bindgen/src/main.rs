//! `xtask-bindgen INPUT.wasm OUTPUT` writes OUTPUT.wasm and its glue, OUTPUT.js.

use std::{env, fs, path::PathBuf};

use anyhow::{Context, Result};
use wasm_bindgen_cli_support::Bindgen;

fn main() -> Result<()> {
    let paths: Vec<PathBuf> = env::args_os().skip(1).map(PathBuf::from).collect();
    let [input, output] = paths.as_array().context("usage: xtask-bindgen INPUT.wasm OUTPUT")?;
    let mut bindgen = Bindgen::new();
    bindgen.input_path(input).no_modules(true)?.typescript(false).omit_default_module_path(true);
    let mut generated = bindgen.remove_name_section(true).remove_producers_section(true).generate_output()?;

    // The glue holds one instance in its variables. Inside a function, it makes as many as are wanted: a fresh
    // one after a trap, and one for each debugger.
    let glue = format!(
        "export default function instantiate(module) {{\n{}\n\
         const {{ memory }} = wasm_bindgen.initSync({{ module }});\n\
         return {{ bindings: wasm_bindgen, memory }};\n}}\n",
        generated.js()
    );
    fs::write(output.with_extension("js"), glue)?;
    fs::write(output.with_extension("wasm"), generated.wasm_mut().emit_wasm())?;
    Ok(())
}
