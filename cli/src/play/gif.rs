//! The screen as an animated GIF that plays at the game's speed.

use std::{collections::BTreeMap, ops::Range};

use gif::{Encoder, Frame, Repeat};
use koyuki_console::{Machine, Picture};

use super::outputs::{enlarge, usual_scale};

/// Browsers slow down a GIF with more than 50 frames a second.
const FRAME_RATE_LIMIT: u32 = 50;

/// Encodes as it goes, and only the part of each frame that has changed.
pub struct GifRecorder {
    encoder: Encoder<Vec<u8>>,
    scale: u32,
    ticks_per_second: u32,
    ticks: u64,
    /// The latest picture, which is not written until it is known how long it stays.
    latest: Picture,
    latest_since: u64,
    /// What the frames that are written add up to.
    written: Option<Picture>,
}

impl GifRecorder {
    pub fn new(machine: &Machine, scale: Option<u32>) -> Self {
        let latest = machine.picture();
        let scale = scale.unwrap_or(usual_scale(&latest));
        let (width, height) = ((latest.width * scale) as u16, (latest.height * scale) as u16);
        let mut encoder = Encoder::new(Vec::new(), width, height, &[]).expect("memory takes any header");
        encoder.set_repeat(Repeat::Infinite).expect("memory takes any header");
        let ticks_per_second = machine.profile().ticks_per_second;
        Self { encoder, scale, ticks_per_second, ticks: 0, latest, latest_since: 0, written: None }
    }

    /// Adds the time of one tick.
    pub fn add(&mut self, machine: &Machine) {
        if self.ticks.is_multiple_of(self.ticks_per_second.div_ceil(FRAME_RATE_LIMIT).into()) {
            self.show(machine.picture());
        }
        self.ticks += 1;
    }

    /// The file, whose last frame is the screen as it is now.
    pub fn finish(mut self, machine: &Machine) -> Vec<u8> {
        let last = machine.picture();
        if last != self.latest {
            // It came between two frames, and takes the place of the earlier one if that has hardly been seen.
            let stride = self.ticks_per_second.div_ceil(FRAME_RATE_LIMIT);
            self.ticks = self.ticks.saturating_sub(stride.into()).max(self.latest_since);
            self.show(last);
            self.ticks += u64::from(stride);
        }
        self.write_latest();
        self.encoder.into_inner().expect("memory takes any trailer")
    }

    fn show(&mut self, picture: Picture) {
        // A reload can change the screen's size, which a GIF cannot follow.
        let fits = (picture.width, picture.height) == (self.latest.width, self.latest.height);
        if fits && picture != self.latest {
            if self.ticks > self.latest_since {
                self.write_latest();
            }
            (self.latest, self.latest_since) = (picture, self.ticks);
        }
    }

    fn write_latest(&mut self) {
        let (columns, rows) = changed_area(self.written.as_ref(), &self.latest);
        let width = self.latest.width as usize;
        let pixels = rows.clone().flat_map(|row| &self.latest.pixels[row * width..][columns.clone()]);
        let (palette, indexes) = index_colors(&pixels.copied().collect::<Vec<_>>());
        let scaled = |length: usize| (length as u32 * self.scale) as u16;
        let hundredths = |tick: u64| tick * 100 / u64::from(self.ticks_per_second);
        let frame = Frame {
            left: scaled(columns.start),
            top: scaled(rows.start),
            width: scaled(columns.len()),
            height: scaled(rows.len()),
            delay: (hundredths(self.ticks) - hundredths(self.latest_since)).clamp(2, u16::MAX.into()) as u16,
            palette: Some(palette),
            buffer: enlarge(&indexes, columns.len(), self.scale as usize).into(),
            ..Frame::default()
        };
        self.encoder.write_frame(&frame).expect("the frame has its palette and its pixels");
        self.written = Some(self.latest.clone());
    }
}

/// The columns and the rows that hold every difference, and at least one pixel.
fn changed_area(before: Option<&Picture>, after: &Picture) -> (Range<usize>, Range<usize>) {
    let width = after.width as usize;
    let changed =
        (0..after.pixels.len()).filter(|&at| before.is_none_or(|it| it.pixels[at] != after.pixels[at]));
    let areas = changed.map(|at| (at % width..at % width + 1, at / width..at / width + 1));
    let join = |one: Range<usize>, other: Range<usize>| one.start.min(other.start)..one.end.max(other.end);
    areas.reduce(|one, other| (join(one.0, other.0), join(one.1, other.1))).unwrap_or((0..1, 0..1))
}

/// A palette and each pixel's place in it. Past 256 colours, which takes many row palettes, low bits are lost.
fn index_colors(pixels: &[[u8; 3]]) -> (Vec<u8>, Vec<u8>) {
    let attempt = |dropped_bits: u8| {
        let (mut places, mut palette) = (BTreeMap::new(), Vec::new());
        let indexes = pixels.iter().map(|color| {
            let place = *places.entry(color.map(|level| level >> dropped_bits)).or_insert_with(|| {
                palette.extend(color);
                palette.len() / 3 - 1
            });
            u8::try_from(place).ok()
        });
        indexes.collect::<Option<_>>().map(|indexes| (palette, indexes))
    };
    (0..8).find_map(attempt).expect("one bit of each level is eight colours")
}
