//! Writes the shapes of code that the optimiser looks for, which chance alone would seldom make.

use koyuki_core::ir::{Action, Cond, Dest, FORMS, Source};

use crate::{
    carts::I,
    code::{Writer, opcode, plain},
};

impl Writer<'_> {
    fn moved(&mut self, source: Source, dest: Dest, bytes: &[u8]) {
        let form = FORMS
            .iter()
            .find(|form| (form.action, form.sources[0], form.dest) == (Action::Move, source, dest));
        self.code.push(opcode(form.unwrap()));
        self.code.extend(bytes);
        self.most = self.most.max(4);
    }

    fn int(&mut self, value: i64) {
        self.moved(Source::I64, Dest::Stack, &value.to_le_bytes());
    }

    fn get(&mut self, var: &[u8]) {
        self.moved(Source::FarVar, Dest::Stack, var);
    }

    fn set(&mut self, var: &[u8]) {
        self.moved(Source::Stack, Dest::FarVar, var);
    }

    fn op(&mut self, action: Action, extra: usize) {
        self.code.extend(plain(action, extra));
    }

    fn integer_variable(&mut self) -> Vec<u8> {
        self.variable(Source::FarVar, I).unwrap()
    }

    /// Sets a variable from itself or another, with a small constant.
    fn arithmetic(&mut self, var: &[u8]) {
        use Action::*;
        let source = if self.rng.bool() { var.into() } else { self.integer_variable() };
        let action = self.rng.choice([Add, Sub, Mul, Div, Rem, Xor, Shr]).unwrap();
        let constant = self.rng.i64(-3..40);
        self.get(&source);
        self.int(constant);
        self.op(action, 0);
        self.set(var);
    }

    /// An `if`, perhaps with an `else`, that sets one variable.
    pub fn choice(&mut self) {
        let (var, other) = (self.integer_variable(), self.jump());
        self.arithmetic(&var);
        if self.rng.bool() {
            self.land(other);
            return;
        }
        self.op(Action::Jump, 0);
        let end = (self.code.len() - 1, self.code.len());
        self.land(other);
        self.arithmetic(&var);
        self.land(end);
    }

    /// Stores an element at the counter: a constant, a variable, or an element of this or another array.
    fn element(&mut self, counter: &[u8]) {
        let (to, from, miss) = (self.rng.usize(3..8), self.rng.usize(3..8), self.rng.usize(1..5));
        self.get(counter);
        match self.rng.u8(..5) {
            0 => self.int(0),
            1 => self.int(-77),
            2 => {
                let var = self.integer_variable();
                self.get(&var);
            }
            kind => {
                self.get(counter);
                self.op(Action::Load, miss << 8 | if kind == 3 { from } else { to });
            }
        }
        self.op(Action::Store, to);
    }

    /// Adds an element to a variable, between stores that may change it.
    fn reread(&mut self, counter: &[u8]) {
        let (sum, array) = (self.integer_variable(), self.rng.usize(3..8));
        for _ in 0..2 {
            self.get(counter);
            self.op(Action::Load, 1 << 8 | array);
            self.get(&sum);
            self.op(Action::Add, 0);
            self.set(&sum);
            let index = if self.rng.bool() { counter.into() } else { self.integer_variable() };
            self.element(&index);
        }
    }

    /// A `for` loop, up or down, and gives the jumps out of it.
    pub fn counted_loop(&mut self, nesting: u32) -> Vec<(usize, usize)> {
        let (counter, rounds) = (self.integer_variable(), self.rng.choice([2, 3, 8, 100, 550, 590]).unwrap());
        let (low, stride) =
            (self.rng.choice([0, 0, 0, 1, -1]).unwrap(), self.rng.choice([1, 1, 1, 3, -1]).unwrap());
        let (first, limit, cond) =
            if stride > 0 { (low, low + rounds, Cond::Lt) } else { (low + rounds, low, Cond::Ge) };
        self.int(first);
        self.set(&counter);
        self.op(Action::Loop, 0);
        let (body, mut open) = (self.code.len(), Vec::new());
        for _ in 0..self.rng.choice([1, 1, 2, 3]).unwrap() {
            match self.rng.u8(..8) {
                0..3 => self.element(&counter),
                3 if self.rng.bool() => self.choice(),
                3 => self.reread(&counter),
                4 | 5 if nesting > 0 => open.extend(self.counted_loop(nesting - 1)),
                6 => open.push(self.jump()),
                _ => open.extend(self.statements(1, 0)),
            }
        }
        open.retain(|&jump| self.rng.bool() || !self.land(jump));
        self.get(&counter);
        self.int(stride);
        self.op(Action::Add, 0);
        self.set(&counter);
        self.get(&counter);
        self.int(limit);
        let distance = self.code.len() + 2 - body;
        if distance < 256 {
            self.op(Action::RepeatIf(cond), distance);
        } else {
            self.op(Action::JumpIf(cond.negated()), 4);
            self.op(Action::Repeat, distance + 4);
        }
        open
    }
}
