//! The results that were measured on yuki-js.

use koyuki_tests::{
    check_all,
    conformance::{cases, check, source},
};

fn check_file(name: &str, count: usize) {
    let cases = cases(name);
    assert_eq!(cases.len(), count);
    check_all(&cases, |case| {
        check(case).map_err(|failure| format!("{}: {failure}\n{}", case["name"], source(case)))
    });
}

#[test]
fn edges() {
    check_file("edges", 50);
}

#[test]
fn random() {
    check_file("random", 600);
}

#[test]
fn rejects() {
    check_file("rejects", 75);
}
