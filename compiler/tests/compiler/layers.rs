//! Imports between the crate's top modules point one way.

use std::fs;
use std::path::Path;

/// Each module may import only those before it.
#[rustfmt::skip]
const LAYERS: [&str; 20] = [
    "api", "sorting", "source", "language", "diagnostic", "syntax", "modules", "program", "budgets", "strict",
    "check", "ranges", "transform", "differences", "javascript", "lower", "emit", "print", "pipeline", "lib",
];

/// The code of a file, or of all the files in a folder, without the lines of comments.
fn code(path: &Path) -> String {
    if path.is_dir() {
        return fs::read_dir(path).unwrap().map(|entry| code(&entry.unwrap().path())).collect();
    }
    let text = fs::read_to_string(path).unwrap();
    text.split_inclusive('\n').filter(|line| !line.trim_start().starts_with("//")).collect()
}

/// The modules that some code names after `crate::`.
fn imports(code: &str) -> Vec<&str> {
    let paths = code.split("crate::").skip(1).flat_map(|rest| match rest.strip_prefix('{') {
        Some(list) => list.split('}').next().unwrap().split(',').collect(),
        None => vec![rest],
    });
    let names = paths.filter_map(|path| path.trim().split(|char: char| !char.is_alphanumeric()).next());
    names.filter(|name| !name.is_empty()).collect()
}

#[test]
fn no_module_imports_a_later_one() {
    let rank = |name: &str| LAYERS.iter().position(|layer| *layer == name);
    for entry in fs::read_dir(concat!(env!("CARGO_MANIFEST_DIR"), "/src")).unwrap() {
        let path = entry.unwrap().path();
        let module = path.file_stem().unwrap().to_str().unwrap();
        let own = rank(module).unwrap_or_else(|| panic!("`{module}` needs a place in LAYERS"));
        for import in imports(&code(&path)) {
            assert!(rank(import).is_some_and(|other| other <= own), "`{module}` imports `crate::{import}`");
        }
    }
}
