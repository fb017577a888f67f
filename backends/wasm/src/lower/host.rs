//! Calls from the host into a program, and from the program to its host.

use koyuki_core::{
    FaultKind,
    cart::Kind,
    ir::{Action, Cond, Miss, Type},
    limits,
    value::{FALSE, UNDEFINED},
};

use super::{
    Lowering, Value,
    calls::{has_room_for, room_after},
};
use crate::{
    address,
    ir::{Body, Callee, Depth, Expr, Holds, Op, STEPS, Stmt},
    program::Program,
    range::Range,
};

const U8: Type = Type::int(8, false);
const U32: Type = Type::int(32, false);

/// What `call` runs for a function. After the common parameters it takes the count of arguments.
pub(crate) fn entry(program: &Program, function: u16) -> Body {
    let mut lowering = Lowering::new(program, 0);
    let count = lowering.body.add_local(Holds::of(U32));
    lowering.body.params = lowering.body.locals.len();
    lowering.enter(function, &Expr::get(count));
    lowering.add(Stmt::Return(None));
    lowering.finish()
}

fn value_address(index: usize) -> u32 {
    address::VALUES + 8 * index as u32
}

impl Lowering<'_> {
    fn put(&mut self, ty: Type, address: u32, value: Expr) {
        self.add(Stmt::Store(ty, address, [Expr::int(0), value]));
    }

    fn enter(&mut self, function: u16, count: &Expr) {
        let frame = self.program.function(function).frame;
        let mut args = Vec::new();
        for (index, &ty) in frame.locals.iter().take(frame.params.into()).enumerate() {
            if Type(ty).element().is_some() {
                return self.check(Expr::int(0), FaultKind::Host);
            }
            let given = Expr::at(Type::F64, value_address(index));
            let value = count.clone().is(Cond::Gt, index as u32).select(given, Expr::float(0.0));
            args.push(self.stored(value, Type(ty)));
        }
        let depth = Depth { cost: frame.cost, slots: 0 };
        self.check(Expr::at(U8, address::HOST_CALLS).is(Cond::Le, limits::HOST_DEPTH), FaultKind::CallStack);
        self.check(has_room_for(depth.plus(0, frame.slots)), FaultKind::CallStack);
        let result = match self.really_call(function, depth, args) {
            Value::Number(number) if number.is_float => self.boxed(number),
            Value::Number(number) => number.unary(Action::ToFloat),
            _ => Expr::float_bits(UNDEFINED),
        };
        self.put(Type::F64, address::VALUES, result);
    }

    pub(super) fn call_host(&mut self, index: u16) -> Value {
        let import = self.program.cart.import(index.into()).expect("the verifier has seen the import");
        // A call back starts above the arguments.
        let depth = self.depth_here();
        let args = self.pop_arguments(import.params().len());
        self.take_step(Expr::int(0));
        for (position, (arg, param)) in args.into_iter().zip(import.params()).enumerate() {
            let value = match (arg, param.kind) {
                (Value::Reference(reference), _) => {
                    self.put(U32, value_address(position), reference.address);
                    self.put(U32, value_address(position) + 4, reference.length);
                    continue;
                }
                (arg, Kind::Boxed) => self.boxed(arg.number()),
                (arg, Kind::Function) => arg.number().wrapped(Type::int(16, false)).unary(Action::ToFloat),
                (arg, _) if param.ty == Type::F64 => self.canonical(arg.number()),
                (arg, _) => arg.number().unary(Action::ToFloat),
            };
            self.put(Type::F64, value_address(position), value);
        }
        let host_calls = self.kept(Expr::at(U8, address::HOST_CALLS));
        self.put(
            Type::WIDE,
            address::DEPTH,
            Expr::int(self.program.whole_room()).binary(Action::Sub, room_after(depth)),
        );
        self.put(U8, address::HOST_CALLS, host_calls);
        self.put(Type::WIDE, address::STEPS, Expr::get(STEPS));

        let (fault, site) = (self.body.add_local(Holds::int(Range::I32)), self.site(None));
        self.add(Stmt::Call(Callee::Host, vec![Expr::int(index)], Some(fault)));
        self.add(Stmt::Set(STEPS, Expr::at(Type::WIDE, address::STEPS).by(Action::Max, 0)));
        self.put(U32, address::FAULT, Expr::get(fault));
        self.put(U32, address::TRACE_LENGTH, Expr::int(0));
        self.add(Stmt::Check(Expr::get(fault).is(Cond::Eq, 0), site));

        let result = Expr::at(Type::F64, address::VALUES);
        match (import.result.ty, import.result.kind) {
            (Type::VOID, _) => Value::None,
            (_, Kind::Boxed) => Value::Number(self.boxed(result)),
            (ty, _) => Value::Number(self.stored(result, ty)),
        }
    }

    /// The value with each NaN canonical but `false`, `true` and `undefined`.
    fn boxed(&mut self, value: Expr) -> Expr {
        let value = self.shared(value);
        let is_boxed = value.clone().then(Op::Bits).by(Action::Sub, FALSE as i64).below(Expr::int(3));
        is_boxed.select(value.clone(), self.canonical(value))
    }

    /// A value from the host, as [`koyuki_core::Value::to_stored`] converts it.
    fn stored(&mut self, value: Expr, ty: Type) -> Expr {
        let value = self.shared(value);
        if ty == Type::HANDLE {
            let is_none = value.clone().then(Op::Bits).is(Cond::Eq, UNDEFINED as i64);
            let number = self.kept(is_none.select(Expr::float(0.0), value));
            self.check(Self::is_finite(&number), FaultKind::Host);
            return self.int32(number, Miss::Zero).wrapped(U32);
        }
        let number = self.unboxed(value);
        if ty == Type::F64 {
            return self.canonical(number);
        }
        let number = self.shared(number);
        self.check(Self::is_finite(&number), FaultKind::NotANumber);
        if ty.is_narrow() { self.int32(number, Miss::Zero).wrapped(ty) } else { number.unary(Action::ToWide) }
    }
}
