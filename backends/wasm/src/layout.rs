//! Where a module keeps things in its memory.

use koyuki_core::{
    Cart,
    cart::{Field, Kind, Param, Space},
    ir::Type,
};
use koyuki_mir::{Expr, Op, Packing};
use serde::Serialize;
use wasm_encoder::MemArg;

/// The addresses that every module shares.
pub mod address {
    /// The steps left, an `i64`.
    pub const STEPS: u32 = 0;
    /// Eight bytes that say how deep the active calls are; 0 when there is none.
    pub const DEPTH: u32 = 8;
    /// The last of those: how many calls by the host are active. The others are what the calls hold of the stack.
    pub(crate) const HOST_CALLS: u32 = DEPTH + 7;
    /// The length of the last fault's trace, a `u32`.
    pub const TRACE_LENGTH: u32 = 16;
    /// The kind of the fault that is on its way out, a `u32`.
    pub(crate) const FAULT: u32 = 20;
    /// The trace's `u32` addresses.
    pub const TRACE: u32 = 24;
    /// The eight-byte values that pass to and from the host.
    pub const VALUES: u32 = 280;
    /// The first byte after all of the above.
    pub const VARIABLES: u32 = VALUES + 8 * 255;
}

/// A variable: a run of unpacked elements.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize)]
pub struct Place {
    pub address: u32,
    pub length: u32,
    /// A [`Type`]'s byte.
    #[serde(rename = "type")]
    pub ty: u8,
}

impl Place {
    /// Where its elements are in memory.
    pub fn bytes(self) -> std::ops::Range<usize> {
        let start = self.address as usize;
        start..start + self.length as usize * element_bytes(Type(self.ty)) as usize
    }
}

/// How a host reads an argument.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize)]
#[serde(rename_all = "lowercase")]
pub enum ArgumentKind {
    Value,
    Handle,
    Function,
    Array,
    Text,
}

/// One parameter of an import.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize)]
pub struct Argument {
    pub kind: ArgumentKind,
    /// The byte of its [`Type`], or of its elements'.
    #[serde(rename = "type")]
    pub ty: u8,
}

impl From<Param> for Argument {
    fn from(Param { ty, kind }: Param) -> Self {
        let kind = match (kind, ty.element()) {
            (Kind::Text, Some(_)) => ArgumentKind::Text,
            (_, Some(_)) => ArgumentKind::Array,
            (Kind::Function, _) => ArgumentKind::Function,
            _ if ty == Type::HANDLE => ArgumentKind::Handle,
            _ => ArgumentKind::Value,
        };
        Self { kind, ty: ty.element().unwrap_or(ty).0 }
    }
}

/// A host function, as one call shape uses it.
#[derive(Clone, Debug, PartialEq, Eq, Serialize)]
pub struct ImportLayout {
    pub name: String,
    pub params: Vec<Argument>,
}

/// All that a host needs to know of a module, as plain data.
#[derive(Clone, Debug, PartialEq, Eq, Serialize)]
#[serde(rename_all = "camelCase")]
pub struct Layout {
    /// By the cart's table of scalars.
    pub scalars: Vec<Place>,
    /// By the cart's table of arrays.
    pub arrays: Vec<Place>,
    /// Elements at this address and above are constant.
    pub constants: u32,
    /// Where `save` writes and `restore` reads.
    pub snapshot: u32,
    pub snapshot_bytes: u32,
    /// The function `tick`, or 0.
    pub tick: u16,
    pub imports: Vec<ImportLayout>,
    /// Where frames keep their own arrays.
    #[serde(skip)]
    pub(crate) stack: u32,
    /// The first byte after the constants.
    #[serde(skip)]
    pub(crate) end: u32,
}

/// The bytes of memory for each slot of the cart's stack: its 64 bits may be 64 unpacked elements.
pub(crate) const BYTES_PER_SLOT: u32 = 64;

/// The bytes that an unpacked element takes.
pub(crate) fn element_bytes(ty: Type) -> u32 {
    Packing::Bytes.stride(ty)
}

/// The address of an array's element.
pub(crate) fn element_address(ty: Type, array: Expr, index: Expr) -> Expr {
    index.by(Op::Mul, element_bytes(ty)).binary(Op::Add, array)
}

/// The address of one of the values that pass to and from the host.
pub(crate) fn value_address(index: usize) -> u32 {
    address::VALUES + 8 * index as u32
}

/// The immediate of a load or a store of so many bytes.
pub(crate) fn memory(offset: u32, bytes: u32) -> MemArg {
    MemArg { offset: offset.into(), align: bytes.ilog2(), memory_index: 0 }
}

impl Layout {
    /// Lays out a cart's variables. The verifier's limits keep every address below 2^31.
    pub fn new(cart: &Cart) -> Self {
        let mut end = address::VARIABLES;
        let scalars = cart.scalars().map(|scalar| place(&mut end, scalar.ty, 1)).collect();
        let mut arrays: Vec<_> = cart
            .arrays()
            .map(|array| match array.space {
                Space::Constants => Place { address: 0, length: array.length, ty: array.ty.0 },
                _ => place(&mut end, array.ty, array.length),
            })
            .collect();

        let snapshot = end.next_multiple_of(8);
        let snapshot_bytes = cart.field(Field::MemoryBytes) + cart.field(Field::DeviceBytes);
        // Packing moves eight bytes at a time.
        let stack = snapshot + snapshot_bytes + 8;
        let has_own_arrays = cart.functions().any(|function| !function.frame.own.is_empty());
        let stack_bytes = if has_own_arrays { cart.field(Field::StackSlots) * BYTES_PER_SLOT } else { 0 };

        let constants = stack + stack_bytes + 8;
        end = constants;
        for (entry, array) in arrays.iter_mut().zip(cart.arrays()) {
            if array.space == Space::Constants {
                *entry = place(&mut end, array.ty, array.length);
            }
        }
        let imports = cart
            .imports()
            .map(|import| ImportLayout {
                name: String::from_utf8_lossy(import.name).into_owned(),
                params: import.params().map(Argument::from).collect(),
            })
            .collect();
        let tick = cart.tick().unwrap_or(0);
        Self { scalars, arrays, constants, snapshot, snapshot_bytes, tick, imports, stack, end }
    }
}

fn place(end: &mut u32, ty: Type, length: u32) -> Place {
    let address = end.next_multiple_of(element_bytes(ty));
    *end = address + length * element_bytes(ty);
    Place { address, length, ty: ty.0 }
}
