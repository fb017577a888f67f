//! `koyuki check`

use crate::{
    failure::{Failure, Result},
    program::{ProgramArgs, Sources},
    report::{CheckJson, proof_text},
    terminal,
};

const EXAMPLES: &str = "\
Examples:
  koyuki check game.yuki.js
  koyuki check script.yuki.js --console bare --memory-size 4096 --json";

/// Report a program's errors, warnings and sizes
#[derive(clap::Args)]
#[command(after_help = EXAMPLES)]
pub struct Args {
    /// Print one JSON object instead
    #[arg(long)]
    json: bool,
    #[command(flatten)]
    program: ProgramArgs,
}

impl Args {
    pub fn run(self) -> Result {
        if !self.json {
            let program = self.program.build()?;
            let (summary, proof) = (program.summary(), proof_text(&program.compilation));
            return terminal::print(&format!("{}: {summary}\n{proof}", self.program.file.display()));
        }
        let mut json = CheckJson::default();
        let outcome = self.program.load(&mut Sources::default(), |_| {}).and_then(|program| {
            json = CheckJson::new(&program.compilation);
            program.cart().map(drop)
        });
        let outcome = outcome.map_err(|failure| json.absorb(failure));
        if matches!(outcome, Err(Failure::Usage(_))) {
            outcome
        } else {
            outcome.and(terminal::print_json(&json))
        }
    }
}
