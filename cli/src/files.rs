//! Reading with a limit, and writing that never leaves half a file.

use std::{
    env,
    fs::{self, File},
    io::{self, BufWriter, ErrorKind, Read, Write},
    path::{Path, PathBuf},
};

use koyuki_console::text::{self, Kind};
use tempfile::NamedTempFile;

use crate::failure::{Failure, Result};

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

/// Writes a file all at once or not at all: a full disk or a kill leaves the earlier file as it was.
pub fn write(path: &Path, bytes: &[u8]) -> Result {
    write_with(path, |out| out.write_all(bytes))
}

/// As [`write`], for contents that come in pieces.
pub fn write_with(path: &Path, fill: impl FnOnce(&mut dyn Write) -> io::Result<()>) -> Result {
    let written = if is_stream(path) {
        File::create(path).and_then(|file| fill_file(&file, fill))
    } else {
        // Through a link, it is the file behind it that changes.
        let target = path.canonicalize().unwrap_or_else(|_| path.into());
        draft(&target, fill).and_then(|draft| Ok(draft.persist(target).map(drop)?))
    };
    written.map_err(|error| write_failure(path, &error))
}

/// As [`write`], but a file that is there already is left alone and refused.
pub fn write_new(path: &Path, bytes: &[u8]) -> Result {
    let draft = draft(path, |out| out.write_all(bytes));
    let written = draft.and_then(|draft| Ok(draft.persist_noclobber(path).map(drop)?));
    written.map_err(|error| write_failure(path, &error))
}

/// Refuses, before the work starts, an output that cannot be written or that would replace one of `inputs`.
pub fn check_output<'a>(path: &Path, inputs: impl IntoIterator<Item = &'a Path>) -> Result {
    if is_stream(path) {
        return Ok(());
    }
    if path.is_dir() {
        return Err(Failure::file(path, "this is a folder; name a file to write"));
    }
    if let Ok(target) = path.canonicalize()
        && inputs.into_iter().any(|input| input.canonicalize().is_ok_and(|input| input == target))
    {
        return Err(Failure::file(path, "this is one of the inputs, and writing here would destroy it"));
    }
    tempfile::tempfile_in(folder_of(path)).map(drop).map_err(|error| write_failure(path, &error))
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

/// Whether it is a device or a pipe, which cannot be replaced.
fn is_stream(path: &Path) -> bool {
    fs::metadata(path).is_ok_and(|it| !it.is_file() && !it.is_dir())
}

/// The whole contents, safe on disk, in a temporary file beside `target`.
fn draft(target: &Path, fill: impl FnOnce(&mut dyn Write) -> io::Result<()>) -> io::Result<NamedTempFile> {
    // Made as any file is, so that it gets the usual permissions and not those of a secret.
    let create = |path: &Path| File::create_new(path);
    let draft = tempfile::Builder::new().prefix(".koyuki-").make_in(folder_of(target), create)?;
    fill_file(draft.as_file(), fill)?;
    if let Ok(earlier) = fs::metadata(target) {
        draft.as_file().set_permissions(earlier.permissions())?;
    }
    draft.as_file().sync_all()?;
    Ok(draft)
}

fn fill_file(file: &File, fill: impl FnOnce(&mut dyn Write) -> io::Result<()>) -> io::Result<()> {
    let mut out = BufWriter::new(file);
    fill(&mut out).and_then(|()| out.flush())
}

fn write_failure(path: &Path, error: &io::Error) -> Failure {
    match error.kind() {
        ErrorKind::BrokenPipe => Failure::ClosedPipe,
        ErrorKind::AlreadyExists => Failure::file(path, "this file is there already"),
        _ if !folder_of(path).is_dir() => Failure::file(path, "cannot write it: its folder does not exist"),
        _ => Failure::file(path, format!("cannot write it: {error}")),
    }
}
