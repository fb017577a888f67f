//! Xlib ends the process when a request fails or a connection breaks, as after `xkill`. These handlers note it
//! instead, so that the run can end in order and write its files.

use std::{
    ffi::{c_int, c_void},
    ptr,
    sync::OnceLock,
};

use libloading::Library;
use x11_dl::xlib::{self, Display, XErrorEvent, Xlib};

type SetExitHandler =
    unsafe extern "C" fn(*mut Display, extern "C" fn(*mut Display, *mut c_void), *mut c_void);

/// How the window came to its end. Xlib's handlers belong to the whole process, which has one window.
static END: OnceLock<Result<(), String>> = OnceLock::new();

pub fn end() -> Option<Result<(), String>> {
    END.get().cloned()
}

/// # Safety
/// The displays are open.
pub unsafe fn catch(xlib: &Xlib, displays: [*mut Display; 2]) {
    // SAFETY: the types are Xlib's own, and the library is loaded already.
    unsafe {
        (xlib.XSetErrorHandler)(Some(on_failed_request));
        // Before Xlib 1.7 nothing can keep a broken connection from ending the process.
        let Ok(library) = Library::new("libX11.so.6") else { return };
        let Ok(set_exit_handler) = library.get::<SetExitHandler>("XSetIOErrorExitHandler") else { return };
        (xlib.XSetIOErrorHandler)(Some(on_broken_connection));
        displays.into_iter().for_each(|display| set_exit_handler(display, stay, ptr::null_mut()));
    }
}

unsafe extern "C" fn on_failed_request(_: *mut Display, error: *mut XErrorEvent) -> c_int {
    // SAFETY: Xlib passes an event.
    let XErrorEvent { error_code, request_code, .. } = unsafe { *error };
    END.get_or_init(|| match error_code {
        xlib::BadWindow | xlib::BadDrawable => Ok(()),
        _ => Err(format!("the X server answered request {request_code} with error {error_code}")),
    });
    0
}

extern "C" fn on_broken_connection(_: *mut Display) -> c_int {
    END.get_or_init(|| Ok(()));
    0
}

extern "C" fn stay(_: *mut Display, _: *mut c_void) {}
