//! A console as TypeScript declarations, from which editors complete and explain its functions.

use koyuki_compiler::LibFunction;

use crate::Console;

const LANGUAGE: &str = "\
/**
 * `Uint8` declares a variable that starts at 0, and `Uint8.of(3)` one that starts at 3. `Uint8(10)` and
 * `Uint8([1, 2])` declare arrays. It is `any` so that the variable can then be used as a number.
 */
type KoyukiType = any

interface ArrayConstructor {
  /** An array of `length` records of this shape. */
  <Shape extends object>(shape: Shape, length: number): Shape[]
}
// Written as the DOM's and Node's declarations have it, so that they merge.
interface Console {
  /** Another name for `log`, under 'use koyuki'. */
  log(...values: any[]): void
}
declare var console: Console
/** The length of an array. */
declare function size(array: ArrayLike<unknown>): number
/** One bit: a boolean under 'use koyuki', and otherwise 0 or 1. `Bool.of(true)` starts as true. */
declare const Bool: KoyukiType
/** A single-precision float. */
declare const Float32: KoyukiType
/** A double, as JavaScript's numbers are. */
declare const Float64: KoyukiType
";

impl Console {
    /// The text of a `.d.ts` file for programs of this console.
    pub fn declarations(&self) -> String {
        let name = &self.profile().name;
        let mut text = format!("// For editors: the console {name}, as `koyuki types` prints it.\n\n");
        for function in self.functions() {
            text += &declare(&function, self.profile().button(&function.name).is_some());
        }
        text += "\n";
        text += LANGUAGE;
        for bits in 2..=32 {
            let (count, half) = (1u64 << bits, 1u64 << (bits - 1));
            text += &declare_type(&format!("Uint{bits}"), &format!("0 to {}", count - 1));
            text += &declare_type(&format!("Int{bits}"), &format!("-{half} to {}", half - 1));
        }
        text
    }
}

fn declare_type(name: &str, range: &str) -> String {
    format!("/** {range}. `{name}.of(1)` starts at 1. */\ndeclare const {name}: KoyukiType\n")
}

fn declare(function: &LibFunction, is_button: bool) -> String {
    let is_type = |written: &str| ["Uint", "Int", "Float", "Bool"].iter().any(|it| written.starts_with(it));
    let has_default = |(_, written): &&(_, Option<String>)| written.as_deref().is_some_and(|it| !is_type(it));
    let required = function.params.len() - function.params.iter().rev().take_while(has_default).count();
    let params = function.params.iter().enumerate().map(|(index, (name, written))| {
        let optional = if index < required { "" } else { "?" };
        match written.as_deref() {
            _ if name.starts_with("...") => format!("{name}: any[]"),
            Some(written) if is_type(written) && written != "Bool" && !written.contains('(') => {
                format!("{name}: number")
            }
            _ => format!("{name}{optional}: any"),
        }
    });
    let doc = match function.doc.replace("*/", "* /") {
        doc if doc.is_empty() => doc,
        doc => format!("/** {} */\n", doc.replace('\n', "\n * ")),
    };
    let (params, result) = (params.collect::<Vec<_>>().join(", "), if is_button { "boolean" } else { "any" });
    format!("{doc}declare function {}({params}): {result}\n", function.name)
}
