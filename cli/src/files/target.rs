//! What an output's name leads to, and whether two names lead to the same file.

use std::{
    fs::{self, File},
    io,
    path::{Path, PathBuf},
};

use super::folder_of;

/// As many links in a row as Linux follows.
const LINK_LIMIT: usize = 40;

pub(super) enum Target {
    /// An ordinary file, which may not be there yet. The path does not end in a link.
    File(PathBuf),
    /// A device, a pipe, or a file that the shell has opened for this command. It is added to, never replaced.
    Stream,
}

impl Target {
    pub fn of(path: &Path) -> io::Result<Self> {
        if fs::metadata(path).is_ok_and(|it| !it.is_file() && !it.is_dir()) || standard_stream(path).is_some()
        {
            return Ok(Self::Stream);
        }
        // `canonicalize` would fail on a link whose target is not there yet.
        let mut path = path.to_owned();
        for _ in 0..=LINK_LIMIT {
            if is_descriptor(&path) {
                return Ok(Self::Stream);
            }
            let Ok(next) = fs::read_link(&path) else { return Ok(Self::File(path)) };
            path = folder_of(&path).join(next);
        }
        Err(io::Error::other("its links lead round in a circle"))
    }
}

/// Opens a [`Target::Stream`].
pub(super) fn open_stream(path: &Path) -> io::Result<File> {
    standard_stream(path).map_or_else(|| File::options().append(true).open(path), Ok)
}

/// Whether writing to one name would write to the other. The files need not be there yet.
pub fn is_same(one: &Path, other: &Path) -> bool {
    match (identity(one), identity(other)) {
        (None, None) => match (Target::of(one), Target::of(other)) {
            (Ok(Target::File(one)), Ok(Target::File(other))) => is_same_new_file(&one, &other),
            _ => one == other,
        },
        (one, other) => one == other,
    }
}

fn is_same_new_file(one: &Path, other: &Path) -> bool {
    let (Some(name), Some(other_name)) = (one.file_name(), other.file_name()) else { return one == other };
    let folder = folder_of(one);
    // Only the file system knows whether it tells `a` from `A`, so it is asked with a file that ends in the name.
    let is_spelt_alike = || {
        let probe = tempfile::Builder::new().prefix(".koyuki-").suffix(name).tempfile_in(folder).ok()?;
        let start = probe.path().file_name()?.to_str()?.strip_suffix(name.to_str()?)?;
        Some(folder.join(format!("{start}{}", other_name.to_str()?)).exists())
    };
    is_same(folder, folder_of(other)) && (name == other_name || is_spelt_alike() == Some(true))
}

/// Whether it is a name like `/dev/fd/3`, for a file that the process was started with.
fn is_descriptor(path: &Path) -> bool {
    identity(Path::new("/dev/fd")).is_some_and(|descriptors| identity(folder_of(path)) == Some(descriptors))
}

#[cfg(unix)]
fn identity(path: &Path) -> Option<(u64, u64)> {
    fs::metadata(path).ok().map(|it| inode(&it))
}

#[cfg(not(unix))]
fn identity(path: &Path) -> Option<PathBuf> {
    path.canonicalize().ok()
}

#[cfg(unix)]
fn inode(metadata: &fs::Metadata) -> (u64, u64) {
    use std::os::unix::fs::MetadataExt;
    (metadata.dev(), metadata.ino())
}

/// Standard output or error, if it goes to this file. The two handles share an offset, so neither writes over the other.
#[cfg(unix)]
fn standard_stream(path: &Path) -> Option<File> {
    use std::os::fd::AsFd;
    let wanted = identity(path)?;
    let streams = [io::stdout().as_fd().try_clone_to_owned(), io::stderr().as_fd().try_clone_to_owned()];
    streams
        .into_iter()
        .flatten()
        .map(File::from)
        .find(|it| it.metadata().is_ok_and(|it| inode(&it) == wanted))
}

/// Windows itself refuses to replace a file that the shell holds open.
#[cfg(not(unix))]
fn standard_stream(_: &Path) -> Option<File> {
    None
}
