//! PNG images, and their colours as a console's palettes number them.

use std::{
    collections::{BTreeMap, BTreeSet},
    io::Cursor,
};

use koyuki_console::{
    profile::{Color, SCREEN_LIMIT, Screen},
    text::kind_of,
};
use png::Transformations;

type Rgb = [u8; 3];

/// At least one pixel.
pub struct Image {
    /// Each pixel's colour and opacity.
    pub rows: Vec<Vec<(Rgb, u8)>>,
}

/// An image as a console draws it.
pub struct Indexed {
    pub rows: Vec<Vec<u16>>,
    /// The number that stands for a transparent pixel.
    pub transparent: u16,
    /// The palette of each row.
    pub palettes: Vec<usize>,
}

impl Image {
    pub fn from_png(bytes: &[u8]) -> Result<Self, String> {
        if !bytes.starts_with(b"\x89PNG") {
            let found = kind_of(bytes).map(|kind| format!("{kind}, ")).unwrap_or_default();
            return Err(format!("this is {found}not a PNG image"));
        }
        let damaged = |error| format!("the PNG image is damaged: {error}");
        let mut decoder = png::Decoder::new(Cursor::new(bytes));
        decoder.set_transformations(Transformations::ALPHA | Transformations::normalize_to_color8());
        let mut reader = decoder.read_info().map_err(damaged)?;
        let (width, height) = reader.info().size();
        if width.max(height) > SCREEN_LIMIT {
            return Err(format!(
                "the image is {width}x{height}, and no screen is over {SCREEN_LIMIT} pixels a side"
            ));
        }
        // The decoder takes a palette's length on trust.
        if reader.info().palette.as_ref().is_some_and(|it| it.len() % 3 != 0 || it.len() > 3 * 256) {
            return Err("the PNG image is damaged: its palette is not a list of up to 256 colours".into());
        }
        let mut buffer = vec![0; reader.output_buffer_size().unwrap_or(0)];
        let frame = reader.next_frame(&mut buffer).map_err(damaged)?;
        let pixel = |samples: &[u8]| match *samples {
            [grey, alpha] => ([grey; 3], alpha),
            [red, green, blue, alpha] => ([red, green, blue], alpha),
            _ => unreachable!("the decoder adds alpha to grey and to RGB"),
        };
        let row = |bytes: &[u8]| bytes.chunks(frame.color_type.samples()).map(pixel).collect();
        Ok(Self { rows: buffer[..frame.buffer_size()].chunks(frame.line_size).map(row).collect() })
    }

    /// The pixels that belong to a shape in one colour.
    pub fn shape(&self) -> Vec<Vec<bool>> {
        let has_holes = self.rows.iter().flatten().any(|&(_, alpha)| is_clear(alpha));
        let is_light = |color| distance(color, [255; 3]) < distance(color, [0; 3]);
        let is_set = |&(color, alpha): &(Rgb, u8)| if has_holes { !is_clear(alpha) } else { is_light(color) };
        self.rows.iter().map(|row| row.iter().map(is_set).collect()).collect()
    }

