//! The ways in which a run can stop early.

use core::fmt;

/// Why a program stopped.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[repr(u8)]
pub enum FaultKind {
    /// NaN, an infinity or `undefined` was stored in an integer.
    NotANumber = 1,
    /// A write outside an array or into a constant one, or the use of a record that is not there.
    Index,
    /// A call did not fit in the memory that is left.
    CallStack,
    /// The step limit was reached.
    Steps,
    /// A host function failed.
    Host,
    /// A handle's object is gone.
    Handle,
}

impl FaultKind {
    /// The name that JSON output and the JavaScript API use.
    pub const fn name(self) -> &'static str {
        match self {
            Self::NotANumber => "not-a-number",
            Self::Index => "index",
            Self::CallStack => "call-stack",
            Self::Steps => "steps",
            Self::Host => "host",
            Self::Handle => "handle",
        }
    }
}

impl fmt::Display for FaultKind {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "the fault `{}`", self.name())
    }
}

impl core::error::Error for FaultKind {}
