//! The screen as an animated GIF that plays at the game's speed.

use std::{collections::BTreeMap, ops::Range};

use gif::{Encoder, Frame, Repeat};
use koyuki_console::{Machine, Picture};

use super::outputs::{enlarge, usual_scale};

/// The least time for which a frame stays, in hundredths of a second. Browsers slow a shorter one down.
const SHORTEST: u64 = 2;

/// Encodes as it goes, and only the part of each frame that has changed.
pub struct GifRecorder {
    encoder: Encoder<Vec<u8>>,
    scale: u32,
    ticks_per_second: u32,
    ticks: u64,
    /// The latest picture, which is not written until it is known how long it stays.
    latest: Picture,
    /// The time at which it appears, in hundredths of a second, and the tick that drew it.
    latest_since: u64,
    latest_tick: u64,
    /// Whether the last tick's picture was left out.
    has_skipped: bool,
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
        Self {
            encoder,
            scale,
            ticks_per_second,
            ticks: 0,
            latest,
            latest_since: 0,
            latest_tick: 0,
            has_skipped: false,
            written: None,
        }
    }

    /// Adds the time of one tick.
    ///
    /// Taking every second tick would lose whatever blinks. So each new picture gets a frame, a little late if need
    /// be, and one is left out only when it would be a whole frame late.
    pub fn add(&mut self, machine: &Machine) {
        let (tick, picture) = (self.ticks, machine.picture());
        self.ticks += 1;
        let had_skipped = std::mem::take(&mut self.has_skipped);
        if !self.is_new(&picture) {
            return;
        }
        if tick == 0 {
            self.latest = picture;
            return;
        }
        let start = self.time_of(tick).max(self.latest_since + SHORTEST);
        // Where half the ticks or more have to go, they go in pairs, so that odd and even ones are shown in turn.
        let is_half_a_pair = had_skipped
            && u64::from(self.ticks_per_second) * SHORTEST >= 200
            && (tick - self.latest_tick).is_multiple_of(2);
        self.has_skipped = start >= self.time_of(tick) + SHORTEST || is_half_a_pair;
        if !self.has_skipped {
            self.write_latest(start);
            (self.latest, self.latest_tick) = (picture, tick);
        }
    }

    /// The file, whose last frame is the screen as it is now.
    pub fn finish(mut self, machine: &Machine) -> Vec<u8> {
        let (last, end) = (machine.picture(), self.time_of(self.ticks));
        if self.is_new(&last) {
            // It takes the place of the frame before it, unless there is time for both.
            if end >= self.latest_since + 2 * SHORTEST {
                self.write_latest(end - SHORTEST);
            }
            self.latest = last;
        }
        self.write_latest(end.max(self.latest_since + SHORTEST));
        self.encoder.into_inner().expect("memory takes any trailer")
    }

    fn time_of(&self, tick: u64) -> u64 {
        tick * 100 / u64::from(self.ticks_per_second)
    }

    /// A reload can change the screen's size, which a GIF cannot follow.
    fn is_new(&self, picture: &Picture) -> bool {
        (picture.width, picture.height) == (self.latest.width, self.latest.height) && *picture != self.latest
    }

    /// Shows the latest picture until `end`. A frame lasts at most 655 seconds, so a longer stretch takes several.
    fn write_latest(&mut self, end: u64) {
        while self.latest_since < end {
            let left = end - self.latest_since;
            let delay = u16::try_from(left).unwrap_or(u16::MAX - SHORTEST as u16);
            self.write_frame(delay);
            self.latest_since += u64::from(delay);
        }
    }

    fn write_frame(&mut self, delay: u16) {
        let (columns, rows) = changed_area(self.written.as_ref(), &self.latest);
        let width = self.latest.width as usize;
        let pixels = rows.clone().flat_map(|row| &self.latest.pixels[row * width..][columns.clone()]);
        let (palette, indexes) = index_colors(&pixels.copied().collect::<Vec<_>>());
        let scaled = |length: usize| (length as u32 * self.scale) as u16;
        let frame = Frame {
            left: scaled(columns.start),
            top: scaled(rows.start),
            width: scaled(columns.len()),
            height: scaled(rows.len()),
            delay,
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
