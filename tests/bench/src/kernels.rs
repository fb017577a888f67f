//! Races each kernel's versions in Koyuki, C, JavaScript and Lua.

use std::{fs, process::Command};

use anyhow::{Context, Result};
use koyuki_aot::Aot;
use koyuki_console::Machine;
use koyuki_core::{Cart, Interpreter, engine::Engine};

use crate::{
    Bench, cart, own,
    page::{duration, rounded, table},
    read, roomy_options,
    timing::{Contestant, best, driver, output, race},
    yuki_js,
};

/// The seconds of one turn: enough for V8 to reach its optimising compiler.
const TURN: f64 = 0.25;

/// In the order of [`contestants`].
pub const CONTESTANTS: [&str; 7] = [
    "gcc -O2",
    "Koyuki in Wasmtime",
    "Koyuki in Node",
    "JavaScript",
    "Koyuki's interpreter",
    "Lua 5.4",
    "yuki-js",
];

/// For each kernel, its name and the contestants' seconds. yuki-js may be missing.
pub struct Results(pub Vec<(String, Vec<f64>)>);

impl Results {
    /// A contestant's time over C's, for each kernel that it has run.
    pub fn ratios(&self, contestant: usize) -> Vec<f64> {
        self.0.iter().filter_map(|(_, times)| Some(times.get(contestant)? / times[0])).collect()
    }

    pub fn mean(&self, contestant: usize) -> Option<f64> {
        let ratios = self.ratios(contestant);
        (!ratios.is_empty())
            .then(|| (ratios.iter().map(|ratio| ratio.ln()).sum::<f64>() / ratios.len() as f64).exp())
    }

    pub fn table(&self) -> String {
        let others = || (1..CONTESTANTS.len()).filter(|&contestant| self.mean(contestant).is_some());
        let row = |first: [String; 2], cell: &dyn Fn(usize) -> Option<String>| {
            first.into_iter().chain(others().map(|contestant| cell(contestant).unwrap_or_default())).collect()
        };
        let mut rows =
            vec![row(["kernel", CONTESTANTS[0]].map(Into::into), &|at| Some(CONTESTANTS[at].into()))];
        for (name, times) in &self.0 {
            rows.push(row([name.clone(), duration(times[0])], &|at| {
                Some(rounded(times.get(at)? / times[0]))
            }));
        }
        rows.push(row(["**geometric mean**", ""].map(Into::into), &|at| {
            Some(format!("**{}**", rounded(self.mean(at)?)))
        }));
        table(&rows)
    }
}

pub fn names() -> Result<Vec<String>> {
    let mut names = Vec::new();
    for entry in fs::read_dir(own("kernels"))? {
        names.extend(entry?.file_name().to_string_lossy().strip_suffix(".yuki.js").map(String::from));
    }
    names.sort();
    Ok(names)
}

pub fn run(bench: &Bench, names: Vec<String>) -> Result<Results> {
    let mut results = Vec::new();
    for name in names {
        eprintln!("timing {name}");
        let scratch = tempfile::tempdir()?;
        let times = contestants(&name, scratch.path()).and_then(|mut all| race(&mut all, bench.rounds, TURN));
        results.push((name.clone(), times.with_context(|| format!("in the kernel `{name}`"))?));
    }
    Ok(Results(results))
}

fn on_engine(engine: Box<dyn Engine>) -> Result<Contestant<'static>> {
    let mut machine = Machine::new(engine)?;
    machine.boot(0)?;
    Ok(Box::new(move |seconds| {
        best(seconds, || {
            machine.tick()?;
            Ok(machine.take_log().concat())
        })
    }))
}

fn contestants(name: &str, scratch: &std::path::Path) -> Result<Vec<Contestant<'static>>> {
    let version = |extension: &str| own(&format!("kernels/{name}.{extension}"));
    let (binary, module) = (scratch.join(name), scratch.join("module.wasm"));
    // Fused multiplication would round differently from the other languages.
    let mut gcc = Command::new("gcc");
    gcc.args(["-O2", "-ffp-contract=off", "-o"]).args([&binary, &own("drivers/main.c"), &version("c")]);
    output(gcc.arg("-lm"))?;

    let source = read(&version("yuki.js"))?;
    let cart = cart(koyuki_compiler::compile(&source, &roomy_options("bare")))?;
    let translation = koyuki_aot::translate(&Cart::load(&cart)?);
    fs::write(&module, translation.wasm)?;

    let mut contestants = vec![
        driver(binary, &[]),
        on_engine(Box::new(Aot::new(cart.clone())?))?,
        driver("node", &[&own("drivers/module.mjs"), &module, &translation.layout.tick.to_string()]),
        driver("node", &[&own("drivers/main.mjs"), &version("mjs")]),
        on_engine(Box::new(Interpreter::new(cart)?))?,
        driver("lua5.4", &[&own("drivers/main.lua"), &version("lua")]),
    ];
    if yuki_js().is_some() && !source.starts_with("'use extended'") {
        contestants.push(driver("node", &[&own("drivers/yuki.mjs"), &"kernel", &version("yuki.js")]));
    }
    Ok(contestants)
}
