//! A game in a window, at the speed of the clock.

mod actions;
mod canvas;
mod clock;
#[cfg(feature = "gamepad")]
mod gamepads;
mod history;
mod keyboard;
mod keymap;
mod places;
#[cfg(all(unix, not(target_vendor = "apple")))]
mod x11;

use std::{
    sync::{
        Arc,
        atomic::{AtomicBool, Ordering},
    },
    time::{Duration, Instant},
};

use koyuki_console::profile::Screen;
use minifb::{ScaleMode, Window, WindowOptions};
use signal_hook::{
    consts::{SIGINT, SIGTERM},
    flag,
};

use crate::{
    failure::{Failure, Result},
    files,
    play::{GifRecorder, Session, Watcher},
    program::Sources,
    sound::Sound,
    terminal,
};
use canvas::Canvas;
use clock::Clock;
use history::History;
use keyboard::Keyboard;
pub use keymap::keys_file;
use keymap::{Action, Keymap};

/// About the size of a new window, if no scale is given.
const USUAL_SIZE: (u32, u32) = (900, 640);
const NOTICE_TIME: Duration = Duration::from_millis(2500);
/// How long slow ticks may keep the window from answering.
const BUSY_LIMIT: Duration = Duration::from_millis(50);
/// The time between writes of persistent bytes that keep changing.
const SAVE_INTERVAL: Duration = Duration::from_secs(1);

struct Player<'a, 'b> {
    session: &'a mut Session<'b>,
    // Before the window, so that it stops listening while the window is still there.
    keyboard: Keyboard,
    window: Window,
    #[cfg(feature = "gamepad")]
    gamepads: gamepads::Gamepads,
    keymap: Keymap,
    canvas: Canvas,
    clock: Clock,
    history: History,
    sound: Sound,
    watcher: Option<Watcher>,
    gif: Option<GifRecorder>,
    title: String,
    notice: Option<(String, Instant)>,
    /// Ticks until `--frames` ends the run.
    ticks_left: Option<u64>,
    next_save: Instant,
    has_save_failed: bool,
    has_build_failed: bool,
    is_paused: bool,
    is_rewinding: bool,
    is_muted: bool,
    shows_help: bool,
    is_over: bool,
}

/// Plays until the window closes, `--frames` is reached, or a fault that no edit can mend.
pub fn play(session: &mut Session, sources: &Sources) -> Result {
    let (args, profile) = (session.args, session.machine.profile());
    let keymap = Keymap::load(args.keys.as_deref(), profile)?;
    let screen = profile.screen.as_ref().expect("only a console with a screen gets a window");
    let mut window = open(screen, args.outputs.scale)?;
    let is_interrupted = catch_interrupts();
    session.start()?;
    let mut player = Player {
        keyboard: Keyboard::new(&mut window),
        window,
        #[cfg(feature = "gamepad")]
        gamepads: gamepads::Gamepads::open(),
        keymap,
        canvas: Canvas::default(),
        sound: Sound::open(),
        clock: Clock::new(Instant::now()),
        history: History::default(),
        watcher: args.watch.then(|| Watcher::new(sources.clone())),
        gif: None,
        title: String::new(),
        notice: None,
        ticks_left: args.frames,
        next_save: Instant::now(),
        has_save_failed: false,
        has_build_failed: false,
        is_paused: args.paused,
        is_rewinding: false,
        is_muted: args.mute,
        shows_help: false,
        is_over: false,
        session,
    };
    let mut played = Ok(());
    while played.is_ok() && player.goes_on() && !is_interrupted.load(Ordering::Relaxed) {
        played = player.frame();
    }
    played.and(player.finish_gif())
}

fn open(screen: &Screen, scale: Option<u32>) -> Result<Window> {
    let scale = scale.unwrap_or((USUAL_SIZE.0 / screen.width).min(USUAL_SIZE.1 / screen.height).max(1));
    let (width, height) = ((screen.width * scale) as usize, (screen.height * scale) as usize);
    let options = WindowOptions { resize: true, scale_mode: ScaleMode::UpperLeft, ..Default::default() };
    let mut window = Window::new("Koyuki", width, height, options).map_err(|error| {
        let cause = match error {
            minifb::Error::WindowCreate(cause) if cause.starts_with("XOpenDisplay") => {
                "there is no display".into()
            }
            minifb::Error::WindowCreate(cause) => cause,
            other => other.to_string(),
        };
        Failure::new(format!("cannot open a window: {cause}; use --headless to run without one"))
    })?;
    window.set_target_fps(0);
    Ok(window)
}

/// Makes Ctrl-C close the window as its button does, so that recordings are written. A second one kills.
fn catch_interrupts() -> Arc<AtomicBool> {
    let is_interrupted = Arc::new(AtomicBool::new(false));
    for signal in [SIGINT, SIGTERM] {
        // Where this fails, the signal keeps its usual meaning.
        let _ = flag::register_conditional_default(signal, is_interrupted.clone())
            .and_then(|_| flag::register(signal, is_interrupted.clone()));
    }
    is_interrupted
}

