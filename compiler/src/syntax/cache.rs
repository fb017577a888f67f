//! Keeps the trees of the last few libs. A console's lib is longer than most games, and an editor compiles with
//! the same one on every key press.

use std::cell::RefCell;
use std::collections::VecDeque;
use std::rc::Rc;

use super::File;
use crate::diagnostic::Problems;
use crate::source::SourceFile;

const ENTRIES: usize = 4;
const LARGEST_BYTES: usize = 100_000;

struct Entry {
    /// The number that its spans give the file.
    file: u16,
    source: SourceFile,
    tree: Rc<File>,
}

thread_local! {
    static RECENT: RefCell<VecDeque<Entry>> = RefCell::default();
}

/// Adds a lib to a compilation's files, and parses it.
pub fn parse_lib(
    name: &str,
    text: &str,
    files: &mut Vec<SourceFile>,
    problems: &mut Problems,
) -> Option<Rc<File>> {
    let file = files.len() as u16;
    RECENT.with_borrow_mut(|recent| {
        if let Some(entry) =
            recent.iter().find(|it| it.file == file && it.source.name == name && it.source.text == text)
        {
            files.push(entry.source.clone());
            return Some(entry.tree.clone());
        }
        let (source, mut found) = (files.push_mut(SourceFile::new(name, text)), Problems::default());
        let tree = super::parse(file, &source.text, false, &mut found).map(Rc::new);
        if let Some(tree) = tree.clone().filter(|_| found.list.is_empty() && text.len() <= LARGEST_BYTES) {
            recent.truncate(ENTRIES - 1);
            recent.push_front(Entry { file, source: source.clone(), tree });
        }
        found.list.into_iter().for_each(|problem| _ = problems.add(problem));
        tree
    })
}
