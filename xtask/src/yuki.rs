//! Runs yuki-js's own programs, which are not Koyuki's to commit.

use std::{
    env, fs,
    path::{Path, PathBuf},
};

use anyhow::{Context, Result, bail, ensure};
use serde_json::{Value, json};

use crate::tools;

const ENGINES: [&str; 2] = ["interp", "aot"];

/// `TRACES`: holds the games in `YUKI_JS` to the traces in that folder, runs the example in its README, and
/// compares the two compilers on generated programs.
pub fn check(args: &[String]) -> Result<()> {
    let ([traces], Some(checkout)) = (args, env::var_os("YUKI_JS")) else {
        bail!("usage: YUKI_JS=CHECKOUT cargo xtask yuki TRACES");
    };
    let (checkout, traces) = (std::path::absolute(checkout)?, std::path::absolute(traces)?);
    tools::run(tools::cargo().args(["build", "--workspace", "--bin", "koyuki"]))?;
    for game in ["yuki-pong", "yuki-1-bit"] {
        check_trace(&checkout, &traces.join(game)).context(game)?;
    }
    check_readme(&checkout).context("the README's example")?;
    let compare = ["test", "--workspace", "--test", "yuki_js", "--", "--ignored"];
    tools::run(tools::cargo().args(compare).env("YUKI_JS", checkout))
}

fn read(path: PathBuf) -> Result<String> {
    fs::read_to_string(&path).with_context(|| format!("cannot read {}", path.display()))
}

fn run(program: &Path, options: &[&str], input: Option<PathBuf>) -> Result<Value> {
    let binary = tools::target_dir()?.join("debug").join(format!("koyuki{}", env::consts::EXE_SUFFIX));
    let mut command = tools::command(binary);
    command.arg("run").arg(program).args(["--headless", "--json"]).args(options);
    if let Some(input) = input {
        command.arg("--input").arg(input);
    }
    Ok(serde_json::from_str(&tools::output(&mut command)?)?)
}

fn expect(found: &Value, expected: &Value, fields: &[&str]) -> Result<()> {
    for field in fields {
        let (found, expected) = (&found[field], &expected[field]);
        ensure!(!expected.is_null() && found == expected, "{field} is {found}, not {expected}");
    }
    Ok(())
}

fn check_trace(checkout: &Path, stem: &Path) -> Result<()> {
    let trace: Value = serde_json::from_str(&read(stem.with_extension("json"))?)?;
    let text = |field: &str| trace[field].as_str().with_context(|| format!("the trace has no {field}"));
    let checkpoints =
        trace["checkpoints"].as_array().filter(|all| !all.is_empty()).context("no checkpoints")?;
    let (game, console, seed) = (text("game")?, text("console")?, trace["seed"].to_string());
    for engine in ENGINES {
        for checkpoint in checkpoints {
            let frames = checkpoint["frames"].to_string();
            let options = ["--console", console, "--seed", &seed, "--frames", &frames, "--engine", engine];
            let found = run(&checkout.join(game), &options, Some(stem.with_extension("input")))?;
            expect(&found, &trace, &["memoryUsed", "programSize"])?;
            expect(&found, checkpoint, &["variables", "screenCrc32"])
                .with_context(|| format!("after {frames} frames on {engine}"))?;
        }
    }
    eprintln!(
        "{game}: memoryUsed {}, programSize {}, and all {} checkpoints match on both engines",
        trace["memoryUsed"],
        trace["programSize"],
        checkpoints.len()
    );
    Ok(())
}

fn check_readme(checkout: &Path) -> Result<()> {
    let readme = read(checkout.join("README.md"))?;
    let example =
        readme.split("```").find(|block| block.starts_with("js") && block.contains("function tick"));
    let program = tools::target_dir()?.join("yuki-readme.yuki.js");
    fs::write(&program, &example.context("there is none")?["js".len()..])?;
    let expected = json!({ "f": 12, "g": 5, "h": 15, "i": [10, 5, 15], "j": 0, "length": 1, "sum": 0 });
    for engine in ENGINES {
        let found = run(&program, &["--frames", "2", "--engine", engine], None)?;
        expect(&found["variables"], &expected, &["f", "g", "h", "i", "j", "length", "sum"])?;
    }
    eprintln!("README.md: its example runs on both engines");
    Ok(())
}
