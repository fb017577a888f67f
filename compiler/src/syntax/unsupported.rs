//! The JavaScript that neither dialect has, each with what to write in its place.

use super::Unsupported;

const fn kind(node: &'static str, what: &'static str, hint: &'static str) -> Unsupported {
    Unsupported { node, what, hint }
}

const FIXED: &str = "all memory is declared ahead, as in `let cells = Uint8(16)`";
const LOOP: &str = "count through it: `for (i = 0; i < size(a); i++)`";
const NAMED: &str = "import and export by name: `import { a } from './a.yuki.js'`, `export function a() {}`";
const FAULTS: &str = "a program cannot catch or raise a fault: set a variable, or return early";
const ONE_BY_ONE: &str = "write the elements out one by one";
const TICKS: &str = "spread the work over calls of `tick`, keeping your place in a variable";

pub const THIS: Unsupported = kind("ThisExpression", "`this`", "name the variable itself");
pub const NEW: Unsupported = kind("NewExpression", "`new`", FIXED);
pub const DELETE: Unsupported = kind("UnaryExpression", "`delete`", FIXED);
pub const IN: Unsupported = kind("BinaryExpression", "`in`", "compare the index with `size(a)`");
pub const INSTANCEOF: Unsupported =
    kind("BinaryExpression", "`instanceof`", "a variable's type is in its declaration");
pub const TEMPLATE: Unsupported = kind(
    "TemplateLiteral",
    "a template",
    "the extended dialect has those with no `${…}`, and `log` takes several values: `log(a, b)`",
);
pub const BIGINT: Unsupported = kind("Literal", "a BigInt", "leave out the `n`");
pub const SPREAD: Unsupported = kind("SpreadElement", "`...`", ONE_BY_ONE);
pub const HOLE: Unsupported = kind("ArrayExpression", "a gap in an array", "write a 0 there");
pub const PATTERN: Unsupported = kind("ArrayPattern", "destructuring", ONE_BY_ONE);
pub const PROPERTY: Unsupported =
    kind("ObjectExpression", "this kind of field", "write each as `name: Type`");
pub const OPTIONAL: Unsupported = kind("ChainExpression", "`?.`", "leave out the `?`");
pub const CLASS: Unsupported =
    kind("ClassDeclaration", "a class", "use a record and functions, under 'use extended'");
pub const CLASS_EXPRESSION: Unsupported = Unsupported { node: "ClassExpression", ..CLASS };
pub const ASYNC: Unsupported = kind("FunctionDeclaration", "an `async` function or a generator", TICKS);
pub const AWAIT: Unsupported = kind("AwaitExpression", "`await` or `yield`", TICKS);
pub const EXPRESSION: Unsupported = kind("Expression", "this kind of expression", "see docs/language.md");
pub const FOR_IN: Unsupported = kind("ForInStatement", "`for…in`", LOOP);
pub const THROW: Unsupported = kind("ThrowStatement", "`throw`", FAULTS);
pub const TRY: Unsupported = kind("TryStatement", "`try`", FAULTS);
pub const WITH: Unsupported = kind("WithStatement", "`with`", "name the variable itself");
pub const DEBUGGER: Unsupported =
    kind("DebuggerStatement", "`debugger`", "set a breakpoint in the playground");
pub const DECLARATION: Unsupported =
    kind("VariableDeclaration", "this kind of declaration", "use `let` or `const`");
pub const IMPORT: Unsupported = kind("ImportDeclaration", "this kind of import", NAMED);
pub const EXPORT: Unsupported = kind("ExportDefaultDeclaration", "this kind of export", NAMED);
