//! A game in a window, at the speed of the clock.

mod actions;
mod canvas;
mod clock;
#[cfg(feature = "gamepad")]
mod gamepads;
mod history;
mod key_codes;
mod keyboard;
mod keymap;
mod overlay;
mod signals;
mod surface;
mod system;

use std::{
    rc::Rc,
    sync::atomic::Ordering,
    time::{Duration, Instant},
};

use koyuki_console::Picture;

use crate::{
    failure::Result,
    files,
    play::{GifRecorder, Session, Watcher},
    program::Sources,
    sound::Sound,
    terminal,
};
use clock::Clock;
use history::History;
use keyboard::{Keyboard, Press};
use keymap::{Action, Keymap};
use overlay::{Help, Overlay};
use surface::Surface;
use system::{Native, System};

const NOTICE_TIME: Duration = Duration::from_millis(2500);
/// How long slow ticks may keep the window from answering.
const BUSY_LIMIT: Duration = Duration::from_millis(50);
/// The time between writes of persistent bytes that keep changing.
const SAVE_INTERVAL: Duration = Duration::from_secs(1);

struct Player<'a, 'b> {
    session: &'a mut Session<'b>,
    keyboard: Keyboard,
    surface: Surface,
    #[cfg(feature = "gamepad")]
    gamepads: gamepads::Gamepads,
    keymap: Keymap,
    clock: Clock,
    history: History,
    sound: Sound,
    watcher: Option<Watcher>,
    gif: Option<GifRecorder>,
    /// The game's screen, unless it may have changed since it was last drawn.
    picture: Option<Rc<Picture>>,
    notice: Option<(String, Instant)>,
    /// Ticks until `--frames` ends the run.
    ticks_left: Option<u64>,
    next_save: Instant,
    has_save_failed: bool,
    has_build_failed: bool,
    is_paused: bool,
    is_rewinding: bool,
    is_muted: bool,
    /// The page of the list of keys, while that is shown.
    help_page: Option<usize>,
    is_over: bool,
}

/// Readies the process's environment for a window.
///
/// # Safety
/// The process has one thread.
pub unsafe fn prepare() {
    // SAFETY: the caller's promise.
    unsafe { Native::prepare() }
}

/// Plays until the window closes, `--frames` is reached, or a fault that no edit can mend.
pub fn play(session: &mut Session, sources: &Sources) -> Result {
    let (args, profile) = (session.args, session.machine.profile());
    let keymap = Keymap::load(args.keys_file().as_deref(), profile)?;
    let screen = profile.screen.as_ref().expect("only a console with a screen gets a window");
    let mut surface = Surface::open(screen, args.outputs.scale)?;
    if args.full_screen {
        surface.toggle_full_screen();
    }
    let is_interrupted = signals::catch();
    session.start()?;
    let mut player = Player {
        keyboard: Keyboard::default(),
        surface,
        #[cfg(feature = "gamepad")]
        gamepads: gamepads::Gamepads::open(),
        keymap,
        sound: Sound::open(),
        clock: Clock::new(Instant::now()),
        history: History::default(),
        watcher: args.watch.then(|| Watcher::new(sources.clone())),
        gif: None,
        picture: None,
        notice: None,
        ticks_left: args.frames,
        next_save: Instant::now(),
        has_save_failed: false,
        has_build_failed: false,
        is_paused: args.paused,
        is_rewinding: false,
        is_muted: args.mute,
        help_page: None,
        is_over: false,
        session,
    };
    let mut played = Ok(());
    while played.is_ok() && player.goes_on() && !is_interrupted.load(Ordering::Relaxed) {
        played = player.frame();
    }
    played.and(player.finish_gif()).and(player.surface.outcome())
}

impl Player<'_, '_> {
    fn goes_on(&self) -> bool {
        let is_stopped = self.session.fault.is_some() && self.watcher.is_none();
        self.surface.is_open() && !self.is_over && !is_stopped && self.ticks_left != Some(0)
    }

    fn is_running(&self) -> bool {
        !self.is_paused && self.help_page.is_none() && self.session.fault.is_none()
    }

    fn frame(&mut self) -> Result {
        let presses = self.keyboard.follow(self.surface.poll(), |key| self.keymap.is_bound(key));
        self.keyboard.set_focus(self.surface.has_focus());
        #[cfg(feature = "gamepad")]
        self.gamepads.poll();
        for press in presses {
            match press {
                Press::Close => self.is_over = true,
                Press::Key(key) => {
                    let outcome = self.keymap.action(key).map_or(Ok(()), |action| self.act(action));
                    self.survive(outcome)?;
                }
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
            #[cfg(feature = "gamepad")]
            self.gamepads.forget_taps();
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
        self.picture = None;
        // Earlier good news must not hide a fault.
        self.notice.take_if(|_| self.session.fault.is_some());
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
            Some(fault) => Some(format!("Fault {}: see the terminal", fault.name())),
            None if self.is_paused => Some(format!("Paused at tick {tick}")),
            None => self.gif.as_ref().map(|_| "Recording".into()),
        }
    }

    fn help(&self) -> Help {
        let machine = &self.session.machine;
        Help {
            heading: format!("Seed {}, tick {}", machine.seed(), machine.frames()),
            rows: self.keymap.help(machine),
            key: self.keymap.keys(Action::Help).first().map_or("", |key| key_codes::label(key)),
        }
    }

    fn draw(&mut self) -> Result {
        let state = self.state();
        let help_key = self.keymap.keys(Action::Help).first();
        let hint = state.clone().or(help_key.map(|key| format!("{} lists the keys", key_codes::label(key))));
        let name = files::stem(&self.session.args.program.file);
        let title = format!("{name} - {} - Koyuki", hint.unwrap_or_default());
        self.notice.take_if(|(_, since)| since.elapsed() > NOTICE_TIME);
        let caption = self.notice.as_ref().map(|(text, _)| text.clone()).or(state);
        let overlay = match self.help_page {
            Some(page) => Overlay::Help(self.help(), page),
            None => caption.map_or(Overlay::None, Overlay::Caption),
        };
        let picture = self.picture.get_or_insert_with(|| self.session.machine.picture().into());
        self.surface.show(title, picture.clone(), overlay)
    }
}
