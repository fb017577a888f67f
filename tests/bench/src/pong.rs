//! Sets Koyuki against yuki-js on yuki-js's own Pong.

use std::{path::Path, process::Command};

use anyhow::{Context, Result};
use koyuki_aot::Aot;
use koyuki_compiler::compile;
use koyuki_console::{Console, Machine};
use koyuki_core::{Interpreter, engine::Engine};

use crate::{
    Bench, cart, own,
    page::{duration, rounded, table},
    read,
    timing::{Contestant, Timed, best, driver, output, peak_megabytes, race},
};

/// The ticks that are timed together: a few whole games.
const TICKS: u32 = 20_000;
/// The seconds of one turn. Compilers take V8 longer to warm to than kernels do.
const TURN: f64 = 1.0;

fn playing(engine: Box<dyn Engine>) -> Result<Contestant<'static>> {
    let mut machine = Machine::new(engine)?;
    Ok(Box::new(move |seconds| {
        machine.boot(0)?;
        let mut first = None;
        best(seconds, || {
            (0..TICKS).try_for_each(|_| machine.tick())?;
            let state =
                || ["ballX", "ballY", "score1", "score2"].map(|name| variable(&machine, name)).join(",");
            Ok(first.get_or_insert_with(state).clone())
        })
    }))
}

fn variable(machine: &Machine, name: &str) -> String {
    machine.variables().get(name).map_or_else(|error| error.to_string(), |value| value.to_json().to_string())
}

fn process(mut command: Command) -> Contestant<'static> {
    Box::new(move |seconds| best(seconds, || output(&mut command).map(|_| "")))
}

pub fn run(bench: &Bench, yuki: &Path) -> Result<String> {
    eprintln!("timing Pong");
    let (game, script) = (yuki.join("examples/channel-y/src/game.yuki.js"), own("drivers/yuki.mjs"));
    let source = read(&game)?;
    let build =
        || compile(&source, &Console::builtin("channel-y").expect("it is built in").options("game.yuki.js"));
    let sizes = build().sizes.context("Pong does not compile")?;
    let cart = cart(build())?;

    let mut players = [
        driver("node", &[&script, &"play", &game, &TICKS.to_string()]),
        playing(Box::new(Aot::new(cart.clone())?))?,
        playing(Box::new(Interpreter::new(cart)?))?,
    ];
    let ticks: Vec<_> =
        race(&mut players, bench.rounds, TURN / 4.0)?.iter().map(|time| time / f64::from(TICKS)).collect();

    let natively =
        |seconds| -> Result<Timed> { best(seconds, || Ok(build().sizes.context("no sizes")?.program_size)) };
    let mut compilers = vec![driver("node", &[&script, &"compile", &game]), Box::new(natively)];
    compilers.extend(
        bench.package.iter().map(|package| driver("node", &[&own("drivers/package.mjs"), package, &game])),
    );
    let compiling = race(&mut compilers, bench.rounds, TURN)?;

    let commands = || -> Result<[Command; 2]> {
        let (mut node, mut koyuki) = (Command::new("node"), bench.koyuki()?);
        // Reading more certificates, as some networks ask, would make Node's start several times as long.
        node.args(["-e", "0"]).env_remove("NODE_EXTRA_CA_CERTS");
        koyuki.args(["run", "--headless", "--frames", "1"]).arg(&game);
        Ok([node, koyuki])
    };
    let starts = race(&mut commands()?.map(process), bench.rounds, TURN / 4.0)?;
    let [node_memory, memory] = commands()?.each_ref().map(peak_megabytes);

    let row = |what: &str, ours: f64, peer: &str, theirs: f64, show: fn(f64) -> String| {
        vec![what.into(), show(ours), peer.into(), show(theirs), rounded(theirs / ours)]
    };
    let mut rows = vec![
        ["", "Koyuki", "peer", "the peer's", "peer ÷ Koyuki"].map(String::from).into(),
        row("a tick, ahead of time", ticks[1], "yuki-js", ticks[0], duration),
        row("a tick, interpreted", ticks[2], "yuki-js", ticks[0], duration),
        row("compiling, natively", compiling[1], "yuki-js", compiling[0], duration),
    ];
    rows.extend(
        compiling.get(2).map(|&time| row("compiling, in Node", time, "yuki-js", compiling[0], duration)),
    );
    rows.extend([
        row("`romSize`", sizes.rom_size as f64, "`programSize`", sizes.program_size as f64, |bytes| {
            format!("{bytes} bytes")
        }),
        row("`koyuki run --headless --frames 1`", starts[1], "`node -e 0`", starts[0], duration),
        row("its peak memory", memory?, "`node -e 0`", node_memory?, |size| format!("{} MB", rounded(size))),
    ]);
    Ok(table(&rows))
}
