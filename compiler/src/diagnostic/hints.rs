//! What to say of a name that is not declared, in either dialect.

use super::{Code, Problem, Problems};
use crate::language::types::type_hint;
use crate::source::Span;

/// The end of a hint, for what only the third dialect does as JavaScript does.
pub const EXACT_DIALECT: &str = "start the file with 'use koyuki'";

/// Koyuki's name for each of some functions of PICO-8, TIC-80, WASM-4, Pyxel, p5.js and the canvas.
const TRANSLATIONS: [(&str, &[&str]); 15] = [
    ("clear", &["cls", "clearScreen", "clearRect", "background"]),
    ("setPixel", &["pset", "pix", "point", "plot", "putPixel", "drawPixel"]),
    ("getPixel", &["pget"]),
    ("drawSprite", &["spr", "sspr", "blit", "blt", "sprite", "image", "drawImage"]),
    ("fillRect", &["rectfill", "rect"]),
    ("drawRect", &["rectb", "strokeRect"]),
    ("drawLine", &["line", "hline", "vline"]),
    ("fillCircle", &["circfill", "circ", "circle"]),
    ("drawText", &["text", "fillText", "drawString"]),
    ("rnd", &["rand", "random", "rndi", "randint"]),
    ("tone", &["sfx", "beep", "music"]),
    ("playTone", &["sfx", "beep", "music", "tone"]),
    ("getSaved", &["dget", "pmem", "diskr"]),
    ("setSaved", &["dset", "diskw"]),
    ("log", &["console", "printh", "trace", "alert", "printf"]),
];

/// JavaScript's built-ins that `'use koyuki'` has.
#[rustfmt::skip]
const BUILT_INS: [&str; 13] = [
    "Number", "String", "Boolean", "Object", "JSON", "Map", "Set", "Error", "isNaN", "isFinite", "parseInt",
    "parseFloat", "Math",
];

/// The names in sight where one is missing.
pub struct Surroundings<'n> {
    /// Each name, and whether it is a function's. After many errors there are none, which saves the search.
    pub names: Vec<(&'n str, bool)>,
    pub is_strict: bool,
}

