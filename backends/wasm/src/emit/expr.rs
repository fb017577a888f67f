//! Instruction selection for expressions. An integer is computed in 32 bits if its width allows.

use koyuki_core::ir::{Cond, Type};
use koyuki_mir::{Expr, Holds, Op, Range};
use wasm_encoder::{BlockType, InstructionSink, ValType};

use super::{Emitter, value_type};
use crate::linkage::Helper;

/// How two integers are compared or divided.
#[derive(Clone, Copy, PartialEq, Eq)]
enum Domain {
    Signed32,
    Unsigned32,
    Signed64,
}

impl Domain {
    fn of(range: Range) -> Self {
        match range {
            _ if range.within(Range::U32) => Self::Unsigned32,
            _ if range.within(Range::I32) => Self::Signed32,
            _ => Self::Signed64,
        }
    }

    fn value_type(self) -> ValType {
        if self == Self::Signed64 { ValType::I64 } else { ValType::I32 }
    }
}

/// Division by a constant as a product: a factor and a shift that give the quotient of each of these values. An engine
/// would do this too, but for every `u32`, which takes more instructions unless the divisor is a power of 2.
fn reciprocal(values: Range, divisor: i64) -> Option<(i64, i64)> {
    if !values.within(Range::U32) || !(3..1 << 31).contains(&divisor) || divisor.count_ones() == 1 {
        return None;
    }
    (1..62).find_map(|shift| {
        let factor = (1 << shift) / divisor + 1;
        // Rounding the factor up adds too little to any product to reach the next quotient.
        let is_exact = (factor * divisor - (1 << shift)) * values.high < 1 << shift;
        (is_exact && factor.checked_mul(values.high).is_some()).then_some((factor, shift))
    })
}

/// The same test, with no comparison of a truth with 0 round it.
pub(super) fn unwrapped(test: &Expr, is_true: bool) -> (&Expr, bool) {
    match (test.op, test.args.as_slice()) {
        (Op::Compare(cond @ (Cond::Eq | Cond::Ne)), [left, right])
            if right.constant() == Some(0) && left.range.within(Range::TRUTH) =>
        {
            unwrapped(left, is_true == (cond == Cond::Ne))
        }
        _ => (test, is_true),
    }
}

