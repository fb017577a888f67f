//! A copy of a value, cut off at a cycle and at the limits, and its forms as JSON and as text.

use std::fmt::{self, Display, Formatter};

use koyuki_compiler::description::{Kind, Object};
use serde::{Serialize, Serializer, ser::SerializeMap};

use super::{Node, Reader};

/// A copy of a value.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub enum Shown {
    /// A hole in an array is this too.
    Undefined,
    Null,
    Bool(bool),
    Number(f64),
    /// One that is cut off ends in `[Cut]`.
    Text(String),
    /// With its name.
    Function(String),
    Array(Vec<Self>),
    /// With the name of its class, or none.
    Object(String, Vec<(String, Self)>),
    Map(Vec<(Self, Self)>),
    Set(Vec<Self>),
    /// An object that this lies inside.
    Circular,
    /// All that is past a limit.
    Cut,
    /// What memory holds is no value.
    Invalid,
}

const CUT: &str = "[Cut]";
/// A string counts as one value more for each so many characters.
const CHARACTERS_PER_VALUE: usize = 10;

impl Shown {
    /// The most objects that one may lie inside.
    pub const DEPTH_LIMIT: usize = 50;
    /// The most values in a copy of one variable.
    pub const VARIABLE_LIMIT: usize = 100_000;
    /// The most in a copy of all variables.
    pub const TOTAL_LIMIT: usize = 1_000_000;

    /// The string that stands for a value that is no data.
    pub fn label(&self) -> Option<String> {
        Some(match self {
            Self::Function(name) if name.is_empty() => "[Function]".into(),
            Self::Function(name) => format!("[Function: {name}]"),
            Self::Circular => "[Circular]".into(),
            Self::Cut => CUT.into(),
            Self::Invalid => "[Invalid]".into(),
            _ => return None,
        })
    }
}

/// The values that may still be copied.
pub(crate) struct CopyLimits {
    pub each: usize,
    pub total: usize,
}

impl Default for CopyLimits {
    fn default() -> Self {
        Self { each: Shown::VARIABLE_LIMIT, total: Shown::TOTAL_LIMIT }
    }
}

/// The copying of one variable.
pub(crate) struct Walk<'a> {
    reader: Reader<'a>,
    left: usize,
    /// The objects that are being copied, outermost first, each with its handle.
    open: Vec<(&'a Object, Option<u32>)>,
}

impl<'a> Walk<'a> {
    pub fn copy(reader: Reader<'a>, node: Node<'a>, limits: &mut CopyLimits) -> Shown {
        let allowed = limits.each.min(limits.total);
        let mut walk = Self { reader, left: allowed, open: Vec::new() };
        let shown = walk.value(node);
        limits.total -= allowed - walk.left;
        shown
    }

    fn spend(&mut self, values: usize) {
        self.left = self.left.saturating_sub(values);
    }

    fn text(&mut self, node: Node<'a>) -> String {
        let most = (self.left + 1).saturating_mul(CHARACTERS_PER_VALUE);
        let (text, is_cut) =
            self.reader.text(node, most).unwrap_or_else(|| (self.reader.key(node, 0), false));
        self.spend(text.len() / CHARACTERS_PER_VALUE);
        text.into_owned() + if is_cut { CUT } else { "" }
    }

    fn value(&mut self, node: Node<'a>) -> Shown {
        self.spend(1);
        match node {
            Node::Absent | Node::Undefined => Shown::Undefined,
            Node::Invalid => Shown::Invalid,
            Node::Null => Shown::Null,
            Node::Bool(truth) => Shown::Bool(truth),
            Node::Number(number, _) => Shown::Number(number),
            Node::Text(_) | Node::Character(_) | Node::HeapText(_) => Shown::Text(self.text(node)),
            Node::Object(Object { kind: Kind::Function, name, .. }, _) => {
                Shown::Function(self.text(Node::Text(name)))
            }
            Node::Object(object, block) => {
                let handle = block.map(|block| block.handle);
                if self.open.iter().any(|open| std::ptr::eq(open.0, object) && open.1 == handle) {
                    return Shown::Circular;
                }
                if self.left == 0 || self.open.len() == Shown::DEPTH_LIMIT {
                    return Shown::Cut;
                }
                self.open.push((object, handle));
                let shown = self.object(object, node);
                self.open.pop();
                shown
            }
        }
    }

    /// Copies each entry that is there, and ends with `cut` at a limit.
    fn list<T>(
        &mut self,
        entries: impl Iterator<Item = (Node<'a>, Node<'a>)>,
        cut: T,
        copy: impl Fn(&mut Self, Node<'a>, Node<'a>) -> T,
    ) -> Vec<T> {
        let mut list = Vec::new();
        for (key, value) in entries {
            match value {
                _ if self.left == 0 => {
                    list.push(cut);
                    break;
                }
                Node::Absent => self.spend(1),
                _ => list.push(copy(self, key, value)),
            }
        }
        list
    }

