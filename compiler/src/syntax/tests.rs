//! The trees of `'use koyuki'`. What the parser refuses is tested through the public API.

use super::{Role, parse};
use crate::diagnostic::Problems;

/// The statements as `Debug` prints them, less their spans and the wrappers around each node.
fn tree(source: &str) -> String {
    let mut problems = Problems::default();
    let file = parse(0, &format!("'use koyuki';{source}"), Role::First, &mut problems).expect(source);
    assert!(problems.list.is_empty() && file.koyuki.is_some(), "{source}");
    let printed = format!("{:?}", file.body);
    let mut parts = printed.split("span: Span {");
    let first = parts.next().unwrap().to_owned();
    let mut text = parts.fold(first, |text, part| text + part.split_once('}').unwrap().1);
    for noise in
        ["Expr { kind: ", "Stmt { kind: ", "Name { text: ", ",  }", "is_static: false", "Member { key: "]
    {
        text = text.replace(noise, "");
    }
    text.replace('"', "'")
}

#[test]
fn each_construct_has_its_node() {
    for (source, expected) in [
        (
            "`a${x}b${`${y}`}`",
            "Template([[97], [98], []], [Name('x'), Full(Template([[], []], [Name('y')]))])",
        ),
        (
            "`${{ a: '}' }.a / 2}`",
            "Template([[], []], [Binary(Div, Field(Object([('a', Text('}'))]), 'a'), Number(2.0))])",
        ),
        ("`${a, b}`", "Template([[], []], [Sequence([Name('a'), Name('b')])])"),
        ("x = `a\r\n\\${\\u{41}\\x42\\\n`", "Text('a\\n${AB')"),
        ("`use extended`", "[Expr(Text('use extended'))]"),
        (
            "t`\\u${x}\\n${y}`",
            "Tagged(Name('t'), [(None, [92, 117]), (Some([10]), [92, 110]), (Some([]), [])], [Name('x'), Name('y')])",
        ),
        ("t``", "Tagged(Name('t'), [(Some([]), [])], [])"),
        ("t\n`a`", "Tagged(Name('t'), [(Some([97]), [97])], [])"),
        ("new t`a`", "New(Full(Tagged("),
        ("{} `a`", "Block([]), Expr(Text('a'))"),
        ("for (x of ``);", "array: Text('')"),
        ("x = '\\ud83d'", "Units([55357])"),
        ("x = '\\ud83d\\u{de00}'", "Text('😀')"),
        ("a?.b.c()", "Chain(Call(Field(Field(Full(Optional(Name('a'))), 'b'), 'c'), []))"),
        ("a.b?.()[0]", "Chain(Index(Call(Full(Optional(Field(Name('a'), 'b'))), []), Number(0.0)))"),
        ("(a?.b).c", "Field(Full(Chain(Field(Full(Optional(Name('a'))), 'b'))), 'c')"),
        ("x = { a, b: 1 }", "Object([('a', Name('a')), ('b', Number(1.0))])"),
        ("x = { 1: a, 'b': c, ...d }", "Some(Number(1.0)), kind: Value(Some(Name('a'))), , Some(Text('b'))"),
        ("x = { get a() {} }", "Some(Text('a')), kind: Getter("),
        (
            "[a, , b = 1, ...c.d] = e",
            "Array([Name('a'), Full(Hole), Assign(Plain, Name('b'), Number(1.0)), Full(Spread(Field(Name('c'), 'd')))])",
        ),
        ("let { a = 1 } = b", "Some(Text('a')), kind: Value(Some(Assign(Plain, Name('a'), Number(1.0))))"),
        ("(...a) => 1", "name: None, pattern: Some(Full(Spread(Name('a'))))"),
        ("for ([a] in b);", "ForIn { head: Expr(Array([Name('a')])), object: Name('b')"),
        ("class A { #x; m() { this.#x /= 2 } }", "Assign(Binary(Div), Field(Full(This), '#x'), Number(2.0))"),
        ("class A { #x; m() { #x in o } }", "In(Name('#x'), Name('o'))"),
        (
            "class A extends B { constructor() { super(...a) } }",
            "Call(Full(Super), [Full(Spread(Name('a')))])",
        ),
        ("class A { static {} }", "None, kind: Block([]), is_static: true"),
        ("debugger", "[Empty]"),
        ("import a from './a'", "Import([('default', 'a')], './a')"),
        ("export default 1", "init: Some(Number(1.0))]), Export([('default', 'default')], None)"),
        ("export default function f() {}", "Export([('f', 'default')], None)"),
        (
            "export { a as b } from './a'",
            "Import([('a', 'export b')], './a'), Export([('export b', 'b')], None)",
        ),
        ("x = 5./2 + 3/4", "Binary(Add, Binary(Div, Number(5.0), Number(2.0)), Binary(Div,"),
        ("x = function () {} / 2 / 3", "Number(2.0)), Number(3.0))"),
    ] {
        assert!(tree(source).contains(expected), "{source}\n{}", tree(source));
    }
}

#[test]
fn what_is_left_out_is_named() {
    for (source, what) in [
        ("try {} finally {}", "`try`"),
        ("with (a) {}", "`with`"),
        ("x = /[/]\\/'/g", "a regular expression"),
        ("if (a) {}\n/'/.test(b)", "a regular expression"),
        ("x = { async m() {} }", "an `async` function"),
        ("class A { *m() {} }", "a generator"),
        ("x = 1n", "a BigInt"),
        ("function f() { new.target }", "`new.target`"),
        ("import('./a')", "`import()`"),
        ("import * as a from './a'", "`import * as`"),
        ("x = { __proto__: a }", "changing a prototype with `__proto__`"),
        ("x = { '__proto__': a }", "changing a prototype with `__proto__`"),
    ] {
        assert!(tree(source).contains(&format!("what: '{what}'")), "{source}\n{}", tree(source));
    }
}