    /// Numbers the pixels. Unless the nearest colours will do, it fails with what the screen cannot show.
    pub fn indexed(
        &self,
        screen: &Screen,
        takes_nearest: bool,
        transparent: Option<u16>,
    ) -> Result<Indexed, String> {
        let colors: Vec<BTreeSet<_>> =
            self.rows.iter().map(|row| opaque(row).map(|it| it.1).collect()).collect();
        let palettes = if takes_nearest {
            let error = |palette: &[Color]| -> u64 {
                colors.iter().flatten().map(|&color| u64::from(nearest(color, palette).1)).sum()
            };
            let best = (0..screen.palettes.len()).min_by_key(|&index| error(&screen.palettes[index]));
            vec![best.unwrap_or(0); self.rows.len()]
        } else {
            self.check_pixels(screen)?;
            self.choose_palettes(screen, &colors)?
        };
        let numbers = self.rows.iter().zip(&palettes).map(|(row, &palette)| {
            let number = |color| nearest(color, &screen.palettes[palette]).0 as u16;
            row.iter().map(|&(color, alpha)| (!is_clear(alpha)).then(|| number(color))).collect()
        });
        let numbers: Vec<Vec<_>> = numbers.collect();
        // No colour can have this number, so the call that draws the sprite stays right however it is repainted.
        let transparent = transparent.unwrap_or(1 << screen.bits_per_pixel);
        for (y, row) in numbers.iter().enumerate() {
            if let Some(x) = row.iter().position(|&number| number == Some(transparent)) {
                return Err(format!(
                    "the pixel at x {x}, y {y} has the colour {transparent}, which --transparent would hide"
                ));
            }
        }
        let rows =
            numbers.iter().map(|row| row.iter().map(|it| it.unwrap_or(transparent)).collect()).collect();
        Ok(Indexed { rows, transparent, palettes })
    }

    fn check_pixels(&self, screen: &Screen) -> Result<(), String> {
        let all = screen.palettes.concat();
        let known: BTreeSet<_> = all.iter().map(|color| color.0).collect();
        for (y, row) in self.rows.iter().enumerate() {
            for (x, &(color, alpha)) in row.iter().enumerate().filter(|&(_, &(_, alpha))| alpha != 0) {
                let problem = if alpha != u8::MAX {
                    "is partly transparent".into()
                } else if !known.contains(&color) {
                    let near = all[nearest(color, &all).0].0;
                    format!("is {}, which the console lacks (its nearest is {})", hex(color), hex(near))
                } else {
                    continue;
                };
                return Err(format!("the pixel at x {x}, y {y} {problem}; repaint it, or pass --nearest"));
            }
        }
        Ok(())
    }

    /// One palette for the whole image if there is one, else one for each row.
    fn choose_palettes(&self, screen: &Screen, colors: &[BTreeSet<Rgb>]) -> Result<Vec<usize>, String> {
        let find = |colors: &BTreeSet<Rgb>| {
            screen.palettes.iter().position(|palette| colors.iter().all(|&it| palette.contains(&Color(it))))
        };
        if let Some(palette) = find(&colors.iter().flatten().copied().collect()) {
            return Ok(vec![palette; colors.len()]);
        }
        let choose = |(y, colors): (usize, _)| {
            find(colors).ok_or_else(|| {
                let first_places: BTreeMap<_, _> =
                    opaque(&self.rows[y]).rev().map(|(x, it)| (it, x)).collect();
                let listed =
                    first_places.iter().take(16).map(|(&color, x)| format!("{} (x {x})", hex(color)));
                let listed = listed.collect::<Vec<_>>().join(", ");
                format!("row {y} has {listed}, and no one palette has them all; a row shows only one palette")
            })
        };
        colors.iter().enumerate().map(choose).collect()
    }
}

fn is_clear(alpha: u8) -> bool {
    alpha < 128
}

/// The x and the colour of each pixel that shows.
fn opaque(row: &[(Rgb, u8)]) -> impl DoubleEndedIterator<Item = (usize, Rgb)> {
    row.iter().enumerate().filter(|&(_, &(_, alpha))| !is_clear(alpha)).map(|(x, &(color, _))| (x, color))
}

/// The place of a palette's nearest colour, and how far off it is.
fn nearest(color: Rgb, palette: &[Color]) -> (usize, u32) {
    let distances = palette.iter().map(|other| distance(color, other.0)).enumerate();
    distances.min_by_key(|&(_, distance)| distance).expect("a palette has a colour")
}

fn distance(one: Rgb, other: Rgb) -> u32 {
    one.iter().zip(other).map(|(one, other)| u32::from(one.abs_diff(other)).pow(2)).sum()
}

fn hex(color: Rgb) -> String {
    Color(color).into()
}
