//! Save states and persistent bytes as files. Each is four magic bytes, a `u32` format version, the CRC-32 of
//! the rest, and then fields: a `u32` length and that many bytes. Numbers are little-endian.

use crate::text;

pub(crate) const STATE_MAGIC: &[u8; 4] = b"KYKS";
pub(crate) const SAVED_MAGIC: &[u8; 4] = b"KYKP";
const VERSION: u32 = 1;
const STATE: &str = "save state";
const SAVED: &str = "persistent-bytes file";

/// Why a save state or a persistent-bytes file is refused.
#[derive(Clone, Debug, PartialEq, Eq, thiserror::Error)]
pub enum StoredError {
    #[error("this is {}not a Koyuki {wanted}", found.map(|it| format!("{it}, ")).unwrap_or_default())]
    WrongKind { wanted: &'static str, found: Option<&'static str> },
    #[error("the {0} has format version {1}, and this Koyuki reads version {VERSION}")]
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

/// All of a machine between two ticks.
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
    pub fn to_bytes(&self) -> Vec<u8> {
        let (cart, seed, frames) =
            (self.cart.to_le_bytes(), self.seed.to_le_bytes(), self.frames.to_le_bytes());
        pack(
            STATE_MAGIC,
            &[&cart, self.game.as_bytes(), &seed, &frames, &self.memory, self.replay.as_bytes()],
        )
    }

    pub fn from_bytes(bytes: &[u8]) -> Result<Self, StoredError> {
        let [cart, game, seed, frames, memory, replay] = unpack(STATE_MAGIC, STATE, bytes)?;
        let damaged = |_| StoredError::Damaged(STATE);
        Ok(Self {
            cart: u32::from_le_bytes(cart.try_into().map_err(damaged)?),
            game: String::from_utf8_lossy(game).into(),
            seed: u32::from_le_bytes(seed.try_into().map_err(damaged)?),
            frames: u64::from_le_bytes(frames.try_into().map_err(damaged)?),
            memory: memory.into(),
            replay: String::from_utf8_lossy(replay).into(),
        })
    }
}

impl StoredError {
    pub(crate) const DAMAGED_STATE: Self = Self::Damaged(STATE);
}

/// A game's persistent bytes as a file.
pub fn encode_saved(saved: &[u8]) -> Vec<u8> {
    pack(SAVED_MAGIC, &[saved])
}

/// The persistent bytes in a file.
pub fn decode_saved(file: &[u8]) -> Result<Vec<u8>, StoredError> {
    unpack(SAVED_MAGIC, SAVED, file).map(|[saved]| saved.into())
}

fn pack(magic: &[u8; 4], fields: &[&[u8]]) -> Vec<u8> {
    let mut body = Vec::new();
    for field in fields {
        body.extend((field.len() as u32).to_le_bytes());
        body.extend_from_slice(field);
    }
    [&magic[..], &VERSION.to_le_bytes(), &crc32fast::hash(&body).to_le_bytes(), &body].concat()
}

fn unpack<'a, const N: usize>(
    magic: &[u8; 4],
    what: &'static str,
    bytes: &'a [u8],
) -> Result<[&'a [u8]; N], StoredError> {
    let wrong_kind = || StoredError::WrongKind { wanted: what, found: text::kind_of(bytes) };
    let word = |rest: &mut &'a [u8]| {
        let word;
        (word, *rest) = rest.split_first_chunk().ok_or(StoredError::Truncated(what))?;
        Ok(u32::from_le_bytes(*word))
    };
    let mut rest = bytes.strip_prefix(magic).ok_or_else(wrong_kind)?;
    match word(&mut rest)? {
        VERSION => {}
        version => return Err(StoredError::Version(what, version)),
    }
    let is_intact = word(&mut rest)? == crc32fast::hash(rest);
    let mut fields = [&[][..]; N];
    for field in &mut fields {
        let length = word(&mut rest)? as usize;
        (*field, rest) = rest.split_at_checked(length).ok_or(StoredError::Truncated(what))?;
    }
    if is_intact && rest.is_empty() { Ok(fields) } else { Err(StoredError::Damaged(what)) }
}
