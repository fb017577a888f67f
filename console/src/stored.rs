//! Save states and persistent bytes as files. Each is four magic bytes, a `u32` format version, the CRC-32 of
//! the rest, and then fields: a `u32` length and that many bytes. Numbers are little-endian.

use crate::signatures::{SAVED_MAGIC, STATE_MAGIC, kind_of};

pub(crate) const STATE_VERSION: u32 = 2;
const STATE: &str = "save state";
const SAVED: &str = "persistent-bytes file";

/// Why a save state or a persistent-bytes file is refused.
#[derive(Clone, Debug, PartialEq, Eq, thiserror::Error)]
pub enum StoredError {
    #[error("this is {}not a Koyuki {wanted}", found.map(|it| format!("{it}, ")).unwrap_or_default())]
    WrongKind { wanted: &'static str, found: Option<&'static str> },
    #[error("the {0} has format version {1}, and this Koyuki reads {known}", known = if *.0 == STATE { "version 1 and version 2" } else { "version 1" })]
    Version(&'static str, u32),
    #[error("the {0} is cut short")]
    Truncated(&'static str),
    #[error("the {0} is damaged")]
    Damaged(&'static str),
    #[error("the save state is from another cart{}", match .0.as_str() {
        "" => String::new(),
        game => format!(", built from {}", game.escape_debug()),
    })]
    OtherCart(String),
}

/// All of a machine between two ticks, with no names. [`crate::StateFile`] adds them.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct SaveState {
    /// The checksum of the cart's code and tables, which stripping or renaming it does not change.
    pub cart: u32,
    /// The name of the cart's first source file, if it knows it.
    pub game: String,
    pub seed: u32,
    /// The ticks that have run.
    pub frames: u64,
    /// The program's memory and the console's, packed by the bit.
    pub memory: Vec<u8>,
    /// An input file that leads from power-on to here, or empty. A player that records fills it in.
    pub replay: String,
}

impl SaveState {
    /// A file of version 1.
    pub fn to_bytes(&self) -> Vec<u8> {
        pack_state(self, None)
    }
}

/// The fields that version 2 adds to a save state.
type Added<'a> = Option<[&'a [u8]; 2]>;

pub(crate) fn pack_state(state: &SaveState, added: Added) -> Vec<u8> {
    let (cart, seed, frames) =
        (state.cart.to_le_bytes(), state.seed.to_le_bytes(), state.frames.to_le_bytes());
    let first = [&cart, state.game.as_bytes(), &seed, &frames, &state.memory, state.replay.as_bytes()];
    match added {
        Some(added) => pack(STATE_MAGIC, STATE_VERSION, &[&first[..], &added].concat()),
        None => pack(STATE_MAGIC, 1, &first),
    }
}

pub(crate) fn unpack_state(bytes: &[u8]) -> Result<(SaveState, Added<'_>), StoredError> {
    let ([cart, game, seed, frames, memory, replay], added) = match unpack(STATE_MAGIC, STATE, 1, bytes) {
        Err(StoredError::Version(_, STATE_VERSION)) => {
            let [first @ .., roster, entries] = unpack::<8>(STATE_MAGIC, STATE, STATE_VERSION, bytes)?;
            (first, Some([roster, entries]))
        }
        first => (first?, None),
    };
    let damaged = |_| StoredError::Damaged(STATE);
    let state = SaveState {
        cart: u32::from_le_bytes(cart.try_into().map_err(damaged)?),
        game: String::from_utf8_lossy(game).into(),
        seed: u32::from_le_bytes(seed.try_into().map_err(damaged)?),
        frames: u64::from_le_bytes(frames.try_into().map_err(damaged)?),
        memory: memory.into(),
        replay: String::from_utf8_lossy(replay).into(),
    };
    Ok((state, added))
}

impl StoredError {
    pub(crate) const DAMAGED_STATE: Self = Self::Damaged(STATE);
}

/// A game's persistent bytes as a file.
pub fn encode_saved(saved: &[u8]) -> Vec<u8> {
    pack(SAVED_MAGIC, 1, &[saved])
}

/// The persistent bytes in a file.
pub fn decode_saved(file: &[u8]) -> Result<Vec<u8>, StoredError> {
    unpack(SAVED_MAGIC, SAVED, 1, file).map(|[saved]| saved.into())
}

fn pack(magic: &[u8; 4], version: u32, fields: &[&[u8]]) -> Vec<u8> {
    let mut body = Vec::new();
    for field in fields {
        body.extend((field.len() as u32).to_le_bytes());
        body.extend_from_slice(field);
    }
    [&magic[..], &version.to_le_bytes(), &crc32fast::hash(&body).to_le_bytes(), &body].concat()
}

fn unpack<'a, const N: usize>(
    magic: &[u8; 4],
    what: &'static str,
    version: u32,
    bytes: &'a [u8],
) -> Result<[&'a [u8]; N], StoredError> {
    let wrong_kind = || StoredError::WrongKind { wanted: what, found: kind_of(bytes) };
    let word = |rest: &mut &'a [u8]| {
        let word;
        (word, *rest) = rest.split_first_chunk().ok_or(StoredError::Truncated(what))?;
        Ok(u32::from_le_bytes(*word))
    };
    let mut rest = bytes.strip_prefix(magic).ok_or_else(wrong_kind)?;
    let found = word(&mut rest)?;
    if found != version {
        return Err(StoredError::Version(what, found));
    }
    let is_intact = word(&mut rest)? == crc32fast::hash(rest);
    let mut fields = [&[][..]; N];
    for field in &mut fields {
        let length = word(&mut rest)? as usize;
        (*field, rest) = rest.split_at_checked(length).ok_or(StoredError::Truncated(what))?;
    }
    if is_intact && rest.is_empty() { Ok(fields) } else { Err(StoredError::Damaged(what)) }
}
