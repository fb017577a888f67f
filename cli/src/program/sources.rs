//! The files that a build reads.

use std::{
    collections::HashMap,
    hash::{DefaultHasher, Hash, Hasher},
    path::{Component, Path, PathBuf},
};

use koyuki_compiler::Loader;
use koyuki_console::text::Kind;

use crate::{failure::Result, files};

/// Reads a build's files and remembers them, so that it can tell when one changes.
#[derive(Clone, Default)]
pub struct Sources {
    /// Each file with a hash of its contents, or none if it could not be read.
    read: Vec<(PathBuf, Option<u64>)>,
    /// The name that the compiler has for a file, by its real path.
    names: HashMap<PathBuf, String>,
    /// The path behind each name, which may not be Unicode.
    paths: HashMap<String, PathBuf>,
}

impl Sources {
    pub fn paths(&self) -> impl Iterator<Item = &Path> {
        self.read.iter().map(|(path, _)| path.as_path())
    }

    /// A hash for each file, as it was when the build read it.
    pub fn as_read(&self) -> Vec<Option<u64>> {
        self.read.iter().map(|&(_, hash)| hash).collect()
    }

    /// A hash for each file, as it is now.
    pub fn as_now(&self) -> Vec<Option<u64>> {
        self.paths().map(|path| hash(&files::read_named(path))).collect()
    }

    pub(super) fn read(&mut self, path: &Path, read: fn(&Path) -> Result<Vec<u8>>) -> Result<Vec<u8>> {
        let bytes = read(path);
        if self.paths().all(|known| known != path) {
            self.read.push((path.into(), hash(&bytes)));
        }
        bytes
    }

    pub(super) fn read_source(&mut self, path: &Path) -> Result<String> {
        files::decode(path, &self.read(path, files::read_named)?, Kind::Source)
    }

    /// A file's one name: the path by which it was first reached.
    pub(super) fn name(&mut self, path: &Path) -> String {
        let real = path.canonicalize().unwrap_or_else(|_| path.into());
        let name = self.names.entry(real).or_insert_with(|| path.display().to_string());
        self.paths.entry(name.clone()).or_insert_with(|| path.into());
        name.clone()
    }
}

impl Loader for Sources {
    fn load(&mut self, importer: &str, path: &str) -> Result<(String, String), String> {
        let importer = self.paths.get(importer).map_or(Path::new(importer), PathBuf::as_path);
        let path = follow(importer, Path::new(path));
        let text = self.read_source(&path).map_err(|failure| failure.message().unwrap_or_default())?;
        Ok((self.name(&path), text))
    }
}

/// Where `relative` leads from a file, with `.` and `..` worked out where no link makes that wrong.
fn follow(from: &Path, relative: &Path) -> PathBuf {
    let mut path = from.parent().unwrap_or(Path::new("")).to_path_buf();
    for component in relative.components() {
        match component {
            Component::CurDir => {}
            Component::ParentDir if path.file_name().is_some() && !path.is_symlink() => drop(path.pop()),
            other => path.push(other),
        }
    }
    path
}

fn hash(bytes: &Result<Vec<u8>>) -> Option<u64> {
    let mut hasher = DefaultHasher::new();
    bytes.as_ref().ok()?.hash(&mut hasher);
    Some(hasher.finish())
}
