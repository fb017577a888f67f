//! Seeded property tests on generated programs. `KOYUKI_SEEDS=1000..5000` runs other seeds.

use std::sync::Mutex;
use std::sync::atomic::{AtomicUsize, Ordering};

use koyuki_core::FaultKind;
use koyuki_tests::{
    agree::{Verdict, all_agree, build, check_and_shrink, interpret, node_agrees, node_agrees_or_is_warned},
    check_all,
    generate::{Choices, Dialect, program},
    node::Nodes,
    seeds,
};

fn engines_and_builds_agree(dialect: Dialect, count: u64) {
    check_all(&seeds(count), |&seed| {
        let program = program(dialect, true, Choices::Seed(seed));
        check_and_shrink(&program, all_agree).map_err(|failure| format!("seed {seed}: {failure}"))
    });
}

#[test]
fn strict_programs_run_alike_on_both_engines_optimised_or_not() {
    engines_and_builds_agree(Dialect::Strict, 60);
}

#[test]
fn extended_programs_run_alike_on_both_engines_optimised_or_not() {
    engines_and_builds_agree(Dialect::Extended, 40);
}

#[test]
fn untyped_programs_run_alike_on_both_engines_optimised_or_not() {
    engines_and_builds_agree(Dialect::Untyped, 20);
}

fn node_gives_the_same_log(dialect: Dialect, count: u64) {
    let (seeds, compared) = (seeds(count), AtomicUsize::new(0));
    let nodes = Nodes::new("src/reference.mjs");
    check_all(&seeds, |&seed| {
        // Seeds of their own, so that these are further programs for the comparison of builds too.
        let program = program(dialect, false, Choices::Seed(!seed));
        let result = nodes.with(|node| check_and_shrink(&program, |program| node_agrees(program, node)));
        compared.fetch_add(
            result.map_err(|failure| format!("seed {seed}: {failure}"))?.into(),
            Ordering::Relaxed,
        );
        Ok(())
    });
    let compared = compared.into_inner();
    assert!(compared * 4 >= seeds.len() * 3, "only {compared} programs kept within the limits");
}

#[test]
fn untyped_programs_log_what_node_does() {
    node_gives_the_same_log(Dialect::Untyped, 200);
}

#[test]
fn loose_programs_log_what_node_does_or_have_a_warning() {
    let (nodes, verdicts) = (Nodes::new("src/reference.mjs"), Mutex::new(Vec::new()));
    check_all(&seeds(1500), |&seed| {
        let program = program(Dialect::Loose, false, Choices::Seed(seed));
        let result = nodes.with(|node| check_and_shrink(&program, |it| node_agrees_or_is_warned(it, node)));
        verdicts.lock().unwrap().push(result.map_err(|failure| format!("seed {seed}: {failure}"))?);
        Ok(())
    });
    let verdicts = verdicts.into_inner().unwrap();
    let percent = |verdict| verdicts.iter().filter(|it| **it == verdict).count() * 100 / verdicts.len();
    let shares = [Verdict::Matches, Verdict::RightlyWarned, Verdict::Warned, Verdict::NotRun].map(percent);
    println!("{shares:?}");
    // A compiler that warned of everything, or refused it, would pass otherwise.
    assert!(shares[0] >= 25 && shares[1] >= 10 && shares[3] <= 5, "{shares:?}");
}

#[test]
fn strict_programs_log_what_node_does_with_wrapping_stores() {
    node_gives_the_same_log(Dialect::Strict, 300);
}

#[test]
fn extended_programs_log_what_node_does_with_wrapping_stores() {
    node_gives_the_same_log(Dialect::Extended, 200);
}

#[test]
fn generated_programs_reach_each_fault_and_each_odd_value() {
    let run = |seed| interpret(&build(&program(Dialect::Strict, true, Choices::Seed(seed)), true, false)?);
    let runs: Vec<_> = (0..200).map(|seed| run(seed).unwrap()).collect();
    for kind in [FaultKind::NotANumber, FaultKind::Index, FaultKind::CallStack] {
        assert!(runs.iter().any(|run| run.has_fault(kind)), "no program has the fault {}", kind.name());
    }
    let words: Vec<_> = runs.iter().flat_map(|run| &run.log).flat_map(|line| line.split(' ')).collect();
    for word in ["true", "false", "undefined", "NaN", "Infinity", "-Infinity", "0.5"] {
        assert!(words.contains(&word), "no program logs {word}");
    }
}
