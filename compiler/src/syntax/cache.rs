//! Keeps the trees of the last few libs. A console's lib is longer than most games, and an editor compiles with
//! the same one on every key press.

use std::cell::RefCell;
use std::collections::VecDeque;
use std::rc::Rc;

use super::{File, Role};
use crate::diagnostic::Problems;
use crate::source::SourceFile;

const LIBS: usize = 16;
const BUILTINS: usize = 24;
const LARGEST_BYTES: usize = 100_000;

struct Entry {
    /// The number that its spans give the file.
    file: u16,
    source: SourceFile,
    tree: Rc<File>,
}

thread_local! {
    /// The libs, and the files of built-ins.
    static RECENT: RefCell<[VecDeque<Entry>; 2]> = RefCell::default();
}

/// Adds a lib to a compilation's files, and parses it.
pub fn parse_lib(
    name: &str,
    text: &str,
    files: &mut Vec<SourceFile>,
    problems: &mut Problems,
) -> Option<Rc<File>> {
    parse_cached(Role::Extended, name, text, files, problems)
}

/// The same for a file of built-ins, which is in `'use koyuki'`.
pub fn parse_builtins(
    name: &str,
    text: &str,
    files: &mut Vec<SourceFile>,
    problems: &mut Problems,
) -> Option<Rc<File>> {
    parse_cached(Role::Koyuki, name, text, files, problems)
}

fn parse_cached(
    role: Role,
    name: &str,
    text: &str,
    files: &mut Vec<SourceFile>,
    problems: &mut Problems,
) -> Option<Rc<File>> {
    let file = files.len() as u16;
    RECENT.with_borrow_mut(|[libs, builtins]| {
        let (recent, room) = if role == Role::Koyuki { (builtins, BUILTINS) } else { (libs, LIBS) };
        if let Some(entry) =
            recent.iter().find(|it| it.file == file && it.source.name == name && it.source.text == text)
        {
            files.push(entry.source.clone());
            return Some(entry.tree.clone());
        }
        let (source, mut found) = (files.push_mut(SourceFile::new(name, text)), Problems::default());
        let tree = super::parse(file, &source.text, role, &mut found).map(Rc::new);
        if let Some(tree) = tree.clone().filter(|_| found.list.is_empty() && text.len() <= LARGEST_BYTES) {
            recent.truncate(room - 1);
            recent.push_front(Entry { file, source: source.clone(), tree });
        }
        found.list.into_iter().for_each(|problem| _ = problems.add(problem));
        tree
    })
}
