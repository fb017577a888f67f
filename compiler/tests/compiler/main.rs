//! The compiler through its public API. What programs do when they run is tested in the workspace's `tests`.

mod budgets;
mod checked_form;
mod code;
mod diagnostics;
mod editors;
mod javascript;
mod layers;
mod listing;
mod messages;
mod optimisations;
mod syntax;

use koyuki_compiler::{Compilation, HostFunction, Options, compile};

fn options() -> Options {
    Options { host: vec![HostFunction { name: "log".into(), passive: true }], ..Options::default() }
}

fn build(source: &str) -> Compilation {
    compile(source, &options())
}

fn extended(source: &str) -> Compilation {
    build(&format!("'use extended'\n{source}"))
}

fn codes(compilation: &Compilation) -> Vec<&'static str> {
    compilation.diagnostics.iter().map(|diagnostic| diagnostic.code).collect()
}

/// Holds a text to `snapshots/FOLDER/NAME.snap`. `INSTA_UPDATE=always` writes that anew.
fn snapshot(folder: &str, name: &str, text: &str) {
    let path = format!("snapshots/{folder}");
    insta::with_settings!({ snapshot_path => path, prepend_module_to_snapshot => false, omit_expression => true }, {
        insta::assert_snapshot!(name, text);
    });
}
