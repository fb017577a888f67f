//! Text over the game: a caption, or the list of keys. In a small window it is wrapped and split into pages.

use super::canvas::{Canvas, LETTER};

const PANEL: u32 = 0x16_18_24;
const INK: u32 = 0xe8_e8_f0;
const ACCENT: u32 = 0xff_d6_5c;
/// The height of a line, before scaling.
const LINE: usize = 11;
const MOST_COLUMNS: usize = 4;

/// Keys, and what they do.
pub type Row = (String, String);
type Size = (usize, usize);

#[derive(PartialEq)]
pub enum Overlay {
    None,
    Caption(String),
    /// With the number of the page, from 0.
    Help(Help, usize),
}

#[derive(PartialEq)]
pub struct Help {
    pub heading: String,
    pub rows: Vec<Row>,
    /// The key that turns the page.
    pub key: &'static str,
}

/// Text that has its place in the window.
struct Label {
    text: String,
    left: usize,
    top: usize,
    scale: usize,
    color: u32,
}

impl Overlay {
    pub fn draw(&self, canvas: &mut Canvas, size: Size) {
        let labels = match self {
            Self::None => return,
            Self::Caption(text) => {
                let labels = caption(text, size);
                for label in &labels {
                    let (scale, width) = (label.scale, (letters(&label.text) + 1) * LETTER);
                    canvas.fill(0, label.top - 2 * scale, width * scale, (LINE + 1) * scale, PANEL);
                }
                labels
            }
            Self::Help(help, page) => {
                canvas.fill(0, 0, size.0, size.1, PANEL);
                // The window may have grown since the page was turned.
                help.pages(size).into_iter().take(page + 1).next_back().unwrap_or_default()
            }
        };
        labels.iter().for_each(|it| canvas.write(&it.text, it.left, it.top, it.scale, it.color));
    }
}

/// Lines in the bottom left corner.
fn caption(text: &str, (width, height): Size) -> Vec<Label> {
    let scale = (width / ((letters(text) + 1) * LETTER)).clamp(1, (height / 160).max(1));
    let lines = wrap(text, (width / scale / LETTER).saturating_sub(1));
    let (left, first) = (LETTER / 2 * scale, height.saturating_sub((lines.len() * LINE + 1) * scale));
    let label =
        |(line, text)| Label { text, left, top: first + (line * LINE + 2) * scale, scale, color: INK };
    lines.into_iter().enumerate().map(label).collect()
}

impl Help {
    pub fn page_count(&self, size: Size) -> usize {
        self.pages(size).len()
    }

    fn pages(&self, size: Size) -> Vec<Vec<Label>> {
        self.one_page(size).map_or_else(|| self.many_pages(size), |page| vec![page])
    }

    /// The letters that the keys take, with a space after them, and those that the meanings take.
    fn widths(&self) -> (usize, usize) {
        let widest =
            |part: fn(&Row) -> &String| self.rows.iter().map(|row| letters(part(row))).max().unwrap_or(0);
        (widest(|row| &row.0) + 1, widest(|row| &row.1))
    }

    /// Everything at once, in as many columns as make it largest, if that fits.
    fn one_page(&self, window: Size) -> Option<Vec<Label>> {
        let (keys, meanings) = self.widths();
        let column_width = (keys + meanings + 2) * LETTER;
        let size = |columns: usize| {
            let width = (columns * column_width).max((letters(&self.heading) + 2) * LETTER);
            (width, (self.rows.len().div_ceil(columns) + 2) * LINE)
        };
        let fit = |columns| {
            (window.0 as f32 / size(columns).0 as f32).min(window.1 as f32 / size(columns).1 as f32)
        };
        let columns = (1..=MOST_COLUMNS).max_by(|&one, &other| fit(one).total_cmp(&fit(other)))?;
        let (scale, (width, height)) = (Some(fit(columns) as usize).filter(|&it| it > 0)?, size(columns));
        let corner = ((window.0 - width * scale) / 2, (window.1 - height * scale) / 2);
        let label = |text: &String, x: usize, y: usize, color| {
            let (left, top) = (corner.0 + (LETTER + x) * scale, corner.1 + (2 + y) * scale);
            Label { text: text.clone(), left, top, scale, color }
        };
        let mut labels = vec![label(&self.heading, 0, 0, INK)];
        let per_column = self.rows.len().div_ceil(columns);
        for (index, row) in self.rows.iter().enumerate() {
            let (x, y) = (index / per_column * column_width, index % per_column * LINE + LINE * 3 / 2);
            labels.extend([label(&row.0, x, y, ACCENT), label(&row.1, x + keys * LETTER, y, INK)]);
        }
        Some(labels)
    }

