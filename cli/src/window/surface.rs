//! The window itself: minifb's, with the [`System`] to make up for it. It is drawn only when there is need.

use std::{cell::RefCell, mem::ManuallyDrop, rc::Rc};

use koyuki_console::{Picture, profile::Screen};
use minifb::{InputCallback, Key, ScaleMode, Window, WindowOptions};

use super::{
    canvas::Canvas,
    key_codes,
    keyboard::KeyEvent,
    overlay::Overlay,
    system::{Native, System},
};
use crate::{
    failure::{Failure, Result},
    terminal,
};

/// About the size of a new window, if no scale is given.
const USUAL_SIZE: (u32, u32) = (900, 640);

/// Presses and releases, in their order, so that a tap between two frames is not lost.
#[derive(Clone, Default)]
struct KeyEvents(Rc<RefCell<Vec<KeyEvent>>>);

impl InputCallback for KeyEvents {
    fn add_char(&mut self, _: u32) {}

    fn set_key_state(&mut self, key: Key, is_down: bool) {
        self.0.borrow_mut().extend(key_codes::of_minifb(key).map(|place| (place, is_down)));
    }
}

/// All that decides the window's pixels.
#[derive(PartialEq)]
struct View {
    size: (usize, usize),
    picture: Rc<Picture>,
    overlay: Overlay,
}

pub struct Surface {
    window: ManuallyDrop<Window>,
    system: Native,
    keys: KeyEvents,
    canvas: Canvas,
    title: String,
    /// What the window shows, unless it has lost its pixels.
    shown: Option<View>,
}

impl Surface {
    pub fn open(screen: &Screen, scale: Option<u32>) -> Result<Self> {
        let refuse = |cause: String| {
            Failure::new(format!("cannot open a window: {cause}; use --headless to run without one"))
        };
        let mut system = Native::connect().map_err(refuse)?;
        let scale = scale.unwrap_or((USUAL_SIZE.0 / screen.width).min(USUAL_SIZE.1 / screen.height).max(1));
        let (width, height) = ((screen.width * scale) as usize, (screen.height * scale) as usize);
        let options = WindowOptions { resize: true, scale_mode: ScaleMode::UpperLeft, ..Default::default() };
        let mut window = Window::new("Koyuki", width, height, options).map_err(|error| match error {
            minifb::Error::WindowCreate(cause) => refuse(cause),
            other => refuse(other.to_string()),
        })?;
        let keys = KeyEvents::default();
        window.set_target_fps(0);
        window.set_input_callback(Box::new(keys.clone()));
        system.attach(&mut window);
        let window = ManuallyDrop::new(window);
        Ok(Self { window, system, keys, canvas: Canvas::default(), title: String::new(), shown: None })
    }

    pub fn is_open(&self) -> bool {
        self.system.end().is_none() && self.window.is_open()
    }

    /// A failure if the window has closed for an error.
    pub fn outcome(&self) -> Result {
        self.system
            .end()
            .unwrap_or(Ok(()))
            .map_err(|cause| Failure::new(format!("the window failed: {cause}")))
    }

    pub fn has_focus(&self) -> bool {
        self.system.has_focus(&self.window)
    }

    pub fn size(&self) -> (usize, usize) {
        self.window.get_size()
    }

    pub fn toggle_full_screen(&mut self) {
        if self.is_open() {
            self.system.toggle_full_screen();
        }
    }

    /// Catches up with the system, and gives what the keys have done.
    pub fn poll(&mut self) -> Vec<KeyEvent> {
        self.window.update();
        let mut keys = self.keys.0.take();
        if self.system.poll(&mut keys) || self.system.is_minimised() {
            self.shown = None;
        }
        keys
    }

    pub fn show(&mut self, title: String, picture: Rc<Picture>, overlay: Overlay) -> Result {
        if self.is_open() && title != self.title {
            self.window.set_title(&terminal::harmless(&title));
            self.title = title;
        }
        let view = View { size: self.size(), picture, overlay };
        if !self.is_open() || self.system.is_minimised() || self.shown.as_ref() == Some(&view) {
            return Ok(());
        }
        self.canvas.draw(view.size, &view.picture);
        view.overlay.draw(&mut self.canvas, view.size);
        self.shown = Some(view);
        let (pixels, width, height) = self.canvas.pixels();
        self.system.convert(pixels);
        self.window
            .update_with_buffer(pixels, width, height)
            .map_err(|error| Failure::new(format!("cannot draw the window: {error}")))
    }
}

impl Drop for Surface {
    fn drop(&mut self) {
        if self.system.end().is_none() {
            // SAFETY: this is the window's last use.
            unsafe { ManuallyDrop::drop(&mut self.window) };
        }
    }
}
