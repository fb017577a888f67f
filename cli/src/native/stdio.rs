//! C's standard output, which has a buffer of its own beside Rust's.

/// Writes what C has printed, so that it comes out before whatever the script logs next.
#[cfg(unix)]
pub fn flush() {
    use std::sync::LazyLock;

    // It is a variable whose name depends on the C library. `fflush(NULL)` would wait for every stream's lock.
    static VARIABLE: LazyLock<Option<usize>> = LazyLock::new(|| {
        // SAFETY: the names are C strings.
        let found =
            [c"stdout", c"__stdoutp"].map(|name| unsafe { libc::dlsym(libc::RTLD_DEFAULT, name.as_ptr()) });
        found.into_iter().find(|it| !it.is_null()).map(|it| it.expose_provenance())
    });
    if let Some(variable) = *VARIABLE {
        // SAFETY: the variable holds a stream, and lasts as long as the process.
        unsafe { libc::fflush(*std::ptr::with_exposed_provenance(variable)) };
    }
}

/// No C function is called here.
#[cfg(not(unix))]
pub fn flush() {}
