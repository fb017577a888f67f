//! The JavaScript that a dialect lacks, each with what to write in its place.

use super::Unsupported;
use crate::diagnostic::{Code, Problem, Problems};
use crate::source::Span;

const fn kind(node: &'static str, what: &'static str, hint: &'static str) -> Unsupported {
    Unsupported { node, what, hint }
}

const SWITCH: &str = "start the program's first file with 'use koyuki'";

const fn in_koyuki(node: &'static str, what: &'static str) -> Unsupported {
    kind(node, what, SWITCH)
}

impl Unsupported {
    pub fn message(&self) -> String {
        let lack =
            if self.hint == SWITCH { "needs 'use koyuki'" } else { "is not part of Koyuki's language" };
        format!("{} {lack}", self.what)
    }
}

impl Problems {
    pub fn unsupported(&mut self, unsupported: Unsupported, span: Span) -> &mut Problem {
        self.error(Code::Unsupported, span, unsupported.message()).hint(unsupported.hint)
    }
}

pub const THIS: Unsupported = in_koyuki("ThisExpression", "`this`");
pub const SUPER: Unsupported = in_koyuki("Expression", "`super`");
pub const NEW: Unsupported = in_koyuki("NewExpression", "`new`");
pub const DELETE: Unsupported = in_koyuki("UnaryExpression", "`delete`");
pub const IN: Unsupported = in_koyuki("BinaryExpression", "`in`");
pub const INSTANCEOF: Unsupported = in_koyuki("BinaryExpression", "`instanceof`");
pub const TEMPLATE: Unsupported = in_koyuki("TemplateLiteral", "this template");
pub const TAGGED: Unsupported = in_koyuki("TaggedTemplateExpression", "a tagged template");
pub const SPREAD: Unsupported = in_koyuki("SpreadElement", "`...`");
pub const HOLE: Unsupported = in_koyuki("ArrayExpression", "a gap in an array");
pub const PATTERN: Unsupported = in_koyuki("ArrayPattern", "destructuring");
pub const PROPERTY: Unsupported = in_koyuki("ObjectExpression", "this kind of field");
pub const OPTIONAL: Unsupported = in_koyuki("ChainExpression", "`?.`");
pub const CLASS: Unsupported = in_koyuki("ClassDeclaration", "a class");
pub const CLASS_EXPRESSION: Unsupported = Unsupported { node: "ClassExpression", ..CLASS };
pub const FOR_IN: Unsupported = in_koyuki("ForInStatement", "`for…in`");
pub const THROW: Unsupported = in_koyuki("ThrowStatement", "`throw`");
pub const DEBUGGER: Unsupported = in_koyuki("DebuggerStatement", "`debugger`");
pub const IMPORT: Unsupported = in_koyuki("ImportDeclaration", "this kind of import");
pub const EXPORT: Unsupported = in_koyuki("ExportDefaultDeclaration", "this kind of export");

const NAMED: &str = "import and export by name: `import { a } from './a.yuki.js'`, `export function a() {}`";
const TICKS: &str = "spread the work over calls of `tick`, keeping your place in a variable";

pub const BIGINT: Unsupported =
    kind("Literal", "a BigInt", "leave out the `n`: a number holds whole values exactly up to 2 ** 53");
pub const REGEX: Unsupported = kind(
    "Literal",
    "a regular expression",
    "use a string's `includes`, `indexOf`, `startsWith`, `split` or `replaceAll`, or a loop over its characters",
);
pub const ASYNC: Unsupported = kind("FunctionDeclaration", "an `async` function", TICKS);
pub const GENERATOR: Unsupported = kind(
    "FunctionDeclaration",
    "a generator",
    "return an array of the values, or keep your place in a variable between calls",
);
pub const AWAIT: Unsupported = kind("AwaitExpression", "`await` or `yield`", TICKS);
pub const EXPRESSION: Unsupported = kind("Expression", "this kind of expression", "see docs/language.md");
pub const TRY: Unsupported = kind(
    "TryStatement",
    "`try`",
    "nothing can be caught: test for the problem first, or return a value such as `null` that stands for it",
);
pub const WITH: Unsupported = kind("WithStatement", "`with`", "name the object each time, as in `player.x`");
pub const DECLARATION: Unsupported =
    kind("VariableDeclaration", "this kind of declaration", "use `let` or `const`");
pub const NEW_TARGET: Unsupported =
    kind("Expression", "`new.target`", "test `this instanceof` a class, or pass what differs as an argument");
pub const IMPORT_META: Unsupported =
    kind("Expression", "`import.meta`", "a cart has no files or paths: use a constant");
pub const IMPORT_CALL: Unsupported = kind("Expression", "`import()`", NAMED);
pub const IMPORT_ALL: Unsupported = kind("ImportDeclaration", "`import * as`", NAMED);
pub const EXPORT_ALL: Unsupported = kind("ExportDefaultDeclaration", "`export *`", NAMED);
pub const PROTOTYPE: Unsupported = kind(
    "ObjectExpression",
    "changing a prototype with `__proto__`",
    "use `Object.create(parent)`, or a class with `extends`",
);
pub const QUOTED_HASH: Unsupported = kind(
    "ClassDeclaration",
    "a class's member whose quoted name starts with `#`",
    "leave out the quotes for a private member, or the `#` for a public one",
);
