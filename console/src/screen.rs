//! Video memory as colours.

use crate::profile::{Color, Screen};

/// What the screen shows.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub struct Picture {
    pub width: u32,
    pub height: u32,
    /// Red, green and blue, row by row.
    pub pixels: Vec<[u8; 3]>,
}

impl Picture {
    pub(crate) fn new(screen: &Screen, mut video: Vec<u8>, mut row_palettes: Vec<u8>) -> Self {
        // An absent port reads as zeros.
        video.resize((screen.width * screen.height) as usize, 0);
        row_palettes.resize(screen.height as usize, 0);
        let mut pixels = Vec::with_capacity(video.len());
        for (row, palette) in video.chunks(screen.width as usize).zip(row_palettes) {
            let colors = screen.palette(palette);
            let color = |&pixel: &u8| colors.get(usize::from(pixel)).map_or([0; 3], |&Color(rgb)| rgb);
            pixels.extend(row.iter().map(color));
        }
        Self { width: screen.width, height: screen.height, pixels }
    }

    /// Three bytes a pixel.
    pub fn rgb(&self) -> &[u8] {
        self.pixels.as_flattened()
    }

    /// Four bytes a pixel, as a canvas takes them.
    pub fn rgba(&self) -> Vec<u8> {
        self.pixels.iter().flat_map(|&[red, green, blue]| [red, green, blue, 255]).collect()
    }

    /// `screenCrc32`: the CRC-32 of [`Picture::rgb`].
    pub fn crc32(&self) -> u32 {
        crc32fast::hash(self.rgb())
    }
}
