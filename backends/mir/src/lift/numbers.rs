//! The operations on numbers. Those that know of JavaScript's conversions and boxed values are spelt out in plainer ones.

use koyuki_core::{
    FaultKind,
    ir::{Action, Cond, Miss, Type},
    value::{FALSE, NAN, UNDEFINED},
};

use crate::{Builder, Expr, Op};

const TWO_TO_32: f64 = (1u64 << 32) as f64;
const TWO_TO_51: f64 = (1u64 << 51) as f64;

pub(super) fn miss(byte: u32) -> Miss {
    Miss::from_byte(byte as u8).expect("the verifier has seen the miss")
}

fn compare(left: &Expr, cond: Cond, right: Expr) -> Expr {
    left.clone().binary(Op::FCompare(cond), right)
}

fn bits(value: &Expr) -> Expr {
    value.clone().unary(Op::Bits)
}

/// An integer with the low 32 bits of a whole number below 2^51. The sum leaves them at the end of its own bits, which
/// is quicker than a conversion that has to saturate.
fn low_bits(whole: Expr) -> Expr {
    whole.binary(Op::FAdd, Expr::float(3.0 * TWO_TO_51)).unary(Op::Bits)
}

/// `===` of boxed values.
fn strictly_equal(left: &Expr, right: &Expr) -> Expr {
    let is_boxed = bits(left).by(Op::Sub, FALSE as i64).below(Expr::int(3));
    let same_box = is_boxed.binary(Op::And, bits(left).binary(Op::Compare(Cond::Eq), bits(right)));
    compare(left, Cond::Eq, right.clone()).binary(Op::Or, same_box)
}

