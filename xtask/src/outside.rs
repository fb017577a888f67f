//! Holds `'use koyuki'` to Node on other people's programs, which are not Koyuki's to commit.

use std::env;

use anyhow::{Result, ensure};

use crate::tools;

const USAGE: &str = "usage: cargo xtask outside [--elk DIR] [--mjs DIR] [--are-we-fast-yet DIR] [--test262 DIR] \
    [--only PATTERN] [--failures FILE]";

/// Each `DIR` is a checkout of that project. The work is in `tests/outside`.
pub fn check(args: &[String]) -> Result<()> {
    let is_checkout = |arg: &String| {
        ["--elk", "--mjs", "--are-we-fast-yet", "--test262"].iter().any(|flag| arg.starts_with(flag))
    };
    ensure!(args.iter().any(is_checkout), USAGE);
    tools::run(tools::cargo().args(["build", "--workspace", "--bin", "koyuki"]))?;
    // For the parser among its packages.
    tools::npm()?;
    let binary = tools::target_dir()?.join("debug").join(format!("koyuki{}", env::consts::EXE_SUFFIX));
    let mut node = tools::node()?;
    node.current_dir(env::current_dir()?).arg(tools::root().join("tests/outside/run.mjs"));
    tools::run(node.arg("--koyuki").arg(binary).args(args))
}
