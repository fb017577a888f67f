//! The playground's site, and the tests that run it and the player in a browser.

use std::{env, path::PathBuf};

use anyhow::{Context, Result, bail};

use crate::{tools, web};

const DEFAULT_PORT: u16 = 8064;

fn build() -> Result<PathBuf> {
    web::wasm()?;
    let site = tools::target_dir()?.join("dist").join("site");
    tools::run(tools::npm()?.args(["run", "--silent", "site", "--", "--outDir"]).arg(&site))?;
    Ok(site)
}

/// Writes `target/dist/site`.
pub fn dist() -> Result<()> {
    build().map(drop)
}

/// Builds the site, and serves it on loopback until it is stopped.
pub fn serve(args: &[String]) -> Result<()> {
    let port: u16 = match args {
        [] => DEFAULT_PORT,
        [port] => port.parse().ok().with_context(|| format!("`{port}` is not a port's number"))?,
        _ => bail!("serve takes at most a port's number"),
    };
    let site = build()?;
    let mut server = tools::npm()?;
    tools::run(
        server.args(["run", "--silent", "serve", "--", "--port", &port.to_string(), "--outDir"]).arg(site),
    )
}

/// Plays exported pages, the npm package's player and the site in Chromium.
pub fn test() -> Result<()> {
    if env::var_os("CHROMIUM").is_none() {
        tools::need("chromium", &["chromium"])?;
    }
    let site = build()?;
    web::package()?;
    // The tests hold the browser to the desktop. These flags reuse what the Rust tests built.
    tools::run(tools::cargo().args(["test", "--quiet", "--locked", "--workspace", "--no-run"]))?;
    let target = tools::target_dir()?;
    let cli = target.join("debug").join(format!("koyuki{}", env::consts::EXE_SUFFIX));
    let mut tests = tools::npm()?;
    tests.env("KOYUKI", cli).env("SITE", site).env("PACKAGE", target.join("npm"));
    tools::run(tests.args(["run", "--silent", "test:browser"]))
}
