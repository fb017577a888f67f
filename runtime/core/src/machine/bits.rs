//! Reads and writes numbers that are packed by the bit.

use crate::{
    cart::{Array, Space},
    ir::Type,
};

/// The first byte of each [`Space`]. At least eight more bytes follow the last variable or constant of each.
pub(super) type Spaces = [*mut u8; 4];

/// For each type: the mask of its bits, and its sign bit if it has one.
#[cfg(not(compact))]
static MASKS: [[u64; 256]; 2] = {
    let mut masks = [[0; 256]; 2];
    let mut index = 0;
    while index < 256 {
        let ty = Type(index as u8);
        masks[0][index] = u64::MAX >> (64 - ty.bits());
        masks[1][index] = (ty.is_signed() as u64) << (ty.bits() - 1);
        index += 1;
    }
    masks
};

#[cfg(not(compact))]
static WIDTHS: [u8; 256] = {
    let mut widths = [0; 256];
    let mut index = 0;
    while index < 256 {
        widths[index] = Type(index as u8).bits() as u8;
        index += 1;
    }
    widths
};

/// [`Type::bits`], with no branch.
#[cfg_attr(not(compact), inline(always))]
pub(super) fn width(ty: Type) -> u32 {
    cfg_select! {
        compact => { ty.bits() }
        _ => { WIDTHS[usize::from(ty.0)].into() }
    }
}

#[cfg_attr(not(compact), inline(always))]
pub(super) fn mask(ty: Type) -> u64 {
    cfg_select! {
        compact => { wrap(if ty.is_narrow() { Type(ty.0 & 31) } else { ty }, u64::MAX) }
        _ => { MASKS[0][usize::from(ty.0)] }
    }
}

/// [`Type::wrap`], with no branch.
#[cfg_attr(not(compact), inline(always))]
pub(super) fn wrap(ty: Type, value: u64) -> u64 {
    cfg_select! {
        compact => { ty.wrap(value as i64) as u64 }
        _ => {
            let sign = MASKS[1][usize::from(ty.0)];
            (value & mask(ty) ^ sign).wrapping_sub(sign)
        }
    }
}

/// Reads the number at bit `shift` of a window.
///
/// # Safety
/// The window's eight bytes are readable, and `shift` is below 64.
#[cfg_attr(not(compact), inline(always))]
pub(super) unsafe fn read(window: *const u8, shift: u32, ty: Type) -> u64 {
    // SAFETY: the caller's promise.
    wrap(ty, u64::from_le(unsafe { window.cast::<u64>().read_unaligned() }) >> shift)
}

/// Writes a number at bit `shift` of a window.
///
/// # Safety
/// The window's eight bytes are writable, and `shift` is below 64.
#[cfg_attr(not(compact), inline(always))]
pub(super) unsafe fn write(window: *mut u8, shift: u32, ty: Type, value: u64) {
    let window = window.cast::<u64>();
    // SAFETY: the caller's promise.
    unsafe {
        let old = u64::from_le(window.read_unaligned());
        window.write_unaligned((old ^ ((old >> shift ^ value) & mask(ty)) << shift).to_le());
    }
}

/// A reference: an [`Array`] in the 64 bits of a slot.
#[derive(Clone, Copy)]
pub(super) struct Reference(pub u64);

impl From<Array> for Reference {
    fn from(array: Array) -> Self {
        Self(array.to_bits())
    }
}

const UINT8: Type = Type::int(8, false);
const BOOL: Type = Type::int(1, false);

impl Reference {
    /// The bits that hold the length.
    const LENGTH: u64 = 0xff_ffff << 32;

    #[inline(always)]
    pub(super) fn ty(self) -> Type {
        Type((self.0 >> 56) as u8)
    }

    #[inline(always)]
    pub(super) fn length(self) -> u32 {
        ((self.0 & Self::LENGTH) >> 32) as u32
    }

    #[inline(always)]
    pub(super) fn is_constant(self) -> bool {
        self.0 as u32 >> 30 == Space::Constants as u32
    }

    /// A part of the elements, which the caller has checked is inside.
    #[inline(always)]
    pub(super) fn slice(self, start: u32, length: u32) -> Self {
        Self((self.0 & !Self::LENGTH | u64::from(length) << 32) + u64::from(start * width(self.ty())))
    }

    /// The first byte of the space, and the first element's bit in it.
    #[inline(always)]
    pub(super) fn start(self, spaces: &Spaces) -> (*mut u8, usize) {
        (spaces[(self.0 as u32 >> 30) as usize], self.0 as usize & 0x3fff_ffff)
    }

