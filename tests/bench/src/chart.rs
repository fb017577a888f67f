//! Draws the kernels' results as SVG: a bar for each contestant's mean and a dot for each kernel, on a log scale.

use crate::{
    kernels::{CONTESTANTS, Results},
    page::rounded,
};

const WIDTH: f64 = 760.0;
/// Where the scale starts and ends, and where the first row is.
const LEFT: f64 = 200.0;
const RIGHT: f64 = 690.0;
const TOP: f64 = 68.0;
const ROW: f64 = 34.0;
/// The ratio at the left edge.
const LEAST: f64 = 0.2;

const STYLE: &str = "text{font:14px system-ui,sans-serif;fill:#1f2328}.faint{font-size:12px;fill:#59636e}\
    .strong{font-weight:600}line{stroke:#d1d9e0}circle{fill:#1f2328;fill-opacity:.45}";

pub fn draw(results: &Results) -> String {
    let mut rows: Vec<_> = (0..CONTESTANTS.len()).filter_map(|at| Some((at, results.mean(at)?))).collect();
    rows.sort_by(|left, right| left.1.total_cmp(&right.1));
    let most = rows.iter().flat_map(|&(at, _)| results.ratios(at)).fold(10.0, f64::max);
    let x = |ratio: f64| (LEFT + (RIGHT - LEFT) * (ratio.max(LEAST) / LEAST).log(most / LEAST)).round();
    let bottom = TOP + ROW * rows.len() as f64;
    let text = |x: f64, y: f64, anchor: &str, class: &str, words: &str| {
        format!(r#"<text x="{x}" y="{y}" text-anchor="{anchor}" class="{class}">{words}</text>"#)
    };

    let height = bottom + 36.0;
    let mut parts = vec![
        format!(
            r#"<svg xmlns="http://www.w3.org/2000/svg" width="{WIDTH}" height="{height}" viewBox="0 0 {WIDTH} {height}">"#
        ),
        format!(r##"<style>{STYLE}</style><rect width="100%" height="100%" rx="8" fill="#fff"/>"##),
        text(20.0, 30.0, "start", "strong", "Time as a multiple of C's: less is faster"),
        text(
            20.0,
            50.0,
            "start",
            "faint",
            "A bar is the geometric mean, and a dot is one kernel. The scale is logarithmic.",
        ),
    ];
    for mark in (0..).map(|power| 10f64.powi(power)).take_while(|&mark| mark <= most) {
        parts.push(format!(r#"<line x1="{0}" x2="{0}" y1="{TOP}" y2="{bottom}"/>"#, x(mark)));
        parts.push(text(x(mark), bottom + 18.0, "middle", "faint", &format!("{mark}×")));
    }
    for (row, &(at, mean)) in rows.iter().enumerate() {
        let (middle, name) = (TOP + ROW * (row as f64 + 0.5), CONTESTANTS[at]);
        let (class, color) = if name.starts_with("Koyuki") { ("strong", "#6cb2f5") } else { ("", "#d1d9e0") };
        let (top, length) = (middle - 11.0, x(mean) - LEFT);
        parts.push(format!(
            r#"<rect x="{LEFT}" y="{top}" width="{length}" height="22" rx="3" fill="{color}"/>"#
        ));
        if at > 0 {
            let dot = |ratio| format!(r#"<circle cx="{}" cy="{middle}" r="3"/>"#, x(ratio));
            parts.extend(results.ratios(at).into_iter().map(dot));
        }
        parts.push(text(LEFT - 10.0, middle + 5.0, "end", class, name));
        parts.push(text(WIDTH - 20.0, middle + 5.0, "end", class, &rounded(mean)));
    }
    parts.join("\n") + "\n</svg>\n"
}
