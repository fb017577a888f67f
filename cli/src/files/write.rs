//! Writing that never leaves half a file.

use std::{
    fs::{self, File},
    io::{self, BufWriter, ErrorKind, Write},
    path::Path,
};

use tempfile::NamedTempFile;

use super::{
    folder_of, is_same,
    target::{Target, open_stream},
};
use crate::failure::{Failure, Result};

/// Writes a file all at once or not at all: a full disk or a kill leaves the earlier file as it was.
pub fn write(path: &Path, bytes: &[u8]) -> Result {
    write_with(path, |out| out.write_all(bytes))
}

/// As [`write`], for contents that come in pieces.
pub fn write_with(path: &Path, fill: impl FnOnce(&mut dyn Write) -> io::Result<()>) -> Result {
    let written = Target::of(path).and_then(|target| match target {
        Target::Stream => fill_file(&open_stream(path)?, fill),
        Target::File(target) => {
            check_permission(&target)?;
            Ok(draft(&target, fill)?.persist(target).map(drop)?)
        }
    });
    written.map_err(|error| write_failure(path, &error))
}

/// As [`write`], but a file that is there already is left alone and refused.
pub fn write_new(path: &Path, bytes: &[u8]) -> Result {
    let written = draft(path, |out| out.write_all(bytes)).and_then(|draft| {
        let Err(failed) = draft.persist_noclobber(path) else { return Ok(()) };
        // Some file systems have no such rename. There an empty file claims the name first.
        File::create_new(path)?;
        Ok(failed.file.persist(path).map(drop)?)
    });
    written.map_err(|error| write_failure(path, &error))
}

/// Refuses, before the work starts, an output that cannot be written or that would replace one of `inputs`.
pub fn check_output<'a>(path: &Path, inputs: impl IntoIterator<Item = &'a Path>) -> Result {
    if path.is_dir() {
        return Err(Failure::file(path, "this is a folder; name a file to write"));
    }
    // A terminal can be both an input and an output, and come to no harm.
    let is_device = path.exists() && !path.is_file();
    if !is_device && inputs.into_iter().any(|input| is_same(input, path)) {
        return Err(Failure::file(path, "this is one of the inputs, and writing here would destroy it"));
    }
    let checked = Target::of(path).and_then(|target| match target {
        Target::Stream => Ok(()),
        Target::File(target) => {
            check_permission(&target)?;
            tempfile::tempfile_in(folder_of(&target)).map(drop)
        }
    });
    checked.map_err(|error| write_failure(path, &error))
}

/// A rename needs only the folder's permission, so the file's own has to be asked for.
fn check_permission(target: &Path) -> io::Result<()> {
    match File::options().write(true).open(target) {
        Err(error) if error.kind() == ErrorKind::PermissionDenied => Err(error),
        _ => Ok(()),
    }
}

/// The whole contents, safe on disk, in a temporary file beside `target`.
fn draft(target: &Path, fill: impl FnOnce(&mut dyn Write) -> io::Result<()>) -> io::Result<NamedTempFile> {
    // Made as any file is, so that it gets the usual permissions and not those of a secret.
    let create = |path: &Path| File::create_new(path);
    let draft = tempfile::Builder::new().prefix(".koyuki-").make_in(folder_of(target), create)?;
    if let Ok(earlier) = fs::metadata(target) {
        if_supported(draft.as_file().set_permissions(earlier.permissions()))?;
    }
    fill_file(draft.as_file(), fill)?;
    if_supported(draft.as_file().sync_all())?;
    Ok(draft)
}

/// Excuses a step that the file system lacks. Network shares and FAT say so in several ways.
fn if_supported(outcome: io::Result<()>) -> io::Result<()> {
    let Err(error) = &outcome else { return Ok(()) };
    #[cfg(unix)]
    let lacking = [libc::ENOTSUP, libc::EOPNOTSUPP, libc::ENOSYS, libc::EINVAL, libc::ENOTTY, libc::EPERM];
    // ERROR_INVALID_FUNCTION and ERROR_NOT_SUPPORTED.
    #[cfg(not(unix))]
    let lacking = [1, 50];
    if error.raw_os_error().is_some_and(|code| lacking.contains(&code)) { Ok(()) } else { outcome }
}

fn fill_file(file: &File, fill: impl FnOnce(&mut dyn Write) -> io::Result<()>) -> io::Result<()> {
    let mut out = BufWriter::new(file);
    fill(&mut out).and_then(|()| out.flush())
}

fn write_failure(path: &Path, error: &io::Error) -> Failure {
    match (error.kind(), Target::of(path)) {
        (ErrorKind::BrokenPipe, _) => Failure::ClosedPipe,
        (ErrorKind::AlreadyExists, _) => Failure::file(path, "this file is there already"),
        (_, Ok(Target::File(target))) if !folder_of(&target).is_dir() => {
            Failure::file(path, "cannot write it: its folder does not exist")
        }
        (_, Ok(Target::File(target))) if check_permission(&target).is_err() && target.exists() => {
            Failure::file(path, "cannot write it: the file is read-only")
        }
        _ => Failure::file(path, format!("cannot write it: {error}")),
    }
}
