//! Copies the libraries of `'use koyuki'` without their comments and indentation, since each browser that compiles
//! downloads them. Every line keeps its number.

use std::{env, fs, io, path::Path};

fn main() -> io::Result<()> {
    let out = env::var_os("OUT_DIR").expect("Cargo sets it");
    for name in ["builtins", "runtime"] {
        let (from, to) = (Path::new("src/javascript").join(name), Path::new(&out).join(name));
        println!("cargo::rerun-if-changed={}", from.display());
        fs::create_dir_all(&to)?;
        for file in fs::read_dir(from)? {
            let (file, mut short) = (file?, String::new());
            for line in fs::read_to_string(file.path())?.lines().map(str::trim_start) {
                short.extend([if line.starts_with("//") { "" } else { line }, "\n"]);
            }
            fs::write(to.join(file.file_name()), short)?;
        }
    }
    Ok(())
}
