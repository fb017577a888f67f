//! The operations on arrays and references.

use koyuki_core::{
    FaultKind,
    cart::Frame,
    ir::{Cond, Miss, Type},
    limits::ELEMENTS_PER_STEP,
};

use super::{Lifter, Value};
use crate::{ArrayId, Expr, Holds, Op, Stmt};

/// Some elements in a row. Its position and its length are each a constant or a local.
#[derive(Clone, Debug)]
pub(super) struct Reference {
    pub ty: Type,
    pub start: Expr,
    pub length: Expr,
}

impl Lifter<'_> {
    pub(super) fn select_reference(&mut self, choice: Expr, yes: Reference, no: Reference) -> Value {
        let choice = self.out.shared(choice);
        let start = self.out.kept(choice.clone().select(yes.start, no.start));
        let length = self.out.kept(choice.select(yes.length, no.length));
        Value::Reference(Reference { ty: yes.ty, start, length })
    }

    pub(super) fn array(&self, id: ArrayId) -> Reference {
        let array = self.program.cart.array(id.index()).expect("the verifier has seen the array");
        Reference { ty: array.ty, start: self.program.array(id), length: Expr::int(array.length) }
    }

    pub(super) fn own_array(&mut self, index: usize) -> Reference {
        self.spill_stack();
        let (frame, depth) = (self.current().frame, self.current().depth);
        let before: u32 =
            frame.own_arrays().take(index).map(|(ty, length)| Frame::array_slots(ty, length)).sum();
        let (ty, length) = frame.own_arrays().nth(index).expect("the verifier has seen the array");
        let start = self.out.kept(Expr::new(Op::OwnArray(depth.plus(0, before).slots), []));
        let array = Reference { ty, start, length: Expr::int(length) };
        self.write_all(array.clone(), Expr::zero(Holds::of(ty)));
        array
    }

    pub(super) fn load(
        &mut self,
        Reference { ty, start, length }: Reference,
        index: Expr,
        miss: Miss,
    ) -> Value {
        let index = self.out.shared(index);
        Value::Number(self.out.or_miss(index.clone().below(length), Expr::load(ty, start, index), miss, ty))
    }

    fn check_writable(&mut self, array: &Reference) {
        self.out
            .check(array.start.clone().is(Cond::Lt, self.program.target.constants_start), FaultKind::Index);
    }

    pub(super) fn store(&mut self, array: Reference, index: Expr, value: Expr) {
        let index = self.out.shared(index);
        self.out.check(index.clone().below(array.length.clone()), FaultKind::Index);
        self.check_writable(&array);
        self.out.add(Stmt::store(array.ty, array.start, index, value.wrapped(array.ty)));
    }

    pub(super) fn slice(&mut self, array: Reference, first: Expr, length: Expr) -> Value {
        // The length outlives the statement's calls, so it cannot stay a global.
        let (first, length) = (self.out.shared(first), self.out.kept(length));
        let ends = array.length.by(Op::Add, 1);
        self.out.check(first.clone().below(ends.clone()), FaultKind::Index);
        self.out.check(length.clone().below(ends.binary(Op::Sub, first.clone())), FaultKind::Index);
        let skipped = first.by(Op::Mul, self.program.target.packing.stride(array.ty));
        let start = self.out.kept(skipped.binary(Op::Add, array.start));
        Value::Reference(Reference { ty: array.ty, start, length })
    }

    /// Pays for writing many elements.
    fn take_steps_for(&mut self, elements: Expr) {
        if !self.program.target.counts_steps {
            return;
        }
        let (count, done) =
            (self.out.kept(elements.by(Op::Div, ELEMENTS_PER_STEP)), self.out.body.add_label());
        self.out.add(Stmt::Jump(count.clone().is(Cond::Eq, 0), done));
        self.check_steps();
        self.out.add(Stmt::TakeSteps { count, may_run_out: true });
        self.out.add(Stmt::Label(done));
    }

    fn write_all(&mut self, Reference { ty, start, length }: Reference, value: Expr) {
        self.take_steps_for(length.clone());
        self.out.add(Stmt::Fill(ty, Box::new([start, Expr::int(0), length, value])));
    }

    pub(super) fn fill(&mut self, array: Reference, value: Expr) {
        self.check_writable(&array);
        let value = value.wrapped(array.ty);
        self.write_all(array, value);
    }

    pub(super) fn copy(&mut self, to: Reference, from: Reference) {
        self.check_writable(&to);
        let count = self.out.kept(to.length.binary(Op::Min, from.length));
        self.take_steps_for(count.clone());
        self.out.add(Stmt::Copy(to.ty, Box::new([to.start, Expr::int(0), from.start, Expr::int(0), count])));
    }
}
