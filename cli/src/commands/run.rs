//! `koyuki run`

use std::path::PathBuf;

use crate::{
    failure::{Failure, Result},
    machine::MachineArgs,
    play::{self, OutputArgs, Session, Watcher},
    program::{ProgramArgs, Sources},
    report::{CheckJson, RunJson},
    terminal, window,
};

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
pub struct Args {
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

impl Args {
    pub fn run(self) -> Result {
        if self.json {
            return self.run_for_json();
        }
        if !self.watch || !self.program.file.is_file() {
            return self.run_for_terminal(&mut Sources::default(), &mut false);
        }
        loop {
            let (mut sources, mut had_window) = (Sources::default(), false);
            match self.run_for_terminal(&mut sources, &mut had_window) {
                outcome if had_window => return outcome,
                Err(failure @ (Failure::Usage(_) | Failure::ClosedPipe)) => return Err(failure),
                Err(failure) => drop(failure.report()),
                Ok(()) => {}
            }
            terminal::note("Waiting for a change; Ctrl-C quits.");
            Watcher::new(sources).wait();
        }
    }

    fn run_for_terminal(&self, sources: &mut Sources, had_window: &mut bool) -> Result {
        let program = self.program.load(sources, |options| self.adjust(options))?.shown()?;
        let mut session = Session::new(self, program, sources)?;
        *had_window = session.has_window;
        self.play(&mut session, sources)?;
        if let Some(profile) = session.step_profile() {
            terminal::print(&profile.to_text())?;
        }
        session.outcome()
    }

    fn run_for_json(&self) -> Result {
        let (mut check, mut sources, mut started) = (CheckJson::default(), Sources::default(), None);
        let outcome = self.program.load(&mut sources, |options| self.adjust(options)).and_then(|program| {
            check = CheckJson::new(&program.compilation);
            let session = started.insert(Session::new(self, program, &sources)?);
            self.play(session, &sources).and_then(|()| session.outcome())
        });
        let outcome = outcome.map_err(|failure| check.absorb(failure));
        let json = match &mut started {
            _ if matches!(outcome, Err(Failure::Usage(_))) => return outcome,
            None => RunJson::unstarted(check),
            Some(session) => {
                let profile = session.step_profile();
                let mut json = RunJson::new(check, &mut session.machine, session.fault.as_ref());
                json.profile = profile;
                json
            }
        };
        outcome.and(terminal::print_json(&json))
    }

    fn play(&self, session: &mut Session, sources: &Sources) -> Result {
        let played =
            if session.has_window { window::play(session, sources) } else { play::headless(session) };
        played.and(session.finish())
    }

    /// A profile is of a debug build, in which every function is there to be counted.
    pub fn adjust(&self, options: &mut koyuki_compiler::Options) {
        options.debug = self.profile;
    }
}
