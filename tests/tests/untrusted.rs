//! The fuzz targets' checks, on their first inputs and on seeded damage to them.

use std::panic::catch_unwind;

use koyuki_tests::{
    agree::{Failure, check_and_shrink},
    check_all,
    generate::Choices,
    mutate::{mutate_bytes, mutate_source},
    seeds, untrusted,
};

fn survives_damage(originals: &[Vec<u8>], count: u64, check: fn(&[u8]) -> Result<(), Failure>) {
    check_all(&seeds(count), |&seed| {
        let bytes = mutate_bytes(&originals[seed as usize % originals.len()], &mut Choices::Seed(seed));
        let result = catch_unwind(|| check(&bytes)).map_err(|_| format!("seed {seed}: a panic"))?;
        result.map_err(|failure| format!("seed {seed}: {failure}"))
    });
}

#[test]
fn damaged_source_is_compiled_or_refused() {
    let originals = untrusted::source_seeds();
    check_all(&seeds(2000), |&seed| {
        let original = str::from_utf8(&originals[seed as usize % originals.len()]).unwrap();
        let text = mutate_source(original, &mut Choices::Seed(seed));
        check_and_shrink(&text, |text| untrusted::source(text.as_bytes()))
            .map_err(|it| format!("seed {seed}: {it}"))
    });
}

#[test]
fn a_damaged_cart_with_a_right_checksum_is_refused_or_runs_alike_on_both_engines() {
    survives_damage(&untrusted::cart_seeds(), 400, untrusted::cart);
}

#[test]
fn a_damaged_save_state_with_a_right_checksum_is_refused_or_plays_alike_on_both_engines() {
    survives_damage(&untrusted::save_state_seeds(), 300, untrusted::save_state);
}

#[test]
fn any_bytes_choose_a_valid_program() {
    let inputs =
        [vec![], vec![1], vec![2], vec![1; 300], vec![255; 300], untrusted::program_seeds().remove(0)];
    check_all(&inputs, |bytes| untrusted::program(bytes));
}
