//! The places of keys under X11. minifb reports what a key types, which on AZERTY scatters WASD, on a Cyrillic layout
//! loses every letter, and on a German one loses AltGr and the keypad's comma. XKB's names for keys are their places.

use std::{collections::BTreeMap, ffi::c_uint};

use x11_dl::{
    keysym::*,
    xlib::{self, Display, KeySym, Xlib},
};

use crate::window::key_codes::{self, KeyCode};

const CORE_KEYBOARD: c_uint = 0x100;
const KEY_NAMES: c_uint = 1 << 9;

/// The rows of keys that type. XKB calls a key by its row and its number in it: `AD02` is QWERTY's W.
#[rustfmt::skip]
const ROWS: [(&str, &[KeyCode]); 4] = [
    ("AE", &["Digit1", "Digit2", "Digit3", "Digit4", "Digit5", "Digit6", "Digit7", "Digit8", "Digit9", "Digit0",
             "Minus", "Equal"]),
    ("AD", &["KeyQ", "KeyW", "KeyE", "KeyR", "KeyT", "KeyY", "KeyU", "KeyI", "KeyO", "KeyP", "BracketLeft",
             "BracketRight"]),
    ("AC", &["KeyA", "KeyS", "KeyD", "KeyF", "KeyG", "KeyH", "KeyJ", "KeyK", "KeyL", "Semicolon", "Quote"]),
    ("AB", &["KeyZ", "KeyX", "KeyC", "KeyV", "KeyB", "KeyN", "KeyM", "Comma", "Period", "Slash"]),
];

/// The keys that type nothing, with the symbol that each usually has.
#[rustfmt::skip]
const CONTROLS: [(&str, c_uint, KeyCode); 21] = [
    ("ESC", XK_Escape, "Escape"), ("BKSP", XK_BackSpace, "Backspace"), ("TAB", XK_Tab, "Tab"),
    ("RTRN", XK_Return, "Enter"), ("SPCE", XK_space, "Space"),
    ("INS", XK_Insert, "Insert"), ("DELE", XK_Delete, "Delete"), ("HOME", XK_Home, "Home"), ("END", XK_End, "End"),
    ("PGUP", XK_Page_Up, "PageUp"), ("PGDN", XK_Page_Down, "PageDown"),
    ("UP", XK_Up, "ArrowUp"), ("DOWN", XK_Down, "ArrowDown"), ("LEFT", XK_Left, "ArrowLeft"),
    ("RGHT", XK_Right, "ArrowRight"),
    ("LFSH", XK_Shift_L, "ShiftLeft"), ("RTSH", XK_Shift_R, "ShiftRight"),
    ("LCTL", XK_Control_L, "ControlLeft"), ("RCTL", XK_Control_R, "ControlRight"),
    ("LALT", XK_Alt_L, "AltLeft"), ("RALT", XK_Alt_R, "AltRight"),
];

/// XKB's name for each keycode.
pub struct KeyNames(BTreeMap<c_uint, String>);

impl KeyNames {
    /// Gives nothing if the server does not name its keys.
    ///
    /// # Safety
    /// The display is open.
    pub unsafe fn read(xlib: &Xlib, display: *mut Display) -> Option<Self> {
        let mut found = BTreeMap::new();
        // SAFETY: each pointer is checked. XKB's array has a name for each keycode up to `max_key_code`, and nothing
        // of it is used after it is freed.
        unsafe {
            let keyboard = (xlib.XkbGetMap)(display, 0, CORE_KEYBOARD);
            if keyboard.is_null() {
                return None;
            }
            (xlib.XkbGetNames)(display, KEY_NAMES, keyboard);
            if let Some(names) = (*keyboard).names.as_ref().filter(|names| !names.keys.is_null()) {
                for keycode in (*keyboard).min_key_code..=(*keyboard).max_key_code {
                    let name = (*names.keys.add(keycode.into())).name.map(|letter| letter.to_ne_bytes()[0]);
                    found.insert(keycode.into(), String::from_utf8_lossy(&name).replace('\0', ""));
                }
            }
            (xlib.XkbFreeKeyboard)(keyboard, 0, xlib::True);
        }
        found.values().any(|name| typing_place(name).is_some()).then_some(Self(found))
    }

    /// A key that types is its place. Any other is what its owner has made it, such as a Caps Lock that is Escape.
    pub fn place(&self, keycode: c_uint, symbol: KeySym) -> Option<KeyCode> {
        let name = self.0.get(&keycode).map_or("", String::as_str);
        let symbol = c_uint::try_from(symbol).unwrap_or(0);
        let function = |number: c_uint| key_codes::find(&format!("F{number}"));
        typing_place(name)
            .or_else(|| CONTROLS.iter().find(|key| key.1 == symbol).map(|key| key.2))
            .or_else(|| function(symbol.checked_sub(XK_F1)? + 1))
            .or_else(|| CONTROLS.iter().find(|key| key.0 == name).map(|key| key.2))
            .or_else(|| function(name.strip_prefix("FK")?.parse().ok()?))
    }
}

fn typing_place(name: &str) -> Option<KeyCode> {
    match name {
        "TLDE" => Some("Backquote"),
        "BKSL" => Some("Backslash"),
        "KPAD" => Some("NumpadAdd"),
        "KPSU" => Some("NumpadSubtract"),
        "KPMU" => Some("NumpadMultiply"),
        "KPDV" => Some("NumpadDivide"),
        "KPDL" => Some("NumpadDecimal"),
        "KPEN" => Some("NumpadEnter"),
        _ if let Some(digit) = name.strip_prefix("KP") => key_codes::find(&format!("Numpad{digit}")),
        _ => ROWS.iter().find_map(|(row, places)| {
            places.get(name.strip_prefix(row)?.parse::<usize>().ok()?.checked_sub(1)?).copied()
        }),
    }
}
