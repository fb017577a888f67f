//! A generated program runs alike on both engines, optimised or not.
#![no_main]

use koyuki_tests::untrusted;

libfuzzer_sys::fuzz_target!(init: koyuki_fuzz::seed_corpus("program", untrusted::program_seeds()), |bytes: &[u8]| {
    if let Err(failure) = untrusted::program(bytes) {
        panic!("{failure}");
    }
});
