//! Reads one instruction from a cart's code.

use super::{Action, Dest, Form, Source};
use crate::bytes::read;

/// A variable that holds one value.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub enum Var {
    /// An entry of the cart's table of scalars.
    Global(u16),
    /// A parameter or local of the running function.
    Local(u8),
}

impl Var {
    /// The first [`Source::Var`] that names a local.
    pub const NEAR_LOCALS: u16 = 192;
    /// The first [`Source::FarVar`] that names a local.
    pub const FAR_LOCALS: u16 = 0xff00;

    const fn decode(number: u16, first_local: u16) -> Self {
        if number < first_local { Self::Global(number) } else { Self::Local((number - first_local) as u8) }
    }
}

/// An operand, as an instruction gives it. A variable is read when the instruction runs.
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Operand {
    None,
    Stack,
    Var(Var),
    Int(i64),
    Float(f64),
}

/// A decoded instruction.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Instruction {
    pub action: Action,
    pub operands: [Operand; 3],
    /// The variable that takes the result, where the stack does not.
    pub dest: Option<Var>,
    pub extra: u32,
    /// The address of the next instruction.
    pub next: usize,
}

impl Instruction {
    /// Decodes the instruction at `address`, unless its opcode is unknown or it runs past the end.
    pub fn decode(code: &[u8], address: usize) -> Option<Self> {
        let form = Form::of(*code.get(address)?)?;
        let next = address + form.size();
        let bytes = code.get(address..next)?;
        let mut at = 1;
        let mut operand = |source: Source| {
            let raw = read(bytes, at, source.size());
            at += source.size();
            match source {
                Source::None => Operand::None,
                Source::Stack => Operand::Stack,
                Source::Var => Operand::Var(Var::decode(raw as u16, Var::NEAR_LOCALS)),
                Source::FarVar => Operand::Var(Var::decode(raw as u16, Var::FAR_LOCALS)),
                Source::Zero => Operand::Int(0),
                Source::One => Operand::Int(1),
                Source::I8 => Operand::Int((raw as i8).into()),
                Source::I16 => Operand::Int((raw as i16).into()),
                Source::I32 => Operand::Int((raw as i32).into()),
                Source::I64 => Operand::Int(raw as i64),
                Source::F64 => Operand::Float(f64::from_bits(raw)),
            }
        };
        let operands = form.sources.map(&mut operand);
        let dest = match if form.dest == Dest::First { operands[0] } else { operand(form.dest.source()) } {
            Operand::Var(var) => Some(var),
            _ => None,
        };
        let extra = read(bytes, at, form.extra.into()) as u32;
        Some(Self { action: form.action, operands, dest, extra, next })
    }

    /// Where a jump or a repeat goes.
    pub fn target(&self) -> Option<usize> {
        match self.action {
            Action::Jump | Action::JumpIf(_) => Some(self.next + self.extra as usize),
            Action::Repeat | Action::RepeatIf(_) | Action::Count(_) => {
                self.next.checked_sub(self.extra as usize)
            }
            _ => None,
        }
    }
}
