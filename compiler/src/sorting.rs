//! One stable sort for every type.
//!
//! The standard sort is compiled again for each element type and key, at about 4 KB of WebAssembly a time, which each
//! browser that compiles has to download. This sorts indexes through a `dyn` comparison, so there is one copy.

use std::cmp::Ordering;

pub trait Sorting<T> {
    /// As `sort_by_key`.
    fn order_by<K: Ord>(&mut self, key: impl Fn(&T) -> K);

    /// As `sort`.
    fn order(&mut self)
    where
        T: Ord;
}

impl<T> Sorting<T> for [T] {
    fn order_by<K: Ord>(&mut self, key: impl Fn(&T) -> K) {
        let swaps = swaps(self.len(), &|a, b| key(&self[a]).cmp(&key(&self[b])));
        swaps.into_iter().enumerate().for_each(|(at, with)| self.swap(at, with));
    }

    fn order(&mut self)
    where
        T: Ord,
    {
        let swaps = swaps(self.len(), &|a, b| self[a].cmp(&self[b]));
        swaps.into_iter().enumerate().for_each(|(at, with)| self.swap(at, with));
    }
}

/// For each place in turn, the one to swap it with.
fn swaps(length: usize, compare: &dyn Fn(usize, usize) -> Ordering) -> Vec<usize> {
    let mut sorted: Vec<_> = (0..length).collect();
    // Where each item is now, and which item each place holds.
    let (mut places, mut items) = (sorted.clone(), sorted.clone());
    sorted.sort_by(|&a, &b| compare(a, b));
    for (at, item) in sorted.iter_mut().enumerate() {
        let (with, displaced) = (places[*item], items[at]);
        (places[displaced], items[with], *item) = (with, displaced, with);
    }
    sorted
}

#[test]
fn it_gives_what_the_standard_sort_does() {
    for length in 0..40u32 {
        let mut ours: Vec<_> = (0..length).map(|at| ((at * at * 7 + length) % 11, at)).collect();
        let mut standard = ours.clone();
        ours.order_by(|it| it.0);
        standard.sort_by_key(|it| it.0);
        assert_eq!(ours, standard);
        ours.reverse();
        ours.order();
        assert_eq!(ours, standard);
    }
}
