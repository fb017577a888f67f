//! What the conformance, property and end-to-end tests share with the fuzz targets.

pub mod agree;
pub mod conformance;
pub mod files;
pub mod generate;
pub mod javascript;
pub mod mutate;
pub mod node;
pub mod play;
pub mod run;
pub mod shrink;
pub mod untrusted;

use std::sync::{
    Mutex,
    atomic::{AtomicUsize, Ordering},
};

/// Checks each item, on every core, and panics with the first few failures.
pub fn check_all<T: Sync>(items: &[T], check: impl Fn(&T) -> Result<(), String> + Sync) {
    const SHOWN: usize = 10;
    assert!(!items.is_empty(), "there is nothing to check");
    let (next, failures) = (AtomicUsize::new(0), Mutex::new(Vec::new()));
    let work = || {
        while let Some(item) = items.get(next.fetch_add(1, Ordering::Relaxed)) {
            let failure = check(item).err();
            let mut failures = failures.lock().expect("nothing panics while it holds the lock");
            failures.extend(failure);
            if failures.len() >= SHOWN {
                break;
            }
        }
    };
    std::thread::scope(|scope| {
        for _ in 0..std::thread::available_parallelism().map_or(1, usize::from) {
            scope.spawn(work);
        }
    });
    let failures = failures.into_inner().expect("nothing panics while it holds the lock");
    assert!(failures.is_empty(), "{}", failures.join("\n\n"));
}

/// The first `count` seeds, or the range that `KOYUKI_SEEDS` gives.
pub fn seeds(count: u64) -> Vec<u64> {
    let Ok(range) = std::env::var("KOYUKI_SEEDS") else { return (0..count).collect() };
    let ends = range.split_once("..").and_then(|(first, end)| Some(first.parse().ok()?..end.parse().ok()?));
    ends.expect("KOYUKI_SEEDS is a range, such as 1000..5000").collect()
}
