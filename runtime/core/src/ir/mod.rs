//! The instruction set: a typed stack machine whose operands may also stand in the instruction.

mod action;
mod instruction;
mod table;
mod types;

pub use action::{Action, Cond, Miss};
pub use instruction::{Instruction, Operand, Var};
pub use table::{Dest, FORMS, Form, Source};
pub use types::Type;
