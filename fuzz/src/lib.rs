//! What the fuzz targets share. Their checks are in `tests/src`, where the seeded tests run them too.

use std::{fs, path::Path};

/// Writes a target's first inputs where cargo-fuzz looks for them, so that none has to be committed.
pub fn seed_corpus(target: &str, seeds: Vec<Vec<u8>>) {
    let dir = Path::new(env!("CARGO_MANIFEST_DIR")).join("corpus").join(target);
    fs::create_dir_all(&dir).expect("the corpus can be written");
    for (index, seed) in seeds.iter().enumerate() {
        fs::write(dir.join(format!("seed-{index}")), seed).expect("the corpus can be written");
    }
}
