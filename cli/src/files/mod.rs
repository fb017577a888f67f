//! Reading with a limit, and writing that never leaves half a file.

mod target;
mod write;

use std::{
    env,
    fs::{self, File},
    io::{ErrorKind, Read},
    path::{Path, PathBuf},
};

use koyuki_console::text::{self, Kind};

use crate::failure::{Failure, Result};
pub use target::is_same;
pub use write::{check_output, write, write_new, write_with};

/// The most bytes of a file that is not text: enough for a save state of the largest memory.
const SIZE_LIMIT: usize = 160 << 20;

/// A whole file, which may be a pipe.
pub fn read(path: &Path) -> Result<Vec<u8>> {
    read_up_to(path, SIZE_LIMIT)
}

/// A whole file that is no larger than text or a cart may be.
pub fn read_small(path: &Path) -> Result<Vec<u8>> {
    read_up_to(path, text::SIZE_LIMIT)
}

/// A file that another file names. A device or a pipe is refused, since it might never end.
pub fn read_named(path: &Path) -> Result<Vec<u8>> {
    if fs::metadata(path).is_ok_and(|it| !it.is_file() && !it.is_dir()) {
        return Err(Failure::file(path, "this is not an ordinary file"));
    }
    read_small(path)
}

/// The text of the file whose bytes these are.
pub fn decode(path: &Path, bytes: &[u8], kind: Kind) -> Result<String> {
    text::decode(bytes, kind).map_err(|error| Failure::text(path, error))
}

fn read_up_to(path: &Path, limit: usize) -> Result<Vec<u8>> {
    let mut bytes = Vec::new();
    let read = File::open(path).and_then(|file| file.take(limit as u64 + 1).read_to_end(&mut bytes));
    match read {
        Ok(length) if length <= limit => Ok(bytes),
        Ok(_) => Err(Failure::file(path, format!("the file is over the limit of {} MiB", limit >> 20))),
        Err(_) if path.is_dir() => Err(Failure::file(path, "this is a folder, not a file")),
        Err(error) if error.kind() == ErrorKind::NotFound => {
            Err(Failure::file(path, "there is no such file"))
        }
        Err(error) => Err(Failure::file(path, format!("cannot read it: {error}"))),
    }
}

pub fn create_folder(path: &Path) -> Result {
    fs::create_dir_all(path).map_err(|error| Failure::file(path, format!("cannot make this folder: {error}")))
}

pub fn folder_of(path: &Path) -> &Path {
    path.parent().filter(|parent| !parent.as_os_str().is_empty()).unwrap_or(Path::new("."))
}

/// A game's name: `pong` for `games/pong.yuki.js` or `pong.cart`.
pub fn stem(path: &Path) -> String {
    let stem = path.file_stem().unwrap_or_default().to_string_lossy();
    stem.strip_suffix(".yuki").unwrap_or(&stem).into()
}

/// Where Koyuki keeps the user's files: `KOYUKI_HOME`, or its folder in one of the system's.
pub fn home(system_folder: fn() -> Option<PathBuf>) -> Option<PathBuf> {
    let chosen = env::var_os("KOYUKI_HOME").filter(|folder| !folder.is_empty());
    chosen.map(PathBuf::from).or_else(|| Some(system_folder()?.join("koyuki")))
}
