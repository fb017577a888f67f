//! Results as the user sees them: as JSON, or as text beside the source.

mod fault;
mod json;
mod listing;
mod proof;

pub use fault::show_fault;
pub use json::{CheckJson, RunJson};
pub use listing::SourceLines;
pub use proof::proof_text;
