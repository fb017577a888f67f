//! Any bytes with a right checksum are refused, or run alike on both engines.
#![no_main]

use koyuki_tests::untrusted;

libfuzzer_sys::fuzz_target!(init: koyuki_fuzz::seed_corpus("cart", untrusted::cart_seeds()), |bytes: &[u8]| {
    if let Err(failure) = untrusted::cart(bytes) {
        panic!("{failure}");
    }
});
