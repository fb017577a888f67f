//! What the bytes of a stored cart mean can never change.

use koyuki_core::{
    ir::{FORMS, Miss},
    value,
};

#[test]
fn each_opcode_of_version_1_keeps_its_form() {
    let described = FORMS.iter().enumerate().map(|(opcode, form)| {
        format!("{opcode} {:?} {:?} to {:?} with {}", form.action, form.sources, form.dest, form.extra)
    });
    let released: Vec<_> = include_str!("opcodes-v1.txt").lines().collect();
    assert_eq!(described.take(244).collect::<Vec<_>>(), released);
}

#[test]
fn the_constants_that_carts_of_version_1_hold_keep_their_meaning() {
    let boxed = [value::FALSE, value::TRUE, value::UNDEFINED];
    assert_eq!(boxed, [0x7ff4_0000_0000_0000, 0x7ff4_0000_0000_0001, 0x7ff4_0000_0000_0002]);
    let misses = [Miss::NotANumber, Miss::Index, Miss::Zero, Miss::Low, Miss::High];
    assert_eq!([0, 1, 2, 3, 4].map(Miss::from_byte), misses.map(Some));
    assert_eq!((Miss::LOW, Miss::HIGH), (-1 << 60, 1 << 60));
}