impl Player<'_, '_> {
    fn goes_on(&self) -> bool {
        let is_stopped = self.session.fault.is_some() && self.watcher.is_none();
        self.window.is_open() && !self.is_over && !is_stopped && self.ticks_left != Some(0)
    }

    fn is_running(&self) -> bool {
        !self.is_paused && !self.shows_help && self.session.fault.is_none()
    }

    fn frame(&mut self) -> Result {
        for key in self.keyboard.poll(&mut self.window) {
            if let Some(action) = self.keymap.action(key) {
                let outcome = self.act(action);
                self.survive(outcome)?;
            }
        }
        if self.watcher.as_mut().is_some_and(Watcher::has_changed) {
            let outcome = self.reload();
            self.survive(outcome)?;
        }
        self.advance()?;
        self.keep_saved();
        self.draw()?;
        std::thread::sleep(self.clock.rest(Instant::now()));
        Ok(())
    }

    /// Runs, or takes back, the ticks that the clock says are due.
    fn advance(&mut self) -> Result {
        let (started, rate) = (Instant::now(), self.session.machine.profile().ticks_per_second);
        for _ in 0..self.clock.due(started, rate) {
            self.is_rewinding = self.keyboard.is_down(self.keymap.keys(Action::Rewind));
            if self.is_rewinding {
                self.rewind()?;
            } else if self.is_running() && self.goes_on() {
                self.tick()?;
            }
            self.keyboard.forget_taps();
            if started.elapsed() > BUSY_LIMIT {
                break;
            }
        }
        Ok(())
    }

    fn tick(&mut self) -> Result {
        self.history.add(&self.session.machine);
        let buttons = self.keymap.buttons(&self.keyboard);
        #[cfg(feature = "gamepad")]
        let buttons = buttons | self.gamepads.buttons(self.session.machine.profile());
        self.session.tick(buttons)?;
        self.ticks_left = self.ticks_left.map(|ticks| ticks.saturating_sub(1));
        let machine = &self.session.machine;
        self.sound.play(if self.is_muted { 0 } else { machine.tone() }, machine.profile().ticks_per_second);
        if let Some(gif) = &mut self.gif {
            gif.add(machine);
        }
        Ok(())
    }

    /// Tries at most once a second, and complains only once.
    fn keep_saved(&mut self) {
        if Instant::now() < self.next_save || !self.session.has_unwritten_saved() {
            return;
        }
        self.next_save = Instant::now() + SAVE_INTERVAL;
        let message = self.session.keep_saved().err().and_then(|failure| failure.message());
        if let (Some(message), false) = (&message, self.has_save_failed) {
            terminal::warning(message);
        }
        self.has_save_failed = message.is_some();
    }

    /// Tells of a failure, and plays on unless nothing reads the log any more.
    fn survive(&mut self, outcome: Result) -> Result {
        let Err(failure) = outcome else { return Ok(()) };
        self.session.log.outcome()?;
        if let Some(message) = failure.message() {
            terminal::error(&message);
            self.notice = Some(("That failed: see the terminal".into(), Instant::now()));
        }
        Ok(())
    }

    fn state(&self) -> Option<String> {
        let tick = self.session.machine.frames();
        match &self.session.fault {
            _ if self.is_rewinding => Some(format!("Rewinding: tick {tick}")),
            _ if self.has_build_failed => Some("The build failed: see the terminal".into()),
            Some(fault) => Some(format!("Fault {}: see the terminal", fault.kind.name())),
            None if self.is_paused => Some(format!("Paused at tick {tick}")),
            None => self.gif.as_ref().map(|_| "Recording".into()),
        }
    }

    fn draw(&mut self) -> Result {
        let (machine, state) = (&self.session.machine, self.state());
        let help_key = self.keymap.keys(Action::Help).first();
        let hint = state.clone().or(help_key.map(|key| format!("{} lists the keys", places::label(key))));
        let name = files::stem(&self.session.args.program.file);
        let title = format!("{name} - {} - Koyuki", hint.unwrap_or_default());
        if title != self.title {
            self.window.set_title(&terminal::harmless(&title));
            self.title = title;
        }
        self.canvas.draw(self.window.get_size(), &machine.picture());
        self.notice.take_if(|(_, since)| since.elapsed() > NOTICE_TIME);
        if self.shows_help {
            let heading = format!("Seed {}, tick {}", machine.seed(), machine.frames());
            self.canvas.page(&heading, &self.keymap.help(machine));
        } else if let Some(text) = self.notice.as_ref().map(|(text, _)| text).or(state.as_ref()) {
            self.canvas.caption(text);
        }
        let (pixels, width, height) = self.canvas.pixels();
        self.window
            .update_with_buffer(pixels, width, height)
            .map_err(|error| Failure::new(format!("cannot draw the window: {error}")))
    }
}
