//! One run of a game: the machine, what feeds it, and what records it.

use std::{
    hash::{BuildHasher, RandomState},
    path::Path,
};

use koyuki_console::{Buttons, Fault, Input, Machine, SaveState, StateFile, text::Kind};

use super::{
    GifRecorder, LogPrinter, RunArgs, StepProfile, conflicts::check_outputs, game_file, png,
    profile::Profiler, saved::SavedFile, wav::WavRecorder,
};
use crate::{
    failure::{Failure, Result},
    files,
    program::{Program, Sources},
    report::{SourceLines, show_fault},
    terminal,
};

pub struct Session<'a> {
    pub args: &'a RunArgs,
    pub machine: Machine,
    pub has_window: bool,
    /// What stopped the game.
    pub fault: Option<Fault>,
    pub input: Input,
    pub log: LogPrinter,
    program: Program,
    is_started: bool,
    /// What replays the run so far. After a reload nothing does. Headless, it is kept only if it is wanted.
    replay: Option<Input>,
    saved: Option<SavedFile>,
    gif: Option<GifRecorder>,
    wav: Option<WavRecorder>,
    profiler: Option<Profiler>,
}

impl<'a> Session<'a> {
    /// Loads the cart and the other inputs, and makes sure of the outputs. Nothing runs yet.
    pub fn new(args: &'a RunArgs, program: Program, sources: &Sources) -> Result<Self> {
        let (cart, profile, outputs) = (program.cart()?, &program.profile, &args.outputs);
        if profile.screen.is_none() && (outputs.screenshot.is_some() || outputs.gif.is_some()) {
            return Err(Failure::Usage(format!(
                "the console {} has no screen to take a picture of",
                profile.name
            )));
        }
        let has_window = profile.screen.is_some() && !args.headless;
        let input = args.input.as_deref().map(|path| read_input(path, &program)).transpose()?;
        // A replay starts from its own persistent bytes, and must not replace the player's.
        let keeps_saved = has_window && input.is_none() && profile.persistent_bytes > 0;
        let saved =
            args.saved.clone().or_else(|| game_file(&args.program.file, "saved").filter(|_| keeps_saved));
        check_outputs(args, sources, saved.as_deref())?;
        let profiler = args.profile.then(Profiler::default);
        let mut machine = match &profiler {
            Some(profiler) => profiler.load(&args.machine, cart),
            None => args.machine.load(cart),
        }?;
        let log = LogPrinter::default();
        if !args.json {
            log.attach(&mut machine);
        }
        Ok(Self {
            saved: saved.map(SavedFile::open).transpose()?,
            wav: outputs.wav.as_ref().map(|_| WavRecorder::new(profile.ticks_per_second)),
            input: input.unwrap_or_default(),
            fault: None,
            is_started: false,
            replay: None,
            gif: None,
            profiler,
            args,
            machine,
            has_window,
            log,
            program,
        })
    }

    /// Powers on, or takes up the save state that the flags name.
    pub fn start(&mut self) -> Result {
        match &self.args.load_state {
            Some(path) => self.load_state(path)?,
            None => self.reset()?,
        }
        self.gif =
            self.args.outputs.gif.as_ref().map(|_| GifRecorder::new(&self.machine, self.args.outputs.scale));
        self.is_started = true;
        Ok(())
    }

    /// Runs the top level afresh.
    pub fn reset(&mut self) -> Result {
        let is_free = self.has_window && self.args.input.is_none();
        let any_seed = || if is_free { RandomState::new().hash_one(0) as u32 } else { 0 };
        let seed = self.args.seed.or(self.input.seed).unwrap_or_else(any_seed);
        let kept = self.saved.as_ref().map(|file| &file.bytes);
        self.machine.set_saved(self.input.saved.as_ref().or(kept).map_or(&[], Vec::as_slice));
        let outputs = &self.args.outputs;
        self.replay =
            (self.has_window || outputs.record.is_some() || outputs.save_state.is_some()).then(|| {
                let mut replay = Input::default();
                let saved = Some(self.machine.saved()).filter(|saved| saved.iter().any(|&byte| byte != 0));
                (replay.seed, replay.saved, replay.frames) = (Some(seed), saved, Some(0));
                replay
            });
        self.run(None, |machine| machine.boot(seed))
    }

