//! The operations on numbers.

use koyuki_core::{
    FaultKind,
    ir::{Action, Cond, Miss, Type},
    value::{FALSE, NAN, UNDEFINED},
};

use super::Lowering;
use crate::ir::{Expr, Op};

const TWO_TO_32: f64 = (1u64 << 32) as f64;
const TWO_TO_51: f64 = (1u64 << 51) as f64;

pub(super) fn miss(byte: u32) -> Miss {
    Miss::from_byte(byte as u8).expect("the verifier has seen the miss")
}

fn compare(left: &Expr, cond: Cond, right: Expr) -> Expr {
    left.clone().binary(Action::FCompare(cond), right)
}

fn bits(value: &Expr) -> Expr {
    value.clone().then(Op::Bits)
}

/// An integer with the low 32 bits of a whole number below 2^51. The sum leaves them at the end of its own bits, which
/// is quicker than a conversion that has to saturate.
fn low_bits(whole: Expr) -> Expr {
    whole.binary(Action::FAdd, Expr::float(3.0 * TWO_TO_51)).then(Op::Bits)
}

/// `===` of boxed values.
fn strictly_equal(left: &Expr, right: &Expr) -> Expr {
    let is_boxed = bits(left).by(Action::Sub, FALSE as i64).below(Expr::int(3));
    let same_box = is_boxed.binary(Action::And, bits(left).binary(Action::Compare(Cond::Eq), bits(right)));
    compare(left, Cond::Eq, right.clone()).binary(Action::Or, same_box)
}

