//! The properties that generated programs are held to.

use std::{
    fmt::{self, Debug},
    panic::{AssertUnwindSafe, catch_unwind},
};

use koyuki_compiler::{HostFunction, Options};
use koyuki_core::{FaultKind, engine::Engine};

use crate::{
    files::{compile_joined, for_koyuki, for_node},
    node::Node,
    run::{Behaviour, ENGINES, entry_points, run, stir},
    shrink::shrink,
};

/// The steps that each call may take. Few programs need more.
pub const STEPS: u64 = 20_000;
/// Limits that stop most programs half way.
const SMALL_STEPS: [u64; 5] = [0, 1, 3, 8, 21];
/// How often a program runs on other values of its variables.
const ROUNDS: u64 = 12;

/// A property that does not hold.
#[derive(Debug)]
pub struct Failure {
    /// Which one. Shrinking keeps it the same.
    pub kind: String,
    pub detail: String,
}

impl fmt::Display for Failure {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "{}: {}", self.kind, self.detail)
    }
}

/// Fails with the first place where two lists differ.
pub fn same<T: PartialEq + Debug>(kind: &str, left: &[T], right: &[T]) -> Result<(), Failure> {
    let at = (0..left.len().max(right.len())).find(|&at| left.get(at) != right.get(at));
    at.map_or(Ok(()), |at| {
        Err(Failure {
            kind: kind.into(),
            detail: format!("at {at}, {:?} against {:?}", left.get(at), right.get(at)),
        })
    })
}

/// Fails with the first line or variable in which two runs differ.
pub fn same_behaviour(kind: &str, left: &Behaviour, right: &Behaviour) -> Result<(), Failure> {
    same(kind, &left.log, &right.log)?;
    same(kind, &left.variables, &right.variables)
}

/// The options for a generated program. A strict one has so little memory that deep recursion faults.
pub fn options(program: &str) -> Options {
    let host = |name: &str, passive| HostFunction { name: name.into(), passive };
    Options {
        memory_size: if program.contains("use extended") { 60_000 } else { 256 },
        max_program_size: 1_000_000,
        host: vec![host("log", true), host("meddle", false)],
        reserved: vec!["log".into()],
        ..Options::default()
    }
}

/// A generated program's cart.
pub fn build(program: &str, optimize: bool, debug: bool) -> Result<Vec<u8>, Failure> {
    let compilation = compile_joined(&for_koyuki(program), &Options { optimize, debug, ..options(program) });
    compilation.cart.ok_or_else(|| {
        let error = compilation.diagnostics.iter().find(|it| it.severity == koyuki_compiler::Severity::Error);
        let error = error.expect("a program with no cart has an error");
        Failure {
            kind: format!("refused ({})", error.code),
            detail: format!("{} at {}:{}", error.message, error.start.line, error.start.column),
        }
    })
}

fn refused_cart(detail: String) -> Failure {
    Failure { kind: "an engine refuses the cart".into(), detail }
}

/// What the interpreter does with a cart.
pub fn interpret(cart: &[u8]) -> Result<Behaviour, Failure> {
    let mut engine = ENGINES[0](cart).map_err(refused_cart)?;
    let functions = entry_points(&*engine);
    Ok(run(&mut *engine, &functions, STEPS).0)
}

/// Both engines do the same with a cart, and each limit stops them at the same place. This gives them back.
pub fn engines_agree(
    cart: &[u8],
    functions: Option<&[u16]>,
    steps: u64,
) -> Result<[Box<dyn Engine>; 2], Failure> {
    let [interpreter, aot] = ENGINES.map(|load| load(cart).map_err(refused_cart));
    let mut engines = [interpreter?, aot?];
    let functions = functions.map_or_else(|| entry_points(&*engines[0]), <[u16]>::to_vec);
    let blank = engines[0].snapshot();
    for limit in [steps].into_iter().chain(SMALL_STEPS) {
        let [left, right] = engines.each_mut().map(|engine| {
            assert!(engine.restore(&blank), "an engine refuses a snapshot of its own cart");
            run(&mut **engine, &functions, limit)
        });
        let kind = format!("the interpreter and the ahead-of-time engine differ, with {limit} steps");
        same_behaviour(&kind, &left.0, &right.0)?;
        same(&kind, &left.1, &right.1)?;
    }
    Ok(engines)
}

/// Whether other builds have to do the same as this run of the plain one. Steps belong to a cart, since inlining
/// saves some, and so does the size of an extended function's frame.
pub fn is_comparable(program: &str, plain: &Behaviour) -> bool {
    let overflows = program.contains("use extended") && plain.has_fault(FaultKind::CallStack);
    !overflows && !plain.has_fault(FaultKind::Steps)
}

