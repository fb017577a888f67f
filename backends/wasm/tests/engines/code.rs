//! Writes random code that passes the verifier. It draws on the table of forms, so it covers every opcode.

use fastrand::Rng;
use koyuki_core::{
    cart::image::Image,
    ir::{Action, Dest, FORMS, Form, Source, Type, Var},
};

use crate::carts::{F, H, I, NONE, boxed, integer, narrow};

pub fn opcode(form: &Form) -> u8 {
    FORMS.iter().position(|other| other == form).unwrap() as u8
}

/// The shortest instruction of an action whose operands are all on the stack and whose `extra` holds this.
pub fn plain(action: Action, extra: usize) -> Vec<u8> {
    let on_stack =
        |form: &Form| form.sources.iter().all(|source| matches!(source, Source::Stack | Source::None));
    let holds = |form: &Form| extra >> (8 * form.extra) == 0;
    let form = FORMS
        .iter()
        .find(|form| form.action == action && form.dest == Dest::Stack && on_stack(form) && holds(form));
    [&[opcode(form.unwrap())], &extra.to_le_bytes()[..form.unwrap().extra.into()]].concat()
}

pub struct Writer<'a> {
    pub rng: &'a mut Rng,
    pub image: &'a Image,
    pub index: usize,
    pub code: Vec<u8>,
    /// The operands on the stack, and the most that there have been.
    pub height: u32,
    pub most: u32,
}

