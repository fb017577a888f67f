//! Sizes the WebAssembly's stack and caps its memory.

fn main() {
    println!("cargo::rerun-if-changed=build.rs");
    if std::env::var("CARGO_CFG_TARGET_FAMILY").is_ok_and(|family| family == "wasm") {
        // The parser and the passes recurse, as deep as the limit on nesting lets them.
        println!("cargo::rustc-link-arg=-zstack-size={}", 8 << 20);
        println!("cargo::rustc-link-arg=--max-memory={}", 1 << 30);
    }
}
