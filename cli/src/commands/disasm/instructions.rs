//! `koyuki disasm --form cart`

use std::{ops::Range, path::Path};

use koyuki_core::{
    Cart,
    cart::{Function, Location, NameKind, Section, Space},
    ir::{Action, Instruction, Miss, Operand, Type, Var},
};

use super::names::{Names, shorten};
use crate::{
    failure::Result,
    program::Program,
    report::SourceLines,
    terminal::{self, BLUE, BOLD, count, harmless},
};

/// Prints the variables, and the first `shown` functions beside their source lines.
pub fn print(program: &Program, cart: Cart, names: Names, file: &Path, shown: usize) -> Result {
    let lines = SourceLines::new(program, &cart, file);
    let listing = Listing { cart, names, places: cart.location_ranges().collect(), lines };
    terminal::print(&format!("Console {}: {}\n", harmless(&program.profile.name), program.summary()))?;
    terminal::print(&listing.variables())?;
    for (index, function) in (0..).zip(cart.functions()).take(shown) {
        terminal::print(&listing.function(index, function))?;
    }
    Ok(())
}

struct Listing<'a> {
    cart: Cart<'a>,
    names: Names,
    places: Vec<(Range<usize>, Location)>,
    lines: SourceLines,
}

impl Listing<'_> {
    fn variables(&self) -> String {
        let scalars = (0..).zip(self.cart.scalars()).map(|(index, scalar)| {
            let place = format!("memory, bit {}", scalar.bit());
            vec![self.names.get(NameKind::Scalar, index), scalar.ty.to_string(), place]
        });
        let arrays = (0..).zip(self.cart.arrays()).map(|(index, array)| {
            let space = match array.space {
                Space::Memory | Space::Stack => "memory",
                Space::Constants => "constants",
                Space::Device => "console",
            };
            let (ty, place) =
                (format!("{}({})", array.ty, array.length), format!("{space}, bit {}", array.bit));
            vec![self.names.get(NameKind::Array, index), ty, place]
        });
        terminal::table("<<<", &scalars.chain(arrays).collect::<Vec<_>>())
    }

    fn function(&self, index: u32, function: Function) -> String {
        let (frame, code) = (function.frame, self.cart.section(Section::Code));
        let locals = frame.locals.iter().enumerate().map(|(slot, &ty)| format!("%{slot} {}", Type(ty)));
        let locals: Vec<_> = locals.collect();
        let (params, locals) = locals.split_at(frame.params.into());
        let mut text = format!("\n{BOLD}{}{BOLD:#}", self.names.get(NameKind::Function, index));
        text.extend((index != 0).then(|| format!("({})", params.join(", "))));
        text.extend((frame.result != Type::VOID).then(|| format!(" -> {}", frame.result)));
        text += &format!(": {}", count((function.end - function.start) as u64, "byte"));
        text.extend((!locals.is_empty()).then(|| format!("; locals {}", locals.join(", "))));
        text += "\n";
        let (mut address, mut last_line) = (function.start, None);
        while let Some(instruction) = Instruction::decode(code, address).filter(|_| address < function.end) {
            let rest = &self.places[self.places.partition_point(|(range, _)| range.end <= address)..];
            if let Some(&(_, place)) = rest.first().filter(|(range, _)| range.contains(&address))
                && last_line.replace((place.file, place.line)) != Some((place.file, place.line))
            {
                let file = self.names.get(NameKind::File, place.file.into());
                let file = file.rsplit(['/', '\\']).next().unwrap_or_default();
                let source = shorten(self.lines.line(place).unwrap_or_default().trim());
                text += format!("  {BLUE}{file}:{}{BLUE:#}  {source}", place.line).trim_end();
                text += "\n";
            }
            text += format!("    {address:04x}  {}", self.instruction(&instruction)).trim_end();
            text += "\n";
            address = instruction.next;
        }
        text
    }

    fn instruction(&self, instruction: &Instruction) -> String {
        let operands = instruction.operands.iter().filter_map(|&operand| match operand {
            Operand::None => None,
            Operand::Stack => Some("pop".into()),
            Operand::Var(var) => Some(self.variable(var)),
            Operand::Int(number) => Some(number.to_string()),
            Operand::Float(number) => Some(format!("{number:?}")),
        });
        let (subject, ending) = self.extra(instruction);
        let operands = subject.into_iter().chain(operands).collect::<Vec<_>>().join(", ");
        let dest = instruction.dest.map(|var| format!("-> {}", self.variable(var)));
        let target = instruction.target().map(|address| format!("to {address:04x}"));
        let parts = [Some(operands).filter(|it| !it.is_empty()), dest, target, ending];
        let name = format!("{:?}", instruction.action).replace('(', ".").replace(')', "");
        format!("{name:12} {}", parts.into_iter().flatten().collect::<Vec<_>>().join(" "))
    }

    /// What an instruction's last field means: a thing that it works on, and what it does on a miss.
    fn extra(&self, &Instruction { action, extra, .. }: &Instruction) -> (Option<String>, Option<String>) {
        let array = |index| Some(self.names.get(NameKind::Array, index));
        let miss = |byte: u32| Miss::from_byte(byte as u8).map(|miss| format!("(else {miss:?})"));
        match action {
            Action::Load => (array(extra & 0xff), miss(extra >> 8)),
            Action::Store | Action::Ref => (array(extra), None),
            Action::Div | Action::Rem | Action::ToInt | Action::LoadRef => (None, miss(extra)),
            Action::Wrap => (Some(Type(extra as u8).to_string()), None),
            Action::Own => (Some(extra.to_string()), None),
            Action::Call => (Some(self.names.get(NameKind::Function, extra)), None),
            Action::CallHost => {
                (self.cart.import(extra as usize).map(|it| shorten(&String::from_utf8_lossy(it.name))), None)
            }
            _ => (None, None),
        }
    }

    fn variable(&self, var: Var) -> String {
        match var {
            Var::Global(index) => self.names.get(NameKind::Scalar, index.into()),
            Var::Local(slot) => format!("%{slot}"),
        }
    }
}