    /// One column at the smallest size. Where that is too wide, a meaning goes under its keys.
    fn many_pages(&self, (width, height): Size) -> Vec<Vec<Label>> {
        let (room, (keys, meanings)) = (width.saturating_sub(2) / LETTER, self.widths());
        let wrapped = |text: &str, color| wrap(text, room).into_iter().map(move |it| vec![(it, 0, color)]);
        // A block is the lines of one row, and a line is pieces of text, each with its indent and its colour.
        let block = |(key, meaning): &Row| match keys + meanings <= room {
            true => vec![vec![(key.clone(), 0, ACCENT), (meaning.clone(), keys, INK)]],
            false => wrapped(key, ACCENT).chain(wrapped(meaning, INK)).collect(),
        };
        let per_page = (height / LINE).saturating_sub(1).max(1);
        let mut pages: Vec<Vec<_>> = Vec::new();
        for block in [wrapped(&self.heading, INK).collect()].into_iter().chain(self.rows.iter().map(block)) {
            match pages.last_mut().filter(|page| page.len() + block.len() <= per_page) {
                Some(page) => page.extend(block),
                None => pages.extend(block.chunks(per_page).map(Vec::from)),
            }
        }
        let label = |line: usize, (text, indent, color): (String, usize, u32)| Label {
            text,
            left: 2 + indent * LETTER,
            top: 2 + line * LINE,
            scale: 1,
            color,
        };
        let count = pages.len();
        let page = |(number, lines): (usize, Vec<Vec<_>>)| {
            let footer =
                format!("{number}/{count} {}: {}", self.key, if number < count { "more" } else { "back" });
            let pieces =
                lines.into_iter().enumerate().flat_map(|(line, it)| it.into_iter().map(move |it| (line, it)));
            pieces.chain([(per_page, (footer, 0, INK))]).map(|(line, piece)| label(line, piece)).collect()
        };
        (1..).zip(pages).map(page).collect()
    }
}

fn letters(text: &str) -> usize {
    text.chars().count()
}

/// Lines of at most this many letters, broken at spaces where there are any.
fn wrap(text: &str, room: usize) -> Vec<String> {
    let mut lines: Vec<String> = Vec::new();
    for word in text.split(' ').map(|word| Vec::from_iter(word.chars())) {
        match lines.last_mut().filter(|line| letters(line) + 1 + word.len() <= room) {
            Some(line) => line.extend([&' '].into_iter().chain(&word)),
            None => lines.extend(word.chunks(room.max(1)).map(String::from_iter)),
        }
    }
    lines
}

#[cfg(test)]
mod tests {
    use super::*;

    /// The text, without its spaces, after seeing that all of it is inside the window and that none overlaps.
    fn legible(labels: &[Label], size: Size) -> String {
        let area = |it: &Label| {
            (it.left..it.left + letters(&it.text) * LETTER * it.scale, it.top..it.top + LETTER * it.scale)
        };
        for (index, (columns, rows)) in labels.iter().map(area).enumerate() {
            assert!(columns.end <= size.0 && rows.end <= size.1, "`{}` at {size:?}", labels[index].text);
            for (x, y) in labels[..index].iter().map(area) {
                assert!(
                    x.end <= columns.start
                        || columns.end <= x.start
                        || y.end <= rows.start
                        || rows.end <= y.start
                );
            }
        }
        labels.iter().map(|it| it.text.replace(' ', "")).collect()
    }

    #[test]
    fn no_text_is_cut_off_in_any_window() {
        let rows = (0..33).map(|index| (format!("F{index} Space"), format!("P{index} twist right")));
        let help = Help { heading: "Seed 4294967295, tick 1000000".into(), rows: rows.collect(), key: "F1" };
        let rows: String = help.rows.iter().map(|(keys, meaning)| format!("{keys}{meaning}")).collect();
        for size in (128..1000).step_by(32).flat_map(|width| (64..700).step_by(32).map(move |it| (width, it)))
        {
            let (pages, mut text) = (help.pages(size), String::new());
            for (number, page) in (1..).zip(&pages) {
                let footer = format!("{number}/{}F1:", pages.len());
                let shown = legible(page, size);
                text += shown.rsplit_once(&footer).map_or(&*shown, |it| it.0);
            }
            assert_eq!(text, format!("{}{rows}", help.heading).replace(' ', ""), "at {size:?}");
            let notice = "The build failed: see the terminal";
            assert_eq!(legible(&caption(notice, size), size), notice.replace(' ', ""));
        }
        assert_eq!(help.page_count((896, 448)), 1);
    }
}
