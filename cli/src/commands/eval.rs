//! `koyuki eval`

use std::path::Path;

use koyuki_compiler::Options;

use crate::{
    failure::{Failure, Result},
    machine::MachineArgs,
    play::LogPrinter,
    program::{ConsoleArgs, Sources},
    report::{SourceLines, show_fault},
};

const EXAMPLES: &str = "\
Examples:
  koyuki eval '1 + 2 * 3'
  koyuki eval 'let a = Uint8; a = 300; a'
  koyuki eval 'rnd(6)' --console channel-y --seed 7";

/// The memory and the program size that code gets when no console is named.
const ROOMY_BUDGET: u64 = 1 << 20;

/// Run code in the extended dialect, and print the value of its last expression
#[derive(clap::Args)]
#[command(after_help = EXAMPLES)]
#[command(mut_arg("console", |it| it.help("channel-y, 1-bit, bare or a profile [default: bare, with budgets of 1 MiB]")))]
pub struct Args {
    #[arg(allow_hyphen_values = true)]
    code: String,
    /// The seed of `rnd`
    #[arg(long, value_name = "N", default_value_t = 0)]
    seed: u32,
    #[command(flatten)]
    console: ConsoleArgs,
    #[command(flatten)]
    machine: MachineArgs,
}

impl Args {
    pub fn run(self) -> Result {
        let path = Path::new("<eval>");
        let adjust = |options: &mut Options| {
            (options.eval, options.allow_extended) = (true, true);
            options.required.clear();
            if self.console.console.is_none() {
                (options.memory_size, options.max_program_size) = (ROOMY_BUDGET, ROOMY_BUDGET);
            }
        };
        let program =
            self.console.compile(path, &self.code, "bare", &mut Sources::default(), adjust)?.shown()?;
        let mut machine = self.machine.load(program.cart()?)?;
        let log = LogPrinter::default();
        log.attach(&mut machine);
        machine.boot(self.seed).or_else(|fault| {
            log.outcome()?;
            show_fault(&fault, None, &SourceLines::new(&program, &machine.cart(), path));
            Err(Failure::Fault)
        })
    }
}
