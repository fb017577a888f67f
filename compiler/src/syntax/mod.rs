//! Parsing: source text to Koyuki's own syntax tree. swc does the parsing, and its types go no further than this
//! module.
//!
//! Every later pass recurses over the tree, so [`guard`] first holds the text to the nesting limit: no tree is deeper
//! than that. Syntax that the file's dialect lacks is not dropped. It stays in the tree as `Unsupported`, so that the
//! pass which meets it can report it and go on: `try {} finally {}` is one such node, and one error.

mod braces;
mod cache;
mod convert;
mod early;
mod escapes;
mod full;
mod guard;
mod nesting;
mod powers;
#[cfg(test)]
mod tests;
mod tree;
mod unsupported;

use std::panic::{AssertUnwindSafe, catch_unwind};

pub use cache::{parse_builtins, parse_lib};
use swc_common::{BytePos, Spanned};
use swc_ecma_ast as js;
use swc_ecma_parser::error::{Error, SyntaxError};
use swc_ecma_parser::{Context, EsSyntax, Parser, StringInput, Syntax};
pub use tree::*;

use crate::diagnostic::{Code, Problems};
use crate::source::Span;
use guard::Refusal;

/// What a file is to its program, which decides the dialects that it may be in.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Role {
    /// The first file, whose directive chooses.
    First,
    /// A first file that is extended unless it asks for `'use koyuki'`.
    Eval,
    /// A lib, or a file that an extended program imports.
    Extended,
    /// A built-in, or a file that a `'use koyuki'` program imports.
    Koyuki,
}

/// Parses one of the compilation's files. After a syntax error there may be no tree.
pub fn parse(file: u16, source: &str, role: Role, problems: &mut Problems) -> Option<File> {
    let guarded = guard::guard(source, role == Role::Koyuki)
        .map_err(|(refusal, at)| refuse(refusal, file, at, source, problems))
        .ok()?;
    let directive = guarded.koyuki.map(|at| Span { file, start: at.start as u32, end: at.end as u32 });
    if let (Some(span), Role::Extended) = (directive, role) {
        problems
            .error(Code::Dialect, span, "this file asks for 'use koyuki', but is read as 'use extended'")
            .hint("an import takes the dialect of the program's first file, and a console's lib is extended");
        return None;
    }
    let is_koyuki = role == Role::Koyuki || directive.is_some();
    let input = StringInput::new(&guarded.text, BytePos(1), BytePos(1 + guarded.text.len() as u32));
    let mut parser = Parser::new(Syntax::Es(EsSyntax::default()), input, None);
    if is_koyuki {
        parser.set_ctx(parser.ctx() | Context::Strict);
    }
    // In a debug build, some broken code fails one of the parser's assertions.
    let Ok(program) = catch_unwind(AssertUnwindSafe(|| parser.parse_program())) else {
        let at = parser.input().prev_span().lo.0.saturating_sub(1) as usize;
        refuse(Refusal::NotJavaScript, file, at, source, problems);
        return None;
    };
    let is_strict = role == Role::First && !is_koyuki && !program.as_ref().is_ok_and(asks_for_extended);
    let converter = convert::Converter {
        file,
        source,
        guarded: &guarded.text,
        is_strict,
        is_koyuki,
        errors: Default::default(),
        classes: Default::default(),
        regrouped: Default::default(),
    };
    // After its first error the parser only guesses, so the rest mostly follow from that one.
    let reported = problems.list.len();
    for error in parser.take_errors().iter().chain(program.as_ref().err()) {
        if problems.list.len() == reported {
            report(error, &converter, problems);
        }
    }
    let mut tree = converter.file(&program.ok()?);
    for (span, message) in converter.errors.take() {
        problems.error(Code::Syntax, span, message);
    }
    if let (Some(span), None) = (directive, tree.koyuki) {
        problems
            .error(Code::Dialect, span, "JavaScript reads this directive as part of the code after it")
            .hint("put a `;` after it");
        return None;
    }
    tree.docs =
        guarded.docs.iter().map(|doc| Span { file, start: doc.start as u32, end: doc.end as u32 }).collect();
    for (span, reading) in converter.regrouped.into_inner() {
        let reading = if reading.len() > 80 { String::new() } else { format!("this runs as `{reading}`: ") };
        problems
            .warning(
                Code::PowerParentheses,
                span,
                "the strict dialect ignores parentheses next to `**`, as yuki-js does",
            )
            .hint(format!("{reading}use a variable for that part, or start the file with 'use koyuki'"));
    }
    Some(tree)
}

