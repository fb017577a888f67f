//! X11. minifb keeps its events to itself, so a second connection listens to the same window.

mod errors;
mod keys;

use std::{env, ffi::c_ulong, mem, ptr, slice};

use minifb::Window;
use raw_window_handle::{HasDisplayHandle, RawDisplayHandle};
use x11_dl::xlib::{self, Display, XEvent, Xlib};

use super::{KeyEvent, System};
use keys::KeyNames;

/// The bits of red, green and blue in minifb's pixels.
const USUAL_MASKS: [c_ulong; 3] = [0xff_0000, 0xff00, 0xff];
/// `_NET_WM_STATE_TOGGLE`, and that an application asks for it.
const TOGGLE: i64 = 2;
const FROM_APPLICATION: i64 = 1;

pub struct X11 {
    xlib: Xlib,
    /// Open for as long as this lives.
    display: *mut Display,
    window: xlib::Window,
    masks: [c_ulong; 3],
    /// Without them, minifb's word for the keys has to do.
    key_names: Option<KeyNames>,
    is_mapped: bool,
}

impl System for X11 {
    /// minifb crashes if the input method that this names is not running. A game takes keys, not text, and needs none.
    unsafe fn prepare() {
        // SAFETY: the caller's promise.
        unsafe { env::set_var("XMODIFIERS", "@im=none") };
    }

    fn connect() -> Result<Self, String> {
        let xlib = Xlib::open().or(Err("the library libX11 is missing"))?;
        // SAFETY: a null name means the default display. minifb turns on Xlib's locks, which has to come first.
        let display = unsafe {
            (xlib.XInitThreads)();
            (xlib.XOpenDisplay)(ptr::null())
        };
        if display.is_null() {
            return Err("there is no display".into());
        }
        let mut x11 = Self { xlib, display, window: 0, masks: USUAL_MASKS, key_names: None, is_mapped: true };
        x11.masks = x11.color_masks()?;
        Ok(x11)
    }

    fn attach(&mut self, window: &mut Window) {
        let (xlib, display) = (&self.xlib, self.display);
        let Ok(RawDisplayHandle::Xlib(handle)) = window.display_handle().map(|it| it.as_raw()) else {
            unreachable!("minifb is built for X11 alone");
        };
        let minifbs = handle.display.map_or(display, |it| it.as_ptr().cast());
        self.window = window.get_window_handle() as xlib::Window;
        let events =
            xlib::KeyPressMask | xlib::KeyReleaseMask | xlib::ExposureMask | xlib::StructureNotifyMask;
        // SAFETY: both displays are open, and under X11 minifb's handle is the window's id.
        unsafe {
            errors::catch(xlib, [minifbs, display]);
            // The server has to have made the window before another connection names it.
            (xlib.XSync)(minifbs, xlib::False);
            self.key_names = KeyNames::read(xlib, display);
            (xlib.XkbSetDetectableAutoRepeat)(display, xlib::True, &mut 0);
            (xlib.XSelectInput)(display, self.window, events);
            (xlib.XSync)(display, xlib::False);
        }
    }

    fn poll(&mut self, keys: &mut Vec<KeyEvent>) -> bool {
        if self.key_names.is_some() {
            keys.clear();
        }
        let mut is_exposed = false;
        // SAFETY: the display is open, an event is plain data, and one of a key's type holds a key event.
        unsafe {
            while self.end().is_none() && (self.xlib.XPending)(self.display) > 0 {
                let mut event: XEvent = mem::zeroed();
                (self.xlib.XNextEvent)(self.display, &mut event);
                match (event.type_, &self.key_names) {
                    (xlib::KeyPress | xlib::KeyRelease, Some(names)) => {
                        let symbol = (self.xlib.XLookupKeysym)(&mut event.key, 0);
                        let place = names.place(event.key.keycode, symbol);
                        keys.extend(place.map(|place| (place, event.type_ == xlib::KeyPress)));
                    }
                    (xlib::Expose, _) => is_exposed = true,
                    (xlib::MapNotify | xlib::UnmapNotify, _) => {
                        self.is_mapped = event.type_ == xlib::MapNotify
                    }
                    _ => {}
                }
            }
        }
        is_exposed
    }

    fn is_minimised(&self) -> bool {
        !self.is_mapped
    }

    /// Asks the window manager, as the Extended Window Manager Hints lay down.
    fn toggle_full_screen(&mut self) {
        let (xlib, display) = (&self.xlib, self.display);
        // SAFETY: the display is open, the names are C strings, and an event is plain data.
        unsafe {
            let [state, full_screen] = [c"_NET_WM_STATE", c"_NET_WM_STATE_FULLSCREEN"]
                .map(|name| (xlib.XInternAtom)(display, name.as_ptr(), xlib::False));
            let mut event: XEvent = mem::zeroed();
            let message = &mut event.client_message;
            (message.type_, message.window) = (xlib::ClientMessage, self.window);
            (message.message_type, message.format) = (state, 32);
            for (index, word) in [TOGGLE, full_screen as i64, 0, FROM_APPLICATION].into_iter().enumerate() {
                message.data.set_long(index, word as _);
            }
            let listeners = xlib::SubstructureRedirectMask | xlib::SubstructureNotifyMask;
            (xlib.XSendEvent)(
                display,
                (xlib.XDefaultRootWindow)(display),
                xlib::False,
                listeners,
                &mut event,
            );
            (xlib.XFlush)(display);
        }
    }

    /// minifb hands its pixels over as they are, which on a display of 30 bits gives other colours.
    fn convert(&self, pixels: &mut [u32]) {
        if self.masks == USUAL_MASKS {
            return;
        }
        let channel = |level: u8, mask: c_ulong| {
            let shift = mask.trailing_zeros();
            ((c_ulong::from(level) * (mask >> shift) / 255) << shift) as u32
        };
        let [reds, greens, blues] =
            self.masks.map(|mask| Vec::from_iter((0..=255).map(|it| channel(it, mask))));
        for pixel in pixels {
            let [_, red, green, blue] = pixel.to_be_bytes().map(usize::from);
            *pixel = reds[red] | greens[green] | blues[blue];
        }
    }

    fn end(&self) -> Option<Result<(), String>> {
        errors::end()
    }
}

impl X11 {
    /// Where the display keeps red, green and blue in a pixel, which for minifb has to take four bytes.
    fn color_masks(&self) -> Result<[c_ulong; 3], String> {
        let (xlib, display, mut count) = (&self.xlib, self.display, 0);
        // SAFETY: the display is open and owns its visual, and the list has `count` formats until it is freed.
        unsafe {
            let screen = (xlib.XDefaultScreen)(display);
            let (depth, visual) =
                ((xlib.XDefaultDepth)(display, screen), *(xlib.XDefaultVisual)(display, screen));
            let list = (xlib.XListPixmapFormats)(display, &mut count);
            let formats = if list.is_null() { &[] } else { slice::from_raw_parts(list, count as usize) };
            let fits = formats.iter().any(|it| it.depth == depth && it.bits_per_pixel == 32);
            (xlib.XFree)(list.cast());
            let masks = [visual.red_mask, visual.green_mask, visual.blue_mask];
            if fits && !masks.contains(&0) {
                return Ok(masks);
            }
            Err(format!("the display has {depth}-bit colour, and a window needs 24 bits in pixels of 32"))
        }
    }
}

impl Drop for X11 {
    fn drop(&mut self) {
        if self.end().is_none() {
            // SAFETY: the display is open, and this is its last use.
            unsafe { (self.xlib.XCloseDisplay)(self.display) };
        }
    }
}
