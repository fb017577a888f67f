//! What a `'use koyuki'` cart says of its values, so that a host can show them as JavaScript's. It is JSON in the
//! section of names: `docs/cart-format.md` gives the form.

use serde::{Deserialize, Serialize};

/// The kind of record that holds it. The texts of all such records are joined.
pub const RECORD: u8 = 19;
/// A mixed value is this number plus an ID. Doubles hold it exactly, with all the IDs above it, and programs have no
/// reason to come near it.
pub const BASE: f64 = -6_925_307_215_872_000.0;
/// The last of the tags that the runtime knows: that of a block which holds one captured variable.
pub(crate) const CELL_TAG: u32 = 4;
/// The tag of the first of [`Description::tags`].
pub const FIRST_TAG: u32 = CELL_TAG + 1;

#[derive(Clone, Debug, Default, Serialize, Deserialize)]
#[serde(default)]
pub struct Description {
    /// In the order of their declarations.
    pub globals: Vec<(String, Place)>,
    /// What each ID stands for, up to the one-character strings.
    pub ids: Vec<Place>,
    /// The entry in `objects` for each tag.
    pub tags: Vec<u32>,
    pub objects: Vec<Object>,
    /// The globals that the collector starts from.
    pub roots: Vec<Place>,
    /// In a debug build, each function's locals that are more than a number in a slot.
    #[serde(skip_serializing_if = "Vec::is_empty")]
    pub locals: Vec<Vec<(String, Place)>>,
}

/// A constant, or where a value is kept.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[serde(rename_all = "camelCase")]
pub enum Place {
    /// A hole, or a variable that the program does without.
    Absent,
    Undefined,
    Null,
    Text(String),
    /// NaN, an infinity or -0, by its bits.
    Bits(u64),
    /// A static object, by its entry in [`Description::objects`].
    Object(u32),
    /// An entry of the table of scalars.
    Scalar(u32, Encoding),
    /// An entry of the table of arrays, which holds the elements of a static array.
    Array(u32, Encoding),
    /// A global of Koyuki's types, which the cart's names describe.
    Typed(u32),
    /// A slot of the object's own block.
    Slot(u32, Encoding),
    /// A slot of a call's frame.
    Local(u32, Encoding),
    /// The same, holding the ID of a block whose one slot has the value.
    Cell(u32),
    #[serde(untagged)]
    Bool(bool),
    #[serde(untagged)]
    Number(f64),
}

/// What a stored number means.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[serde(rename_all = "camelCase")]
pub enum Encoding {
    Number,
    Bit,
    Id,
    Mixed,
}

/// A static object, or all those that one place in the source makes.
#[derive(Clone, Debug, Default, Serialize, Deserialize)]
#[serde(default)]
pub struct Object {
    pub kind: Kind,
    /// A function's name, or that of an object's class.
    #[serde(skip_serializing_if = "String::is_empty")]
    pub name: String,
    #[serde(skip_serializing_if = "Vec::is_empty")]
    pub fields: Vec<(String, Place)>,
    /// A static array's constants or its one [`Place::Array`], or the one table of a map or a set.
    #[serde(skip_serializing_if = "Vec::is_empty")]
    pub items: Vec<Place>,
    /// For one on the heap, the file and the line that make it.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub site: Option<(u16, u32)>,
}

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Serialize, Deserialize)]
#[serde(rename_all = "camelCase")]
pub enum Kind {
    #[default]
    Object,
    /// An object whose block is a hash table.
    Dictionary,
    Array,
    Function,
    Map,
    Set,
    /// The hash table of a map or a set.
    Table,
}
