//! Holds the ranges to concrete evaluation: no value may ever lie outside the range that was found for it.

use fastrand::Rng;
use koyuki_core::{
    Cart, FaultKind,
    ir::{Cond, Type},
};

use super::{ResultRanges, annotate, range_of};
use crate::{Body, Builder, Expr, Holds, LocalId, Op, Packing, Program, Range, Stmt, Target, Var};

const CONDS: [Cond; 6] = [Cond::Eq, Cond::Ne, Cond::Lt, Cond::Le, Cond::Gt, Cond::Ge];

/// Every operation from integers to an integer, with how many operands it takes.
fn operations() -> Vec<(Op, usize)> {
    use Op::*;
    let binary = [Add, Sub, Mul, Div, Rem, Min, Max, And, Or, Xor, Shl, Shr, Ushr, Imul, And64, Below];
    let wraps =
        [1, 5, 8, 31, 32].into_iter().flat_map(|bits| [true, false].map(|it| Wrap(Type::int(bits, it))));
    let binary = binary.into_iter().chain(CONDS.map(Compare)).map(|op| (op, 2));
    binary.chain(wraps.chain([Abs]).map(|op| (op, 1))).chain([(Select, 3), (Guard, 3)]).collect()
}

/// What an operation gives, unless MIR never evaluates it so. It names each one, so that a new one is not forgotten here.
fn apply(op: Op, args: &[i64]) -> Option<i64> {
    use Op::*;
    let (left, right) = (args[0], args.get(1).copied().unwrap_or(0));
    let (left32, right32, count) = (left as i32, right as i32, right as u32 & 31);
    Some(match op {
        Select | Guard => args[if left != 0 { 1 } else { 2 }],
        Add => left.wrapping_add(right),
        Sub => left.wrapping_sub(right),
        Mul => left.wrapping_mul(right),
        Div => left.checked_div(right)?,
        Rem => (right != 0).then(|| left.wrapping_rem(right))?,
        Min => left.min(right),
        Max => left.max(right),
        Abs => left.wrapping_abs(),
        And => (left32 & right32).into(),
        Or => (left32 | right32).into(),
        Xor => (left32 ^ right32).into(),
        Shl => (left32 << count).into(),
        Shr => (left32 >> count).into(),
        Ushr => (left as u32 >> count).into(),
        Imul => left32.wrapping_mul(right32).into(),
        And64 => left & right,
        Wrap(ty) => ty.wrap(left),
        Compare(cond) => cond.holds(left, right).into(),
        Below => Range::POSITION.contains(right).then(|| (0..right).contains(&left))?.into(),
        Int(_) | Float(_) | Get(_) | Array(_) | OwnArray(_) | Load(_) | HasSteps(_) | HasRoom(_) | FAdd
        | FSub | FMul | FDiv | FRem | FMin | FMax | FNeg | FAbs | FSqrt | FFloor | FTrunc | FSingle
        | FCompare(_) | ToFloat | ToWide | Bits | FromBits => {
            unreachable!("its range does not depend on integer operands")
        }
    })
}

/// The integers at and beside each place where something overflows or wraps.
fn edges() -> Vec<i64> {
    let powers = [0, 1, 5, 7, 8, 31, 32, 62, 63].map(|bits| 1i64 << bits);
    let both_signs = powers.into_iter().flat_map(|power| [power, power.wrapping_neg()]);
    let mut edges: Vec<_> = both_signs.flat_map(|edge| [-1, 0, 1].map(|by| edge.wrapping_add(by))).collect();
    edges.sort_unstable();
    edges.dedup();
    edges
}

struct Sampler {
    rng: Rng,
    edges: Vec<i64>,
}

impl Sampler {
    fn new(seed: u64) -> Self {
        Self { rng: Rng::with_seed(seed), edges: edges() }
    }

    fn integer(&mut self) -> i64 {
        match self.rng.u8(..4) {
            0 | 1 => self.rng.i64(-6..12),
            2 => self.edges[self.rng.usize(..self.edges.len())],
            _ => self.rng.i64(..) >> self.rng.u32(..64),
        }
    }

    fn range(&mut self) -> Range {
        let one = self.integer();
        let other = if self.rng.bool() { self.integer() } else { one.saturating_add(self.rng.i64(0..5)) };
        Range::new(one.min(other), one.max(other))
    }

    /// A value in a range, most often at an end or an edge.
    fn within(&mut self, Range { low, high }: Range) -> i64 {
        match self.rng.u8(..5) {
            0 => low,
            1 => high,
            2 => self.rng.i64(low..=high),
            _ => self.integer().clamp(low, high),
        }
    }
}

fn local(index: usize, range: Range) -> Expr {
    Expr::get(Var::Local(LocalId::at(index)), Holds::int(range))
}

fn found_range(op: Op, ranges: &[Range]) -> Range {
    let args = ranges.iter().enumerate().map(|(index, &range)| local(index, range)).collect();
    range_of(&Expr { op, args, ..Expr::int(0) })
}

