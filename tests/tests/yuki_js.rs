//! New conformance cases, measured on the checkout of yuki-js that `YUKI_JS` names. `cargo xtask yuki` runs these.

use koyuki_compiler::compile;
use koyuki_tests::{
    agree::{Failure, check_and_shrink},
    check_all, conformance,
    files::for_koyuki,
    generate::{Choices, Dialect, program},
    mutate::mutate_source,
    node::{Node, Nodes},
    seeds,
};
use serde_json::{Value, json};

fn measure(source: &str, options: &Value, node: &mut Node) -> Value {
    let mut case = json!({ "source": source, "options": options });
    case["expect"] = node.ask(&case);
    case
}

#[test]
#[ignore = "needs YUKI_JS"]
fn generated_programs_give_what_they_give_on_yuki_js() {
    let nodes = Nodes::new("tests/yuki_js.mjs");
    check_all(&seeds(300), |&seed| {
        let mut text =
            for_koyuki(&program(Dialect::Strict, true, Choices::Seed(seed))).replace("meddle()", "log()");
        for name in ["main0()", "main1()", "main2()", "main3()"] {
            text += &if text.contains(name) { format!("{name};\n") } else { String::new() };
        }
        let mut choices = Choices::Seed(seed);
        let options = json!({
            "memorySize": choices.pick(&[1024, 256, 100, 64]),
            "maxProgramSize": choices.pick(&[1_000_000, 65_535, 65_536, 8000]),
            "instructionSize": choices.pick(&[1, 1, 2, 3]),
        });
        let result = nodes.with(|node| {
            check_and_shrink(&text, |source| {
                let case = measure(source, &options, node);
                let expect = &case["expect"];
                // It hangs, or has printed a power that is not JavaScript.
                let is_broken = expect["fault"].as_str().is_some_and(|fault| fault.starts_with("other"));
                // With a negative const, yuki-js has no limit on the size.
                let is_unlimited = expect["error"].is_null() && expect["programSize"].is_null();
                // Its code generator cannot print a const of -0.
                let has_minus_zero = expect["error"] == "Numeric literal whose value is negative";
                if is_broken || has_minus_zero || is_unlimited && options["maxProgramSize"] == 8000 {
                    return Ok(());
                }
                let kind = format!("yuki-js differs (it refuses: {})", expect["error"].is_string());
                conformance::check(&case).map_err(|detail| Failure { kind, detail })
            })
        });
        result.map_err(|failure| format!("seed {seed}: {failure}"))
    });
}

/// Where the language page says that Koyuki differs on purpose, or yuki-js fails in its own code.
fn is_excused(case: &Value) -> bool {
    let compilation = compile(conformance::source(case), &conformance::options(case, true));
    let has = |codes: &[&str]| compilation.diagnostics.iter().any(|it| codes.contains(&it.code));
    match case["expect"]["error"].as_str() {
        // The two parsers know different editions of JavaScript.
        Some(message) if message.starts_with("Line ") || has(&["syntax"]) => true,
        Some(_) if has(&["not-a-function"]) => true,
        Some(message) => ["Cannot read", "EmptyStatement"].iter().any(|words| message.contains(words)),
        None => {
            let fails = case["expect"]["fault"].as_str().is_some_and(|fault| fault.starts_with("other"));
            // It shows an array as an object, and takes an infinite literal as costing nothing.
            let is_odd = case["expect"]["log"].to_string().contains("[object")
                || has(&["program-budget"]) && conformance::source(case).contains("1e999");
            fails || is_odd || has(ACCIDENTS)
        }
    }
}

/// The codes of what yuki-js accepts by accident.
const ACCIDENTS: &[&str] =
    &["size-of-number", "not-a-value", "not-a-function", "duplicate-name", "read-only", "unsupported"];

#[test]
#[ignore = "needs YUKI_JS"]
fn damaged_programs_are_refused_in_yuki_js_words() {
    let nodes = Nodes::new("tests/yuki_js.mjs");
    let originals = [conformance::cases("edges"), conformance::cases("rejects")].concat();
    check_all(&seeds(3000), |&seed| {
        let original = &originals[seed as usize % originals.len()];
        let source = mutate_source(conformance::source(original), &mut Choices::Seed(seed));
        let case = nodes.with(|node| measure(&source, &original["options"], node));
        let result = if is_excused(&case) { Ok(()) } else { conformance::check(&case) };
        result.map_err(|failure| format!("seed {seed}: {failure}\n{source}"))
    });
}