fn asks_for_extended(program: &js::Program) -> bool {
    fn has_directive<'a>(stmts: impl Iterator<Item = &'a js::Stmt>) -> bool {
        let mut directives = stmts.map_while(|stmt| stmt.as_expr()?.expr.unwrap_parens().as_lit()?.as_str());
        directives.any(|directive| directive.value == "use extended")
    }
    match program {
        js::Program::Script(script) => has_directive(script.body.iter()),
        js::Program::Module(module) => has_directive(module.body.iter().map_while(js::ModuleItem::as_stmt)),
    }
}

/// Parses a piece of a file that starts at `offset`, and that is known not to be too deep.
fn expression(text: &str, offset: u32) -> Option<Box<js::Expr>> {
    let end = BytePos(1 + offset + text.trim_end().len() as u32);
    let mut parser = Parser::new(
        Syntax::Es(EsSyntax::default()),
        StringInput::new(text.trim_end(), BytePos(1 + offset), end),
        None,
    );
    parser.parse_expr().ok().filter(|expr| expr.span().hi == end && parser.take_errors().is_empty())
}

fn refuse(refusal: Refusal, file: u16, at: usize, source: &str, problems: &mut Problems) {
    let span = Span { file, start: at as u32, end: source.ceil_char_boundary(at + 1) as u32 };
    match refusal {
        Refusal::TooDeep => problems.error(Code::Limit, span, "the code is nested too deeply here").hint(
            "the limit is about 150 brackets or a chain of 900 terms: move some into variables or functions",
        ),
        Refusal::Unterminated(what) => problems.error(Code::Syntax, span, format!("this {what} never ends")),
        Refusal::CurlyQuote => problems
            .error(Code::Syntax, span, "this is a curly quote, as a word processor writes it")
            .hint("use a straight quote: ' or \""),
        Refusal::NotJavaScript => problems.error(Code::Syntax, span, "this is not valid JavaScript"),
        Refusal::ShortFor => problems
            .error(Code::Syntax, span, "this `for` has only one `;`")
            .hint("it has three parts, as in `for (i = 0; i < 8; i++)`"),
        Refusal::NoBody => problems
            .error(Code::Syntax, span, "this `;` comes before the function's body")
            .hint("the `{` follows the `)`, as in `function tick() {}`"),
        Refusal::EmptyArrow => problems.error(Code::Syntax, span, "the code after `=>` is missing"),
    };
}

fn report(error: &Error, converter: &convert::Converter, problems: &mut Problems) {
    // yuki-js reads a program as a script, so `010` and `let public = Uint8` work there under any directive.
    use SyntaxError::*;
    let is_legacy = matches!(error.kind(), LegacyOctal | LegacyDecimal | TS1085 | InvalidIdentInStrict(_));
    // `with` is refused by name.
    if is_legacy && !converter.is_koyuki || matches!(error.kind(), WithInStrict | TS2410) {
        return;
    }
    let span = converter.span(error.span());
    let is_at_end = error.kind() == &Eof || error.kind().msg().contains("<eof>");
    if is_at_end && let Some(at) = braces::unclosed(converter.guarded) {
        let brace = Span { start: at as u32, end: at as u32 + 1, ..span };
        problems
            .error(
                Code::Syntax,
                brace,
                "the file ends with a `}` missing, and this `{` seems to be the one left open",
            )
            .hint("add the `}` where its block should end");
        return;
    }
    let mut message = match error.kind() {
        Eof => "the file ends before this code is complete".into(),
        ReturnNotAllowed => "`return` is outside any function".into(),
        TS1105 => "`break` is outside any loop".into(),
        TS1107 | TS1115 | TS1116 => "there is no loop or label around this for it to jump to".into(),
        TS1109 => "an expression is missing here".into(),
        UnexpectedChar { c } => format!("unexpected character U+{:04X} ({c:?})", u32::from(*c)),
        other => other.msg().replace("<eof>", "the end of the file").replace("got 'ident'", "got a name"),
    };
    if converter.source.as_bytes().get(span.start as usize) == Some(&b'/') {
        message = message.replace('%', "/");
    }
    if let Some(first) = message.get_mut(..1) {
        first.make_ascii_lowercase();
    }
    problems.error(Code::Syntax, span, message);
}
