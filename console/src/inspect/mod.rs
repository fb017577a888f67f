//! Reads a program's values out of its memory, by the names in its cart and, for `'use koyuki'`, the description there.
//!
//! Neither the memory nor the cart is trusted. Every read is checked, what makes no sense is shown as invalid, and each walk has a limit.

mod census;
mod memory;
mod reader;
mod shown;
pub(crate) mod variables;

use std::collections::BTreeSet;

use koyuki_compiler::description::{Description, Encoding, Place, RECORD};
use koyuki_core::{
    Cart, Interpreter,
    cart::{NameKind, Variable},
    engine::{Engine, Value},
};

pub use census::{HeapSite, HeapUse};
pub(crate) use memory::Memory;
pub(crate) use reader::{Node, Reader};
pub use shown::Shown;
pub(crate) use shown::{CopyLimits, Walk};
pub(crate) use variables::VariableTree;
pub use variables::{VariableError, Variables};

use crate::state::table::records;

/// The runtime's variables, by their entries in the cart's tables. A heap has only those that it needs.
#[derive(Clone, Copy, Debug, Default)]
struct Heap {
    slots: Option<u16>,
    text: Option<u16>,
    starts: Option<u16>,
    lengths: Option<u16>,
    tags: Option<u16>,
    /// Which strings have spilled into `slots`.
    homes: Option<u16>,
    /// The scalar that counts the slots of the shadow stack.
    stack: Option<u16>,
}

/// What a cart says of its values.
#[derive(Clone, Debug)]
pub(crate) struct ValueLayout {
    pub description: Description,
    heap: Heap,
}

impl ValueLayout {
    /// None for a cart of another dialect, a stripped one, or one whose description is damaged.
    pub fn of_cart(cart: &Cart) -> Option<Self> {
        let texts: Vec<_> =
            records(cart).filter(|record| record.0 == RECORD).map(|record| record.2).collect();
        let json = Some(texts.concat()).filter(|json| !json.is_empty())?;
        let mut description: Description = serde_json::from_slice(&json).ok()?;
        let mut seen = BTreeSet::new();
        description.globals.retain(|global| seen.insert(global.0.clone()));
        let mut heap = Heap::default();
        for name in cart.names() {
            let entry = match (name.kind, name.text.split(|&byte| byte == b'[').next().unwrap_or_default()) {
                (NameKind::Array, b"$heap") => &mut heap.slots,
                (NameKind::Array, b"$text") => &mut heap.text,
                (NameKind::Array, b"$where") => &mut heap.starts,
                (NameKind::Array, b"$length") => &mut heap.lengths,
                (NameKind::Array, b"$tags") => &mut heap.tags,
                (NameKind::Array, b"$homes") => &mut heap.homes,
                (NameKind::Scalar, b"$slotSpace.roots") => &mut heap.stack,
                _ => continue,
            };
            *entry = Some(name.index);
        }
        Some(Self { description, heap })
    }
}

/// Reads a cart's variables where there is no [`crate::Machine`]: in a bare engine, or in a snapshot.
#[derive(Clone, Debug)]
pub struct Inspector(VariableTree);

impl Inspector {
    pub fn new(cart: &Cart) -> Self {
        Self(VariableTree::new(cart))
    }

    /// The variables of an engine that runs this cart.
    pub fn variables<'a>(&'a self, engine: &'a dyn Engine) -> Variables<'a> {
        self.0.all(engine)
    }

    /// The variables in what [`Engine::snapshot`] gave for this cart.
    pub fn variables_in<'a>(&'a self, cart: &'a Cart<'a>, snapshot: &'a [u8]) -> Variables<'a> {
        self.0.all_in(Memory::Snapshot(cart, snapshot))
    }

    /// The variable and the element that setting a path would store to. None if the path is of Koyuki's types.
    pub fn place_to_set(
        &self,
        cart: &Cart,
        snapshot: &[u8],
        path: &str,
        value: f64,
    ) -> Result<Option<(Variable, u32)>, VariableError> {
        self.variables_in(cart, snapshot).get(path)?.place_to_set(cart, path, value)
    }

    /// The variables that hold IDs, booleans or mixed values, and so mean nothing as numbers.
    pub fn encoded(&self) -> Vec<Variable> {
        let Some(ValueLayout { description, .. }) = &self.0.script else { return Vec::new() };
        let parts =
            description.objects.iter().flat_map(|it| it.fields.iter().map(|it| &it.1).chain(&it.items));
        let encoded = |place: &Place| match *place {
            Place::Scalar(_, Encoding::Number) | Place::Array(_, Encoding::Number) => None,
            Place::Scalar(index, _) => index.try_into().ok().map(Variable::Scalar),
            Place::Array(index, _) => index.try_into().ok().map(Variable::Array),
            _ => None,
        };
        description.globals.iter().map(|it| &it.1).chain(parts).filter_map(encoded).collect()
    }

    /// In a debug build, the locals of an active call that are more than a number in a slot. Each has its name, and the
    /// slot that it takes, if any. Call 0 is the innermost.
    pub fn locals<'a>(
        &'a self,
        interpreter: &'a Interpreter,
        call: usize,
    ) -> Vec<(&'a str, Option<u8>, Variables<'a>)> {
        let all = self.variables(interpreter);
        let (Some(reader), Some(active)) = (all.reader(), interpreter.calls().nth(call)) else {
            return Vec::new();
        };
        let read = |(name, place): &'a (String, Place)| {
            let (&Place::Local(slot, _) | &Place::Cell(slot)) = place else {
                return Some((name.as_str(), None, all.at(reader.place(place, None))));
            };
            let slot = u8::try_from(slot).ok()?;
            let node = match (place, interpreter.local(call, slot)?) {
                (Place::Cell(_), id) => reader.cell(id.to_number()),
                (_, Value::Undefined) => Node::Undefined,
                (_, Value::Bool(truth)) => Node::Bool(truth),
                (&Place::Local(_, encoding), value) => reader.decode(value.to_number(), encoding),
                _ => Node::Invalid,
            };
            Some((name.as_str(), Some(slot), all.at(node)))
        };
        let locals = reader.script.description.locals.get(usize::from(active.function));
        locals.into_iter().flatten().filter_map(read).collect()
    }
}
