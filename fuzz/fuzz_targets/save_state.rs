//! Any save state is refused, or plays on alike on both engines.
#![no_main]

use koyuki_tests::untrusted;

libfuzzer_sys::fuzz_target!(init: koyuki_fuzz::seed_corpus("save_state", untrusted::save_state_seeds()), |bytes: &[u8]| {
    if let Err(failure) = untrusted::save_state(bytes) {
        panic!("{failure}");
    }
});
