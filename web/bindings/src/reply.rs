//! What a binding answers.

use wasm_bindgen::prelude::*;

/// JSON, with the bytes that go with it. Each part can be taken once.
#[wasm_bindgen]
pub struct Reply {
    json: String,
    cart: Option<Vec<u8>>,
    wasm: Option<Vec<u8>>,
}

impl Reply {
    pub(crate) fn new(data: &serde_json::Value, cart: Option<Vec<u8>>, wasm: Option<Vec<u8>>) -> Self {
        Self { json: serde_json::to_string(data).expect("a value is valid JSON"), cart, wasm }
    }
}

#[wasm_bindgen]
impl Reply {
    pub fn json(&mut self) -> String {
        std::mem::take(&mut self.json)
    }

    pub fn cart(&mut self) -> Option<Vec<u8>> {
        self.cart.take()
    }

    pub fn wasm(&mut self) -> Option<Vec<u8>> {
        self.wasm.take()
    }
}
