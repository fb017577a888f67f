//! What the window's own keys do.

use std::{path::PathBuf, time::Instant};

use super::{Action, History, Keymap, Player};
use crate::{
    failure::{Failure, Result},
    files,
    play::{GifRecorder, Watcher, game_file, png, usual_scale},
    program::Sources,
    terminal,
};

impl Player<'_, '_> {
    pub(super) fn act(&mut self, action: Action) -> Result {
        let scale = self.session.args.outputs.scale;
        (self.notice, self.picture) = (None, None);
        match action {
            Action::Help => {
                let next = self.help_page.map_or(0, |page| page + 1);
                self.help_page =
                    Some(next).filter(|&page| page < self.help().page_count(self.surface.size()));
            }
            Action::FullScreen => self.surface.toggle_full_screen(),
            Action::Pause => self.is_paused = !self.is_paused,
            Action::Step => {
                (self.is_paused, self.help_page) = (true, None);
                if self.session.fault.is_none() && self.goes_on() {
                    self.tick()?;
                }
            }
            // It lasts as long as its key is held.
            Action::Rewind => {}
            Action::Reset => {
                self.history = History::default();
                self.session.reset()?;
                self.announce(format!("Reset, with seed {}", self.session.machine.seed()));
            }
            Action::SaveState => {
                let path = self.state_file()?;
                files::create_folder(files::folder_of(&path))?;
                self.session.save_state(&path)?;
                terminal::note(&format!("Wrote {}", path.display()));
                self.notice = Some(("State saved".into(), Instant::now()));
            }
            Action::LoadState => {
                let path = self.state_file()?;
                if !path.exists() {
                    self.announce("No state has been saved".into());
                    return Ok(());
                }
                self.session.load_state(&path)?;
                self.history = History::default();
                self.announce("State loaded".into());
            }
            Action::Screenshot => {
                let picture = self.session.machine.picture();
                self.write_picture("png", &png(&picture, scale.unwrap_or(usual_scale(&picture))))?;
            }
            Action::Gif if self.gif.is_some() => self.finish_gif()?,
            Action::Gif => self.gif = Some(GifRecorder::new(&self.session.machine, scale)),
            Action::Mute => {
                self.is_muted = !self.is_muted;
                self.announce(if self.is_muted { "Sound off" } else { "Sound on" }.into());
            }
            Action::Quit if self.help_page.is_some() => self.help_page = None,
            Action::Quit => self.is_over = true,
        }
        Ok(())
    }

    pub(super) fn rewind(&mut self) -> Result {
        (self.notice, self.picture) = (None, None);
        self.history.take_latest().map_or(Ok(()), |state| self.session.rewind(&state))
    }

    pub(super) fn reload(&mut self) -> Result {
        (self.notice, self.picture) = (None, None);
        let mut sources = Sources::default();
        let outcome = self.session.reload(&mut sources);
        self.watcher = Some(Watcher::new(sources));
        self.has_build_failed = outcome.is_err();
        outcome?;
        self.history = History::default();
        self.notice = Some(("Reloaded".into(), Instant::now()));
        // The console may be another now, and the old keys must not outlive it.
        let profile = self.session.machine.profile();
        self.keymap = Keymap::standard(profile);
        self.keymap = Keymap::load(self.session.args.keys_file().as_deref(), profile)?;
        Ok(())
    }

    pub(super) fn finish_gif(&mut self) -> Result {
        let Some(gif) = self.gif.take() else { return Ok(()) };
        self.write_picture("gif", &gif.finish(&self.session.machine))
    }

    /// Writes to the first free name like `pong-1.png`, in the current folder.
    fn write_picture(&mut self, extension: &str, bytes: &[u8]) -> Result {
        let game = files::stem(&self.session.args.program.file);
        let mut names = (1u64..).map(|number| PathBuf::from(format!("{game}-{number}.{extension}")));
        let path = names.find(|path| path.symlink_metadata().is_err()).expect("a folder is finite");
        files::write_new(&path, bytes)?;
        self.announce(format!("Wrote {}", path.display()));
        Ok(())
    }

    fn state_file(&self) -> Result<PathBuf> {
        game_file(&self.session.args.program.file, "state")
            .ok_or_else(|| Failure::new("there is no folder for save states; name one in KOYUKI_HOME"))
    }

    fn announce(&mut self, text: String) {
        terminal::note(&text);
        self.notice = Some((text, Instant::now()));
    }
}