fn assert_holds(op: Op, ranges: &[Range], found: Range, values: &[i64]) {
    let result = apply(op, values);
    assert!(
        result.is_none_or(|it| found.contains(it)),
        "{op:?} of {values:?} in {ranges:?} is not in {found:?}"
    );
}

#[test]
fn each_operation_is_sound_on_every_small_range() {
    let ranges: Vec<_> = (-4..=4).flat_map(|low| (low..=4).map(move |high| Range::new(low, high))).collect();
    for (op, operands) in operations() {
        for (&left, &right) in ranges.iter().flat_map(|left| ranges.iter().map(move |right| (left, right))) {
            let given = &[left, right, Range::exactly(9)][..operands];
            let found = found_range(op, given);
            for one in left.low..=left.high {
                (right.low..=right.high)
                    .for_each(|other| assert_holds(op, given, found, &[one, other, 9][..operands]));
            }
        }
    }
}

#[test]
fn each_operation_is_sound_at_the_edges() {
    let edges = edges();
    for (op, operands) in operations() {
        for (&left, &right) in edges.iter().flat_map(|left| edges.iter().map(move |right| (left, right))) {
            let values = &[left, right, 9][..operands];
            for reach in [0, 1, i64::MAX] {
                let around =
                    |value: &i64| Range::new(value.saturating_sub(reach), value.saturating_add(reach));
                let given: Vec<_> = values.iter().map(around).collect();
                assert_holds(op, &given, found_range(op, &given), values);
            }
        }
    }
}

#[test]
fn each_operation_is_sound_on_random_ranges() {
    let mut sampler = Sampler::new(1);
    for (op, operands) in operations() {
        for _ in 0..2000 {
            let given: Vec<_> = (0..operands).map(|_| sampler.range()).collect();
            let found = found_range(op, &given);
            for _ in 0..8 {
                let values: Vec<_> = given.iter().map(|&range| sampler.within(range)).collect();
                assert_holds(op, &given, found, &values);
            }
        }
    }
}

#[test]
fn a_comparison_keeps_every_value_that_passes_it() {
    let mut sampler = Sampler::new(2);
    for _ in 0..30_000 {
        let (left, right) = (sampler.range(), sampler.range());
        let (one, other) = (sampler.within(left), sampler.within(right));
        for cond in CONDS.into_iter().filter(|cond| cond.holds(one, other)) {
            let kept = left.such_that(cond, right);
            assert!(
                kept.is_some_and(|kept| kept.contains(one)),
                "{one} {cond:?} {other}: {left:?}, {right:?}"
            );
        }
    }
}

#[test]
fn a_ranges_bits_are_the_fewest_that_give_its_values_back() {
    let mut sampler = Sampler::new(3);
    for _ in 0..10_000 {
        let range = sampler.range();
        let survives = |bits: u8, value: i64| {
            let (value, unused) = (i128::from(value), 127 - u32::from(bits));
            let top = value << unused << 1;
            value == if range.low < 0 { top >> unused >> 1 } else { (top as u128 >> unused >> 1) as i128 }
        };
        let fewest = (0..=64).find(|&bits| survives(bits, range.low) && survives(bits, range.high));
        assert_eq!(Some(range.bits()), fewest, "{range:?}");
    }
}

/// The parameters of a random body. They hold only some values, and are never set.
const PARAMS: usize = 2;
/// With those, its variables.
const LOCALS: usize = 4;

/// Writes random bodies, rich in the shapes of condition that the analysis learns from.
struct Writer {
    sampler: Sampler,
    operations: Vec<(Op, usize)>,
    out: Builder,
}

impl Writer {
    fn leaf(&mut self) -> Expr {
        match self.sampler.rng.usize(..LOCALS + 2) {
            index @ ..LOCALS => local(index, Range::ANY),
            _ => Expr::int(self.sampler.integer()),
        }
    }

    fn value(&mut self, depth: u32) -> Expr {
        match self.sampler.rng.u8(..8) {
            _ if depth == 0 => self.leaf(),
            0..3 => self.leaf(),
            3 => self.value(depth - 1).binary(Op::Add, self.leaf()),
            4 => self.condition(depth - 1).guard(self.leaf(), Expr::int(self.sampler.integer())),
            _ => {
                let (op, operands) = self.operations[self.sampler.rng.usize(..self.operations.len())];
                Expr {
                    op,
                    args: (0..operands).map(|_| self.value(depth - 1)).collect(),
                    ..local(0, Range::ANY)
                }
            }
        }
    }

    fn condition(&mut self, depth: u32) -> Expr {
        let cond = CONDS[self.sampler.rng.usize(..CONDS.len())];
        match self.sampler.rng.u8(..10) {
            0 if depth > 0 => self.condition(depth - 1).binary(Op::And, self.condition(depth - 1)),
            1 if depth > 0 => self.condition(depth - 1).binary(Op::Or, self.condition(depth - 1)),
            2 if depth > 0 => self.condition(depth - 1).is(cond, 0),
            3 => self.value(depth).below(self.leaf()),
            4 => self.value(depth),
            _ => self.value(depth).binary(Op::Compare(cond), self.leaf()),
        }
    }

