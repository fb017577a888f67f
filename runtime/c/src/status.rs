//! `koyuki_status`

use core::ffi::{c_char, c_int};

use koyuki_core::{CartError, FaultKind};

pub type Status = c_int;

pub const OK: Status = 0;
pub const PAUSED: Status = 16;
pub const BUSY: Status = 17;
pub const NOT_FOUND: Status = 18;
pub const BUFFER_TOO_SMALL: Status = 37;
pub const DEVICE_TOO_SMALL: Status = 38;
pub const MISSING_FUNCTION: Status = 39;

pub fn of(outcome: Result<(), FaultKind>) -> Status {
    outcome.map_or_else(|kind| kind as Status, |()| OK)
}

/// The fault that a script gets when a host function fails with this status.
pub fn fault(status: Status) -> FaultKind {
    use FaultKind::*;
    [NotANumber, Index, CallStack, Steps, Handle]
        .into_iter()
        .find(|&kind| kind as Status == status)
        .unwrap_or(Host)
}

pub fn of_cart(error: CartError) -> Status {
    match error {
        CartError::NotACart => 32,
        CartError::Version(_) => 33,
        CartError::Truncated => 34,
        CartError::Checksum => 35,
        CartError::Invalid(..) => 36,
    }
}

#[unsafe(no_mangle)]
extern "C" fn koyuki_status_name(status: Status) -> *const c_char {
    let name = match status {
        OK => c"ok",
        1 => c"not-a-number",
        2 => c"index",
        3 => c"call-stack",
        4 => c"steps",
        5 => c"host",
        6 => c"handle",
        PAUSED => c"paused",
        BUSY => c"busy",
        NOT_FOUND => c"not-found",
        32 => c"not-a-cart",
        33 => c"cart-version",
        34 => c"cart-truncated",
        35 => c"cart-checksum",
        36 => c"cart-invalid",
        BUFFER_TOO_SMALL => c"buffer-too-small",
        DEVICE_TOO_SMALL => c"device-too-small",
        MISSING_FUNCTION => c"missing-function",
        _ => c"unknown",
    };
    name.as_ptr()
}
