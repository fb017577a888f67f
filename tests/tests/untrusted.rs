//! The fuzz targets' checks, on their first inputs and on seeded damage to them.

use std::{
    panic::catch_unwind,
    sync::atomic::{AtomicUsize, Ordering},
};

use koyuki_tests::{
    agree::{Failure, check_and_shrink},
    check_all,
    generate::Choices,
    mutate::{mutate_bytes, mutate_source},
    seeds, untrusted,
};

/// Checks each seed. Unless some inputs are taken and some refused, half of what is claimed has not been tried.
fn takes_some(count: u64, check: impl Fn(u64) -> Result<bool, String> + Sync) {
    let (seeds, taken) = (seeds(count), AtomicUsize::new(0));
    check_all(&seeds, |&seed| {
        let is_taken = check(seed).map_err(|failure| format!("seed {seed}: {failure}"))?;
        taken.fetch_add(is_taken.into(), Ordering::Relaxed);
        Ok(())
    });
    let (taken, least) = (taken.into_inner(), seeds.len() / 20);
    assert!((least..=seeds.len() - least).contains(&taken), "{taken} of {} were taken", seeds.len());
}

fn survives_damage(originals: &[Vec<u8>], count: u64, check: fn(&[u8]) -> Result<bool, Failure>) {
    takes_some(count, |seed| {
        let bytes = mutate_bytes(&originals[seed as usize % originals.len()], &mut Choices::Seed(seed));
        catch_unwind(|| check(&bytes)).map_err(|_| "a panic")?.map_err(|failure| failure.to_string())
    });
}

#[test]
fn damaged_source_is_compiled_or_refused() {
    let originals = untrusted::source_seeds();
    takes_some(2000, |seed| {
        let original = str::from_utf8(&originals[seed as usize % originals.len()]).unwrap();
        let text = mutate_source(original, &mut Choices::Seed(seed));
        match catch_unwind(|| untrusted::source(text.as_bytes())) {
            Ok(Ok(is_taken)) => Ok(is_taken),
            _ => check_and_shrink(&text, |text| untrusted::source(text.as_bytes()).map(drop))
                .and(Err("it fails only at times".into())),
        }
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