    fn block(&mut self, depth: u32) {
        for _ in 0..self.sampler.rng.usize(1..4) {
            let (index, when) = (self.sampler.rng.usize(PARAMS..LOCALS), self.condition(2));
            let set = |value| Stmt::Set(Var::Local(LocalId::at(index)), value);
            match self.sampler.rng.u8(..6) {
                0 => self.out.check(when, FaultKind::Index),
                1 | 2 if depth > 0 => {
                    let label = self.out.body.add_label();
                    self.out.add(Stmt::Jump(when, label));
                    self.block(depth - 1);
                    self.out.add(Stmt::Label(label));
                }
                3 if depth > 0 => {
                    self.out.add(Stmt::Loop);
                    self.block(depth - 1);
                    self.out.add(set(local(index, Range::ANY).by(Op::Add, self.sampler.rng.i64(-2..4))));
                    self.out.add(Stmt::Repeat(when));
                }
                _ => {
                    let value = self.value(2);
                    self.out.add(set(value));
                }
            }
        }
        // Reading each variable shows what is believed of it here.
        let all =
            (1..LOCALS).fold(local(0, Range::ANY), |all, at| all.binary(Op::And64, local(at, Range::ANY)));
        self.out.kept(all);
    }

    fn body(&mut self) -> Body {
        let params = [(); PARAMS].map(|()| Holds::int(self.sampler.range()));
        self.out.body = Body { locals: params.into(), params: PARAMS, ..Body::default() };
        for _ in PARAMS..LOCALS {
            let value = local(self.sampler.rng.usize(..PARAMS), Range::ANY);
            self.out.kept(value);
        }
        self.block(2);
        self.out.add(Stmt::Return(None));
        std::mem::take(&mut self.out.body)
    }
}

/// Evaluates an expression, and asserts that each value in it is within its range.
fn evaluate(expr: &Expr, locals: &[i64], seed: u64) -> Option<i64> {
    let arg = |at: usize| evaluate(&expr.args[at], locals, seed);
    let value = match expr.op {
        Op::Int(value) => value,
        Op::Get(Var::Local(local)) => locals[local.index()],
        Op::Guard => arg(if arg(0)? != 0 { 1 } else { 2 })?,
        op => apply(op, &(0..expr.args.len()).map(arg).collect::<Option<Vec<_>>>()?)?,
    };
    assert!(expr.range.contains(value), "seed {seed}: {value} is outside {expr:?}, with {locals:?}");
    Some(value)
}

/// Runs a body for a while, and gives how many statements it has run.
fn run(body: &Body, reached: &[bool], mut locals: Vec<i64>, seed: u64) -> usize {
    let (ends, mut at) = (body.loop_ends(), 0);
    for count in 0..200 {
        assert!(reached[at], "seed {seed}: statement {at} runs");
        let mut stmt = body.stmts[at].clone();
        // A condition's own range may be just its truth.
        let truth = match &mut stmt {
            Stmt::Jump(when, _) | Stmt::Repeat(when) | Stmt::Check(when, _) => {
                std::mem::replace(&mut when.range, Range::ANY)
            }
            _ => Range::ANY,
        };
        let Some(value) = stmt.exprs().first().map_or(Some(0), |expr| evaluate(expr, &locals, seed)) else {
            return count;
        };
        assert!(
            if value == 0 { truth.contains(0) } else { truth != Range::exactly(0) },
            "seed {seed}: {stmt:?}"
        );
        match stmt {
            Stmt::Set(Var::Local(local), _) => locals[local.index()] = value,
            Stmt::Check(..) | Stmt::Return(_) if value == 0 => return count,
            Stmt::Jump(_, to) if value != 0 => {
                at = body
                    .stmts
                    .iter()
                    .position(|it| matches!(*it, Stmt::Label(label) if label == to))
                    .unwrap()
                    - 1;
            }
            Stmt::Repeat(_) if value != 0 => at = ends.iter().position(|&end| end == at).unwrap(),
            _ => {}
        }
        at += 1;
    }
    200
}

#[test]
fn conditions_and_loops_leave_ranges_that_every_run_keeps_to() {
    const SEEDS: u64 = 3000;
    let cart = koyuki_compiler::compile("", &Default::default()).cart.unwrap();
    let target = Target {
        word_bits: 32,
        packing: Packing::Bytes,
        array_starts: Vec::new(),
        constants_start: 0,
        counts_steps: false,
        checks_stack: false,
        inline_bytes: 0,
        unroll_repeats: 0,
    };
    let (program, mut statements) = (Program::new(Cart::load(&cart).unwrap(), target), 0);
    for seed in 0..SEEDS {
        let mut writer =
            Writer { sampler: Sampler::new(seed), operations: operations(), out: Builder::default() };
        let mut body = writer.body();
        let reached = annotate(&mut body, &program, &ResultRanges(Vec::new()));
        for _ in 0..6 {
            let locals = body.locals.iter().map(|holds| writer.sampler.within(holds.range)).collect();
            statements += run(&body, &reached, locals, seed);
        }
    }
    assert!(statements as u64 > 100 * SEEDS, "the runs are too short to show much: {statements}");
}
