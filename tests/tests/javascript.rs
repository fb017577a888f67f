//! Programs in `'use koyuki'` do what Node does: on both engines, optimised or not, and with a collection at every
//! allocation. `KOYUKI_SEEDS=1000..5000` generates other programs.

use std::{
    fs,
    sync::atomic::{AtomicUsize, Ordering},
};

use koyuki_tests::{
    agree::check_and_shrink,
    check_all,
    generate::Choices,
    javascript::{Build, Outcome, every_build_agrees, generate::program, nodes},
    play::in_checkout,
    seeds,
};

#[test]
fn written_programs_log_what_node_does() {
    let folder = fs::read_dir(in_checkout("tests/programs/javascript")).unwrap();
    let paths: Vec<_> = folder.map(|it| it.unwrap().path()).collect();
    let nodes = nodes();
    check_all(&paths, |path| {
        let source = fs::read_to_string(path).unwrap();
        let expected = nodes.with(|node| Outcome::in_node(&source, node));
        assert!(expected.error.is_none() && !expected.log.is_empty(), "{path:?} in Node: {expected:?}");
        every_build_agrees(&source, &expected).map_err(|failure| format!("{path:?}: {failure}"))
    });
}

const CLASSES: &str = "class Safe { #code() { return 7 } open() { return this.#code() } }
class Early { constructor(use) { use(this) } }
class Late extends Early { #x; #act() {} write() { this.#x = 1 } call() { this.#act() } }";

/// Each of these throws in Node, and only on its second round, so that it cannot be refused as certain to.
const THROWING: [&str; 27] = [
    "if (round) throw new RangeError('too far')",
    "if (round) throw 'text'",
    "log((round ? null : { x: 1 }).x)",
    "const target = round ? undefined : {}; target.x = 1",
    "log([[1]][round][0])",
    "const act = round ? 5 : () => 1; act()",
    "const [first] = round ? null : [1]",
    "const { x } = round ? undefined : { x: 1 }",
    "for (const item of round ? 5 : [1]) log(item)",
    "log([1].slice(round).reduce((a, b) => a + b))",
    "log(new Array(-round).length)",
    "log('a'.repeat(-round))",
    "log((1).toFixed(round * 200))",
    "log(JSON.parse(round ? '{' : '1'))",
    "log('x' in (round ? 'text' : { x: 1 }))",
    "const loop = { self: null }; if (round) loop.self = loop; log(JSON.stringify(loop))",
    "log((round ? Object.create(new Safe()) : new Safe()).open())",
    "log((round ? Safe.prototype : new Safe()).open())",
    "new Late(round ? (it) => it.write() : () => {})",
    "new Late(round ? (it) => it.call() : () => {})",
    "class Eager extends Early { constructor() { super(round ? () => this : () => {}) } } new Eager()",
    "const o = { x: 1 }; o.x++; if (round) Object.freeze(o); o.x++",
    "const o = {}; if (round) Object.freeze(o); o['k' + round] = 1",
    "const a = [1]; if (round) Object.freeze(a); a[0] = 2",
    "const a = [2, 1]; if (round) Object.freeze(a); a.sort()",
    "const a = []; if (round) Object.freeze(a); a.pop()",
    "const a = [1]; if (round) Object.freeze(a); a.length = 0",
];

#[test]
fn what_throws_in_node_is_a_fault() {
    let nodes = nodes();
    check_all(&THROWING, |body| {
        let source = format!("{CLASSES} for (let round = 0; round < 2; round++) {{ log(round); {body} }}");
        let expected = nodes.with(|node| Outcome::in_node(&source, node));
        assert!(
            expected.error.is_some() && expected.log.last().unwrap() == "1",
            "{body} in Node: {expected:?}"
        );
        Build::ALL[0].agrees(&source, &expected).map_err(|failure| format!("{body}: {failure}"))
    });
}

/// The seeds take the builds in turn.
#[test]
fn generated_programs_log_what_node_does() {
    let (seeds, compared, nodes) = (seeds(32), AtomicUsize::new(0), nodes());
    check_all(&seeds, |&seed| {
        let result = nodes.with(|node| {
            check_and_shrink(&program(Choices::Seed(seed)), |program| {
                // Shrinking breaks many programs, and those that throw are left out.
                let expected = Outcome::in_node(program, node);
                if expected.error.is_some() {
                    return Ok(false);
                }
                Build::ALL[(seed % 4) as usize].agrees(program, &expected).map(|()| true)
            })
        });
        let was_compared = result.map_err(|failure| format!("seed {seed}: {failure}"))?;
        compared.fetch_add(was_compared.into(), Ordering::Relaxed);
        Ok(())
    });
    let compared = compared.into_inner();
    assert!(compared * 10 >= seeds.len() * 9, "only {compared} programs ran to their end in Node");
}