impl Writer<'_> {
    /// Tries random forms until one suits.
    pub fn some(&mut self, mut write: impl FnMut(&mut Self, &Form) -> Option<()>) {
        loop {
            let (length, height, form) = (self.code.len(), self.height, self.rng.choice(FORMS).unwrap());
            if write(self, form).is_some() {
                return;
            }
            self.code.truncate(length);
            self.height = height;
        }
    }

    fn class(&mut self) -> Type {
        let reference = self.rng.choice(&self.image.arrays).unwrap().ty.reference();
        self.rng.choice([I, I, I, I, F, F, H, reference]).unwrap()
    }

    pub fn variable(&mut self, source: Source, class: Type) -> Option<Vec<u8>> {
        let first_local = if source == Source::Var { Var::NEAR_LOCALS } else { Var::FAR_LOCALS };
        let globals = (0..).zip(self.image.scalars.iter().map(|scalar| scalar.ty));
        let locals = (first_local..).zip(self.image.functions[self.index].locals.iter().copied());
        let suited: Vec<_> = globals.chain(locals).filter(|(_, ty)| ty.class() == class).collect();
        Some(self.rng.choice(suited)?.0.to_le_bytes()[..source.size()].into())
    }

    pub fn expression(&mut self, class: Type, depth: u32) {
        self.some(|writer, form| {
            (form.dest == Dest::Stack).then(|| writer.instruction(form, class, depth))?
        });
        self.height += 1;
        self.most = self.most.max(self.height);
    }

    /// Writes the operands that go on the stack, and gives the bytes of the instruction up to `extra`.
    fn operands(&mut self, form: &Form, classes: &[Type], depth: u32) -> Option<Vec<u8>> {
        let mut bytes = vec![opcode(form)];
        for (&source, &class) in form.sources.iter().zip(classes) {
            match source {
                Source::Stack if depth == 0 => return None,
                Source::Stack => {}
                Source::Var | Source::FarVar => bytes.extend(self.variable(source, class)?),
                Source::F64 if class == F => bytes.extend(boxed(self.rng).to_le_bytes()),
                _ if class == I && source != Source::F64 => {
                    bytes.extend(&integer(self.rng).to_le_bytes()[..source.size()]);
                }
                _ => return None,
            }
        }
        let height = self.height;
        for (_, &class) in form.sources.iter().zip(classes).filter(|(source, _)| **source == Source::Stack) {
            let below = self.rng.u32(..depth);
            self.expression(class, below);
        }
        self.height = height;
        Some(bytes)
    }

    /// An action's `extra`, the classes of its operands and that of its result, which `wanted` may decide.
    fn signature(&mut self, action: Action, wanted: Type) -> Option<(usize, Vec<Type>, Type)> {
        use Action::*;
        let array = self.rng.usize(..self.image.arrays.len());
        let (element, reference) =
            (self.image.arrays[array].ty.class(), self.image.arrays[array].ty.reference());
        let miss = self.rng.choice([0, 1, 2, 2, 2, 2, 3, 3, 3, 4, 4, 4]).unwrap();
        Some(match action {
            Move if wanted != NONE => (0, vec![wanted], wanted),
            Select if wanted != NONE => (0, vec![I, wanted, wanted], wanted),
            Drop => (0, vec![self.class()], NONE),
            Mark => (0, vec![], NONE),
            Div | Rem => (miss, vec![I, I], I),
            Bound if self.rng.u8(..4) > 0 => return None,
            Add | Sub | Mul | Min | Max | And | Or | Xor | Shl | Shr | Ushr | Imul | Bound | Compare(_) => {
                (0, vec![I, I], I)
            }
            Abs | Wrap => (narrow(self.rng).0.into(), vec![I], I),
            FAdd | FSub | FMul | FDiv | FRem | FMin | FMax => (0, vec![F, F], F),
            FNeg | FAbs | FSqrt | FFloor | FTrunc | FSingle | Unbox => (0, vec![F], F),
            FCompare(_) | StrictEq | LooseEq => (0, vec![F, F], I),
            ToFloat | ToFloatOrUndefined | FromHighWord | BoxBool => (0, vec![I], F),
            ToInt | ToWide | ToIndex | HighWord | Truthy => (miss, vec![F], I),
            NoHandle => (0, vec![], H),
            HandleId => (0, vec![H], I),
            Load => (miss << 8 | array, vec![I], element),
            LoadRef => (miss, vec![reference, I], element),
            Store | StoreRef | Slice if self.rng.bool() => return None,
            Store => (array, vec![I, element], NONE),
            StoreRef => (0, vec![reference, I, element], NONE),
            Ref => (array, vec![], reference),
            Own => {
                let own = &self.image.functions[self.index].own;
                let index = self.rng.choice(0..own.len())?;
                (index, vec![], own[index].0.reference())
            }
            Length => (0, vec![reference], I),
            Slice => (0, vec![reference, I, I], reference),
            Fill => (0, vec![reference, element], NONE),
            Copy => (0, vec![reference, reference], NONE),
            Call => {
                let lowest = if self.rng.u8(..4) == 0 { 0 } else { self.index + 1 };
                let index = self.rng.choice(lowest..self.image.functions.len())?;
                let callee = &self.image.functions[index];
                (
                    index,
                    callee.locals[..callee.params.into()].iter().map(|ty| ty.class()).collect(),
                    callee.result,
                )
            }
            CallHost => {
                let index = self.rng.usize(..self.image.imports.len());
                let import = &self.image.imports[index];
                (index, import.params.iter().map(|param| param.ty).collect(), import.result.ty)
            }
            Move | Select | Jump | JumpIf(_) | Loop | Repeat | RepeatIf(_) | Count(_) | Return
            | ReturnValue => {
                return None;
            }
        })
    }

    fn instruction(&mut self, form: &Form, wanted: Type, depth: u32) -> Option<()> {
        let (extra, mut classes, result) = self.signature(form.action, wanted)?;
        (result == wanted).then_some(())?;
        if matches!(form.action, Action::Call | Action::CallHost) {
            let (height, below) = (self.height, depth.checked_sub(1)?);
            classes.drain(..).for_each(|class| self.expression(class, below));
            self.height = height;
        }
        let mut bytes = self.operands(form, &classes, depth)?;
        if form.dest.source() != Source::None {
            bytes.extend(self.variable(form.dest.source(), result)?);
        }
        self.code.extend(bytes.iter().chain(&extra.to_le_bytes()[..form.extra.into()]));
        Some(())
    }

    pub fn leave(&mut self) {
        let result = self.image.functions[self.index].result;
        if result != NONE {
            self.expression(result, 2);
            self.height = 0;
        }
        self.code.extend(plain(if result == NONE { Action::Return } else { Action::ReturnValue }, 0));
    }

    /// Writes statements, and gives the jumps that are still open: where the `extra` of each starts and ends.
    pub fn statements(&mut self, count: usize, nesting: u32) -> Vec<(usize, usize)> {
        let mut open = Vec::new();
        for _ in 0..count {
            match self.rng.u8(..20) {
                0..4 => open.push(self.jump()),
                4..8 if nesting > 0 => open.extend(self.repeat(nesting - 1)),
                8 if !open.is_empty() => self.leave(),
                9..12 => self.call(),
                12..14 => {
                    self.expression(I, 4);
                    let form = FORMS.iter().find(|form| form.dest == Dest::FarVar).unwrap();
                    self.code.extend([opcode(form), self.rng.u8(3..9), 0]);
                    self.height = 0;
                }
                14..16 if nesting > 0 => open.extend(self.counted_loop(nesting - 1)),
                16 => self.choice(),
                _ => self.some(|writer, form| {
                    let class = if form.dest == Dest::Stack { NONE } else { writer.class() };
                    writer.instruction(form, class, 3)
                }),
            }
            open.retain(|&jump| self.rng.bool() || !self.land(jump));
        }
        open
    }

    pub fn block(&mut self, count: usize, nesting: u32) {
        for jump in self.statements(count, nesting) {
            self.land(jump);
        }
    }

    fn call(&mut self) {
        self.some(|writer, form| {
            let class = writer.rng.choice([NONE, I, F, H]).unwrap();
            matches!(form.action, Action::Call | Action::CallHost)
                .then(|| writer.instruction(form, class, 2))??;
            if class != NONE {
                writer.most = writer.most.max(1);
                writer.code.extend(plain(Action::Drop, 0));
            }
            Some(())
        });
    }

    pub fn jump(&mut self) -> (usize, usize) {
        let mut size = 0;
        self.some(|writer, form| {
            let classes = match form.action {
                Action::Jump => &[][..],
                Action::JumpIf(_) => &[I, I],
                _ => return None,
            };
            size = form.extra.into();
            let bytes = writer.operands(form, classes, 2)?;
            writer.code.extend(bytes.into_iter().chain(vec![0; size]));
            Some(())
        });
        (self.code.len() - size, self.code.len())
    }

    /// Makes a jump land here. One that cannot reach stays a jump to the next instruction.
    pub fn land(&mut self, (start, end): (usize, usize)) -> bool {
        let distance = self.code.len() - end;
        if distance >> (8 * (end - start)) == 0 {
            self.code[start..end].copy_from_slice(&distance.to_le_bytes()[..end - start]);
        }
        true
    }

    fn repeat(&mut self, nesting: u32) -> Vec<(usize, usize)> {
        self.code.extend(plain(Action::Loop, 0));
        let (body, count) = (self.code.len(), self.rng.usize(..5));
        let open = self.statements(count, nesting);
        self.some(|writer, form| {
            let classes = match form.action {
                Action::Repeat => &[][..],
                Action::RepeatIf(_) | Action::Count(_) => &[I, I],
                _ => return None,
            };
            let bytes = writer.operands(form, classes, 2)?;
            let distance = writer.code.len() + form.size() - body;
            writer.code.extend(bytes.iter().chain(&distance.to_le_bytes()[..form.extra.into()]));
            (distance >> (8 * form.extra) == 0).then_some(())
        });
        open
    }
}
