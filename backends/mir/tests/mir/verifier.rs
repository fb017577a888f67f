//! The verifier refuses a body that breaks any one of its rules.

use koyuki_core::{FaultKind, ir::Type};
use koyuki_mir::{
    ArrayId, Body, Call, Callee, Depth, Expr, FunctionId, GlobalId, Holds, ImportId, Label, LocalId, Op,
    Range, Site, SiteId, Stmt, Var, Waivers, verify,
};

use crate::{cart, program};

const SOURCE: &str = "let n = Uint8, a = Uint8(4)\nfunction tick() { a[n] = 1; log(n) }";
const U8: Type = Type::int(8, false);

const PARAM: LocalId = LocalId(0);
const INTEGER: LocalId = LocalId(1);
const DOUBLE: LocalId = LocalId(2);

const INDEX: SiteId = SiteId(0);
const CALL: SiteId = SiteId(1);
const STEPS: SiteId = SiteId(2);
const STACK: SiteId = SiteId(3);
const SAVING: SiteId = SiteId(4);
const OWN_CALLER: SiteId = SiteId(5);

fn body(stmts: Vec<Stmt>) -> Body {
    let site = |kind| Site { kind, address: Some(0), caller: None, unsaved: Vec::new() };
    let mut sites =
        [Some(FaultKind::Index), None, Some(FaultKind::Steps), Some(FaultKind::CallStack)].map(site).to_vec();
    sites.push(Site { unsaved: vec![(GlobalId(0), INTEGER)], ..sites[0] });
    sites.push(Site { caller: Some(OWN_CALLER), ..site(Some(FaultKind::Index)) });
    Body {
        stmts,
        locals: [U8, U8, Type::F64].map(Holds::of).into(),
        params: 1,
        result: None,
        sites,
        labels: 2,
    }
}

fn get(local: LocalId) -> Expr {
    body(Vec::new()).get(local)
}

fn set(value: Expr) -> Stmt {
    Stmt::Set(Var::Local(INTEGER), value)
}

fn array() -> Expr {
    Expr { op: Op::Array(ArrayId(0)), ..Expr::int(10_000) }
}

fn call(callee: Callee, args: Vec<Expr>, result: Option<LocalId>, site: SiteId) -> Stmt {
    Stmt::Call(Call { callee, depth: Depth::default(), args, result, site })
}

/// One of each statement, with a local that is set on both sides of a branch.
fn sound() -> Vec<Stmt> {
    let (zero, param) = (|| Expr::int(0), || get(PARAM));
    vec![
        Stmt::Jump(param(), Label(0)),
        set(zero()),
        Stmt::goto(Label(1)),
        Stmt::Label(Label(0)),
        set(Expr::load(U8, array(), zero())),
        Stmt::Label(Label(1)),
        Stmt::Loop,
        Stmt::CheckSteps(STEPS),
        Stmt::TakeSteps { count: Expr::int(1), may_run_out: false },
        Stmt::CheckStack(Depth::default(), STACK),
        Stmt::Check(param(), SAVING),
        Stmt::store(U8, array(), param(), get(INTEGER)),
        Stmt::Fill(U8, Box::new([array(), zero(), param(), zero()])),
        Stmt::Copy(U8, Box::new([array(), zero(), array(), zero(), param()])),
        call(Callee::Host(ImportId(0)), vec![param().unary(Op::ToFloat)], None, CALL),
        Stmt::Repeat(param()),
        Stmt::Return(None),
    ]
}

#[test]
fn a_sound_body_passes() {
    assert_eq!(verify(&body(sound()), &program(&cart(SOURCE)), Waivers::NONE), Ok(()));
}