impl Builder {
    pub(super) fn number_action(&mut self, action: Action, extra: u32, args: Vec<Expr>) -> Expr {
        use Action::*;
        let mut args = args.into_iter();
        let mut next = || args.next().expect("the verifier has seen the operand");
        match action {
            Add => next().binary(Op::Add, next()),
            Sub => next().binary(Op::Sub, next()),
            Mul => next().binary(Op::Mul, next()),
            Min => next().binary(Op::Min, next()),
            Max => next().binary(Op::Max, next()),
            And => next().binary(Op::And, next()),
            Or => next().binary(Op::Or, next()),
            Xor => next().binary(Op::Xor, next()),
            Shl => next().binary(Op::Shl, next()),
            Shr => next().binary(Op::Shr, next()),
            Ushr => next().binary(Op::Ushr, next()),
            Imul => next().binary(Op::Imul, next()),
            FAdd => next().binary(Op::FAdd, next()),
            FSub => next().binary(Op::FSub, next()),
            FMul => next().binary(Op::FMul, next()),
            FDiv => next().binary(Op::FDiv, next()),
            FRem => next().binary(Op::FRem, next()),
            Compare(cond) => next().binary(Op::Compare(cond), next()),
            FCompare(cond) => next().binary(Op::FCompare(cond), next()),
            Abs => next().unary(Op::Abs),
            FNeg => next().unary(Op::FNeg),
            FAbs => next().unary(Op::FAbs),
            FSqrt => next().unary(Op::FSqrt),
            FFloor => next().unary(Op::FFloor),
            FTrunc => next().unary(Op::FTrunc),
            FSingle => next().unary(Op::FSingle),
            ToFloat => next().unary(Op::ToFloat),
            ToWide => next().unary(Op::ToWide),
            NoHandle => Expr::int(0),
            Select => next().select(next(), next()),
            Wrap => next().wrapped(Type(extra as u8)),
            Div => self.divide(Op::Div, next(), next(), miss(extra)),
            Rem => self.divide(Op::Rem, next(), next(), miss(extra)),
            Bound => {
                let (index, limit) = (self.shared(next()), self.shared(next()));
                if let Op::Int(0..=0x7fff_ffff) = limit.op {
                    self.check(index.clone().below(limit), FaultKind::Index);
                } else {
                    self.check(index.clone().is(Cond::Ge, 0), FaultKind::Index);
                    self.check(index.clone().binary(Op::Compare(Cond::Lt), limit), FaultKind::Index);
                }
                index
            }
            FMin => self.canonical(next().binary(Op::FMin, next())),
            FMax => self.canonical(next().binary(Op::FMax, next())),
            ToFloatOrUndefined => {
                let value = next();
                // An element is never `Miss::HIGH`, so its own guard decides.
                if let (Op::Guard, [is_there, element, missing]) = (value.op, value.args.as_slice())
                    && matches!((element.op, missing.op), (Op::Load(..), Op::Int(Miss::HIGH)))
                {
                    return is_there
                        .clone()
                        .guard(element.clone().unary(Op::ToFloat), Expr::float_bits(UNDEFINED));
                }
                let value = self.shared(value);
                value
                    .clone()
                    .is(Cond::Ne, Miss::HIGH)
                    .guard(value.unary(Op::ToFloat), Expr::float_bits(UNDEFINED))
            }
            ToInt => self.int32(next(), miss(extra)),
            ToIndex => {
                let value = self.shared(next());
                let whole = self.kept(low_bits(value.clone()).wrapped(Type::int(31, false)));
                compare(&value, Cond::Eq, whole.clone().unary(Op::ToFloat)).guard(whole, Expr::int(-1))
            }
            HighWord => {
                let upper = Expr::new(Op::And64, [bits(&self.canonical(next())), Expr::int(-1i64 << 32)]);
                upper.by(Op::Div, 1i64 << 32)
            }
            FromHighWord => self.canonical(next().by(Op::Mul, 1i64 << 32).unary(Op::FromBits)),
            BoxBool => next().is(Cond::Ne, 0).by(Op::Add, FALSE as i64).unary(Op::FromBits),
            Unbox => self.unboxed(next()),
            Truthy => {
                let value = self.shared(next());
                let is_true = bits(&value).is(Cond::Eq, FALSE as i64 + 1);
                compare(&value.unary(Op::FAbs), Cond::Gt, Expr::float(0.0)).binary(Op::Or, is_true)
            }
            StrictEq => strictly_equal(&self.shared(next()), &self.shared(next())),
            LooseEq => {
                let (left, right) = (self.shared(next()), self.shared(next()));
                let strictly = strictly_equal(&left, &right);
                strictly.binary(Op::Or, compare(&self.unboxed(left), Cond::Eq, self.unboxed(right)))
            }
            Move | Drop | HandleId | Load | Store | LoadRef | StoreRef | Ref | Own | Length | Slice
            | Fill | Copy | Jump | JumpIf(_) | Loop | Repeat | RepeatIf(_) | Count(_) | Call | CallHost
            | Return | ReturnValue | Mark => unreachable!("the lifter has its own case for this"),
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

    fn divide(&mut self, op: Op, left: Expr, right: Expr, miss: Miss) -> Expr {
        if matches!(right.op, Op::Int(divisor) if divisor != 0 && divisor != -1) {
            return left.binary(op, right);
        }
        let (left, right) = (self.shared(left), self.shared(right));
        let mut result = left.clone().binary(op, right.clone());
        if op == Op::Div {
            // The one quotient that overflows wraps in a cart, but traps on most machines.
            let fits = left.is(Cond::Ne, i64::MIN).binary(Op::Or, right.clone().is(Cond::Ne, -1));
            result = fits.guard(result, Expr::int(i64::MIN));
        }
        self.or_miss(right.is(Cond::Ne, 0), result, miss, Type::WIDE)
    }

    /// JavaScript's ToInt32.
    pub fn int32(&mut self, value: Expr, miss: Miss) -> Expr {
        use Op::*;
        let value = self.shared(value);
        let truncated = |value: Expr| low_bits(value.unary(FTrunc)).wrapped(Type::int(32, true));
        // Taking away multiples of 2^32 is exact.
        let turns = value.clone().binary(FMul, Expr::float(1.0 / TWO_TO_32)).unary(FTrunc);
        let rest = value.clone().binary(FSub, turns.binary(FMul, Expr::float(TWO_TO_32)));
        let mut large = self.or_miss(value.clone().is_finite(), truncated(rest), miss, Type::WIDE);
        // A branch inside the rare case would be laid out in the way of the common one.
        if large.op == Op::Guard {
            large.op = Op::Select;
        }
        compare(&value.clone().unary(FAbs), Cond::Lt, Expr::float(TWO_TO_51)).guard(truncated(value), large)
    }

    /// The double, with every NaN made the canonical one.
    pub fn canonical(&mut self, value: Expr) -> Expr {
        let value = self.shared(value);
        compare(&value, Cond::Eq, value.clone()).guard(value, Expr::float_bits(NAN))
    }

    /// A boxed value as a number: 0 for `false`, 1 for `true` and NaN for `undefined`.
    pub fn unboxed(&mut self, mut value: Expr) -> Expr {
        if let (Op::Guard, [_, number, missing]) = (value.op, value.args.as_mut_slice())
            && (number.op, missing.op) == (Op::ToFloat, Op::Float(UNDEFINED))
        {
            missing.op = Op::Float(NAN);
            return value;
        }
        let value = self.shared(value);
        let payload = self.kept(bits(&value).by(Op::Sub, FALSE as i64));
        let meant =
            payload.clone().is(Cond::Ne, 2).select(payload.clone().unary(Op::ToFloat), Expr::float_bits(NAN));
        payload.below(Expr::int(3)).is(Cond::Eq, 0).guard(value, meant)
    }
}
