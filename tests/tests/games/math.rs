//! `**`, `Math.pow`, `sin`, `cos` and `atan2` give the same bits as Node.

use koyuki_tests::{node::Node, seeds};
use serde_json::json;

use crate::rig::{Rig, bits};

const PROGRAM: &str = "
    export function power(x, y) { return x ** y }
    export function pow(x, y) { return Math.pow(x, y) }
    export function sin(x) { return Math.sin(x) }
    export function cos(x) { return Math.cos(x) }
    export function atan2(y, x) { return Math.atan2(y, x) }";

#[test]
fn every_result_has_nodes_bits() {
    let mut rig = Rig::run("bare", PROGRAM);
    let mut node = Node::start("tests/games/math.mjs");
    for question in seeds(20).into_iter().map(|seed| json!(seed)).chain([json!("special")]) {
        let cases: Vec<(String, Vec<String>, String)> = serde_json::from_value(node.ask(&question)).unwrap();
        assert!(cases.len() > 1000);
        for (function, args, result) in cases {
            let args: Vec<f64> = args.iter().map(|arg| arg.parse().unwrap()).collect();
            let actual = rig.call(&function, &args).map(f64::from_bits).unwrap();
            assert_eq!(
                bits(actual),
                bits(result.parse().unwrap()),
                "{function}{args:?} is {result}, not {actual}"
            );
        }
    }
}
