//! Writes expressions, in 32 bits wherever their ranges or their uses allow.

use koyuki_core::ir::{Action, Cond, Type};
use wasm_encoder::{BlockType, ValType};

use super::{Emitter, value_type};
use crate::{
    ir::{Expr, Holds, Op},
    module::Helper,
    range::Range,
};

/// How two integers are compared or divided.
#[derive(Clone, Copy, PartialEq, Eq)]
enum Width {
    Signed32,
    Unsigned32,
    Signed64,
}

impl Width {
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

/// A factor and a shift that divide all of these values by a constant. The engines' own work for every `u32`, and so
/// are longer, but for a power of 2.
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
        (Op::Do(Action::Compare(cond @ (Cond::Eq | Cond::Ne))), [left, right])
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
        if let (Op::Int(value), ValType::I64) = (expr.op, ty) {
            self.sink().i64_const(value);
            return;
        }
        let is_short = ty == ValType::I32 || expr.range.is_short();
        let (pushed, range) = match expr.op {
            Op::Get(var) => {
                self.get(var);
                let holds = self.holds(var);
                (value_type(holds), if expr.range.low >= 0 { Range::U32 } else { holds.range })
            }
            _ if expr.is_float => return self.float(expr),
            _ => (self.integer(expr, if is_short { ValType::I32 } else { ValType::I64 }), expr.range),
        };
        match (pushed, ty) {
            (ValType::I64, ValType::I32) => _ = self.sink().i32_wrap_i64(),
            (ValType::I32, ValType::I64) if range.low >= 0 => _ = self.sink().i64_extend_i32_u(),
            (ValType::I32, ValType::I64) => _ = self.sink().i64_extend_i32_s(),
            _ => {}
        }
    }

    fn operands(&mut self, expr: &Expr, ty: ValType) {
        expr.args.iter().for_each(|arg| self.value(arg, ty));
    }

    /// Pushes an integer, as `wanted` if the operation has a choice, and says as what.
    fn integer(&mut self, expr: &Expr, wanted: ValType) -> ValType {
        use Action::*;
        use ValType::{F64, I32, I64};
        match expr.op {
            Op::Int(value) => _ = self.sink().i32_const(value as i32),
            Op::Load(ty, offset) => {
                self.operands(expr, I32);
                self.load(ty, offset);
                return value_type(Holds::of(ty));
            }
            Op::Wrap(ty) => {
                self.operands(expr, I32);
                self.wrap(ty);
            }
            // A shift and a sum are quicker than a product, and Cranelift does not see that for itself.
            Op::Do(Mul)
                if wanted == I32
                    && let Some(factor @ (3 | 5 | 9)) = expr.args[1].constant() =>
            {
                self.value(&expr.args[0], I32);
                let value = self.variables.borrow(I32);
                self.sink()
                    .local_tee(value)
                    .local_get(value)
                    .i32_const(factor.ilog2() as i32)
                    .i32_shl()
                    .i32_add();
                self.variables.give_back(value);
            }
            Op::Do(Add | Sub | Mul) | Op::Mask => {
                self.operands(expr, wanted);
                let mut sink = self.sink();
                match (expr.op, wanted) {
                    (Op::Do(Add), I32) => sink.i32_add(),
                    (Op::Do(Add), _) => sink.i64_add(),
                    (Op::Do(Sub), I32) => sink.i32_sub(),
                    (Op::Do(Sub), _) => sink.i64_sub(),
                    (Op::Do(Mul), I32) => sink.i32_mul(),
                    (Op::Do(Mul), _) => sink.i64_mul(),
                    (_, I32) => sink.i32_and(),
                    _ => sink.i64_and(),
                };
                return wanted;
            }
            Op::Do(action @ (And | Or | Xor | Shl | Shr | Ushr | Imul)) => {
                self.operands(expr, I32);
                let mut sink = self.sink();
                match action {
                    And => sink.i32_and(),
                    Or => sink.i32_or(),
                    Xor => sink.i32_xor(),
                    Shl => sink.i32_shl(),
                    Shr => sink.i32_shr_s(),
                    Ushr => sink.i32_shr_u(),
                    _ => sink.i32_mul(),
                };
            }
            Op::Do(action @ (Div | Rem)) => return self.divide(action, expr),
            Op::Do(Min | Max | Abs) => return self.extreme(expr),
            Op::Do(Compare(_) | FCompare(_)) | Op::Below => self.test(expr, true),
            Op::Guard | Op::Do(Select) => {
                self.choose(expr, wanted);
                return wanted;
            }
            Op::Bits | Op::Do(ToWide) => {
                self.operands(expr, F64);
                let mut sink = self.sink();
                _ = if expr.op == Op::Bits { sink.i64_reinterpret_f64() } else { sink.i64_trunc_sat_f64_s() };
                return I64;
            }
            op => unreachable!("{op:?} gives no integer"),
        }
        I32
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

    fn divide(&mut self, action: Action, expr: &Expr) -> ValType {
        let (left, right) = (expr.args[0].range, expr.args[1].range);
        if let Some((factor, shift)) = right.constant().and_then(|divisor| reciprocal(left, divisor)) {
            let dividend = self.variables.borrow(ValType::I32);
            self.value(&expr.args[0], ValType::I32);
            let mut sink = self.sink();
            if action == Action::Rem {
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
            if action == Action::Rem {
                sink.i32_const(right.low as i32).i32_mul().i32_sub();
            }
            self.variables.give_back(dividend);
            return ValType::I32;
        }
        // The quotient of -2^31 and -1 needs more bits than they do.
        let width = Width::of(left.join(right).join(expr.range));
        self.operands(expr, width.value_type());
        let mut sink = self.sink();
        match (action == Action::Div, width) {
            (true, Width::Unsigned32) => sink.i32_div_u(),
            (true, Width::Signed32) => sink.i32_div_s(),
            (true, _) if left.join(right).low >= 0 => sink.i64_div_u(),
            (true, _) => sink.i64_div_s(),
            (false, Width::Unsigned32) => sink.i32_rem_u(),
            (false, Width::Signed32) => sink.i32_rem_s(),
            (false, _) if left.join(right).low >= 0 => sink.i64_rem_u(),
            (false, _) => sink.i64_rem_s(),
        };
        width.value_type()
    }

    /// `Min`, `Max`, or `Abs` as the greater of a value and its negative.
    fn extreme(&mut self, expr: &Expr) -> ValType {
        let width = Width::of(expr.args.iter().fold(expr.range, |all, arg| all.join(arg.range)));
        let ty = width.value_type();
        self.operands(expr, ty);
        let (left, right) = (self.variables.borrow(ty), self.variables.borrow(ty));
        let mut sink = self.sink();
        match (expr.args.len(), ty) {
            (1, ValType::I32) => sink.local_set(left).i32_const(0).local_get(left).i32_sub().local_set(right),
            (1, _) => sink.local_set(left).i64_const(0).local_get(left).i64_sub().local_set(right),
            _ => sink.local_set(right).local_set(left),
        };
        sink.local_get(left).local_get(right).local_get(left).local_get(right);
        self.compare(if expr.op == Op::Do(Action::Min) { Cond::Lt } else { Cond::Gt }, width);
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
            (Op::Do(Action::Compare(cond)), [left, right]) => {
                let width = Width::of(left.range.join(right.range));
                self.operands(expr, width.value_type());
                self.compare(flip(cond), width);
            }
            // As an unsigned number, a negative index is above every limit.
            (Op::Below, [index, _]) if index.range.is_short() => {
                self.operands(expr, ValType::I32);
                self.compare(flip(Cond::Lt), Width::Unsigned32);
            }
            (Op::Below, _) => {
                self.operands(expr, ValType::I64);
                let mut sink = self.sink();
                _ = if is_true { sink.i64_lt_u() } else { sink.i64_ge_u() };
            }
            (Op::Do(Action::FCompare(cond)), _) => {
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
            _ if expr.range.is_short() => {
                self.value(expr, ValType::I32);
                if !is_true {
                    self.sink().i32_eqz();
                }
            }
            _ => {
                self.value(expr, ValType::I64);
                self.sink().i64_const(0);
                self.compare(flip(Cond::Ne), Width::Signed64);
            }
        }
    }

    fn compare(&mut self, cond: Cond, width: Width) {
        let mut sink = self.sink();
        match (cond, width) {
            (Cond::Eq, Width::Signed64) => sink.i64_eq(),
            (Cond::Ne, Width::Signed64) => sink.i64_ne(),
            (Cond::Lt, Width::Signed64) => sink.i64_lt_s(),
            (Cond::Le, Width::Signed64) => sink.i64_le_s(),
            (Cond::Gt, Width::Signed64) => sink.i64_gt_s(),
            (Cond::Ge, Width::Signed64) => sink.i64_ge_s(),
            (Cond::Eq, _) => sink.i32_eq(),
            (Cond::Ne, _) => sink.i32_ne(),
            (Cond::Lt, Width::Signed32) => sink.i32_lt_s(),
            (Cond::Le, Width::Signed32) => sink.i32_le_s(),
            (Cond::Gt, Width::Signed32) => sink.i32_gt_s(),
            (Cond::Ge, Width::Signed32) => sink.i32_ge_s(),
            (Cond::Lt, _) => sink.i32_lt_u(),
            (Cond::Le, _) => sink.i32_le_u(),
            (Cond::Gt, _) => sink.i32_gt_u(),
            (Cond::Ge, _) => sink.i32_ge_u(),
        };
    }

    fn float(&mut self, expr: &Expr) {
        use Action::*;
        match expr.op {
            Op::Float(bits) => _ = self.sink().f64_const(wasm_encoder::Ieee64::new(bits)),
            Op::Guard | Op::Do(Select) => self.choose(expr, ValType::F64),
            Op::Load(ty, offset) => {
                self.operands(expr, ValType::I32);
                self.load(ty, offset);
            }
            Op::FromBits => {
                self.operands(expr, ValType::I64);
                self.sink().f64_reinterpret_i64();
            }
            Op::Do(ToFloat) if expr.args[0].range.within(Range::I32) => {
                self.operands(expr, ValType::I32);
                self.sink().f64_convert_i32_s();
            }
            Op::Do(ToFloat) => {
                self.operands(expr, ValType::I64);
                self.sink().f64_convert_i64_s();
            }
            Op::Do(FRem) => {
                self.operands(expr, ValType::F64);
                self.call_helper(Helper::Remainder);
            }
            op => {
                self.operands(expr, ValType::F64);
                let mut sink = self.sink();
                match op {
                    Op::Do(FAdd) => sink.f64_add(),
                    Op::Do(FSub) => sink.f64_sub(),
                    Op::Do(FMul) => sink.f64_mul(),
                    Op::Do(FDiv) => sink.f64_div(),

                    Op::Do(FMin) => sink.f64_min(),
                    Op::Do(FMax) => sink.f64_max(),
                    Op::Do(FNeg) => sink.f64_neg(),
                    Op::Do(FAbs) => sink.f64_abs(),
                    Op::Do(FSqrt) => sink.f64_sqrt(),
                    Op::Do(FFloor) => sink.f64_floor(),
                    Op::Do(FTrunc) => sink.f64_trunc(),
                    Op::Do(FSingle) => sink.f32_demote_f64().f64_promote_f32(),
                    _ => unreachable!("{op:?} gives no double"),
                };
            }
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