#[test]
fn each_broken_rule_is_named() {
    let (one, half, param) = (|| Expr::int(1), || Expr::float(0.5), || get(PARAM));
    let (skip, land, log) =
        (|| Stmt::Jump(param(), Label(0)), || Stmt::Label(Label(0)), Callee::Host(ImportId(0)));
    let cases = [
        ("a local is set before it is read", vec![set(get(INTEGER))]),
        ("a local is set before it is read", vec![skip(), set(one()), land(), set(get(INTEGER))]),
        (
            "a local is set before it is read",
            vec![Stmt::Loop, Stmt::Check(get(INTEGER), INDEX), set(one()), Stmt::Repeat(param())],
        ),
        ("a local is set before it is read", vec![Stmt::Check(param(), SAVING)]),
        ("a variable is declared", vec![Stmt::Set(Var::Local(LocalId(3)), one())]),
        ("a variable is declared", vec![Stmt::Set(Var::Global(GlobalId(1)), one())]),
        ("a value suits its variable", vec![Stmt::Set(Var::Local(DOUBLE), one())]),
        ("a value suits its array", vec![Stmt::store(U8, array(), one(), half())]),
        ("operands suit their operation", vec![set(one().binary(Op::Add, half()))]),
        ("operands suit their operation", vec![set(one().unary(Op::Add))]),
        ("operands suit their operation", vec![set(param().select(one(), half()))]),
        ("an expression says whether it is a double", vec![set(Expr { is_float: true, ..param() })]),
        ("a range is not empty", vec![set(Expr { range: Range::new(1, 0), ..param() })]),
        ("a constant's range is its value", vec![set(Expr { range: Range::ANY, ..one() })]),
        ("an array's range is its position", vec![set(Expr { range: Range::exactly(4), ..array() })]),
        ("only a narrow type wraps", vec![set(param().unary(Op::Wrap(Type::WIDE)))]),
        ("an access suits its array", vec![set(Expr::load(Type::int(8, true), array(), one()))]),
        (
            "an array and an index are constants or variables",
            vec![set(Expr::load(U8, array(), param().by(Op::Add, 1)))],
        ),
        ("a condition, an index or a count is an integer", vec![Stmt::Check(half(), INDEX)]),
        ("a label is the body's", vec![Stmt::Jump(param(), Label(2))]),
        ("a label is placed once", vec![skip(), land(), land()]),
        ("a jump goes forward", vec![land(), skip()]),
        ("a jump's label is placed", vec![skip()]),
        ("no jump enters a loop", vec![skip(), Stmt::Loop, land(), Stmt::Repeat(param())]),
        ("loops nest", vec![Stmt::Repeat(param())]),
        ("loops nest", vec![Stmt::Loop]),
        ("a return suits the body's result", vec![Stmt::Return(Some(one()))]),
        ("a site is the body's", vec![Stmt::Check(param(), SiteId(6))]),
        ("a site comes after its caller's", vec![Stmt::Check(param(), OWN_CALLER)]),
        ("a check has a kind of fault", vec![Stmt::Check(param(), CALL)]),
        ("a check has a kind of fault", vec![Stmt::CheckSteps(INDEX)]),
        ("a check has a kind of fault", vec![Stmt::CheckStack(Depth::default(), STEPS)]),
        ("a call's site has no kind of fault", vec![call(log, vec![half()], None, INDEX)]),
        ("a callee is the cart's", vec![call(Callee::Function(FunctionId(9)), Vec::new(), None, CALL)]),
        ("a call suits its callee", vec![call(log, Vec::new(), None, CALL)]),
        ("a call suits its callee", vec![call(log, vec![half()], Some(INTEGER), CALL)]),
    ];
    let cart = cart(SOURCE);
    for (rule, mut stmts) in cases {
        stmts.push(Stmt::Return(None));
        let found = verify(&body(stmts.clone()), &program(&cart), Waivers::NONE);
        assert_eq!(found.map_err(|broken| broken.rule), Err(rule), "{stmts:?}");
    }
    let unfinished = verify(&body(vec![set(one())]), &program(&cart), Waivers::NONE).unwrap_err();
    assert_eq!((unfinished.at, unfinished.rule), (1, "no run goes past the end"));
}

#[test]
fn a_target_has_only_the_checks_that_it_asks_for() {
    let cart = cart(SOURCE);
    for (counts_steps, at) in [(false, 7), (true, 9)] {
        let mut program = program(&cart);
        (program.target.counts_steps, program.target.checks_stack) = (counts_steps, !counts_steps);
        assert_eq!(verify(&body(sound()), &program, Waivers::NONE).unwrap_err().at, at);
    }
}

#[test]
#[cfg(debug_assertions)]
#[should_panic(expected = "after Lifting, statement 0 breaks the rule that a local is set before it is read")]
fn the_optimiser_runs_it() {
    koyuki_mir::optimize(&mut body(vec![set(get(INTEGER)), Stmt::Return(None)]), &program(&cart(SOURCE)));
}
