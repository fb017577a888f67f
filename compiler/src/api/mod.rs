//! What callers hand to the compiler and get back. Nothing here depends on a pass.

#[doc(hidden)]
pub mod description;
pub mod ffi;
pub mod limits;
pub mod options;
pub mod report;
