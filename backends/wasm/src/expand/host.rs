//! Calls from the host into a program, and from the program to its host. Values pass through memory, as the README says.

use koyuki_core::{
    FaultKind,
    cart::Kind,
    ir::{Cond, Miss, Type},
    limits,
    value::{FALSE, UNDEFINED},
};
use koyuki_mir::{
    Body, Builder, Call, Callee, Depth, Expr, FunctionId, Holds, ImportId, Op, Program, Range, Stmt, Var,
};

use super::{Expander, U8};
use crate::{
    address,
    convention::{STEPS, room_after, steps, whole_room},
    layout::value_address,
    target::{peek, poke},
};

const U32: Type = Type::int(32, false);

/// What the export `call` runs for a function. It takes the count of arguments, and is yet to be optimised and expanded.
pub(crate) fn entry(program: &Program, function: FunctionId) -> Body {
    let mut out = Builder::default();
    let count = out.body.add_local(Holds::of(U32));
    out.body.params = 1;
    let count = out.body.get(count);
    enter(&mut out, program, function, &count);
    out.add(Stmt::Return(None));
    out.body
}

fn enter(out: &mut Builder, program: &Program, function: FunctionId, count: &Expr) {
    let frame = program.function(function).function.frame;
    let mut args = Vec::new();
    for (index, &ty) in frame.locals.iter().take(frame.params.into()).enumerate() {
        if Type(ty).element().is_some() {
            return out.check(Expr::int(0), FaultKind::Host);
        }
        let given = peek(Type::F64, value_address(index));
        let value = count.clone().is(Cond::Gt, index as u32).select(given, Expr::float(0.0));
        args.push(stored(out, value, Type(ty)));
    }
    out.check(peek(U8, address::HOST_CALLS).is(Cond::Le, limits::HOST_DEPTH), FaultKind::CallStack);
    let (depth, full) = (Depth { cost: frame.cost, slots: 0 }, out.site(Some(FaultKind::CallStack)));
    out.add(Stmt::CheckStack(Depth { slots: frame.slots, ..depth }, full));
    let result = (frame.result != Type::VOID).then(|| out.body.add_local(Holds::of(frame.result)));
    let site = out.site(None);
    out.add(Stmt::Call(Call { callee: Callee::Function(function), depth, args, result, site }));
    let result = match result.map(|local| out.body.get(local)) {
        Some(number) if number.is_float => boxed(out, number),
        Some(number) => number.unary(Op::ToFloat),
        None => Expr::float_bits(UNDEFINED),
    };
    out.add(poke(Type::F64, address::VALUES, result));
}

impl Expander<'_> {
    pub(super) fn call_host(&mut self, import: ImportId, call: Call) {
        let first_new = self.out.body.stmts.len();
        call_host(&mut self.out, self.program, import, call);
        for stmt in self.out.body.stmts.split_off(first_new) {
            self.add(stmt);
        }
    }
}

fn call_host(out: &mut Builder, program: &Program, id: ImportId, call: Call) {
    let Call { callee, depth, args, result, site } = call;
    let import = program.cart.import(id.index()).expect("the verifier has seen the import");
    (out.address, out.caller) = (out.body.sites[site.index()].address, out.body.sites[site.index()].caller);
    let mut args = args.into_iter();
    let mut next = || args.next().expect("a call has its callee's arguments");
    for (index, param) in import.params().enumerate() {
        let value = match param.kind {
            _ if param.ty.element().is_some() => {
                out.add(poke(U32, value_address(index), next()));
                out.add(poke(U32, value_address(index) + 4, next()));
                continue;
            }
            Kind::Boxed => boxed(out, next()),
            Kind::Function => next().wrapped(Type::int(16, false)).unary(Op::ToFloat),
            Kind::Plain | Kind::Text if param.ty == Type::F64 => out.canonical(next()),
            Kind::Plain | Kind::Text => next().unary(Op::ToFloat),
        };
        out.add(poke(Type::F64, value_address(index), value));
    }
    // A call back in starts from the depth and the steps in memory. The count of the host's calls is the depth's top byte.
    let host_calls = out.body.add_local(Holds::of(U8));
    out.add(Stmt::Set(Var::Local(host_calls), peek(U8, address::HOST_CALLS)));
    out.add(poke(
        Type::WIDE,
        address::DEPTH,
        Expr::int(whole_room(program.cart)).binary(Op::Sub, room_after(depth)),
    ));
    out.add(poke(U8, address::HOST_CALLS, out.body.get(host_calls)));
    out.add(poke(Type::WIDE, address::STEPS, steps()));

    let fault = out.body.add_local(Holds::int(Range::I32));
    out.add(Stmt::Call(Call { callee, depth, args: Vec::new(), result: Some(fault), site }));
    out.add(Stmt::Set(Var::Local(STEPS), peek(Type::WIDE, address::STEPS).by(Op::Max, 0)));
    out.add(poke(U32, address::FAULT, out.body.get(fault)));
    out.add(poke(U32, address::TRACE_LENGTH, Expr::int(0)));
    out.add(Stmt::Check(out.body.get(fault).is(Cond::Eq, 0), site));

    if let Some(result) = result {
        let given = peek(Type::F64, address::VALUES);
        let value = if import.result.kind == Kind::Boxed {
            boxed(out, given)
        } else {
            stored(out, given, import.result.ty)
        };
        out.add(Stmt::Set(Var::Local(result), value));
    }
}

/// The value with each NaN canonical but `false`, `true` and `undefined`.
fn boxed(out: &mut Builder, value: Expr) -> Expr {
    let value = out.shared(value);
    let is_boxed = value.clone().unary(Op::Bits).by(Op::Sub, FALSE as i64).below(Expr::int(3));
    is_boxed.select(value.clone(), out.canonical(value))
}

/// A value from the host, as [`koyuki_core::Value::to_stored`] converts it.
fn stored(out: &mut Builder, value: Expr, ty: Type) -> Expr {
    let value = out.shared(value);
    if ty == Type::HANDLE {
        let is_none = value.clone().unary(Op::Bits).is(Cond::Eq, UNDEFINED as i64);
        let number = out.kept(is_none.select(Expr::float(0.0), value));
        out.check(number.clone().is_finite(), FaultKind::Host);
        return out.int32(number, Miss::Zero).wrapped(U32);
    }
    let number = out.unboxed(value);
    if ty == Type::F64 {
        return out.canonical(number);
    }
    let number = out.shared(number);
    out.check(number.clone().is_finite(), FaultKind::NotANumber);
    if ty.is_narrow() { out.int32(number, Miss::Zero).wrapped(ty) } else { number.unary(Op::ToWide) }
}
