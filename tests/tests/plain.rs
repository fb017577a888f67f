//! Ordinary JavaScript, in `tests/programs/plain`, logs what Node does once it starts with `'use extended'`.

use std::fs;

use koyuki_compiler::{Options, compile};
use koyuki_tests::{
    check_all,
    node::Nodes,
    play::{in_checkout, machines, options_for},
};
use serde_json::json;

#[test]
fn plain_programs_log_what_node_does() {
    let paths: Vec<_> =
        fs::read_dir(in_checkout("tests/programs/plain")).unwrap().map(|it| it.unwrap().path()).collect();
    let nodes = Nodes::new("src/reference.mjs");
    check_all(&paths, |path| {
        let source = fs::read_to_string(path).unwrap();
        let expected = nodes.with(|node| node.ask(&json!({ "plain": source })));
        assert_ne!(expected, json!([]));
        for optimize in [true, false] {
            let options =
                Options { optimize, memory_size: 4096, max_program_size: 16_384, ..options_for("bare") };
            let compilation = compile(&format!("'use extended'\n{source}"), &options);
            let cart = compilation.cart.as_ref().filter(|_| compilation.diagnostics.is_empty());
            for mut machine in
                machines(cart.ok_or_else(|| format!("{path:?}:\n{}", compilation.render(false)))?)?
            {
                let (result, log) = (machine.boot(0), json!(machine.take_log()));
                if result.is_err() || log != expected {
                    return Err(format!(
                        "{path:?}, optimize = {optimize}: {result:?}\nexpected {expected}\ngot      {log}"
                    ));
                }
            }
        }
        Ok(())
    });
}
