//! Signals that close the window as its button does, so that recordings are written.

use std::sync::{Arc, atomic::AtomicBool};

use signal_hook::{
    consts::{SIGINT, SIGTERM},
    flag,
};

/// Gives a flag that such a signal raises. Where catching one fails, it keeps its usual meaning.
pub fn catch() -> Arc<AtomicBool> {
    let is_raised = Arc::new(AtomicBool::new(false));
    for signal in [SIGINT, SIGTERM] {
        // A second one kills, in case a tick never ends.
        let _ = flag::register_conditional_default(signal, is_raised.clone())
            .and_then(|_| flag::register(signal, is_raised.clone()));
    }
    // A closing terminal sends this twice, from the shell and from the kernel. Under `nohup` it stays ignored.
    #[cfg(unix)]
    if !is_ignored(libc::SIGHUP) {
        let _ = flag::register(libc::SIGHUP, is_raised.clone());
    }
    is_raised
}

#[cfg(unix)]
fn is_ignored(signal: libc::c_int) -> bool {
    // SAFETY: an action is plain data, and with no new one the call only reads the current one.
    unsafe {
        let mut action: libc::sigaction = std::mem::zeroed();
        libc::sigaction(signal, std::ptr::null(), &mut action) == 0 && action.sa_sigaction == libc::SIG_IGN
    }
}
