//! The shared libraries that `--allow-ffi` names.

use std::{
    error::Error,
    ffi::{OsStr, OsString, c_void},
    path::Path,
};

use crate::failure::{Failure, Result};

/// A library that stays loaded until the process ends, since it may have started threads.
pub struct Library {
    name: OsString,
    loaded: &'static libloading::Library,
}

impl Library {
    pub fn open(name: &OsStr) -> Result<Self> {
        if name.is_empty() {
            // To the system, this would be the whole process.
            return Err(Failure::Usage("--allow-ffi needs the name of a library".into()));
        }
        // SAFETY: the user has asked for this library's code to run.
        let library = unsafe { libloading::Library::new(name) }.map_err(|error| {
            let cause = error.source().map_or(error.to_string(), ToString::to_string);
            let is_here = Path::new(name).components().count() == 1 && Path::new(name).is_file();
            let hint = if is_here {
                format!("; for the file here, write ./{}", name.display())
            } else {
                String::new()
            };
            Failure::new(format!("--allow-ffi cannot load {}: {cause}{hint}", name.display()))
        })?;
        Ok(Self { name: name.into(), loaded: Box::leak(library.into()) })
    }

    /// A function of this library itself. The system also looks in the libraries that it depends on, which would
    /// let a cart with `libm` call `system`.
    pub fn function(&self, name: &str) -> Option<*const c_void> {
        // SAFETY: the symbol is only taken as an address.
        let address = *unsafe { self.loaded.get::<*const c_void>(name) }.ok()?;
        is_in(address, &self.name).then_some(address)
    }
}

#[cfg(unix)]
fn is_in(address: *const c_void, library_name: &OsStr) -> bool {
    use std::{
        ffi::{CStr, CString},
        os::unix::ffi::OsStrExt,
    };

    let owner = |address| {
        let mut info = std::mem::MaybeUninit::uninit();
        // SAFETY: `dladdr` fills `info` if it succeeds, with the name of a library that stays loaded.
        unsafe {
            (libc::dladdr(address, info.as_mut_ptr()) != 0)
                .then(|| CStr::from_ptr(info.assume_init().dli_fname))
        }
    };
    // SAFETY: with `RTLD_NOLOAD` nothing is loaded or run. One library always has one handle.
    let handle = |name: &CStr| unsafe { libc::dlopen(name.as_ptr(), libc::RTLD_LAZY | libc::RTLD_NOLOAD) };
    let owner = match owner(address) {
        // The C library hands `time` and a few others to the kernel's own code.
        Some(name) if name.to_bytes().starts_with(b"linux-vdso") => owner(libc::getpid as *const c_void),
        other => other,
    };
    let named = CString::new(library_name.as_bytes()).ok().map(|name| handle(&name));
    owner.map(handle).is_some_and(|owner| !owner.is_null() && Some(owner) == named)
}

/// Windows looks in no other library.
#[cfg(not(unix))]
fn is_in(_: *const c_void, _: &OsStr) -> bool {
    true
}
