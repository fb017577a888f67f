//! `koyuki completions`

use clap::CommandFactory;
use clap_complete::Shell;

use crate::{Cli, failure::Result, terminal};

const EXAMPLES: &str = "\
Examples:
  source <(koyuki completions bash)
  koyuki completions zsh > ~/.zfunc/_koyuki
  koyuki completions fish > ~/.config/fish/completions/koyuki.fish
  koyuki completions powershell >> $PROFILE";

/// Print a script that completes koyuki's commands in a shell
#[derive(clap::Args)]
#[command(after_help = EXAMPLES)]
pub struct Args {
    shell: Shell,
}

impl Args {
    pub fn run(self) -> Result {
        let mut script = Vec::new();
        clap_complete::generate(self.shell, &mut Cli::command(), "koyuki", &mut script);
        terminal::print(&String::from_utf8_lossy(&script))
    }
}
