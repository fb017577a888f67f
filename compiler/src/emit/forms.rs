//! Instruction selection: picks the cheapest opcode for an operation from the runtime's table.
//!
//! An action has several forms, which take each operand from the stack, a variable or a constant (superinstructions).
//! Each form that fits is priced by its bytes and the pushes that it needs. `n += m` is the one instruction
//! `Add n, m -> n`, not four.
//!
//! All forms of an action compute the same, so the choice can go wrong only in when a variable is read. One that the
//! instruction names is read last, so a global is pushed first if a later operand makes a call, which might change it.

use std::sync::LazyLock;

use foldhash::HashMap;
use koyuki_core::ir::{Action, Cond, Dest, FORMS, Form, Operand, Source, Var};

static OPCODES: LazyLock<HashMap<Action, Vec<u8>>> = LazyLock::new(|| {
    let mut opcodes = HashMap::<_, Vec<_>>::default();
    (0..=u8::MAX).zip(FORMS).for_each(|(opcode, form)| opcodes.entry(form.action).or_default().push(opcode));
    opcodes
});

const PER_BYTE: usize = 2;

fn bit(source: Source) -> u32 {
    1 << source as u32
}

/// An operand as it could be written in the instruction. `Operand::Stack` is a tree.
#[derive(Clone, Copy)]
pub struct Input {
    pub operand: Operand,
    /// Which of the operation's trees it is.
    pub position: usize,
    pub calls: bool,
}

/// An operation to encode.
#[derive(Clone, Copy)]
pub struct Request {
    pub action: Action,
    pub inputs: [Input; 3],
    pub dest: Option<Var>,
    pub extra: u32,
    /// The least bytes for `extra`, which a jump does not know yet.
    pub extra_bytes: u8,
}

/// A request, perhaps rewritten, with its opcode.
#[derive(Clone, Copy)]
pub struct Choice {
    pub opcode: u8,
    pub request: Request,
}

/// The bits of an operand in one of an instruction's fields, if it fits there.
pub fn field(operand: Operand, source: Source) -> Option<u64> {
    let variable = |var, first_local: u16, count: u32| match var {
        Var::Global(index) => (index < first_local).then_some(index.into()),
        Var::Local(index) => {
            Some(u64::from(first_local) + u64::from(index)).filter(|&number| number < count.into())
        }
    };
    match (source, operand) {
        (Source::None, Operand::None) | (Source::Zero, Operand::Int(0)) | (Source::One, Operand::Int(1)) => {
            Some(0)
        }
        (Source::Var, Operand::Var(var)) => variable(var, Var::NEAR_LOCALS, 1 << 8),
        (Source::FarVar, Operand::Var(var)) => variable(var, Var::FAR_LOCALS, 1 << 16),
        (Source::I8 | Source::I16 | Source::I32 | Source::I64, Operand::Int(value)) => {
            matches!(value >> (source.size() * 8 - 1), 0 | -1).then_some(value as u64)
        }
        (Source::F64, Operand::Float(value)) => Some(value.to_bits()),
        _ => None,
    }
}

fn with_cond(action: Action, change: impl Fn(Cond) -> Option<Cond>) -> Option<Action> {
    Some(match action {
        Action::Compare(cond) => Action::Compare(change(cond)?),
        Action::FCompare(cond) => Action::FCompare(change(cond)?),
        Action::JumpIf(cond) => Action::JumpIf(change(cond)?),
        Action::RepeatIf(cond) => Action::RepeatIf(change(cond)?),
        Action::Count(cond) => Action::Count(change(cond)?),
        _ => return None,
    })
}

impl Request {
    /// The same with its operands exchanged, if their order cannot matter.
    fn swapped(mut self) -> Option<Self> {
        use Action::*;
        let [first, second, _] = self.inputs;
        let waits = |one: Input, other: Input| match one.operand {
            Operand::Stack => false,
            Operand::Var(Var::Global(_)) => !other.calls,
            _ => true,
        };
        self.inputs.swap(0, 1);
        self.action = match self.action {
            Add | Mul | And | Or | Xor | Imul | Min | Max | FAdd | FMul => self.action,
            Count(_) => return None,
            action => with_cond(action, |cond| Some(cond.swapped()))?,
        };
        (waits(first, second) || waits(second, first)).then_some(self)
    }