    /// Runs one tick, with the player's buttons and those of the input file.
    pub fn tick(&mut self, pressed: Buttons) -> Result {
        let tick = self.machine.frames();
        let is_handed_over = self.has_window && self.input.frames.is_some_and(|frames| tick >= frames);
        let buttons = pressed | if is_handed_over { 0 } else { self.input.buttons_at(tick) };
        if let Some(replay) = &mut self.replay {
            replay.record(tick, buttons);
        }
        self.machine.set_buttons(buttons);
        let outcome = self.run(Some(tick), Machine::tick);
        if let Some(gif) = &mut self.gif {
            gif.add(&self.machine);
        }
        if let Some(wav) = &mut self.wav {
            wav.add(self.machine.tone());
        }
        outcome
    }

    /// Runs a tick, or with none the top level, and deals with what comes of it.
    fn run(&mut self, tick: Option<u64>, code: impl FnOnce(&mut Machine) -> Result<(), Fault>) -> Result {
        let before = self.saved.as_ref().map(|_| self.machine.saved());
        let result = code(&mut self.machine);
        if let (Some(file), Some(before)) = (&mut self.saved, before) {
            file.change(&before, &self.machine.saved());
        }
        if let Some(profiler) = &mut self.profiler {
            profiler.add(tick, &self.machine);
        }
        self.fault = result.err();
        if let Some(fault) = &self.fault {
            self.log.outcome()?;
            if let Some(bar) = self.log.progress.get() {
                bar.finish_and_clear();
            }
            if !self.args.json {
                let lines = SourceLines::new(&self.program, &self.machine.cart(), &self.args.program.file);
                show_fault(fault, tick, &lines);
            }
        }
        Ok(())
    }

    /// Goes back to a state that this run has been in.
    pub fn rewind(&mut self, state: &SaveState) -> Result {
        self.machine.load_state(state).map_err(Failure::new)?;
        self.fault = None;
        if let Some(replay) = &mut self.replay {
            replay.truncate(state.frames);
        }
        Ok(())
    }

    /// Writes a save state, with the replay that leads to it.
    pub fn save_state(&self, path: &Path) -> Result {
        let replay = self.replay.as_ref().filter(|_| self.fault.is_none());
        let replay = replay.map(|replay| replay.to_text(self.machine.profile())).unwrap_or_default();
        let mut file = self.machine.save_file();
        file.state.replay = replay;
        files::write(path, &file.to_bytes())
    }

    pub fn load_state(&mut self, path: &Path) -> Result {
        let file = StateFile::from_bytes(&files::read(path)?).map_err(|error| Failure::file(path, error))?;
        let before = self.machine.save_state();
        let loaded = self.machine.load_file(&file).map_err(|error| Failure::file(path, error))?;
        let replay = Input::parse(&file.state.replay, self.machine.profile()).ok();
        // Other code may take the same buttons elsewhere. Finding out takes time, so it is done only for an output.
        let is_wanted = self.args.outputs.record.is_some() || self.args.outputs.save_state.is_some();
        let still_leads_here = |replay: &Input| {
            is_wanted && loaded.changed.is_empty() && self.machine.is_reached_by(replay) != Some(false)
        };
        let replay = replay.filter(|it| it.frames == Some(file.state.frames));
        let replay = replay.filter(|it| loaded.is_same_code || still_leads_here(it));
        if replay.is_none() && self.args.outputs.record.is_some() {
            self.machine.load_state(&before).map_err(Failure::new)?;
            return Err(Failure::file(
                path,
                "no buttons are known to lead to this state, so --record cannot",
            ));
        }
        if loaded.is_doubtful {
            terminal::warning(&format!(
                "{}: this state has no names, and its buttons lead elsewhere in this program; either \
                 it is of another source, or this release corrects one of this source's results",
                path.display()
            ));
        }
        if !loaded.changed.is_empty() && !self.args.json {
            let (path, names) = (path.display(), loaded.changed.join(", "));
            terminal::note(&format!("{path}: these variables have changed since it was saved: {names}"));
        }
        (self.replay, self.fault) = (replay, None);
        Ok(())
    }

