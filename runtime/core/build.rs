//! Picks the interpreter's shape from the optimisation level and the target. A feature could not do this, since
//! cargo would give one crate's choice to every other in the build.

use std::env;

fn main() {
    println!("cargo::rerun-if-changed=build.rs");
    let setting = |name| env::var(name).unwrap_or_default();
    let level = setting("OPT_LEVEL");
    let is_compact = matches!(&*level, "0" | "s" | "z");
    let is_decoded = !is_compact && setting("CARGO_CFG_TARGET_POINTER_WIDTH") == "64";
    // Only here is a call at the end of a function known to become a jump.
    let is_threaded = is_decoded
        && level != "1"
        && env::var_os("CARGO_CFG_DEBUG_ASSERTIONS").is_none()
        && matches!(
            (&*setting("CARGO_CFG_TARGET_ARCH"), &*setting("CARGO_CFG_TARGET_FAMILY")),
            ("x86_64" | "aarch64", "unix")
        );
    for (name, is_on) in [("compact", is_compact), ("decoded", is_decoded), ("threaded", is_threaded)] {
        println!("cargo::rustc-check-cfg=cfg({name})");
        if is_on {
            println!("cargo::rustc-cfg={name}");
        }
    }
}
