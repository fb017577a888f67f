//! Holds the range arithmetic to concrete values: whatever an operation gives must be among the facts found for it.
//!
//! Concrete results come from the constant folder, which the workspace's `generated` test holds to Node.

use fastrand::Rng;
use koyuki_core::Value;
use koyuki_core::ir::{Cond, Type};

use super::arithmetic::{binary, unary};
use crate::language::operators::{BinaryOp, Constant, UnaryOp};
use crate::program::{EXACT, Facts};

const SEEDS: u64 = 40_000;

const CONDS: [Cond; 6] = [Cond::Eq, Cond::Ne, Cond::Lt, Cond::Le, Cond::Gt, Cond::Ge];
const UNARY: [UnaryOp; 12] = {
    use UnaryOp::*;
    [Plus, Neg, Not, BitNot, Abs, Floor, Ceil, Trunc, Sqrt, Single, HighWord, FromHighWord]
};

/// All but `**`, which is a call by now.
fn binary_ops() -> impl Iterator<Item = BinaryOp> {
    use BinaryOp::*;
    let plain = [Add, Sub, Mul, Div, Rem, Min, Max, And, Or, Xor, Shl, Shr, Ushr, Imul];
    plain.into_iter().chain(CONDS.map(Compare)).chain([Identical(Cond::Eq), Identical(Cond::Ne)])
}

fn edges() -> impl Iterator<Item = Constant> + Clone {
    let sizes =
        [0.0, 5e-324, 0.5, 1.0, 2.5, 3.0, 31.0, 33.0, 2147483648.0, 4294967295.0, 1e300, f64::INFINITY];
    let numbers = sizes.into_iter().flat_map(|size| [size, -size]).chain([f64::NAN]).map(Constant::Number);
    numbers.chain([Constant::Bool(false), Constant::Bool(true), Constant::Undefined])
}

/// What facts mean, written without any of their own methods.
fn holds(facts: Facts, value: Constant) -> bool {
    let is_inside = facts.low <= value.number() && value.number() <= facts.high;
    match value {
        Constant::Undefined => facts.undefined,
        Constant::Bool(_) => facts.boolean && is_inside,
        Constant::Number(number) if number.is_nan() => facts.number && facts.nan,
        Constant::Number(number) => {
            let is_negative_zero = number.to_bits() == (-0.0f64).to_bits();
            facts.number
                && is_inside
                && (facts.fraction || number.trunc() == number)
                && (facts.negative_zero || !is_negative_zero)
        }
    }
}

/// A value, with facts that cover it.
#[derive(Clone, Copy, Debug)]
struct Case {
    value: Constant,
    facts: Facts,
}

fn any_type(rng: &mut Rng) -> Type {
    let bits = rng.u32(1..=32);
    Type::int(bits, bits > 1 && rng.bool())
}

/// Mostly numbers at which doubles, singles or 32-bit words change how they behave.
fn any_value(rng: &mut Rng) -> Constant {
    let power =
        |rng: &mut Rng| 2f64.powi(rng.choice([7, 8, 24, 30, 31, 32, 33, 44, 52, 53, 63, 64, 128]).unwrap());
    let size = match rng.u8(..9) {
        0 | 1 => return rng.choice(edges().collect::<Vec<_>>()).unwrap(),
        2 | 3 => rng.u8(..40).into(),
        4 => f64::from(rng.u16(..400)) / f64::from(rng.u8(1..=12)),
        5 => power(rng) + f64::from(rng.i8(-4..=4)) / 2.0,
        6 => {
            rng.choice([f64::MAX, f64::MIN_POSITIVE, 1e-50, 1f64.next_down(), 1f64.next_up(), EXACT]).unwrap()
        }
        7 => (rng.u32(..) >> rng.u8(..32)).into(),
        _ => f64::from_bits(rng.u64(..)),
    };
    Constant::Number(if rng.u8(..3) == 0 { -size } else { size })
}

/// The value may lie at an end of its range or inside it, and the facts may be an operator's own.
fn any_case(rng: &mut Rng) -> Case {
    if rng.u8(..5) == 0 {
        let op = rng.choice(binary_ops().collect::<Vec<_>>()).unwrap();
        return check_binary(op, any_case(rng), any_case(rng));
    }
    let value = any_value(rng);
    let mut facts =
        (0..rng.u8(..3)).fold(Facts::constant(value), |all, _| all.join(Facts::constant(any_value(rng))));
    if rng.u8(..6) == 0 {
        facts = facts.join(Facts::of_type(any_type(rng)));
    }
    assert!(holds(facts, value), "{value:?} in {facts:?}");
    let between = facts.low + (facts.high - facts.low) * rng.f64();
    let others = [facts.low, facts.high, between, between.trunc(), 0.0, any_value(rng).number()];
    let other = Constant::Number(rng.choice(others).unwrap());
    Case { value: if rng.bool() && holds(facts, other) { other } else { value }, facts }
}