/// The optimised build and the debugger's do what the plain one does, which this gives.
pub fn builds_agree(program: &str) -> Result<Behaviour, Failure> {
    let (plain_cart, optimised) = (build(program, false, false)?, build(program, true, false)?);
    let plain = interpret(&plain_cart)?;
    for (cart, name) in [(&optimised, "optimised"), (&build(program, true, true)?, "debug")] {
        let other = interpret(cart)?;
        if is_comparable(program, &plain) {
            same_behaviour(&format!("the plain and the {name} build differ"), &plain, &other)?;
        }
    }
    ranges_hold(program, [&optimised, &plain_cart])?;
    Ok(plain)
}

/// The optimised build does what the plain one does, whatever the host leaves in the variables.
fn ranges_hold(program: &str, [optimised, plain]: [&[u8]; 2]) -> Result<(), Failure> {
    let words = program.split(|it: char| !it.is_ascii_alphanumeric() && it != '.');
    let literals: Vec<f64> = words.filter_map(|word| word.parse().ok()).collect();
    let [optimised, plain] = [optimised, plain].map(|cart| ENGINES[0](cart).map_err(refused_cart));
    let (mut optimised, mut plain) = (optimised?, plain?);
    for round in 0..ROUNDS {
        let [left, right] =
            [&mut plain, &mut optimised].map(|engine| stir(&mut **engine, &literals, round, STEPS));
        if is_comparable(program, &left) {
            same_behaviour(
                "the plain and the optimised build differ after the host's stores",
                &left,
                &right,
            )?;
        }
    }
    Ok(())
}

/// [`builds_agree`], and [`engines_agree`] with and without optimisation.
pub fn all_agree(program: &str) -> Result<(), Failure> {
    builds_agree(program)?;
    for optimize in [true, false] {
        engines_agree(&build(program, optimize, false)?, None, STEPS)?;
    }
    Ok(())
}

/// Every build logs what Node does. It gives false for a program that meets a limit which Node does not have.
pub fn node_agrees(program: &str, node: &mut Node) -> Result<bool, Failure> {
    let ours = builds_agree(program)?;
    if ours.has_fault(FaultKind::Steps) || ours.has_fault(FaultKind::CallStack) {
        return Ok(false);
    }
    let theirs: Vec<String> =
        serde_json::from_value(node.ask(&for_node(program).into())).expect("a list of lines");
    if let Some(error) = theirs.iter().find(|line| line.contains("Error")) {
        return Err(Failure { kind: "Node throws".into(), detail: error.clone() });
    }
    same("Koyuki and Node differ", &ours.log, &theirs).map(|()| true)
}

/// What became of a program that may differ from JavaScript.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Verdict {
    /// It has no warning of a difference, and logs what Node does.
    Matches,
    /// It has one, and does differ.
    RightlyWarned,
    /// It has one, but this run does not show the difference.
    Warned,
    /// It is refused, or meets a limit which Node does not have.
    NotRun,
}

/// A program logs what Node does, or has a diagnostic that says why it may not.
pub fn node_agrees_or_is_warned(program: &str, node: &mut Node) -> Result<Verdict, Failure> {
    const DIFFERENCES: [&str; 7] = [
        "bool-compare",
        "stored-boolean",
        "stored-undefined",
        "string-bytes",
        "not-shared",
        "not-a-value",
        "used-before-declaration",
    ];
    let compilation = compile_joined(&for_koyuki(program), &options(program));
    if compilation.cart.is_none() {
        return Ok(Verdict::NotRun);
    }
    let is_warned = compilation.diagnostics.iter().any(|it| DIFFERENCES.contains(&it.code));
    // The builds have to agree with each other in any case.
    match node_agrees(program, node) {
        Ok(false) => Ok(Verdict::NotRun),
        Ok(true) => Ok(if is_warned { Verdict::Warned } else { Verdict::Matches }),
        Err(failure) if is_warned && failure.kind.contains("Node") => Ok(Verdict::RightlyWarned),
        Err(failure) => Err(failure),
    }
}

/// Checks a program. The error shows the smallest program found that fails in the same way.
pub fn check_and_shrink<T>(
    program: &str,
    mut check: impl FnMut(&str) -> Result<T, Failure>,
) -> Result<T, String> {
    let mut check = |program: &str| {
        catch_unwind(AssertUnwindSafe(|| check(program))).unwrap_or_else(|payload| {
            let detail = payload.downcast_ref::<String>().map(String::as_str);
            let detail = detail.or(payload.downcast_ref::<&str>().copied()).unwrap_or_default();
            Err(Failure { kind: "panic".into(), detail: detail.into() })
        })
    };
    check(program).map_err(|first| {
        let gist = |failure: &Failure| {
            // Any broken program is refused, so a refusal has to stay the same refusal.
            let words = failure.detail.split(" at ").next().filter(|_| failure.kind.starts_with("refused"));
            let faults =
                ["index", "not-a-number"].map(|kind| failure.detail.contains(&format!("fault: {kind}")));
            (failure.kind.clone(), words.map(str::to_owned), faults)
        };
        let small = shrink(program, |candidate| check(candidate).is_err_and(|it| gist(&it) == gist(&first)));
        format!("{}\n{}", check(&small).err().unwrap_or(first), for_koyuki(&small))
    })
}