    /// Reads an element as an operand.
    ///
    /// # Safety
    /// The elements are inside their space, and `index` is below the length.
    #[cfg_attr(not(compact), inline(always))]
    pub(super) unsafe fn load(self, spaces: &Spaces, index: usize) -> u64 {
        let (base, first) = self.start(spaces);
        let ty = self.ty();
        // SAFETY: the element is inside its space, which at least eight bytes follow.
        unsafe {
            if cfg!(not(compact)) {
                if ty == UINT8 {
                    return base.add(first / 8 + index).read().into();
                } else if ty == BOOL {
                    return u64::from(base.add((first + index) / 8).read()) >> ((first + index) % 8) & 1;
                }
            }
            let bit = first + index * width(ty) as usize;
            let value = read(base.add(bit / 8), bit as u32 % 8, ty);
            if ty == Type::F32 { f64::from(f32::from_bits(value as u32)).to_bits() } else { value }
        }
    }

    /// As [`Reference::load`], unless the index is bad or the elements are singles.
    ///
    /// # Safety
    /// The elements are inside their space.
    #[cfg(decoded)]
    #[inline(always)]
    pub(super) unsafe fn load_quickly(self, spaces: &Spaces, index: u64) -> Option<u64> {
        if index >= self.length().into() || self.ty() == Type::F32 {
            return None;
        }
        // SAFETY: the caller's promise, and the index is below the length.
        Some(unsafe { self.load(spaces, index as usize) })
    }

    /// Wraps an operand into an element.
    ///
    /// # Safety
    /// As [`Reference::load`], and the elements are not constants.
    #[cfg_attr(not(compact), inline(always))]
    pub(super) unsafe fn store(self, spaces: &Spaces, index: usize, mut value: u64) {
        let (base, first) = self.start(spaces);
        let ty = self.ty();
        // SAFETY: the element is inside a writable space, which at least eight bytes follow.
        unsafe {
            if cfg!(not(compact)) {
                if ty == UINT8 {
                    return base.add(first / 8 + index).write(value as u8);
                } else if ty == BOOL {
                    let (byte, shift) = (base.add((first + index) / 8), (first + index) % 8);
                    return byte.write(byte.read() & !(1 << shift) | (value as u8 & 1) << shift);
                }
            }
            if ty == Type::F32 {
                value = (f64::from_bits(value) as f32).to_bits().into();
            }
            let bit = first + index * width(ty) as usize;
            write(base.add(bit / 8), bit as u32 % 8, ty, value);
        }
    }

    /// Stores one operand in every element.
    ///
    /// # Safety
    /// The elements are inside their space, and are not constants.
    // Inlined, its loop would take the registers in which the interpreter keeps its state.
    #[inline(never)]
    pub(super) unsafe fn fill(self, spaces: &Spaces, value: u64) {
        let (base, first) = self.start(spaces);
        let (length, width) = (self.length() as usize, width(self.ty()) as usize);
        // Eight elements are a whole number of bytes, so after a head the bytes repeat with that period.
        let groups = if cfg!(compact) { 0 } else { (length / 8).saturating_sub(2) };
        let head = if groups == 0 { 0 } else { 16 };
        // SAFETY: every index is below the length, and the bytes copied lie between the first element and the last.
        unsafe {
            (0..head).for_each(|index| self.store(spaces, index, value));
            let pattern = base.wrapping_add(first / 8 + width);
            let (mut done, total) = (width, (groups + 1) * width);
            while done < total {
                let bytes = done.min(total - done);
                pattern.copy_to_nonoverlapping(pattern.add(done), bytes);
                done += bytes;
            }
            // The last byte copied may end up to seven bits short of its group.
            ((head + groups * 8).saturating_sub(8)..length)
                .for_each(|index| self.store(spaces, index, value));
        }
    }

    /// Copies elements one by one, upwards, as far as the shorter run goes.
    ///
    /// # Safety
    /// Both runs are inside their spaces, and this one is not of constants.
    // Kept apart for the same reason as `fill`.
    #[inline(never)]
    pub(super) unsafe fn copy(self, spaces: &Spaces, source: Self) {
        for index in 0..self.length().min(source.length()) as usize {
            // SAFETY: the index is below both lengths.
            unsafe { self.store(spaces, index, source.load(spaces, index)) }
        }
    }
}
