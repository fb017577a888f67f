//! The `koyuki` command.

mod commands;
mod emit_c;
mod failure;
mod files;
mod image;
mod machine;
mod native;
mod play;
mod program;
mod report;
mod sound;
mod terminal;
mod window;

use std::process::ExitCode;

use clap::{Parser, Subcommand};

const EXAMPLES: &str = "\
Examples:
  koyuki new catch                          Start a game in the folder catch
  koyuki run catch/catch.yuki.js --watch    Play it, and reload it on each save
  koyuki size catch/catch.yuki.js           See where its bytes go
  koyuki export catch/catch.yuki.js         Make a web page that plays it
  koyuki help run                           Read about one command

Exit status: 0 success, 1 a program or file is refused, 2 wrong usage, 3 a fault at run time.";

/// An ahead-of-time compiler and fantasy console for a small JavaScript subset
#[derive(Parser)]
#[command(name = "koyuki", version, after_help = EXAMPLES)]
struct Cli {
    #[command(subcommand)]
    command: Command,
}

#[derive(Subcommand)]
enum Command {
    New(commands::new::Args),
    Check(commands::check::Args),
    Build(commands::build::Args),
    Run(Box<play::RunArgs>),
    Export(commands::export::Args),
    Eval(commands::eval::Args),
    Size(commands::size::Args),
    Disasm(commands::disasm::Args),
    Sprite(commands::sprite::Args),
    Types(commands::types::Args),
    Completions(commands::completions::Args),
}

fn main() -> ExitCode {
    // SAFETY: no thread has been started yet.
    unsafe { window::prepare() };
    let outcome = match Cli::parse().command {
        Command::New(args) => args.run(),
        Command::Check(args) => args.run(),
        Command::Build(args) => args.run(),
        Command::Run(args) => commands::run::run(&args),
        Command::Export(args) => args.run(),
        Command::Eval(args) => args.run(),
        Command::Size(args) => args.run(),
        Command::Disasm(args) => args.run(),
        Command::Sprite(args) => args.run(),
        Command::Types(args) => args.run(),
        Command::Completions(args) => args.run(),
    };
    outcome.inspect_err(terminal::report).map_or_else(|failure| failure.exit_status(), |()| ExitCode::SUCCESS)
}
