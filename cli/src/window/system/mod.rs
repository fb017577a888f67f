//! What minifb lacks or gets wrong, asked of each window system directly.

#[cfg(any(target_vendor = "apple", feature = "other-systems"))]
#[cfg_attr(not(target_vendor = "apple"), allow(dead_code))]
mod macos;
#[cfg(any(windows, feature = "other-systems"))]
#[cfg_attr(not(windows), allow(dead_code))]
mod windows;
#[cfg(all(unix, not(target_vendor = "apple")))]
mod x11;

use minifb::Window;

use super::keyboard::KeyEvent;

#[cfg(target_vendor = "apple")]
pub type Native = macos::Cocoa;
#[cfg(windows)]
pub type Native = windows::Win32;
#[cfg(all(unix, not(target_vendor = "apple")))]
pub type Native = x11::X11;

pub trait System: Sized {
    /// Changes the process's environment.
    ///
    /// # Safety
    /// The process has one thread.
    unsafe fn prepare() {}

    /// Says why minifb could not open a window, where it would crash in trying.
    fn connect() -> Result<Self, String>;

    /// Takes charge of the new window, which outlives all later calls.
    fn attach(&mut self, window: &mut Window);

    /// Catches up with the system, and may correct minifb's key events. Gives whether the window has lost its pixels.
    fn poll(&mut self, _keys: &mut Vec<KeyEvent>) -> bool {
        false
    }

    fn has_focus(&self, window: &Window) -> bool {
        window.is_active()
    }

    fn is_minimised(&self) -> bool;

    fn toggle_full_screen(&mut self);

    /// Turns `0xRRGGBB` into the display's own pixels.
    fn convert(&self, _pixels: &mut [u32]) {}

    /// Whether the window has been taken away, perhaps by an error. After that minifb must not be called.
    fn end(&self) -> Option<Result<(), String>> {
        None
    }
}