    fn object(&mut self, object: &'a Object, node: Node<'a>) -> Shown {
        let reader = self.reader;
        if let Some(length) = reader.length(node) {
            // Each stands as a key, so that a hole keeps its place.
            let items = (0..length).filter_map(|index| Some((reader.item(node, index)?, Node::Null)));
            return Shown::Array(self.list(items, Shown::Cut, |walk, item, _| walk.value(item)));
        }
        let Some(entries) = reader.entries(node) else { return Shown::Invalid };
        match object.kind {
            Kind::Set => Shown::Set(self.list(entries, Shown::Cut, |walk, key, _| walk.value(key))),
            Kind::Map => Shown::Map(self.list(entries, (Shown::Cut, Shown::Cut), |walk, key, value| {
                (walk.value(key), walk.value(value))
            })),
            _ => {
                let mut fields = self.list(entries, (CUT.into(), Shown::Cut), |walk, key, value| {
                    (walk.text(key), walk.value(value))
                });
                // JavaScript lists the keys that are indexes first.
                let index = |key: &str| key.parse::<u32>().ok().filter(|index| index.to_string() == key);
                fields.sort_by_key(|field| index(&field.0).unwrap_or(u32::MAX));
                Shown::Object(self.text(Node::Text(&object.name)), fields)
            }
        }
    }
}

/// As `JSON.stringify` would, but that a map is `{"$map": [[key, value], …]}`, a set is `{"$set": […]}`, and what is no
/// data is its [label](Shown::label).
impl Serialize for Shown {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        fn wrapped<S: Serializer>(
            serializer: S,
            key: &str,
            list: &impl Serialize,
        ) -> Result<S::Ok, S::Error> {
            let mut map = serializer.serialize_map(Some(1))?;
            map.serialize_entry(key, list)?;
            map.end()
        }
        match self {
            Self::Undefined | Self::Null => serializer.serialize_unit(),
            Self::Bool(truth) => serializer.serialize_bool(*truth),
            Self::Number(whole) if whole.fract() == 0.0 && whole.abs() <= 2f64.powi(53) => {
                serializer.serialize_i64(*whole as i64)
            }
            Self::Number(number) => serializer.serialize_f64(*number),
            Self::Text(text) => serializer.serialize_str(text),
            Self::Array(items) => serializer.collect_seq(items),
            Self::Object(_, fields) => serializer.collect_map(
                fields.iter().filter(|it| it.1 != Self::Undefined).map(|(key, value)| (key, value)),
            ),
            Self::Map(entries) => wrapped(serializer, "$map", entries),
            Self::Set(members) => wrapped(serializer, "$set", members),
            Self::Function(_) | Self::Circular | Self::Cut | Self::Invalid => {
                self.label().serialize(serializer)
            }
        }
    }
}

/// On one line, as a debugger shows it: `Foe { name: "bat", at: [1, 2] }`.
impl Display for Shown {
    fn fmt(&self, f: &mut Formatter<'_>) -> fmt::Result {
        let joined = |items: &mut dyn Iterator<Item = String>| items.collect::<Vec<_>>().join(", ");
        let mut braced = |class: &str, items: &mut dyn Iterator<Item = String>| {
            let (items, gap) = (joined(items), if class.is_empty() { "" } else { " " });
            if items.is_empty() {
                write!(f, "{class}{gap}{{}}")
            } else {
                write!(f, "{class}{gap}{{ {items} }}")
            }
        };
        match self {
            Self::Undefined => f.write_str("undefined"),
            Self::Null => f.write_str("null"),
            Self::Bool(truth) => write!(f, "{truth}"),
            Self::Number(number) => f.write_str(ryu_js::Buffer::new().format(*number)),
            Self::Text(text) => write!(f, "{}", serde_json::Value::from(text.as_str())),
            Self::Array(items) => write!(f, "[{}]", joined(&mut items.iter().map(Self::to_string))),
            Self::Object(class, fields) => {
                braced(class, &mut fields.iter().map(|(key, value)| format!("{key}: {value}")))
            }
            Self::Map(entries) => {
                braced("Map", &mut entries.iter().map(|(key, value)| format!("{key} => {value}")))
            }
            Self::Set(members) => braced("Set", &mut members.iter().map(Self::to_string)),
            Self::Function(_) | Self::Circular | Self::Cut | Self::Invalid => {
                f.write_str(&self.label().unwrap_or_default())
            }
        }
    }
}
