//! The places of keys under X11. There minifb reports what a key types, which on AZERTY scatters WASD and loses
//! the digits, and on a Cyrillic layout loses every letter. So a second connection listens to the same window.

use std::{collections::BTreeMap, ffi::c_uint, ptr};

use minifb::Window;
use x11_dl::xlib::{self, Display, XEvent, Xlib};

use super::places::Place;

const CORE_KEYBOARD: c_uint = 0x100;
const KEY_NAMES: c_uint = 1 << 9;

/// The rows of keys that layouts change. XKB calls a key by its row and its number in it: `AD02` is QWERTY's W.
#[rustfmt::skip]
const ROWS: [(&str, &[Place]); 4] = [
    ("AE", &["Digit1", "Digit2", "Digit3", "Digit4", "Digit5", "Digit6", "Digit7", "Digit8", "Digit9", "Digit0",
             "Minus", "Equal"]),
    ("AD", &["KeyQ", "KeyW", "KeyE", "KeyR", "KeyT", "KeyY", "KeyU", "KeyI", "KeyO", "KeyP", "BracketLeft",
             "BracketRight"]),
    ("AC", &["KeyA", "KeyS", "KeyD", "KeyF", "KeyG", "KeyH", "KeyJ", "KeyK", "KeyL", "Semicolon", "Quote"]),
    ("AB", &["KeyZ", "KeyX", "KeyC", "KeyV", "KeyB", "KeyN", "KeyM", "Comma", "Period", "Slash"]),
];

/// Listens for the keys that type something.
pub struct TypingKeys {
    xlib: Xlib,
    display: *mut Display,
    by_keycode: BTreeMap<c_uint, Place>,
}

impl TypingKeys {
    /// Gives nothing if the server does not name its keys. Then minifb's word has to do.
    pub fn new(window: &mut Window) -> Option<Self> {
        // This waits for an answer from the server, which by then has made the window.
        window.update();
        let xlib = Xlib::open().ok()?;
        // SAFETY: a null name means the default display.
        let display = unsafe { (xlib.XOpenDisplay)(ptr::null()) };
        if display.is_null() {
            return None;
        }
        let mut keys = Self { xlib, display, by_keycode: BTreeMap::new() };
        keys.read_names();
        let events = xlib::KeyPressMask | xlib::KeyReleaseMask;
        // SAFETY: the display is open, and under X11 minifb's handle is the window's id.
        unsafe {
            (keys.xlib.XkbSetDetectableAutoRepeat)(display, xlib::True, &mut 0);
            (keys.xlib.XSelectInput)(display, window.get_window_handle() as xlib::Window, events);
            (keys.xlib.XSync)(display, xlib::False);
        }
        Some(keys).filter(|keys| !keys.by_keycode.is_empty())
    }

    /// Replaces minifb's events for these keys with the true ones.
    pub fn correct(&self, mut events: Vec<(Place, bool)>) -> Vec<(Place, bool)> {
        events.retain(|(place, _)| !self.by_keycode.values().any(|known| known == place));
        // SAFETY: the display is open, an event is plain data, and one of a key's type holds a key event.
        unsafe {
            while (self.xlib.XPending)(self.display) > 0 {
                let mut event: XEvent = std::mem::zeroed();
                (self.xlib.XNextEvent)(self.display, &mut event);
                if matches!(event.type_, xlib::KeyPress | xlib::KeyRelease) {
                    let place = self.by_keycode.get(&event.key.keycode);
                    events.extend(place.map(|&place| (place, event.type_ == xlib::KeyPress)));
                }
            }
        }
        events
    }

    fn read_names(&mut self) {
        // SAFETY: the display is open and each pointer is checked. XKB's array has a name for each keycode up
        // to `max_key_code`, and nothing of it is used after it is freed.
        unsafe {
            let keyboard = (self.xlib.XkbGetMap)(self.display, 0, CORE_KEYBOARD);
            if keyboard.is_null() {
                return;
            }
            (self.xlib.XkbGetNames)(self.display, KEY_NAMES, keyboard);
            if let Some(names) = (*keyboard).names.as_ref().filter(|names| !names.keys.is_null()) {
                for keycode in (*keyboard).min_key_code..=(*keyboard).max_key_code {
                    let name = (*names.keys.add(keycode.into())).name.map(|letter| letter.to_ne_bytes()[0]);
                    self.by_keycode.extend(place_of(&name).map(|place| (keycode.into(), place)));
                }
            }
            (self.xlib.XkbFreeKeyboard)(keyboard, 0, xlib::True);
        }
    }
}

impl Drop for TypingKeys {
    fn drop(&mut self) {
        // SAFETY: the display is open, and this is its last use.
        unsafe { (self.xlib.XCloseDisplay)(self.display) };
    }
}

fn place_of(name: &[u8]) -> Option<Place> {
    match str::from_utf8(name).ok()? {
        "TLDE" => Some("Backquote"),
        "BKSL" => Some("Backslash"),
        name => ROWS.iter().find_map(|(row, places)| {
            places.get(name.strip_prefix(row)?.parse::<usize>().ok()?.checked_sub(1)?).copied()
        }),
    }
}
