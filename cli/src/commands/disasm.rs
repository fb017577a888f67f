//! `koyuki disasm`

use std::{collections::HashMap, ops::Range};

use koyuki_console::{Profile, port_names};
use koyuki_core::{
    Cart,
    cart::{Field, Function, Location, NameKind, Section, Space},
    ir::{Action, Instruction, Miss, Operand, Type, Var},
};

use crate::{
    failure::{Failure, Result},
    program::ProgramArgs,
    report::SourceLines,
    terminal::{self, BLUE, BOLD, count, harmless},
};

const EXAMPLES: &str = "\
Examples:
  koyuki disasm game.yuki.js
  koyuki disasm game.cart --lib | less";

/// The characters of a source line, or of a name, that are shown.
const TEXT_LIMIT: usize = 120;

/// List a cart's instructions beside their source lines
#[derive(clap::Args)]
#[command(after_help = EXAMPLES)]
pub struct Args {
    /// List the console's functions too
    #[arg(long)]
    lib: bool,
    #[command(flatten)]
    program: ProgramArgs,
}

impl Args {
    pub fn run(self) -> Result {
        let program = self.program.build()?;
        let cart = Cart::load(program.cart()?).map_err(Failure::new)?;
        let listing = Listing {
            cart,
            names: Names::new(&cart, &program.profile),
            places: cart.location_ranges().collect(),
            lines: SourceLines::new(&program, &cart, &self.program.file),
        };
        let shown = if self.lib { usize::MAX } else { cart.field(Field::OwnFunctions) as usize };
        terminal::print(&format!("Console {}: {}\n", harmless(&program.profile.name), program.summary()))?;
        terminal::print(&listing.variables())?;
        for (index, function) in (0..).zip(cart.functions()).take(shown) {
            terminal::print(&listing.function(index, function))?;
        }
        Ok(())
    }
}

/// A cart's names by their kind and index. What a stripped cart lacks is called by its number.
struct Names(HashMap<(u8, u32), String>);

impl Names {
    fn new(cart: &Cart, profile: &Profile) -> Self {
        let ports =
            (0..).zip(port_names(profile)).map(|(at, name)| ((NameKind::Array as u8, at), name.into()));
        let own = cart
            .names()
            .map(|name| ((name.kind as u8, name.index.into()), shorten(&String::from_utf8_lossy(name.text))));
        Self(ports.chain(own).collect())
    }

    fn get(&self, kind: NameKind, index: u32) -> String {
        let unnamed = match kind {
            NameKind::Function if index == 0 => return "the top level".into(),
            NameKind::Function => "function",
            NameKind::Scalar => "global",
            NameKind::Array => "array",
            NameKind::File => "file",
        };
        self.0.get(&(kind as u8, index)).cloned().unwrap_or_else(|| format!("{unnamed}#{index}"))
    }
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

fn shorten(text: &str) -> String {
    match text.char_indices().nth(TEXT_LIMIT) {
        Some((end, _)) => format!("{}…", harmless(&text[..end])),
        None => harmless(text).into(),
    }
}
