//! The source lines that a cart's source map points to.

use std::{collections::BTreeMap, fs, path::Path};

use koyuki_compiler::SourceFile;
use koyuki_console::text::Kind;
use koyuki_core::{
    Cart,
    cart::{Location, NameKind},
};

use crate::{files, program::Program};

/// The most files to look for on a cart's word.
const FILE_LIMIT: usize = 256;

/// Source files by their number in the source map.
pub struct SourceLines(BTreeMap<u16, SourceFile>);

impl SourceLines {
    /// The files of a program, or those that the cart at `path` names, if they have not changed since.
    pub fn new(program: &Program, cart: &Cart, path: &Path) -> Self {
        if !program.is_cart {
            return Self((0..=u16::MAX).zip(program.compilation.files.iter().cloned()).collect());
        }
        let names = cart.names().filter(|name| name.kind == NameKind::File).take(FILE_LIMIT);
        Self(
            names
                .filter_map(|name| Some((name.index, find(str::from_utf8(name.text).ok()?, path)?)))
                .collect(),
        )
    }

    pub fn line(&self, location: Location) -> Option<&str> {
        self.0.get(&location.file)?.line(location.line)
    }
}

fn find(name: &str, cart: &Path) -> Option<SourceFile> {
    let modified = |path: &Path| fs::metadata(path).and_then(|it| it.modified()).ok();
    let places = [name.into(), cart.with_file_name(name), cart.with_file_name(Path::new(name).file_name()?)];
    let path =
        places.into_iter().find(|path| path.is_file() && path.extension().is_some_and(|it| it == "js"))?;
    let bytes = files::read_named(&path).ok().filter(|_| modified(&path) <= modified(cart))?;
    Some(SourceFile::new(name, &files::decode(&path, &bytes, Kind::Source).ok()?))
}
