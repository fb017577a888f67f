//! AppKit, through Objective-C's runtime. minifb links both.

use std::{
    ffi::{CStr, c_char, c_void},
    mem::transmute,
    ptr,
};

use minifb::Window;

use super::System;

type Object = *mut c_void;
type Selector = *const c_void;

/// `NSWindowCollectionBehaviorFullScreenPrimary`
const CAN_FILL_THE_SCREEN: usize = 1 << 7;
const NIL: Object = ptr::null_mut();

unsafe extern "C" {
    fn objc_getClass(name: *const c_char) -> Object;
    fn sel_registerName(name: *const c_char) -> Selector;
    fn objc_msgSend();
}

fn selector(name: &CStr) -> Selector {
    // SAFETY: the name is a C string.
    unsafe { sel_registerName(name.as_ptr()) }
}

/// Sends a message whose method has these argument and result types. One to nil gives zeros.
macro_rules! send {
    ($object:expr, $name:literal $(, $arg:expr => $ty:ty)* ; $result:ty) => {{
        type Method = unsafe extern "C" fn(Object, Selector $(, $ty)*) -> $result;
        transmute::<unsafe extern "C" fn(), Method>(objc_msgSend)($object, selector($name) $(, $arg)*)
    }};
}

/// Holds the `NSWindow`.
pub struct Cocoa(Object);

impl System for Cocoa {
    fn connect() -> Result<Self, String> {
        Ok(Self(NIL))
    }

    fn attach(&mut self, window: &mut Window) {
        self.0 = window.get_window_handle();
        // SAFETY: this is the main thread, minifb's handle is an `NSWindow`, and the types are AppKit's.
        unsafe {
            send!(self.0, c"setCollectionBehavior:", CAN_FILL_THE_SCREEN => usize; ());
            // minifb's Cmd+Q ends the process on the spot. Closing the window lets recordings be written.
            let app = send!(objc_getClass(c"NSApplication".as_ptr()), c"sharedApplication"; Object);
            let first = send!(send!(app, c"mainMenu"; Object), c"itemAtIndex:", 0 => isize; Object);
            let (menu, quit) = (send!(first, c"submenu"; Object), selector(c"terminate:"));
            let index =
                send!(menu, c"indexOfItemWithTarget:andAction:", NIL => Object, quit => Selector; isize);
            if index >= 0 {
                let item = send!(menu, c"itemAtIndex:", index => isize; Object);
                send!(item, c"setTarget:", self.0 => Object; ());
                send!(item, c"setAction:", selector(c"performClose:") => Selector; ());
            }
        }
    }

    /// minifb's `is_active` is inverted here, and does not change when the window loses the focus.
    fn has_focus(&self, _: &Window) -> bool {
        // SAFETY: as in `attach`.
        unsafe { send!(self.0, c"isKeyWindow"; u8) != 0 }
    }

    fn is_minimised(&self) -> bool {
        // SAFETY: as in `attach`.
        unsafe { send!(self.0, c"isMiniaturized"; u8) != 0 }
    }

    fn toggle_full_screen(&mut self) {
        // SAFETY: as in `attach`.
        unsafe { send!(self.0, c"toggleFullScreen:", NIL => Object; ()) }
    }
}
