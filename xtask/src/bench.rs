//! Builds what the benchmark in tests/bench needs, and runs it.

use std::env::consts::EXE_SUFFIX;

use anyhow::Result;

use crate::tools;

pub fn run(args: &[String]) -> Result<()> {
    for peer in ["gcc", "lua5.4", "time"] {
        tools::need(peer, &[peer])?;
    }
    tools::node()?;
    tools::run(tools::cargo().args([
        "build",
        "--release",
        "--package",
        "koyuki",
        "--package",
        "koyuki-bench",
    ]))?;
    let built = tools::target_dir()?.join("release");
    let mut bench = tools::command(built.join(format!("koyuki-bench{EXE_SUFFIX}")));
    bench.arg("--koyuki").arg(built.join(format!("koyuki{EXE_SUFFIX}")));
    tools::run(bench.args(args))
}
