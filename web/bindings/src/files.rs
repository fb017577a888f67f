//! The files that a caller holds in memory. A script can reach no others.

use koyuki_compiler::Loader;
use serde::Deserialize;
use serde_json::{Map, Value};

/// Texts by their paths. JSON's own map is in the build anyway, and any other would add kilobytes to it.
#[derive(Default, Deserialize)]
#[serde(from = "Map<String, Value>")]
pub(crate) struct Files(Map<String, Value>);

impl From<Map<String, Value>> for Files {
    fn from(files: Map<String, Value>) -> Self {
        Self(files.into_iter().map(|(path, text)| (resolve("", &path), text)).collect())
    }
}

impl Loader for Files {
    fn load(&mut self, importer: &str, path: &str) -> Result<(String, String), String> {
        let name = resolve(importer, path);
        let Some(text) = self.0.get(&name).and_then(Value::as_str) else {
            let hint = koyuki_console::suggestion(&name, self.0.keys().map(String::as_str));
            return Err(format!("there is no file `{name}` among those given{hint}"));
        };
        Ok((name, text.into()))
    }
}

/// The one name of the file that `from` calls `path`.
pub(crate) fn resolve(from: &str, path: &str) -> String {
    const SEPARATORS: [char; 2] = ['/', '\\'];
    let folder =
        from.rfind(SEPARATORS).filter(|_| !path.starts_with(SEPARATORS)).map_or("", |at| &from[..=at]);
    let whole = [folder, path].concat();
    let mut parts = Vec::new();
    for part in whole.split(SEPARATORS) {
        match part {
            "" | "." => {}
            ".." if parts.last().is_some_and(|last| *last != "..") => drop(parts.pop()),
            _ => parts.push(part),
        }
    }
    [if whole.starts_with(SEPARATORS) { "/" } else { "" }, &parts.join("/")].concat()
}
