//! What each kind of file is known by, so that a reader that is given the wrong kind can name it.

pub(crate) const STATE_MAGIC: &[u8; 4] = b"KYKS";
pub(crate) const SAVED_MAGIC: &[u8; 4] = b"KYKP";
/// The words that may start a line of an input file, in place of a tick.
pub(crate) const INPUT_SETTINGS: [&str; 4] = ["version", "seed", "saved", "frames"];

/// What a file's first bytes say it is, such as `a PNG image`.
pub fn kind_of(bytes: &[u8]) -> Option<&'static str> {
    const MAGIC: [(&[u8], &str); 13] = [
        (&koyuki_core::cart::MAGIC, "a Koyuki cart"),
        (STATE_MAGIC, "a Koyuki save state"),
        (SAVED_MAGIC, "a Koyuki persistent-bytes file"),
        (b"\x89PNG", "a PNG image"),
        (b"GIF89a", "a GIF image"),
        (b"\xff\xd8\xff", "a JPEG image"),
        (b"%PDF-", "a PDF document"),
        (b"{\\rtf", "a rich-text document"),
        (b"PK\x03\x04", "a zip archive or an office document"),
        (b"\xd0\xcf\x11\xe0", "an office document"),
        (b"\x1f\x8b", "a gzip archive"),
        (b"\x7fELF", "a native program"),
        (b"\0asm", "a WebAssembly module"),
    ];
    MAGIC.iter().find(|(magic, _)| bytes.starts_with(magic)).map(|&(_, kind)| kind)
}

/// Whether each line is a tick with its buttons or a setting, and one of them cannot be JavaScript.
pub(crate) fn is_input_file(text: &str) -> bool {
    let mut has_two_words = false;
    text.lines().all(|line| {
        let mut words = line.split('#').next().unwrap_or(line).split_whitespace().peekable();
        let Some(first) = words.next() else { return true };
        has_two_words |= words.peek().is_some();
        (first.parse::<u64>().is_ok() || INPUT_SETTINGS.contains(&first))
            && words.all(|word| word.chars().all(|it| it.is_ascii_alphanumeric() || it == '_'))
    }) && has_two_words
}
