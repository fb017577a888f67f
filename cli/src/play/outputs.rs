//! The files that a run can write.

use std::{
    iter,
    path::{Path, PathBuf},
};

use clap::value_parser;
use koyuki_console::Picture;

#[derive(clap::Args)]
#[command(next_help_heading = "Files to write when the run ends")]
pub struct OutputArgs {
    /// The screen
    #[arg(long, value_name = "OUT.png")]
    pub screenshot: Option<PathBuf>,
    /// The whole run, as an animation
    #[arg(long, value_name = "OUT.gif")]
    pub gif: Option<PathBuf>,
    /// The whole run's sound
    #[arg(long, value_name = "OUT.wav")]
    pub wav: Option<PathBuf>,
    /// The seed and the buttons, as a file that --input replays exactly
    #[arg(long, value_name = "FILE")]
    pub record: Option<PathBuf>,
    /// A save state, for --load-state
    #[arg(long, value_name = "FILE")]
    pub save_state: Option<PathBuf>,
    /// Pixels to a side for each of the game's, in pictures and the window [default: 1 in a screenshot]
    #[arg(long, value_name = "N", value_parser = value_parser!(u32).range(1..=16))]
    pub scale: Option<u32>,
}

impl OutputArgs {
    pub fn paths(&self) -> impl Iterator<Item = &Path> {
        let paths = [&self.screenshot, &self.gif, &self.wav, &self.record, &self.save_state];
        paths.into_iter().filter_map(Option::as_deref)
    }
}

/// The scale that makes a picture large enough to show to people: up to 512 pixels on its longer side.
pub fn usual_scale(picture: &Picture) -> u32 {
    (512 / picture.width.max(picture.height).max(1)).max(1)
}

/// A picture as a PNG file.
pub fn png(picture: &Picture, scale: u32) -> Vec<u8> {
    let mut file = Vec::new();
    let mut encoder = png::Encoder::new(&mut file, picture.width * scale, picture.height * scale);
    encoder.set_color(png::ColorType::Rgb);
    let pixels = enlarge(&picture.pixels, picture.width as usize, scale as usize);
    let written =
        encoder.write_header().and_then(|mut writer| writer.write_image_data(pixels.as_flattened()));
    written.expect("a screen has pixels, and memory takes them");
    file
}

/// Repeats each pixel `scale` times across and down.
pub(super) fn enlarge<T: Copy>(pixels: &[T], width: usize, scale: usize) -> Vec<T> {
    let mut enlarged = Vec::with_capacity(pixels.len() * scale * scale);
    for row in pixels.chunks(width) {
        let start = enlarged.len();
        enlarged.extend(row.iter().flat_map(|&pixel| iter::repeat_n(pixel, scale)));
        (1..scale).for_each(|_| enlarged.extend_from_within(start..start + width * scale));
    }
    enlarged
}
