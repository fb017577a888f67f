//! WebAssembly bindings for Koyuki's npm package and playground. `../ts` holds their TypeScript side.
//!
//! Data crosses as JSON, and a refusal as a thrown string.

#[cfg(feature = "compiler")]
mod compile;
#[cfg(feature = "compiler")]
mod drop_in;
#[cfg(feature = "compiler")]
mod files;
#[cfg(feature = "playground")]
mod playground;
mod reply;
#[cfg(feature = "compiler")]
mod report;
// The package's machines ask the runtime's build, so its compiler does without.
#[cfg(any(not(feature = "compiler"), feature = "playground"))]
mod values;

use koyuki_console::{buttons_read, check_cart, text};
use koyuki_core::{Cart, CartError};
use serde_json::json;
use wasm_bindgen::prelude::*;

use crate::reply::Reply;

/// Verifies a cart, and gives its module, its layout and its console.
#[wasm_bindgen]
pub fn translate(bytes: &[u8]) -> Result<Reply, String> {
    let cart = Cart::load(bytes).map_err(|error| match (error, text::kind_of(bytes)) {
        (CartError::NotACart, Some(kind)) => format!("this is {kind}, not a Koyuki cart"),
        _ => error.to_string(),
    })?;
    let profile = check_cart(&cart).map_err(|error| error.to_string())?;
    koyuki_aot::check_size(&cart).map_err(|error| error.to_string())?;
    let translation = koyuki_aot::translate(&cart);
    let data = json!({ "layout": translation.layout, "usedButtons": buttons_read(&cart, &profile), "profile": profile });
    Ok(Reply::new(&data, None, Some(translation.wasm)))
}
