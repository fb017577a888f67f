//! Picks the best opcode for an operation from the runtime's table.

use std::collections::HashMap;
use std::sync::LazyLock;

use koyuki_core::ir::{Action, Cond, Dest, FORMS, Form, Operand, Source, Var};

static OPCODES: LazyLock<HashMap<Action, Vec<u8>>> = LazyLock::new(|| {
    let mut opcodes = HashMap::<_, Vec<_>>::new();
    (0..=u8::MAX).zip(FORMS).for_each(|(opcode, form)| opcodes.entry(form.action).or_default().push(opcode));
    opcodes
});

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

    /// The bytes and the instructions that it takes in this form, trees aside.
    fn price(&self, form: &Form) -> Option<(usize, usize)> {
        if form.extra < self.extra_bytes || u64::from(self.extra) >> (8 * form.extra) != 0 {
            return None;
        }
        let (mut bytes, mut instructions) = (form.size(), 1);
        for (index, (input, source)) in self.inputs.iter().zip(form.sources).enumerate() {
            // A variable in the instruction is read after all operands on the stack have been worked out.
            let is_stale = matches!(input.operand, Operand::Var(Var::Global(_)))
                && self.inputs[index + 1..].iter().any(|it| it.calls);
            match (source, input.operand) {
                (Source::Stack, Operand::Stack) => {}
                // That would be no nearer to a push.
                (Source::Stack, _) if self.action == Action::Move && self.dest.is_none() => return None,
                (Source::Stack, _) if matches!(self.action, Action::Count(_)) => return None,
                (Source::Stack, operand) => {
                    let sources = [
                        Source::Zero,
                        Source::One,
                        Source::Var,
                        Source::I8,
                        Source::FarVar,
                        Source::I16,
                        Source::I32,
                    ];
                    bytes += 1 + sources
                        .into_iter()
                        .find(|&it| field(operand, it).is_some())
                        .map_or(8, Source::size);
                    instructions += 1;
                }
                _ if is_stale => return None,
                (source, operand) => _ = field(operand, source)?,
            }
        }
        match (form.dest, self.dest) {
            (Dest::Stack, None) => {}
            (Dest::Stack, Some(_)) if self.action != Action::Move => {
                (bytes, instructions) = (bytes + 2, instructions + 1)
            }
            (Dest::First, Some(var)) if self.inputs[0].operand == Operand::Var(var) => {}
            (Dest::Var | Dest::FarVar, Some(var)) => _ = field(Operand::Var(var), form.dest.source())?,
            _ => return None,
        }
        Some((bytes, instructions))
    }

    /// In a loop, fewer instructions are worth more bytes.
    pub fn choose(self, in_loop: bool) -> Option<Choice> {
        let swapped = self.swapped();
        let variants = [Some(self), swapped, self.shifted(), swapped.and_then(Self::shifted)];
        let choices = variants.into_iter().flatten().flat_map(|request| {
            OPCODES.get(&request.action).into_iter().flatten().filter_map(move |&opcode| {
                let (bytes, instructions) = request.price(&FORMS[usize::from(opcode)])?;
                Some((2 * bytes + instructions * if in_loop { 8 } else { 1 }, Choice { opcode, request }))
            })
        });
        choices.min_by_key(|choice| choice.0).map(|choice| choice.1)
    }
}
