//! The faults that a `'use koyuki'` cart raises itself.
//!
//! No opcode does so. The cart calls a function whose name says what went wrong, and whose body has the fault
//! `index`. A host that does not read the name still stops there.

use core::ops::Range;

use super::{Cart, NameKind};

const PREFIX: &[u8] = b"$fault ";

/// What a raised fault is. Engines give each as [`crate::FaultKind::Index`].
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum RaisedKind {
    /// The heap is full.
    Memory,
    /// The program ran a `throw`, or did what makes JavaScript throw.
    Throw,
    Index,
}

impl RaisedKind {
    /// The name that messages and JSON output use.
    pub const fn name(self) -> &'static str {
        match self {
            Self::Memory => "memory",
            Self::Throw => "throw",
            Self::Index => "index",
        }
    }
}

/// A fault that a cart has raised.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Raised<'a> {
    pub kind: RaisedKind,
    /// None if the program has computed it: see [`Cart::raised_text`].
    pub message: Option<&'a [u8]>,
}

impl<'a> Raised<'a> {
    /// The fault that a function of this name raises, if any.
    pub fn by(function: &'a [u8]) -> Option<Self> {
        let rest = function.strip_prefix(PREFIX)?;
        [RaisedKind::Memory, RaisedKind::Throw, RaisedKind::Index].into_iter().find_map(|kind| {
            match rest.strip_prefix(kind.name().as_bytes())? {
                [] if kind == RaisedKind::Throw => Some(Self { kind, message: None }),
                rest => Some(Self { kind, message: Some(rest.strip_prefix(b": ")?) }),
            }
        })
    }
}

impl NameKind {
    /// Whether a name of this kind belongs to a cart's runtime. No program may start a name with `$`, so hosts hide
    /// such a variable. `--strip` keeps these names, since they explain a fault.
    pub fn is_of_runtime(self, name: &[u8]) -> bool {
        match self {
            Self::Scalar | Self::Array => name.starts_with(b"$"),
            Self::Function => name.starts_with(PREFIX),
            Self::File => false,
        }
    }
}

impl<'a> Cart<'a> {
    /// What the fault `index` at this address stands for, if the cart raised it.
    pub fn raised_at(&self, address: usize) -> Option<Raised<'a>> {
        let function = self.function_at(address)?;
        let name = self.names().find(|name| name.kind == NameKind::Function && name.index == function)?;
        Raised::by(name.text)
    }

    /// The array and the elements that hold a computed message's UTF-8, given a way to read a scalar.
    pub fn raised_text(&self, scalar: &dyn Fn(u16) -> Option<f64>) -> Option<(u16, Range<u32>)> {
        let find = |kind, is_it: &dyn Fn(&[u8]) -> bool| {
            self.names().find(|name| name.kind == kind && is_it(name.text)).map(|name| name.index)
        };
        let number =
            |text: &[u8]| find(NameKind::Scalar, &|it| it == text).and_then(scalar).unwrap_or(0.0) as u32;
        let prefix: &[u8] = if number(b"$raisedInHeap") == 1 { b"$text" } else { b"$pool" };
        let array = find(NameKind::Array, &|it| it.starts_with(prefix))?;
        let start = number(b"$raisedAt");
        let end = start.checked_add(number(b"$raisedSize"))?;
        (end <= self.array(array.into())?.length).then_some((array, start..end))
    }
}
