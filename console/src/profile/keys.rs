//! The keys that a button can have.

use crate::suggestion;

/// Places on a keyboard, by their `KeyboardEvent.code` names: `KeyW` is the key that has Z on it in France.
#[rustfmt::skip]
pub const KEYS: &[&str] = &[
    "KeyA", "KeyB", "KeyC", "KeyD", "KeyE", "KeyF", "KeyG", "KeyH", "KeyI", "KeyJ", "KeyK", "KeyL", "KeyM",
    "KeyN", "KeyO", "KeyP", "KeyQ", "KeyR", "KeyS", "KeyT", "KeyU", "KeyV", "KeyW", "KeyX", "KeyY", "KeyZ",
    "Digit0", "Digit1", "Digit2", "Digit3", "Digit4", "Digit5", "Digit6", "Digit7", "Digit8", "Digit9",
    "ArrowUp", "ArrowDown", "ArrowLeft", "ArrowRight",
    "Space", "Enter", "Tab", "Backspace", "Escape", "Insert", "Delete", "Home", "End", "PageUp", "PageDown",
    "ShiftLeft", "ShiftRight", "ControlLeft", "ControlRight", "AltLeft", "AltRight",
    "Backquote", "Minus", "Equal", "BracketLeft", "BracketRight", "Backslash", "Semicolon", "Quote", "Comma",
    "Period", "Slash",
    "F1", "F2", "F3", "F4", "F5", "F6", "F7", "F8", "F9", "F10", "F11", "F12",
    "Numpad0", "Numpad1", "Numpad2", "Numpad3", "Numpad4", "Numpad5", "Numpad6", "Numpad7", "Numpad8", "Numpad9",
    "NumpadAdd", "NumpadSubtract", "NumpadMultiply", "NumpadDivide", "NumpadDecimal", "NumpadEnter",
];

/// Says why a name is not one of [`KEYS`].
pub fn check(name: &str) -> Result<(), String> {
    if KEYS.contains(&name) {
        return Ok(());
    }
    let with_prefix = ["Key", "Digit", "Arrow"].iter().find_map(|prefix| {
        KEYS.iter().find(|key| key.strip_prefix(prefix).is_some_and(|rest| rest.eq_ignore_ascii_case(name)))
    });
    let hint = match with_prefix {
        Some(key) => format!("; did you mean `{key}`?"),
        None => suggestion(name, KEYS.iter().copied()),
    };
    Err(format!("`{}` is not a key's name, like KeyW, Digit1, ArrowUp or Space{hint}", name.escape_debug()))
}