impl Lowering<'_> {
    pub(super) fn number_action(&mut self, action: Action, extra: u32, args: Vec<Expr>) -> Expr {
        use Action::*;
        let mut args = args.into_iter();
        let mut next = || args.next().expect("the verifier has seen the operand");
        match action {
            NoHandle => Expr::int(0),
            Select => next().select(next(), next()),
            Wrap => next().wrapped(Type(extra as u8)),
            Div | Rem => self.divide(action, next(), next(), miss(extra)),
            Bound => {
                let (index, limit) = (self.shared(next()), self.shared(next()));
                if let Op::Int(0..=0x7fff_ffff) = limit.op {
                    self.check(index.clone().below(limit), FaultKind::Index);
                } else {
                    self.check(index.clone().is(Cond::Ge, 0), FaultKind::Index);
                    self.check(index.clone().binary(Compare(Cond::Lt), limit), FaultKind::Index);
                }
                index
            }
            FMin | FMax => self.canonical(next().binary(action, next())),
            Abs | FNeg | FAbs | FSqrt | FFloor | FTrunc | FSingle | ToFloat | ToWide => next().unary(action),
            ToFloatOrUndefined => {
                let value = next();
                // An element is never `Miss::HIGH`, so its own guard decides.
                if let (Op::Guard, [is_there, element, missing]) = (value.op, value.args.as_slice())
                    && matches!((element.op, missing.op), (Op::Load(..), Op::Int(Miss::HIGH)))
                {
                    return is_there
                        .clone()
                        .guard(element.clone().unary(ToFloat), Expr::float_bits(UNDEFINED));
                }
                let value = self.shared(value);
                value
                    .clone()
                    .is(Cond::Ne, Miss::HIGH)
                    .guard(value.unary(ToFloat), Expr::float_bits(UNDEFINED))
            }
            ToInt => self.int32(next(), miss(extra)),
            ToIndex => {
                let value = self.shared(next());
                let whole = self.kept(low_bits(value.clone()).wrapped(Type::int(31, false)));
                compare(&value, Cond::Eq, whole.clone().unary(ToFloat)).guard(whole, Expr::int(-1))
            }
            HighWord => {
                let upper = Expr::new(Op::Mask, [bits(&self.canonical(next())), Expr::int(-1i64 << 32)]);
                upper.by(Div, 1i64 << 32)
            }
            FromHighWord => self.canonical(next().by(Mul, 1i64 << 32).then(Op::FromBits)),
            BoxBool => next().is(Cond::Ne, 0).by(Add, FALSE as i64).then(Op::FromBits),
            Unbox => self.unboxed(next()),
            Truthy => {
                let value = self.shared(next());
                let is_true = bits(&value).is(Cond::Eq, FALSE as i64 + 1);
                compare(&value.unary(FAbs), Cond::Gt, Expr::float(0.0)).binary(Or, is_true)
            }
            StrictEq => strictly_equal(&self.shared(next()), &self.shared(next())),
            LooseEq => {
                let (left, right) = (self.shared(next()), self.shared(next()));
                let strictly = strictly_equal(&left, &right);
                strictly.binary(Or, compare(&self.unboxed(left), Cond::Eq, self.unboxed(right)))
            }
            _ => next().binary(action, next()),
        }
    }

    /// `value`, of this type, if `is_there`; else what `miss` says.
    pub(super) fn or_miss(&mut self, is_there: Expr, value: Expr, miss: Miss, ty: Type) -> Expr {
        let otherwise = match (miss, ty.class()) {
            (Miss::NotANumber | Miss::Index, _) => {
                self.check(
                    is_there,
                    if miss == Miss::Index { FaultKind::Index } else { FaultKind::NotANumber },
                );
                return value;
            }
            (Miss::High, Type::F64) => Expr::float_bits(UNDEFINED),
            (_, Type::F64) => Expr::float_bits(NAN),
            (Miss::Low, Type::WIDE) => Expr::int(Miss::LOW),
            (Miss::High, Type::WIDE) => Expr::int(Miss::HIGH),
            _ => Expr::int(0),
        };
        is_there.guard(value, otherwise)
    }

    fn divide(&mut self, action: Action, left: Expr, right: Expr, miss: Miss) -> Expr {
        if matches!(right.op, Op::Int(divisor) if divisor != 0 && divisor != -1) {
            return left.binary(action, right);
        }
        let (left, right) = (self.shared(left), self.shared(right));
        let mut result = left.clone().binary(action, right.clone());
        if action == Action::Div {
            // The one quotient that overflows is a trap in WebAssembly.
            let fits = left.is(Cond::Ne, i64::MIN).binary(Action::Or, right.clone().is(Cond::Ne, -1));
            result = fits.guard(result, Expr::int(i64::MIN));
        }
        self.or_miss(right.is(Cond::Ne, 0), result, miss, Type::WIDE)
    }

    pub(super) fn is_finite(value: &Expr) -> Expr {
        compare(&value.clone().unary(Action::FAbs), Cond::Lt, Expr::float(f64::INFINITY))
    }

    /// JavaScript's ToInt32.
    pub(super) fn int32(&mut self, value: Expr, miss: Miss) -> Expr {
        use Action::*;
        let value = self.shared(value);
        let truncated = |value: Expr| low_bits(value.unary(FTrunc)).wrapped(Type::int(32, true));
        // Taking away multiples of 2^32 is exact.
        let turns = value.clone().binary(FMul, Expr::float(1.0 / TWO_TO_32)).unary(FTrunc);
        let rest = value.clone().binary(FSub, turns.binary(FMul, Expr::float(TWO_TO_32)));
        let mut large = self.or_miss(Self::is_finite(&value), truncated(rest), miss, Type::WIDE);
        // Cranelift would lay a branch inside the rare one in the common one's way.
        if large.op == Op::Guard {
            large.op = Op::Do(Select);
        }
        compare(&value.clone().unary(FAbs), Cond::Lt, Expr::float(TWO_TO_51)).guard(truncated(value), large)
    }

    pub(super) fn canonical(&mut self, value: Expr) -> Expr {
        let value = self.shared(value);
        compare(&value, Cond::Eq, value.clone()).guard(value, Expr::float_bits(NAN))
    }

    pub(super) fn unboxed(&mut self, mut value: Expr) -> Expr {
        if let (Op::Guard, [_, number, missing]) = (value.op, value.args.as_mut_slice())
            && (number.op, missing.op) == (Op::Do(Action::ToFloat), Op::Float(UNDEFINED))
        {
            missing.op = Op::Float(NAN);
            return value;
        }
        let value = self.shared(value);
        let payload = self.kept(bits(&value).by(Action::Sub, FALSE as i64));
        let meant = payload
            .clone()
            .is(Cond::Ne, 2)
            .select(payload.clone().unary(Action::ToFloat), Expr::float_bits(NAN));
        payload.below(Expr::int(3)).is(Cond::Eq, 0).guard(value, meant)
    }
}
