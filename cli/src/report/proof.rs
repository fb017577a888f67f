//! Whether a program's worst case of memory is proved, or which lines need the heap.

use koyuki_compiler::{Compilation, HeapReport};
use serde::Serialize;

use crate::terminal::{count, harmless};

#[derive(Serialize)]
#[serde(rename_all = "camelCase")]
pub struct ProofJson {
    worst_case_proved: bool,
    heap: Option<HeapJson>,
}

#[derive(Serialize)]
#[serde(rename_all = "camelCase")]
struct HeapJson {
    bytes: u64,
    object_bytes: u64,
    string_bytes: u64,
    blocks: u64,
    lines: Vec<LineJson>,
}

#[derive(Serialize)]
struct LineJson {
    file: String,
    line: u32,
    column: u32,
}

fn file_name(compilation: &Compilation, file: u16) -> &str {
    compilation.files.get(usize::from(file)).map_or("", |file| &file.name)
}

impl ProofJson {
    pub fn new(compilation: &Compilation) -> Self {
        let report = &compilation.report;
        let heap = report.heap.as_ref().map(|heap| {
            let HeapReport { bytes, object_bytes, string_bytes, blocks, .. } = *heap;
            let lines = heap.lines.iter().map(|it| LineJson {
                file: file_name(compilation, it.file).into(),
                line: it.line,
                column: it.column,
            });
            HeapJson { bytes, object_bytes, string_bytes, blocks, lines: lines.collect() }
        });
        Self { worst_case_proved: report.is_proved(), heap }
    }
}

/// Says it in a line or two. The other dialects have no heap, so nothing is said of them.
pub fn proof_text(compilation: &Compilation) -> String {
    let report = &compilation.report;
    let Some(heap) = &report.heap else {
        return match (report.koyuki, report.recursive) {
            (false, _) => "",
            (true, false) => "The worst case is proved: the program needs no heap.\n",
            (true, true) => {
                "The program needs no heap, but recursion keeps its worst case from being proved.\n"
            }
        }
        .into();
    };
    let files = heap.lines.chunk_by(|a, b| a.file == b.file).map(|places| {
        let lines: Vec<_> = places.iter().map(|place| place.line.to_string()).collect();
        format!("{}:{}", harmless(file_name(compilation, places[0].file)), lines.join(", "))
    });
    format!(
        "The worst case is not proved. These lines need the heap: {}\n\
         The heap takes {}, with {} for objects and {} for strings, in at most {}.\n",
        files.collect::<Vec<_>>().join("; "),
        count(heap.bytes, "byte"),
        heap.object_bytes,
        heap.string_bytes,
        count(heap.blocks, "block"),
    )
}
