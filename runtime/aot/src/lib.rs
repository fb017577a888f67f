//! Koyuki's ahead-of-time engine: carts to WebAssembly.
