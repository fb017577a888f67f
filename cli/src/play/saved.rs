//! Where a game's persistent bytes and its save state are kept.

use std::path::{Path, PathBuf};

use koyuki_console::{decode_saved, encode_saved};
use koyuki_core::cart::crc32;

use crate::{
    failure::{Failure, Result},
    files,
};

/// A file of the game at `path`, in the user's data folder. The game is known by its folder and its name, so
/// that edits keep its high score, and a source shares it with the cart beside it.
pub fn game_file(path: &Path, extension: &str) -> Option<PathBuf> {
    let folder = files::folder_of(path).canonicalize().ok()?;
    let name =
        format!("{}-{:08x}.{extension}", files::stem(path), crc32(folder.as_os_str().as_encoded_bytes()));
    Some(files::home(dirs::data_dir)?.join("games").join(name))
}

/// A file of persistent bytes.
pub struct SavedFile {
    path: PathBuf,
    /// What the file should hold. It may be longer than the console's bytes, if another console wrote it.
    pub bytes: Vec<u8>,
    pub is_written: bool,
}

impl SavedFile {
    /// A file that is not there yet holds zeros. One that cannot be read is refused, so that it is not lost.
    pub fn open(path: PathBuf) -> Result<Self> {
        let decode = |file: Vec<u8>| {
            decode_saved(&file)
                .map_err(|error| Failure::file(&path, format!("{error}; move it away to start afresh")))
        };
        let bytes = if path.exists() { decode(files::read(&path)?)? } else { Vec::new() };
        Ok(Self { path, bytes, is_written: true })
    }

    /// Notes a change that the game itself has made. Going back in time is none, and so costs no high score.
    pub fn change(&mut self, before: &[u8], after: &[u8]) {
        if before != after {
            self.bytes.splice(..after.len().min(self.bytes.len()), after.iter().copied());
            self.is_written = false;
        }
    }

    pub fn write(&mut self) -> Result {
        if !self.is_written {
            files::create_folder(files::folder_of(&self.path))?;
            files::write(&self.path, &encode_saved(&self.bytes))?;
            self.is_written = true;
        }
        Ok(())
    }
}
