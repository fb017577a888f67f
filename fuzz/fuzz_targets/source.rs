//! Any text is compiled or refused, and what compiles passes the verifier.
#![no_main]

use koyuki_tests::untrusted;

libfuzzer_sys::fuzz_target!(init: koyuki_fuzz::seed_corpus("source", untrusted::source_seeds()), |bytes: &[u8]| {
    if let Err(failure) = untrusted::source(bytes) {
        panic!("{failure}");
    }
});