fn for_each_pair(check: impl Fn(Case, Case, &mut Rng)) {
    for seed in 0..SEEDS {
        let rng = &mut Rng::with_seed(seed);
        check(any_case(rng), any_case(rng), rng);
    }
}

fn check_unary(op: UnaryOp, a: Case) {
    let (value, facts) = (op.apply(a.value), unary(op, a.facts));
    assert!(holds(facts, value), "{op:?} of {a:?} is {value:?}, not in {facts:?}");
}

fn check_binary(op: BinaryOp, a: Case, b: Case) -> Case {
    let (value, facts) = (op.apply(a.value, b.value).unwrap(), binary(op, a.facts, b.facts));
    assert!(holds(facts, value), "{op:?} of {a:?} and {b:?} is {value:?}, not in {facts:?}");
    Case { value, facts }
}

#[test]
fn operators_are_sound_on_ranges_between_edge_values() {
    let with_others = |value| {
        edges().map(move |other| Case { value, facts: Facts::constant(value).join(Facts::constant(other)) })
    };
    let cases: Vec<_> = edges().flat_map(with_others).collect();
    for (skip, &a) in cases.iter().enumerate() {
        UNARY.into_iter().for_each(|op| check_unary(op, a));
        for &b in cases.iter().skip(skip % 5).step_by(5) {
            binary_ops().for_each(|op| _ = check_binary(op, a, b));
        }
    }
}

#[test]
fn operators_are_sound_on_random_ranges() {
    for_each_pair(|a, b, _| {
        UNARY.into_iter().for_each(|op| check_unary(op, a));
        binary_ops().for_each(|op| _ = check_binary(op, a, b));
    });
}

#[test]
fn joins_meets_and_widenings_lose_no_value() {
    for_each_pair(|a, b, rng| {
        let bound = any_case(rng).facts;
        for both in [a.facts.join(b.facts), a.facts.widen(b.facts, bound)] {
            assert!(holds(both, a.value) && holds(both, b.value), "{a:?} and {b:?} are not in {both:?}");
        }
        let shared = a.facts.meet(b.facts);
        assert_eq!(holds(shared, a.value), holds(b.facts, a.value), "{a:?} and {b:?} meet in {shared:?}");
    });
}

#[test]
fn a_test_keeps_each_value_on_the_side_that_it_takes() {
    for_each_pair(|a, b, _| {
        assert!(holds(a.facts.when(a.value.truth()), a.value), "{a:?}");
        assert!(a.facts.truth().is_none_or(|truth| truth == a.value.truth()), "{a:?}");
        for cond in CONDS {
            let kept = a.facts.compared(cond, b.facts, cond.holds(a.value.number(), b.value.number()));
            assert!(holds(kept, a.value), "{a:?} {cond:?} {b:?} leaves {kept:?}");
        }
    });
}

#[test]
fn conversions_and_stores_are_sound() {
    for_each_pair(|a, _, rng| {
        let (number, ty) = (a.value.number(), any_type(rng));
        assert!(holds(a.facts.stored(None), a.value), "{a:?}");
        assert!(holds(a.facts.stored(Some(Type::F64)), Constant::Number(number)), "{a:?}");
        assert!(
            number.is_nan() || holds(a.facts.truncated(), Constant::Number(number.trunc() + 0.0)),
            "{a:?}"
        );
        match Value::Number(number).to_stored(ty) {
            Ok(bits) => assert!(
                holds(a.facts.stored(Some(ty)), Constant::Number(bits as i64 as f64)),
                "{a:?} as {ty}"
            ),
            Err(_) => assert!(a.facts.may_not_store(), "{a:?} as {ty}"),
        }
    });
}

/// These answers are what lets the lowering use integers and leave out checks.
#[test]
fn what_facts_promise_holds_for_each_value() {
    for_each_pair(|a, _, rng| {
        let number = a.value.number();
        assert!(a.facts.may_miss() || !number.is_nan(), "{a:?}");
        assert!(
            !a.facts.is_whole() || number.is_nan() || number.fract() == 0.0 && number.abs() <= EXACT,
            "{a:?}"
        );
        let is_same = |known: Constant| known == a.value && known.number().to_bits() == number.to_bits();
        assert!(a.facts.as_constant().is_none_or(is_same), "{a:?}");
        let shortest = f64::from(rng.u8(..50));
        let is_index = a.value == Constant::Number(number.trunc()) && (0.0..shortest).contains(&number);
        assert!(is_index || !a.facts.is_index_in(Facts::whole(shortest, 100.0)), "{a:?} in {shortest}");
    });
}
