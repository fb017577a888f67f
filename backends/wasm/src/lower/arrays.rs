//! The operations on arrays and references.

use koyuki_core::{
    FaultKind,
    cart::{Field, Frame},
    ir::{Action, Cond, Miss, Type},
    limits::ELEMENTS_PER_STEP,
};

use super::{Lowering, Value, calls::room_after, numbers::miss};
use crate::{
    ir::{Callee, Depth, Expr, Op, STEPS, Stmt},
    layout::{BYTES_PER_SLOT, element_bytes},
};

/// A run of elements. Its address and its length are each a constant or a local.
#[derive(Clone, Debug)]
pub(super) struct Reference {
    pub ty: Type,
    pub address: Expr,
    pub length: Expr,
}

impl Reference {
    /// The bytes of so many elements.
    fn bytes(&self, elements: Expr) -> Expr {
        elements.by(Action::Mul, element_bytes(self.ty))
    }

    fn element(&self, index: Expr) -> Expr {
        self.bytes(index).binary(Action::Add, self.address.clone())
    }
}

impl Lowering<'_> {
    pub(super) fn array_action(&mut self, action: Action, extra: u32, operands: [Value; 3]) -> Value {
        let [first, second, third] = operands;
        match action {
            Action::Ref => return Value::Reference(self.array(extra)),
            Action::Own => return Value::Reference(self.own_array(extra as usize)),
            Action::Length => return Value::Number(first.reference().length),
            Action::Load => return self.load(&self.array(extra & 0xff), first.number(), miss(extra >> 8)),
            Action::LoadRef => return self.load(&first.reference(), second.number(), miss(extra)),
            Action::Slice => return self.slice(&first.reference(), second.number(), third.number()),
            Action::Store => self.store(&self.array(extra), first.number(), second.number()),
            Action::StoreRef => self.store(&first.reference(), second.number(), third.number()),
            Action::Fill => self.fill(&first.reference(), second.number()),
            _ => self.copy(&first.reference(), second.reference()),
        }
        Value::None
    }

    pub(super) fn select_reference(&mut self, choice: Expr, yes: Reference, no: Reference) -> Reference {
        let choice = self.shared(choice);
        let address = self.kept(choice.clone().select(yes.address, no.address));
        Reference { ty: yes.ty, address, length: self.kept(choice.select(yes.length, no.length)) }
    }

    fn array(&self, index: u32) -> Reference {
        let place = self.program.layout.arrays[index as usize];
        Reference { ty: Type(place.ty), address: Expr::int(place.address), length: Expr::int(place.length) }
    }

    fn own_array(&mut self, index: usize) -> Reference {
        self.settle_stack();
        let (frame, depth) = (self.scope().frame, self.scope().depth);
        let before: u32 =
            frame.own_arrays().take(index).map(|(ty, length)| Frame::array_slots(ty, length)).sum();
        let (ty, length) = frame.own_arrays().nth(index).expect("the verifier has seen the array");
        let free = room_after(depth.plus(0, before)).wrapped(Type::int(Depth::SLOT_BITS, false));
        let slot = Expr::int(self.program.cart.field(Field::StackSlots)).binary(Action::Sub, free);
        let address = slot.by(Action::Mul, BYTES_PER_SLOT).by(Action::Add, self.program.layout.stack);
        let address = self.kept(address.wrapped(Type::int(31, false)));
        let array = Reference { ty, address, length: Expr::int(length) };
        self.take_steps_for(array.length.clone());
        self.fill_bytes(&array, Expr::int(0));
        array
    }

    fn load(&mut self, array: &Reference, index: Expr, miss: Miss) -> Value {
        let index = self.shared(index);
        let element = array.element(index.clone()).then(Op::Load(array.ty, 0));
        Value::Number(self.or_miss(index.below(array.length.clone()), element, miss, array.ty))
    }

    fn check_writable(&mut self, array: &Reference) {
        self.check(array.address.clone().is(Cond::Lt, self.program.layout.constants), FaultKind::Index);
    }

    fn store(&mut self, array: &Reference, index: Expr, value: Expr) {
        let index = self.shared(index);
        self.check(index.clone().below(array.length.clone()), FaultKind::Index);
        self.check_writable(array);
        self.add(Stmt::Store(array.ty, 0, [array.element(index), value.wrapped(array.ty)]));
    }

    fn slice(&mut self, array: &Reference, start: Expr, length: Expr) -> Value {
        // The length outlives the statement's calls, so it cannot stay a global.
        let (start, length) = (self.shared(start), self.kept(length));
        let places = array.length.clone().by(Action::Add, 1);
        self.check(start.clone().below(places.clone()), FaultKind::Index);
        self.check(length.clone().below(places.binary(Action::Sub, start.clone())), FaultKind::Index);
        Value::Reference(Reference { ty: array.ty, address: self.kept(array.element(start)), length })
    }

    /// Pays for writing many elements.
    fn take_steps_for(&mut self, elements: Expr) {
        let cost = self.kept(elements.by(Action::Div, ELEMENTS_PER_STEP));
        let (done, steps) = (self.body.add_label(), Expr::get(STEPS));
        self.add(Stmt::Jump(cost.clone().is(Cond::Eq, 0), done));
        self.check(steps.clone().is(Cond::Gt, 0), FaultKind::Steps);
        self.add(Stmt::Set(STEPS, steps.binary(Action::Sub, cost).by(Action::Max, 0)));
        self.add(Stmt::Label(done));
    }

    fn fill_bytes(&mut self, array: &Reference, byte: Expr) {
        self.add(Stmt::Call(
            Callee::Fill,
            vec![array.address.clone(), byte, array.bytes(array.length.clone())],
            None,
        ));
    }

    fn fill(&mut self, array: &Reference, value: Expr) {
        self.check_writable(array);
        self.take_steps_for(array.length.clone());
        if element_bytes(array.ty) == 1 || matches!(value.op, Op::Int(0)) {
            return self.fill_bytes(array, value.wrapped(array.ty));
        }
        // Copying upwards by one element repeats the first.
        let done = self.body.add_label();
        self.add(Stmt::Jump(array.length.clone().is(Cond::Eq, 0), done));
        self.add(Stmt::Store(array.ty, 0, [array.address.clone(), value.wrapped(array.ty)]));
        let rest = array.bytes(array.length.clone().by(Action::Sub, 1));
        self.add(Stmt::Call(
            Callee::Copy,
            vec![array.element(Expr::int(1)), array.address.clone(), rest],
            None,
        ));
        self.add(Stmt::Label(done));
    }

    fn copy(&mut self, array: &Reference, source: Reference) {
        self.check_writable(array);
        let length = self.kept(array.length.clone().binary(Action::Min, source.length));
        self.take_steps_for(length.clone());
        self.add(Stmt::Call(
            Callee::Copy,
            vec![array.address.clone(), source.address, array.bytes(length)],
            None,
        ));
    }
}