    /// Builds the program again and goes on with it. On any failure the old build plays on.
    pub fn reload(&mut self, sources: &mut Sources) -> Result {
        let program = self.args.program.load(sources, |options| self.args.adjust(options))?.shown()?;
        if program.profile.screen.is_none() {
            return Err(Failure::new(format!("the console {} has no screen to show", program.profile.name)));
        }
        let mut machine = self.args.machine.load(program.cart()?)?;
        self.log.attach(&mut machine);
        machine.set_saved(&self.machine.saved());
        if let Err(fault) = machine.boot(self.machine.seed()) {
            self.log.outcome()?;
            show_fault(&fault, None, &SourceLines::new(&program, &machine.cart(), &self.args.program.file));
            return Err(Failure::Fault);
        }
        // A top level that never finished has left nothing worth keeping.
        let is_unfinished = self.fault.is_some() && self.machine.frames() == 0;
        let what = match if is_unfinished { Some(0) } else { machine.try_continue_from(&self.machine) } {
            Some(kept) => format!("Reloaded, keeping {}", terminal::count(kept as u64, "variable")),
            None => "Reloaded and restarted, since the heap's layout or an initial value has changed".into(),
        };
        terminal::note(&format!("{what}: {}", program.summary()));
        (self.machine, self.program, self.replay, self.fault) = (machine, program, None, None);
        Ok(())
    }

    /// Writes the persistent bytes, if they have changed.
    pub fn keep_saved(&mut self) -> Result {
        self.saved.as_mut().map_or(Ok(()), SavedFile::write)
    }

    pub fn has_unwritten_saved(&self) -> bool {
        self.saved.as_ref().is_some_and(|file| !file.is_written)
    }

    /// Writes every file that was asked for, even if one of them fails.
    pub fn finish(&mut self) -> Result {
        if !self.is_started {
            return Ok(());
        }
        let (outputs, gif) = (&self.args.outputs, self.gif.take());
        let saved = self.keep_saved();
        let machine = &self.machine;
        let written = [
            Some(saved),
            outputs
                .record
                .as_ref()
                .zip(self.replay.as_ref())
                .map(|(path, replay)| files::write(path, replay.to_text(machine.profile()).as_bytes())),
            outputs.save_state.as_ref().map(|path| self.save_state(path)),
            outputs
                .screenshot
                .as_ref()
                .map(|path| files::write(path, &png(&machine.picture(), outputs.scale.unwrap_or(1)))),
            outputs.gif.as_ref().zip(gif).map(|(path, gif)| files::write(path, &gif.finish(machine))),
            outputs
                .wav
                .as_ref()
                .zip(self.wav.as_ref())
                .map(|(path, wav)| files::write_with(path, |out| wav.write(out))),
        ];
        written.into_iter().flatten().collect()
    }

    pub fn step_profile(&self) -> Option<StepProfile> {
        self.profiler.as_ref().map(|profiler| profiler.report(&self.machine))
    }

    /// A failure if the game ended in a fault.
    pub fn outcome(&self) -> Result {
        self.fault.as_ref().map_or(Ok(()), |_| Err(Failure::Fault))
    }
}

fn read_input(path: &Path, program: &Program) -> Result<Input> {
    let text = files::decode(path, &files::read_small(path)?, Kind::Input)?;
    if text.trim().is_empty() {
        terminal::warning(&format!("{}: the file is empty, so no button is pressed", path.display()));
    }
    Input::parse(&text, &program.profile).map_err(|error| Failure::text(path, error))
}
