//! The cart's tables of scalars and arrays, worked out into addresses and masks for the length of a run.
//!
//! The variables themselves stay packed where they are. This takes 22 KB of the native stack, so only a fast build
//! for a 64-bit processor has it.

use core::mem::MaybeUninit;

use super::bits::{Spaces, mask, width};
use crate::{
    Cart,
    cart::Space,
    ir::{Type, Var},
};

/// A field of each entry. Apart, the fields can be reached with no multiplication.
struct Column<T, const N: usize>([MaybeUninit<T>; N]);

impl<T: Copy, const N: usize> Column<T, N> {
    const EMPTY: Self = Self([MaybeUninit::uninit(); N]);

    #[inline(always)]
    fn set(&mut self, index: usize, value: T) {
        if let Some(place) = self.0.get_mut(index) {
            place.write(value);
        }
    }

    /// # Safety
    /// The entry has been set.
    #[inline(always)]
    unsafe fn at(&self, index: usize) -> T {
        // SAFETY: the caller's promise.
        unsafe { self.0.get_unchecked(index).assume_init() }
    }
}

const SCALARS: usize = Var::NEAR_LOCALS as usize;

/// The scalars that an instruction can name in one byte.
pub(super) struct Scalars {
    window: Column<*mut u64, SCALARS>,
    /// The factor that takes its highest bit to the window's, and the shift that then takes it all the way down.
    /// On x86-64, multiplying takes fewer instructions than shifting does.
    up: Column<u64, SCALARS>,
    down: Column<u8, SCALARS>,
    extension: Column<u64, SCALARS>,
    /// Its lowest bit in the window, all its bits, and the others.
    lowest: Column<u64, SCALARS>,
    bits: Column<u64, SCALARS>,
    others: Column<u64, SCALARS>,
}

impl Scalars {
    #[inline(always)]
    pub(super) const fn empty() -> Self {
        let (window, up, down, extension) = (Column::EMPTY, Column::EMPTY, Column::EMPTY, Column::EMPTY);
        Self {
            window,
            up,
            down,
            extension,
            lowest: Column::EMPTY,
            bits: Column::EMPTY,
            others: Column::EMPTY,
        }
    }

    pub(super) fn fill(&mut self, cart: Cart, spaces: &Spaces) {
        for (index, scalar) in cart.scalars().take(SCALARS).enumerate() {
            let (down, bits) = (64 - width(scalar.ty) as u8, mask(scalar.ty) << scalar.shift);
            self.window.set(index, spaces[Space::Memory as usize].wrapping_add(scalar.window.into()).cast());
            self.up.set(index, 1 << (down - scalar.shift));
            self.down.set(index, down);
            self.extension.set(index, if scalar.ty.is_signed() { u64::MAX } else { mask(scalar.ty) });
            self.lowest.set(index, 1 << scalar.shift);
            self.bits.set(index, bits);
            self.others.set(index, !bits);
        }
    }

    #[inline(always)]
    unsafe fn extract(&self, index: usize, word: u64) -> u64 {
        // SAFETY: as in `read`.
        unsafe {
            let highest = word.wrapping_mul(self.up.at(index)) as i64;
            highest.wrapping_shr(self.down.at(index).into()) as u64 & self.extension.at(index)
        }
    }

    /// Gives the scalar the bits that `change` has in its place, and gives those.
    #[inline(always)]
    unsafe fn update(&self, index: usize, value: u64, change: impl FnOnce(u64, u64) -> u64) -> u64 {
        // SAFETY: as in `read`.
        unsafe {
            let window = self.window.at(index);
            let old = u64::from_le(window.read_unaligned());
            let new = change(old, value.wrapping_mul(self.lowest.at(index))) & self.bits.at(index);
            window.write_unaligned((old & self.others.at(index) | new).to_le());
            new
        }
    }

    /// # Safety
    /// The tables are filled, and the cart has this scalar among its first [`SCALARS`].
    #[inline(always)]
    pub(super) unsafe fn read(&self, index: usize) -> u64 {
        // SAFETY: the caller's promise, and the verifier has seen that the window is inside memory.
        unsafe { self.extract(index, u64::from_le(self.window.at(index).read_unaligned())) }
    }

    /// Gives what the scalar then holds. It is as safe as [`Scalars::read`].
    #[inline(always)]
    pub(super) unsafe fn write(&self, index: usize, value: u64) -> u64 {
        // SAFETY: as in `read`.
        unsafe { self.extract(index, self.update(index, value, |_, value| value)) }
    }