impl Emitter<'_> {
    /// Pushes an expression. As an `i32`, that is an integer's low 32 bits.
    pub(super) fn value(&mut self, expr: &Expr, ty: ValType) {
        if let (Op::Int(_) | Op::Array(_), ValType::I64) = (expr.op, ty) {
            self.sink().i64_const(expr.range.low);
            return;
        }
        let (pushed, range) = match expr.op {
            Op::Get(var) => {
                self.get(var);
                let holds = self.holds(var);
                (value_type(holds), if expr.range.low >= 0 { Range::U32 } else { holds.range })
            }
            _ if expr.is_float => return self.float(expr),
            _ => (self.integer(expr, if expr.width <= 32 { ValType::I32 } else { ValType::I64 }), expr.range),
        };
        match (pushed, ty) {
            (ValType::I64, ValType::I32) => _ = self.sink().i32_wrap_i64(),
            (ValType::I32, ValType::I64) if range.low >= 0 => _ = self.sink().i64_extend_i32_u(),
            (ValType::I32, ValType::I64) => _ = self.sink().i64_extend_i32_s(),
            _ => {}
        }
    }

    /// Pushes an expression's operands, ready for its own instruction.
    fn operands(&mut self, expr: &Expr, ty: ValType) -> InstructionSink<'_> {
        expr.args.iter().for_each(|arg| self.value(arg, ty));
        self.sink()
    }

    /// Pushes an integer, as `wanted` if the operation has a choice, and says as what.
    fn integer(&mut self, expr: &Expr, wanted: ValType) -> ValType {
        use ValType::{F64, I32, I64};
        let is_short = wanted == I32;
        let (short, long) = (|_: &mut InstructionSink| I32, |_: &mut InstructionSink| I64);
        match expr.op {
            Op::Int(_) | Op::Array(_) => short(self.sink().i32_const(expr.range.low as i32)),
            Op::Load(ty) => {
                let offset = self.address(ty, &expr.args);
                self.load(ty, offset);
                value_type(Holds::of(ty))
            }
            Op::Wrap(ty) => {
                self.operands(expr, I32);
                self.wrap(ty);
                I32
            }
            // A shift and a sum are quicker than a product, and Cranelift does not see that for itself.
            Op::Mul if is_short && let Some(factor @ (3 | 5 | 9)) = expr.args[1].constant() => {
                self.value(&expr.args[0], I32);
                let value = self.variables.borrow(I32);
                self.sink()
                    .local_tee(value)
                    .local_get(value)
                    .i32_const(factor.ilog2() as i32)
                    .i32_shl()
                    .i32_add();
                self.variables.give_back(value);
                I32
            }
            Op::Add if is_short => short(self.operands(expr, I32).i32_add()),
            Op::Sub if is_short => short(self.operands(expr, I32).i32_sub()),
            Op::Mul if is_short => short(self.operands(expr, I32).i32_mul()),
            Op::And64 if is_short => short(self.operands(expr, I32).i32_and()),
            Op::Add => long(self.operands(expr, I64).i64_add()),
            Op::Sub => long(self.operands(expr, I64).i64_sub()),
            Op::Mul => long(self.operands(expr, I64).i64_mul()),
            Op::And64 => long(self.operands(expr, I64).i64_and()),
            Op::And => short(self.operands(expr, I32).i32_and()),
            Op::Or => short(self.operands(expr, I32).i32_or()),
            Op::Xor => short(self.operands(expr, I32).i32_xor()),
            Op::Shl => short(self.operands(expr, I32).i32_shl()),
            Op::Shr => short(self.operands(expr, I32).i32_shr_s()),
            Op::Ushr => short(self.operands(expr, I32).i32_shr_u()),
            Op::Imul => short(self.operands(expr, I32).i32_mul()),
            Op::Bits => long(self.operands(expr, F64).i64_reinterpret_f64()),
            Op::ToWide => long(self.operands(expr, F64).i64_trunc_sat_f64_s()),
            Op::Div | Op::Rem => self.divide(expr),
            Op::Min => self.extreme(expr, Cond::Lt),
            Op::Max | Op::Abs => self.extreme(expr, Cond::Gt),
            Op::Compare(_) | Op::FCompare(_) | Op::Below => {
                self.test(expr, true);
                I32
            }
            Op::Guard | Op::Select => {
                self.choose(expr, wanted);
                wanted
            }
            Op::Get(_) => unreachable!("`value` reads variables"),
            Op::OwnArray(_) | Op::HasSteps(_) | Op::HasRoom(_) => unreachable!("it has been expanded"),
            Op::Float(_)
            | Op::FAdd
            | Op::FSub
            | Op::FMul
            | Op::FDiv
            | Op::FRem
            | Op::FMin
            | Op::FMax
            | Op::FNeg
            | Op::FAbs
            | Op::FSqrt
            | Op::FFloor
            | Op::FTrunc
            | Op::FSingle
            | Op::ToFloat
            | Op::FromBits => unreachable!("it gives a double"),
        }
    }

    fn wrap(&mut self, ty: Type) {
        let unused = 32 - ty.bits() as i32;
        let mut sink = self.sink();
        match (ty.bits(), ty.is_signed()) {
            (32, _) => &mut sink,
            (8, true) => sink.i32_extend8_s(),
            (16, true) => sink.i32_extend16_s(),
            (_, true) => sink.i32_const(unused).i32_shl().i32_const(unused).i32_shr_s(),
            (_, false) => sink.i32_const((u32::MAX >> unused) as i32).i32_and(),
        };
    }

    fn divide(&mut self, expr: &Expr) -> ValType {
        let (left, right) = (expr.args[0].range, expr.args[1].range);
        if let Some((factor, shift)) = right.constant().and_then(|divisor| reciprocal(left, divisor)) {
            let dividend = self.variables.borrow(ValType::I32);
            self.value(&expr.args[0], ValType::I32);
            let mut sink = self.sink();
            if expr.op == Op::Rem {
                sink.local_tee(dividend).local_get(dividend);
            }
            if left.high * factor <= u32::MAX.into() && shift < 32 {
                sink.i32_const(factor as i32).i32_mul().i32_const(shift as i32).i32_shr_u();
            } else {
                sink.i64_extend_i32_u()
                    .i64_const(factor)
                    .i64_mul()
                    .i64_const(shift)
                    .i64_shr_u()
                    .i32_wrap_i64();
            }
            if expr.op == Op::Rem {
                sink.i32_const(right.low as i32).i32_mul().i32_sub();
            }
            self.variables.give_back(dividend);
            return ValType::I32;
        }
        // The quotient of -2^31 and -1 needs more bits than they do.
        let domain = Domain::of(left.join(right).join(expr.range));
        self.operands(expr, domain.value_type());
        let mut sink = self.sink();
        match (expr.op == Op::Div, domain) {
            (true, Domain::Unsigned32) => sink.i32_div_u(),
            (true, Domain::Signed32) => sink.i32_div_s(),
            (true, _) if left.join(right).low >= 0 => sink.i64_div_u(),
            (true, _) => sink.i64_div_s(),
            (false, Domain::Unsigned32) => sink.i32_rem_u(),
            (false, Domain::Signed32) => sink.i32_rem_s(),
            (false, _) if left.join(right).low >= 0 => sink.i64_rem_u(),
            (false, _) => sink.i64_rem_s(),
        };
        domain.value_type()
    }

    /// The first operand if it compares so with the second, else the second. `Abs` has only one, and takes its negative
    /// for the other.
    fn extreme(&mut self, expr: &Expr, cond: Cond) -> ValType {
        let domain = Domain::of(expr.args.iter().fold(expr.range, |all, arg| all.join(arg.range)));
        let ty = domain.value_type();
        self.operands(expr, ty);
        let (left, right) = (self.variables.borrow(ty), self.variables.borrow(ty));
        let mut sink = self.sink();
        match (expr.args.len(), ty) {
            (1, ValType::I32) => sink.local_set(left).i32_const(0).local_get(left).i32_sub().local_set(right),
            (1, _) => sink.local_set(left).i64_const(0).local_get(left).i64_sub().local_set(right),
            _ => sink.local_set(right).local_set(left),
        };
        sink.local_get(left).local_get(right).local_get(left).local_get(right);
        self.compare(cond, domain);
        self.sink().select();
        self.variables.give_back(left);
        self.variables.give_back(right);
        ty
    }

    fn choose(&mut self, expr: &Expr, ty: ValType) {
        let [choice, yes, no] = expr.args.as_slice() else { unreachable!("a choice has three operands") };
        if expr.op == Op::Guard {
            self.test(choice, true);
            self.hint(true).if_(BlockType::Result(ty));
            self.perhaps(|emitter| emitter.value(yes, ty));
            self.sink().else_();
            self.perhaps(|emitter| emitter.value(no, ty));
            self.sink().end();
        } else {
            self.value(yes, ty);
            self.value(no, ty);
            self.test(choice, true);
            self.sink().select();
        }
    }

    /// Pushes whether an integer is other than 0, or whether it is 0. A comparison gives 0 or 1.
    pub(super) fn test(&mut self, expr: &Expr, is_true: bool) {
        let (expr, is_true) = unwrapped(expr, is_true);
        let flip = |cond: Cond| if is_true { cond } else { cond.negated() };
        match (expr.op, expr.args.as_slice()) {
            (Op::Compare(cond), [left, right]) => {
                let domain = Domain::of(left.range.join(right.range));
                self.operands(expr, domain.value_type());
                self.compare(flip(cond), domain);
            }
            // As an unsigned number, a negative index is above every limit.
            (Op::Below, [index, _]) if index.range.bits() <= 32 => {
                self.operands(expr, ValType::I32);
                self.compare(flip(Cond::Lt), Domain::Unsigned32);
            }
            (Op::Below, _) => {
                self.operands(expr, ValType::I64);
                let mut sink = self.sink();
                _ = if is_true { sink.i64_lt_u() } else { sink.i64_ge_u() };
            }
            (Op::FCompare(cond), _) => {
                self.operands(expr, ValType::F64);
                let mut sink = self.sink();
                match cond {
                    Cond::Eq => sink.f64_eq(),
                    Cond::Ne => sink.f64_ne(),
                    Cond::Lt => sink.f64_lt(),
                    Cond::Le => sink.f64_le(),
                    Cond::Gt => sink.f64_gt(),
                    Cond::Ge => sink.f64_ge(),
                };
                if !is_true {
                    sink.i32_eqz();
                }
            }
            _ if expr.range.bits() <= 32 => {
                self.value(expr, ValType::I32);
                if !is_true {
                    self.sink().i32_eqz();
                }
            }
            _ => {
                self.value(expr, ValType::I64);
                self.sink().i64_const(0);
                self.compare(flip(Cond::Ne), Domain::Signed64);
            }
        }
    }

    fn compare(&mut self, cond: Cond, domain: Domain) {
        let mut sink = self.sink();
        match (cond, domain) {
            (Cond::Eq, Domain::Signed64) => sink.i64_eq(),
            (Cond::Ne, Domain::Signed64) => sink.i64_ne(),
            (Cond::Lt, Domain::Signed64) => sink.i64_lt_s(),
            (Cond::Le, Domain::Signed64) => sink.i64_le_s(),
            (Cond::Gt, Domain::Signed64) => sink.i64_gt_s(),
            (Cond::Ge, Domain::Signed64) => sink.i64_ge_s(),
            (Cond::Eq, _) => sink.i32_eq(),
            (Cond::Ne, _) => sink.i32_ne(),
            (Cond::Lt, Domain::Signed32) => sink.i32_lt_s(),
            (Cond::Le, Domain::Signed32) => sink.i32_le_s(),
            (Cond::Gt, Domain::Signed32) => sink.i32_gt_s(),
            (Cond::Ge, Domain::Signed32) => sink.i32_ge_s(),
            (Cond::Lt, _) => sink.i32_lt_u(),
            (Cond::Le, _) => sink.i32_le_u(),
            (Cond::Gt, _) => sink.i32_gt_u(),
            (Cond::Ge, _) => sink.i32_ge_u(),
        };
    }

    fn float(&mut self, expr: &Expr) {
        use ValType::{F64, I32, I64};
        match expr.op {
            Op::Float(bits) => _ = self.sink().f64_const(wasm_encoder::Ieee64::new(bits)),
            Op::Guard | Op::Select => self.choose(expr, F64),
            Op::Load(ty) => {
                let offset = self.address(ty, &expr.args);
                self.load(ty, offset);
            }
            Op::FromBits => _ = self.operands(expr, I64).f64_reinterpret_i64(),
            Op::ToFloat if expr.args[0].range.within(Range::I32) => {
                _ = self.operands(expr, I32).f64_convert_i32_s()
            }
            Op::ToFloat => _ = self.operands(expr, I64).f64_convert_i64_s(),
            Op::FRem => {
                self.operands(expr, F64);
                self.call_helper(Helper::Remainder);
            }
            Op::FAdd => _ = self.operands(expr, F64).f64_add(),
            Op::FSub => _ = self.operands(expr, F64).f64_sub(),
            Op::FMul => _ = self.operands(expr, F64).f64_mul(),
            Op::FDiv => _ = self.operands(expr, F64).f64_div(),
            Op::FMin => _ = self.operands(expr, F64).f64_min(),
            Op::FMax => _ = self.operands(expr, F64).f64_max(),
            Op::FNeg => _ = self.operands(expr, F64).f64_neg(),
            Op::FAbs => _ = self.operands(expr, F64).f64_abs(),
            Op::FSqrt => _ = self.operands(expr, F64).f64_sqrt(),
            Op::FFloor => _ = self.operands(expr, F64).f64_floor(),
            Op::FTrunc => _ = self.operands(expr, F64).f64_trunc(),
            Op::FSingle => _ = self.operands(expr, F64).f32_demote_f64().f64_promote_f32(),
            // `integer` lists every operation, so a new one cannot be forgotten.
            _ => unreachable!("it gives no double"),
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_reciprocal_divides_exactly() {
        for high in [1, 100, 255, 65_535, 1_000_003, i32::MAX.into(), u32::MAX.into()] {
            for divisor in (3..700).chain([65_537, i32::MAX.into()]) {
                let Some((factor, shift)) = reciprocal(Range::new(0, high), divisor) else {
                    assert!(divisor.count_ones() == 1 || high > 1 << 30);
                    continue;
                };
                // The error is greatest at the top, just before a multiple.
                let multiple = high / divisor * divisor;
                for value in [0, high, multiple, (multiple - 1).max(0)] {
                    assert_eq!((value * factor) >> shift, value / divisor, "{value} / {divisor}");
                }
            }
        }
    }
}
