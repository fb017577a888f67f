//! `koyuki sprite`

use std::{
    ops::Range,
    path::{Path, PathBuf},
};

use koyuki_console::profile::{BUILTIN, Screen, check_name};

use crate::{
    failure::{Failure, Result},
    files,
    image::{Image, Indexed},
    program::{Sources, find_console},
    terminal,
};

const EXAMPLES: &str = "\
Examples:
  koyuki sprite ship.png >> game.yuki.js
  koyuki sprite walk.png --frame 8x8 --console lantern.json
  koyuki sprite logo.png --bitmap --name logo";

/// The widest shape that `drawBitmap` draws.
const BITMAP_LIMIT: usize = 32;

/// Print a PNG image as const arrays for drawSprite
#[derive(clap::Args)]
#[command(after_help = EXAMPLES)]
pub struct Args {
    /// A picture in the console's colours, which may have transparent pixels
    #[arg(value_name = "IMAGE.png")]
    image: PathBuf,
    /// channel-y, 1-bit or a profile
    #[arg(long, value_name = "NAME|PROFILE.json", default_value = BUILTIN[0])]
    console: PathBuf,
    /// The const's name [default: the file's]
    #[arg(long, value_parser = |name: &str| check_name(name).map(|()| name.to_owned()))]
    name: Option<String>,
    /// Cut a sheet into frames of this size, numbered from 0 row by row
    #[arg(long, value_name = "WxH", value_parser = parse_size)]
    frame: Option<(usize, usize)>,
    /// Take the nearest colour for one that the console lacks
    #[arg(long)]
    nearest: bool,
    /// The number for transparent pixels. An unused colour's saves a bit a pixel [default: one past the last colour]
    #[arg(long, value_name = "N", conflicts_with = "bitmap")]
    transparent: Option<u16>,
    /// One bit a pixel, for drawBitmap: the opaque pixels, or if all are opaque the light ones
    #[arg(long, conflicts_with = "nearest")]
    bitmap: bool,
}

/// A sprite's name, columns and rows.
type Frame = (String, Range<usize>, Range<usize>);

impl Args {
    pub fn run(self) -> Result {
        let console = find_console(&self.console, Path::new(""), &mut Sources::default())?;
        let profile = console.profile();
        let screen = profile.screen.as_ref();
        let screen =
            screen.ok_or_else(|| Failure::Usage(format!("the console {} has no screen", profile.name)))?;
        let bytes = files::read_small(&self.image)?;
        let text = Image::from_png(&bytes).and_then(|image| self.convert(&image, screen));
        terminal::print(&text.map_err(|message| Failure::file(&self.image, message))?)
    }

    fn convert(&self, image: &Image, screen: &Screen) -> Result<String, String> {
        let name = self.name.clone().unwrap_or_else(|| name_of(&self.image));
        let frames = self.frames(image, &name)?;
        let texts: Vec<_> = if self.bitmap {
            let shape = image.shape();
            frames.iter().map(|frame| bitmap(frame, &shape)).collect::<Result<_, _>>()?
        } else {
            let indexed = image.indexed(screen, self.nearest, self.transparent)?;
            let palettes = (screen.palettes.len() > 1).then(|| palettes(&name, &indexed));
            palettes.into_iter().chain(frames.iter().map(|frame| sprite(frame, &indexed))).collect()
        };
        Ok(texts.concat())
    }

    fn frames(&self, image: &Image, name: &str) -> Result<Vec<Frame>, String> {
        let (columns, rows) = (image.rows[0].len(), image.rows.len());
        let Some((width, height)) = self.frame else { return Ok(vec![(name.into(), 0..columns, 0..rows)]) };
        if columns % width != 0 || rows % height != 0 {
            return Err(format!("{columns}x{rows} pixels do not divide into frames of {width}x{height}"));
        }
        let corners =
            (0..rows).step_by(height).flat_map(|y| (0..columns).step_by(width).map(move |x| (x, y)));
        let frame = |(index, (x, y))| (format!("{name}{index}"), x..x + width, y..y + height);
        Ok(corners.enumerate().map(frame).collect())
    }
}

fn sprite((name, columns, rows): &Frame, image: &Indexed) -> String {
    let transparent = image.transparent;
    let rows = &image.rows[rows.clone()];
    let digits = rows.iter().flat_map(|row| &row[columns.clone()]).max().unwrap_or(&0).to_string().len();
    let line = |row: &Vec<u16>| {
        let cells: String = row[columns.clone()].iter().map(|color| format!(" {color:digits$},")).collect();
        format!(" {cells}\n")
    };
    let (width, lines) = (columns.len(), rows.iter().map(line).collect::<String>());
    format!("// drawSprite({name}, x, y, {width}, {transparent})\nconst {name} = [\n{lines}]\n")
}

fn bitmap((name, columns, rows): &Frame, shape: &[Vec<bool>]) -> Result<String, String> {
    let width = columns.len();
    if width > BITMAP_LIMIT {
        return Err(format!(
            "a bitmap is at most {BITMAP_LIMIT} pixels wide, not {width}; cut it with --frame"
        ));
    }
    let line = |row: &Vec<bool>| {
        let bits: String =
            row[columns.clone()].iter().map(|&is_set| if is_set { '1' } else { '0' }).collect();
        format!("  0b{bits},\n")
    };
    let lines: String = shape[rows.clone()].iter().map(line).collect();
    Ok(format!("// drawBitmap({name}, x, y, {width}, color)\nconst {name} = [\n{lines}]\n"))
}

fn palettes(name: &str, image: &Indexed) -> String {
    if image.palettes.iter().all(|&palette| palette == image.palettes[0]) {
        return format!("// The colours are those of palette {}.\n", image.palettes[0]);
    }
    format!("// The palette that each row needs.\nconst {name}Palettes = {:?}\n", image.palettes)
}

/// `redShip` for `red-ship.png`.
fn name_of(path: &Path) -> String {
    let stem = files::stem(path);
    let words = stem.split(|it: char| !it.is_ascii_alphanumeric()).filter(|word| !word.is_empty());
    let capitalized: String = words.map(|word| word[..1].to_uppercase() + &word[1..]).collect();
    let (first, rest) = capitalized.split_at(capitalized.len().min(1));
    let names = [first.to_lowercase() + rest, format!("sprite{capitalized}")];
    names.into_iter().find(|name| check_name(name).is_ok()).unwrap_or("sprite".into())
}

fn parse_size(text: &str) -> Result<(usize, usize), &'static str> {
    let number = |text: &str| text.parse().ok().filter(|&number| number > 0);
    let size = text.split_once(['x', 'X', '×']).and_then(|(width, height)| number(width).zip(number(height)));
    size.ok_or("give a width and a height, as in 8x8")
}
