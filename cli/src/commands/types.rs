//! `koyuki types`

use std::path::{Path, PathBuf};

use koyuki_console::profile::BUILTIN;

use crate::{
    failure::Result,
    program::{Sources, find_console},
    terminal,
};

const EXAMPLES: &str = "\
Examples:
  koyuki types > koyuki.d.ts
  koyuki types --console lantern.json > koyuki.d.ts";

/// Print declarations with which an editor completes a console's functions
#[derive(clap::Args)]
#[command(after_help = EXAMPLES)]
pub struct Args {
    /// channel-y, 1-bit, bare or a profile
    #[arg(long, value_name = "NAME|PROFILE.json", default_value = BUILTIN[0])]
    console: PathBuf,
}

impl Args {
    pub fn run(self) -> Result {
        terminal::print(&find_console(&self.console, Path::new(""), &mut Sources::default())?.declarations())
    }
}
