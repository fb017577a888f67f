//! The window's pixels: the game's screen at a whole scale, and letters and boxes to put over it.

use font8x8::legacy::{BASIC_LEGACY, LATIN_LEGACY};
use koyuki_console::Picture;

const BORDER: u32 = 0x00_00_00;
/// The width and height of a letter, before scaling.
pub const LETTER: usize = 8;

#[derive(Default)]
pub struct Canvas {
    pixels: Vec<u32>,
    width: usize,
    height: usize,
}

impl Canvas {
    pub fn pixels(&mut self) -> (&mut [u32], usize, usize) {
        (&mut self.pixels, self.width, self.height)
    }

    /// Starts a frame with the picture in the middle, as large as fits. A window smaller than it crops it.
    pub fn draw(&mut self, (width, height): (usize, usize), picture: &Picture) {
        let (columns, rows) = (picture.width as usize, picture.height as usize);
        (self.width, self.height) = (width.max(columns), height.max(rows));
        self.pixels.resize(self.width * self.height, BORDER);
        let scale = (self.width / columns).min(self.height / rows);
        let (left, top) = ((self.width - columns * scale) / 2, (self.height - rows * scale) / 2);
        let mut line = vec![BORDER; self.width];
        let mut lines = self.pixels.chunks_mut(self.width);
        lines.by_ref().take(top).for_each(|it| it.copy_from_slice(&line));
        for row in picture.pixels.chunks(columns) {
            for (cell, &[red, green, blue]) in line[left..].chunks_mut(scale).zip(row) {
                cell.fill(u32::from_be_bytes([0, red, green, blue]));
            }
            lines.by_ref().take(scale).for_each(|it| it.copy_from_slice(&line));
        }
        line.fill(BORDER);
        lines.for_each(|it| it.copy_from_slice(&line));
    }

    pub fn write(&mut self, text: &str, left: usize, top: usize, scale: usize, color: u32) {
        for (place, letter) in text.chars().enumerate() {
            let glyph = match letter as usize {
                code @ 0..0x80 => BASIC_LEGACY[code],
                code @ 0xa0..0x100 => LATIN_LEGACY[code - 0xa0],
                _ => BASIC_LEGACY[usize::from(b'?')],
            };
            for (y, bits) in glyph.into_iter().enumerate() {
                for x in (0..LETTER).filter(|x| bits >> x & 1 == 1) {
                    self.fill(left + (place * LETTER + x) * scale, top + y * scale, scale, scale, color);
                }
            }
        }
    }

    pub fn fill(&mut self, left: usize, top: usize, width: usize, height: usize, color: u32) {
        let columns = left.min(self.width)..(left + width).min(self.width);
        for line in self.pixels.chunks_mut(self.width).skip(top).take(height) {
            line[columns.clone()].fill(color);
        }
    }
}
