//! The names of all JavaScript's built-ins, so that one that Koyuki lacks is refused and never reads as `undefined`.

/// A line for each built-in object, as `Array.prototype: at concat …`, and one for the globals that are left out.
const LIST: &str = include_str!("builtins/members.txt");

/// The members that a built-in, such as `Array.prototype`, has in JavaScript.
pub fn of(owner: &str) -> impl Iterator<Item = &'static str> {
    let line = LIST.lines().find_map(|line| line.strip_prefix(owner)?.strip_prefix(':'));
    line.unwrap_or_default().split_whitespace()
}

/// The strings that generated code may need: the members' names, and what `typeof` gives.
pub fn words() -> impl Iterator<Item = &'static str> {
    LIST.split_whitespace().chain(["undefined", "boolean", "number", "string", "function", "object"])
}

/// What to write in place of a global of JavaScript's, if this is one that Koyuki lacks.
pub fn left_out(name: &str) -> Option<&'static str> {
    Some(match name {
        "arguments" => {
            "it can only be indexed, spread or counted: take a rest parameter, as in `function f(...args)`"
        }
        "Symbol" => "use a string as the key, and give an array to `for…of`",
        "RegExp" => "use `indexOf`, `split` or a loop",
        "BigInt" | "BigInt64Array" | "BigUint64Array" => "numbers are exact up to 2 ** 53",
        "Proxy" | "Reflect" => "use getters and setters, or call a function",
        "eval" => "all code is compiled ahead of time",
        "Date" | "performance" => "runs are repeatable, so there is no clock: count calls of `tick`",
        "Promise" | "setTimeout" | "setInterval" | "queueMicrotask" => "spread the work over calls of `tick`",
        "globalThis" => "declare the variable at the top level",
        _ if of("globals").any(|global| global == name) => {
            "docs/language.md lists the built-ins that there are"
        }
        _ => return None,
    })
}
