//! The flags of `koyuki run`.

use std::path::PathBuf;

use super::OutputArgs;
use crate::{files, machine::MachineArgs, program::ProgramArgs};

const EXAMPLES: &str = "\
Examples:
  koyuki run game.yuki.js                         Play in a window, where F1 lists the keys
  koyuki run game.yuki.js --watch                 Reload on each save
  koyuki run game.yuki.js --record best.input     Record a game
  koyuki run game.yuki.js --input best.input --headless --gif best.gif
  koyuki run game.cart --headless --frames 600 --json";

/// Play a program or a cart, in a window or headless
#[derive(clap::Args)]
#[command(after_help = EXAMPLES)]
pub struct RunArgs {
    /// Run as fast as possible, with no window. A console with no screen always does
    #[arg(long)]
    pub headless: bool,
    /// Run the top level, then N ticks [default: the whole of --input; in a window, no end]
    #[arg(long, value_name = "N")]
    pub frames: Option<u64>,
    /// The seed of `rnd` [default: the input file's, else 0 when headless, else a random one]
    #[arg(long, value_name = "N")]
    pub seed: Option<u32>,
    /// Take the buttons from a file of lines like `30 up1 down2`
    #[arg(long, value_name = "FILE")]
    pub input: Option<PathBuf>,
    /// Start from a save state
    #[arg(long, value_name = "FILE", conflicts_with = "seed")]
    pub load_state: Option<PathBuf>,
    /// Keep the persistent bytes in this file [default: in a window, one for each game]
    #[arg(long, value_name = "FILE")]
    pub saved: Option<PathBuf>,
    /// Reload when a file of the program is saved. Headless, run it again
    #[arg(long, conflicts_with_all = ["json", "record", "profile"])]
    pub watch: bool,
    /// Count the steps of each function, and find the worst tick and the heap's peak
    #[arg(long)]
    pub profile: bool,
    /// Print one JSON object at the end, and nothing else
    #[arg(long)]
    pub json: bool,
    /// Remap keys [default: keys.json in Koyuki's configuration folder, if it is there]
    #[arg(long, value_name = "FILE", help_heading = "Window")]
    pub keys: Option<PathBuf>,
    /// Start paused, before the first tick
    #[arg(long, help_heading = "Window")]
    pub paused: bool,
    /// Start in full screen
    #[arg(long, help_heading = "Window")]
    pub full_screen: bool,
    /// Start with the sound off
    #[arg(long, help_heading = "Window")]
    pub mute: bool,
    #[command(flatten)]
    pub outputs: OutputArgs,
    #[command(flatten)]
    pub program: ProgramArgs,
    #[command(flatten)]
    pub machine: MachineArgs,
}

impl RunArgs {
    /// The file that `--keys` names, or else the user's own if there is one.
    pub fn keys_file(&self) -> Option<PathBuf> {
        let own = || files::home(dirs::config_dir).map(|it| it.join("keys.json")).filter(|it| it.exists());
        self.keys.clone().or_else(own)
    }

    /// A profile is of a debug build, in which every function is there to be counted.
    pub fn adjust(&self, options: &mut koyuki_compiler::Options) {
        options.debug = self.profile;
    }
}
