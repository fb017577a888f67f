//! Save states that outlive their cart. `docs/save-states.md` gives the rules and the bytes.

pub(crate) mod carry;
pub(crate) mod table;

use crate::{Fault, SaveState, StoredError, stored};
use table::Table;

/// A save state that knows its variables, and so loads after an edit of the program or with a later compiler.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct StateFile {
    pub state: SaveState,
    /// A file of version 1 has none.
    pub(crate) table: Option<Table>,
}

impl StateFile {
    pub fn to_bytes(&self) -> Vec<u8> {
        match &self.table {
            Some(table) => {
                stored::pack_state(&self.state, Some([&table.roster.to_le_bytes(), &table.entry_bytes()]))
            }
            None => self.state.to_bytes(),
        }
    }

    /// Reads any version up to this release's.
    pub fn from_bytes(bytes: &[u8]) -> Result<Self, StoredError> {
        let (state, more) = stored::unpack_state(bytes)?;
        let table = more.map(|[roster, entries]| {
            Table::from_bytes(roster, entries, state.memory.len()).ok_or(StoredError::DAMAGED_STATE)
        });
        Ok(Self { table: table.transpose()?, state })
    }
}

impl SaveState {
    /// Reads a file of any version, and leaves out the names.
    pub fn from_bytes(bytes: &[u8]) -> Result<Self, StoredError> {
        StateFile::from_bytes(bytes).map(|file| file.state)
    }
}

impl From<SaveState> for StateFile {
    fn from(state: SaveState) -> Self {
        Self { state, table: None }
    }
}

/// How a state has fitted the cart that it was loaded into.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub struct Loaded {
    /// Whether the cart has the very code that saved the state.
    pub is_same_code: bool,
    /// The program's variables that are new, gone or resized, or whose new type cannot hold their value; sorted.
    pub changed: Vec<String>,
    /// The state has no names, and its buttons lead elsewhere on this cart. So it is right only if the source is
    /// unchanged, and Koyuki has since corrected one of its results.
    pub is_doubtful: bool,
}

/// Why a state cannot be loaded.
#[derive(Debug, thiserror::Error)]
#[non_exhaustive]
pub enum StateError {
    #[error(transparent)]
    Stored(#[from] StoredError),
    #[error(
        "the save state is from another cart, built from {0}; if this is the same source under a new name, \
         load the state under the old name and save it again"
    )]
    OtherName(String),
    #[error(
        "the save state is from another cart with other variables, and a stripped cart has no names to match them by"
    )]
    Stripped,
    #[error(
        "the save state's heap is laid out for another version of the program, so none of it can be used"
    )]
    OtherHeap,
    #[error("the top level, which sets the variables that the save state lacks, has faulted: {0}")]
    TopLevel(Box<Fault>),
}