    /// As [`Scalars::write`], with a sum that is worked out where the scalar lies.
    #[inline(always)]
    pub(super) unsafe fn add(&self, index: usize, amount: u64) -> u64 {
        // SAFETY: as in `read`.
        unsafe { self.extract(index, self.update(index, amount, u64::wrapping_add)) }
    }
}

const ARRAYS: usize = 256;

/// The arrays that `Load` and `Store` can name.
pub(super) struct Arrays {
    /// The lengths for reading and for writing. They are 0 where that takes more than this does.
    readable: Column<u64, ARRAYS>,
    writable: Column<u64, ARRAYS>,
    space: Column<*mut u8, ARRAYS>,
    first: Column<u32, ARRAYS>,
    width: Column<u32, ARRAYS>,
    /// One less than the bits from one window to the next. A read that overlaps a recent write at another address
    /// stalls a processor, so windows are as far apart as they can be.
    spacing: Column<u32, ARRAYS>,
    mask: Column<u64, ARRAYS>,
    sign: Column<u64, ARRAYS>,
}

impl Arrays {
    #[inline(always)]
    pub(super) const fn empty() -> Self {
        let (readable, writable, space) = (Column::EMPTY, Column::EMPTY, Column::EMPTY);
        let (first, width, spacing) = (Column::EMPTY, Column::EMPTY, Column::EMPTY);
        Self { readable, writable, space, first, width, spacing, mask: Column::EMPTY, sign: Column::EMPTY }
    }

    pub(super) fn fill(&mut self, cart: Cart, spaces: &Spaces) {
        for (index, array) in cart.arrays().take(ARRAYS).enumerate() {
            let (width, is_constant) = (width(array.ty), array.space == Space::Constants);
            let length = if array.ty == Type::F32 { 0 } else { array.length.into() };
            let is_aligned = width.is_power_of_two() && array.bit & (width - 1) == 0;
            self.readable.set(index, length);
            self.writable.set(index, if is_constant { 0 } else { length });
            self.space.set(index, spaces[array.space as usize]);
            self.first.set(index, array.bit);
            self.width.set(index, width);
            self.spacing.set(
                index,
                if is_aligned {
                    63
                } else if is_constant {
                    7
                } else {
                    31
                },
            );
            self.mask.set(index, mask(array.ty));
            self.sign.set(index, u64::from(array.ty.is_signed()) << (width - 1));
        }
    }

    /// An element's window, which starts at or below its first byte, and its lowest bit there.
    #[inline(always)]
    unsafe fn window(&self, array: usize, index: u64) -> (*mut u64, u32) {
        // SAFETY: as in `load`, with the index below the length.
        unsafe {
            let bit = self.first.at(array) + index as u32 * self.width.at(array);
            let shift = bit & self.spacing.at(array);
            (self.space.at(array).add((bit - shift) as usize / 8).cast(), shift)
        }
    }

    /// An element, unless the index is bad or the array is not one for this.
    ///
    /// # Safety
    /// The tables are filled, and the cart has this array among its first [`ARRAYS`].
    #[inline(always)]
    pub(super) unsafe fn load(&self, array: usize, index: u64) -> Option<u64> {
        // SAFETY: the verifier has seen that the elements are inside their space, which eight bytes follow.
        unsafe {
            if index >= self.readable.at(array) {
                return None;
            }
            let ((window, shift), sign) = (self.window(array, index), self.sign.at(array));
            Some(
                (u64::from_le(window.read_unaligned()) >> shift & self.mask.at(array) ^ sign)
                    .wrapping_sub(sign),
            )
        }
    }

    /// Stores an element, unless the index is bad or the array is not one for this.
    ///
    /// # Safety
    /// As [`Arrays::load`].
    #[inline(always)]
    pub(super) unsafe fn store(&self, array: usize, index: u64, value: u64) -> Option<()> {
        // SAFETY: as in `load`, and a constant array has no writable length.
        unsafe {
            if index >= self.writable.at(array) {
                return None;
            }
            let (window, shift) = self.window(array, index);
            let old = u64::from_le(window.read_unaligned());
            window.write_unaligned((old ^ ((old >> shift ^ value) & self.mask.at(array)) << shift).to_le());
        }
        Some(())
    }
}
