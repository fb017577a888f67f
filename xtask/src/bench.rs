//! Builds what the benchmark in tests/bench needs, and runs it.

use std::env::consts::EXE_SUFFIX;

use anyhow::Result;

use crate::{tools, web};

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
    // The package takes minutes to build, and only the comparison with yuki-js uses it.
    let is_part = |arg: &&String| arg.starts_with(char::is_alphabetic);
    let parts: Vec<_> = args.iter().filter(is_part).collect();
    if std::env::var_os("YUKI_JS").is_some() && (parts.is_empty() || parts.iter().any(|part| *part == "pong"))
    {
        web::package()?;
        bench.arg("--package").arg(tools::target_dir()?.join("npm"));
    }
    tools::run(bench.args(args))
}
