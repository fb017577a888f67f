//! Picks the interpreter's shape from the optimisation level. A feature could not do this, since cargo would give
//! one crate's choice to every other in the build.

fn main() {
    println!("cargo::rerun-if-changed=build.rs");
    println!("cargo::rustc-check-cfg=cfg(compact)");
    if std::env::var("OPT_LEVEL").is_ok_and(|level| matches!(level.as_str(), "0" | "s" | "z")) {
        println!("cargo::rustc-cfg=compact");
    }
}
