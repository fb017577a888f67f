//! Where values are kept: variables, and the stack that calls take.

use koyuki_core::ir::Type;

use crate::{GlobalId, LocalId, Range};

/// A variable that holds an integer or a double.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum Var {
    Global(GlobalId),
    Local(LocalId),
}

/// What a variable may hold.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Holds {
    pub is_float: bool,
    pub range: Range,
}

impl Holds {
    pub fn of(ty: Type) -> Self {
        Self { is_float: ty.class() == Type::F64, range: Range::of(ty) }
    }

    pub const fn int(range: Range) -> Self {
        Self { is_float: false, range }
    }
}

/// An amount of the cart's two limits on calls, beyond what was held when the function began.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, PartialOrd, Ord)]
pub struct Depth {
    /// Bytes of the call budget.
    pub cost: u32,
    /// Slots of the stack.
    pub slots: u32,
}

impl Depth {
    pub(crate) fn plus(self, cost: u32, slots: u32) -> Self {
        Self { cost: self.cost + cost, slots: self.slots.saturating_add(slots) }
    }
}