impl Surroundings<'_> {
    fn has_function(&self, name: &str) -> bool {
        self.names.contains(&(name, true))
    }

    /// What to write for a name that JavaScript or another console has.
    fn translation(&self, name: &str) -> Option<String> {
        let is_meant = |(ours, theirs): &&(&str, &[&str])| theirs.contains(&name) && self.has_function(ours);
        if let Some((ours, _)) = TRANSLATIONS.iter().find(is_meant) {
            return Some(format!("here that is `{ours}(…)`"));
        }
        let math = |ours: &str| {
            let directive = if self.is_strict { ", in a file that starts with 'use koyuki'" } else { "" };
            format!("here that is `Math.{ours}(…)`{directive}")
        };
        Some(match name {
            "btn" | "btnp" | "key" | "keyp" | "keyIsDown" => {
                let button = ["left1", "left", "up1", "up"].into_iter().find(|it| self.has_function(it))?;
                format!("each button has a function, such as `{button}()`, which is true while it is held")
            }
            "circ" | "circb" | "circle" | "circfill" | "ellipse" | "oval" | "tri"
                if self.has_function("setPixel") =>
            {
                "this console has no such shape: draw it with `setPixel(…)`, or as a sprite".into()
            }
            "map" | "mget" | "mset" if self.has_function("setPixel") => {
                "this console has no tile map: keep the tiles in an array, and draw each in a loop".into()
            }
            "flr" => math("floor"),
            "sgn" => math("sign"),
            "abs" | "min" | "max" | "floor" | "ceil" | "round" | "sqrt" | "sin" | "cos" | "atan2" | "pow" => {
                math(name)
            }
            "NaN" | "Infinity" | "undefined" | "ffi" | "Math" if self.is_strict => {
                "it is there if the file starts with 'use koyuki'".into()
            }
            "setTimeout" | "setInterval" | "requestAnimationFrame" | "Date" | "performance" => {
                "a console calls `tick` for each frame: count those to keep time".into()
            }
            "window" | "document" | "localStorage" | "fetch" | "process" | "globalThis" => {
                "a program reaches only its console's functions".into()
            }
            "require" => "write `import { a } from './a.yuki.js'`".into(),
            "arguments" => "name each parameter".into(),
            "RegExp" | "Symbol" | "Promise" | "BigInt" | "Proxy" | "Reflect" | "eval" => {
                "no dialect has this part of JavaScript".into()
            }
            _ => return None,
        })
    }

    /// Reports a name that is not declared. `is_called` says whether a call of it follows.
    pub fn undeclared<'p>(
        &self,
        name: &str,
        span: Span,
        is_called: bool,
        problems: &'p mut Problems,
    ) -> &'p mut Problem {
        let translation = self.translation(name).or_else(|| type_hint(name));
        if translation.is_none() && BUILT_INS.contains(&name) {
            let message = format!("this dialect does not have JavaScript's `{name}`");
            return problems.error(Code::UnknownName, span, message).hint(EXACT_DIALECT);
        }
        let problem = problems.error(Code::UnknownName, span, format!("`{name}` is not declared"));
        if let Some(translation) = translation {
            return problem.hint(translation);
        }
        let fitting = self.names.iter().filter(|(_, is_function)| *is_function || !is_called);
        problem
            .hint(match (is_called, self.is_strict) {
                (true, _) => format!("declare it, as in `function {name}() {{}}`"),
                (false, true) => format!("declare it at the top of the file, as in `let {name} = Uint8`"),
                (false, false) => format!("declare it, as in `let {name} = Uint8`"),
            })
            .suggest(name, fitting.map(|(name, _)| *name))
    }
}

/// The words that a declaration with an error may have declared: those of a pattern, or of the head of a class.
pub fn declared_words(declaration: &str) -> impl Iterator<Item = &str> {
    let has_body =
        ["class", "async", "function", "export", "try"].iter().any(|it| declaration.starts_with(it));
    let head = if has_body { declaration.split(['{', '(']).next().unwrap_or_default() } else { declaration };
    head.split(|char: char| !char.is_alphanumeric() && !matches!(char, '_' | '$')).filter(|it| !it.is_empty())
}

impl Problems {
    /// Reports an argument that is not the number that its parameter takes. Other consoles order theirs otherwise.
    pub fn misplaced_argument(
        &mut self,
        function: &str,
        params: &[&str],
        param: &str,
        given: &str,
        span: Span,
    ) {
        self.error(
            Code::NotANumber,
            span,
            format!("`{function}` takes a number for `{param}`, and is given {given}"),
        )
        .hint(format!("it is declared as `{function}({})`", params.join(", ")));
    }
}

/// The hint for a function that the console needs. The file may have what another console calls for each frame.
pub fn missing_function_hint(name: &str, declared: &mut dyn Iterator<Item = &str>) -> String {
    const THEIRS: [&str; 8] = ["_update", "_update60", "_draw", "TIC", "update", "draw", "loop", "render"];
    let calls = declared.filter(|it| name == "tick" && THEIRS.contains(it)).map(|it| format!(" {it}();"));
    match calls.collect::<String>().strip_suffix(';') {
        Some(calls) => {
            format!("this console calls only `tick` for each frame: add `function tick() {{{calls} }}`")
        }
        None => format!("add `function {name}() {{}}`"),
    }
}

/// The hint for `let x = Uint8(60)`, when `x` is then used as one number.
pub fn length_hint(name: &str, ty: impl std::fmt::Display, length: u32) -> String {
    format!(
        "the {length} in `{ty}({length})` is its length: take an element, as in `{name}[0]`, or declare one \
         number with `let {name} = {ty}`"
    )
}
