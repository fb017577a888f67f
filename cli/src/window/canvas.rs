//! The window's pixels: the game's screen at a whole scale, and text over it.

use font8x8::legacy::{BASIC_LEGACY, LATIN_LEGACY};
use koyuki_console::Picture;

const BORDER: u32 = 0x00_00_00;
const PANEL: u32 = 0x16_18_24;
const INK: u32 = 0xe8_e8_f0;
const ACCENT: u32 = 0xff_d6_5c;
/// The width and height of a letter, and the height of a line, before scaling.
const LETTER: usize = 8;
const LINE: usize = 11;

/// Keys, and what they do.
pub type Row = (String, String);

#[derive(Default)]
pub struct Canvas {
    pixels: Vec<u32>,
    width: usize,
    height: usize,
}

impl Canvas {
    pub fn pixels(&self) -> (&[u32], usize, usize) {
        (&self.pixels, self.width, self.height)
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

    /// A line of text in the bottom left corner.
    pub fn caption(&mut self, text: &str) {
        let (width, height) = ((text.chars().count() + 1) * LETTER, LINE + 1);
        let scale = (self.width / width).clamp(1, (self.height / 160).max(1));
        let top = self.height.saturating_sub(height * scale);
        self.fill(0, top, width * scale, height * scale, PANEL);
        self.write(text, LETTER / 2 * scale, top + 2 * scale, scale, INK);
    }

    /// Covers the window with a heading and rows, in as many columns as make them largest.
    pub fn page(&mut self, heading: &str, rows: &[Row]) {
        let widest = |part: fn(&Row) -> &String| rows.iter().map(|row| part(row).chars().count()).max();
        let keys_width = (widest(|row| &row.0).unwrap_or(0) + 1) * LETTER;
        let column_width = keys_width + (widest(|row| &row.1).unwrap_or(0) + 2) * LETTER;
        let size = |columns: usize| (columns * column_width, (rows.len().div_ceil(columns) + 2) * LINE);
        let fit = |columns| {
            (self.width as f32 / size(columns).0 as f32).min(self.height as f32 / size(columns).1 as f32)
        };
        let columns = (1..=4).max_by(|&one, &other| fit(one).total_cmp(&fit(other))).unwrap_or(1);
        let (scale, (width, height)) = ((fit(columns) as usize).max(1), size(columns));
        let left = self.width.saturating_sub(width * scale) / 2 + LETTER * scale;
        let top = self.height.saturating_sub(height * scale) / 2 + 2 * scale;
        self.pixels.fill(PANEL);
        self.write(heading, left, top, scale, INK);
        for (column, rows) in rows.chunks(rows.len().div_ceil(columns).max(1)).enumerate() {
            for (row, (keys, meaning)) in rows.iter().enumerate() {
                let (x, y) =
                    (left + column * column_width * scale, top + (row * LINE + LINE * 3 / 2) * scale);
                self.write(keys, x, y, scale, ACCENT);
                self.write(meaning, x + keys_width * scale, y, scale, INK);
            }
        }
    }

    fn write(&mut self, text: &str, left: usize, top: usize, scale: usize, color: u32) {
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

    fn fill(&mut self, left: usize, top: usize, width: usize, height: usize, color: u32) {
        let columns = left.min(self.width)..(left + width).min(self.width);
        for line in self.pixels.chunks_mut(self.width).skip(top).take(height) {
            line[columns.clone()].fill(color);
        }
    }
}
