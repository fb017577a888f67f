//! Each optimisation has a small program in `optimisations.txt`, and a snapshot of its cart.
//!
//! A section there starts with `## NAME`, then has a comment that says what to look for in the listing. It is in the
//! extended dialect unless it has a directive. After a change, `INSTA_UPDATE=always` writes the snapshots again; read
//! their diff.

use koyuki_core::cart::Cart;

use crate::listing::listing;
use crate::{build, extended, snapshot};

#[test]
fn each_optimisation_fires() {
    let changed = |section: &&str| {
        let (name, source) = section.split_once('\n').unwrap();
        let built = if source.contains("'use koyuki'") { build(source) } else { extended(source) };
        let bytes = built.cart.as_ref().unwrap_or_else(|| panic!("{name}: {}", built.render(false)));
        let text = format!("{}\n\n{}", source.trim(), listing(&Cart::load(bytes).unwrap()).trim_start());
        // One run shows every snapshot that has changed.
        std::panic::catch_unwind(|| snapshot("optimisations", name, &text)).is_err()
    };
    let sections = include_str!("optimisations.txt").split("## ").skip(1);
    let names: Vec<_> = sections.filter(changed).filter_map(|section| section.lines().next()).collect();
    assert!(names.is_empty(), "these have changed: {}", names.join(", "));
}