    /// The same with another constant: `x + -1` as `x - 1`, and `x <= 7` as `x < 8`.
    fn shifted(mut self) -> Option<Self> {
        let Operand::Int(constant) = self.inputs[1].operand else { return None };
        let neighbours = [
            (Cond::Le, Cond::Lt, 1),
            (Cond::Lt, Cond::Le, -1),
            (Cond::Gt, Cond::Ge, 1),
            (Cond::Ge, Cond::Gt, -1),
        ];
        let neighbour = |&(from, to, step): &(Cond, Cond, i64)| {
            Some((with_cond(self.action, |cond| (cond == from).then_some(to))?, constant.checked_add(step)?))
        };
        let (action, constant) = match self.action {
            Action::Add => (Action::Sub, constant.checked_neg()?),
            _ => neighbours.iter().find_map(neighbour)?,
        };
        (self.action, self.inputs[1].operand) = (action, Operand::Int(constant));
        Some(self)
    }

    /// The sources that can give an operand, as bits, and the price of pushing it if it is no tree.
    fn ways(&self, index: usize, per_instruction: usize) -> (u32, usize) {
        let operand = self.inputs[index].operand;
        let sources: &[Source] = match operand {
            Operand::None => return (bit(Source::None), 0),
            Operand::Stack => return (bit(Source::Stack), 0),
            Operand::Var(_) => &[Source::Var, Source::FarVar],
            Operand::Int(_) => {
                &[Source::Zero, Source::One, Source::I8, Source::I16, Source::I32, Source::I64]
            }
            Operand::Float(_) => &[Source::F64],
        };
        let fitting = sources.iter().filter(|&&source| field(operand, source).is_some());
        let (inline, bytes) =
            fitting.fold((0, 8), |(bits, bytes), &it| (bits | bit(it), it.size().min(bytes)));
        // A variable in the instruction is read after all operands on the stack have been worked out.
        let is_stale = matches!(operand, Operand::Var(Var::Global(_)))
            && self.inputs[index + 1..].iter().any(|it| it.calls);
        let is_push = self.action == Action::Move && self.dest.is_none();
        let stack = if is_push || matches!(self.action, Action::Count(_)) { 0 } else { bit(Source::Stack) };
        (if is_stale { stack } else { inline | stack }, PER_BYTE * (1 + bytes) + per_instruction)
    }

    /// The lowest price of any of its action's forms, trees aside, with that form's opcode.
    fn cheapest(&self, per_instruction: usize) -> Option<(usize, u8)> {
        let ways = [0, 1, 2].map(|index| self.ways(index, per_instruction));
        let price = |form: &Form| {
            let mut price = 0;
            for (&(sources, push), &source) in ways.iter().zip(&form.sources) {
                (sources & bit(source) != 0).then_some(())?;
                price += if source == Source::Stack { push } else { 0 };
            }
            match (form.dest, self.dest) {
                (Dest::Stack, None) => {}
                (Dest::Stack, Some(_)) if self.action != Action::Move => {
                    price += PER_BYTE * 2 + per_instruction
                }
                (Dest::First, Some(var)) if self.inputs[0].operand == Operand::Var(var) => {}
                (Dest::Var | Dest::FarVar, Some(var)) => _ = field(Operand::Var(var), form.dest.source())?,
                _ => return None,
            }
            let holds_extra =
                form.extra >= self.extra_bytes && u64::from(self.extra) >> (8 * form.extra) == 0;
            holds_extra.then(|| price + PER_BYTE * form.size())
        };
        OPCODES
            .get(&self.action)?
            .iter()
            .filter_map(|&opcode| Some((price(&FORMS[usize::from(opcode)])?, opcode)))
            .min()
    }

    /// In a loop, fewer instructions are worth more bytes.
    pub fn choose(self, in_loop: bool) -> Option<Choice> {
        let per_instruction = if in_loop { 8 } else { 1 };
        let mut best = None;
        let mut consider = |request: Option<Self>| {
            if let Some(request) = request
                && let Some((price, opcode)) = request.cheapest(per_instruction)
                && best.is_none_or(|(lowest, _)| price < lowest)
            {
                best = Some((price, Choice { opcode, request }));
            }
        };
        for request in [Some(self), self.swapped()].into_iter().flatten() {
            consider(Some(request));
            consider(request.shifted());
        }
        best.map(|best| best.1)
    }
}
