//! WebAssembly bindings for Koyuki's npm package and playground.
