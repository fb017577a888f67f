//! What compiles is JavaScript. The parser forgives some slips, and would give them a meaning.

use koyuki_compiler::{Options, compile_with};
use koyuki_tests::{check_all, files::Files, node::Nodes};

const EXTENDED: &str = "'use extended'; let a = 1, b = Uint8(2), r = { x: Int8 };\n";

/// Each construct of the language, with a space between its tokens.
const STATEMENTS: &[&str] = &[
    "for ( let i = 0 ; i < 3 ; i ++ ) a ++",
    "for ( a = 0 , a ++ ; ; ) { break }",
    "for ( const v of b ) a += v",
    "while ( a ) { a -- ; continue }",
    "do a -- ; while ( a ) ; a ++",
    "if ( a ) a = 1 ; else if ( ! a ) { } else a = 2",
    "switch ( a ) { case 1 : break ; default : a = 2 }",
    "out : for ( ; ; ) { continue out }",
    "out : { break out }",
    "out : { while ( a ) break out }",
    "while ( a ) { const f = ( ) => { return } }",
    "function f ( p , q = Uint8 ) { return p + q } f ( 1 , 2 )",
    "const f = ( p , q = 1 ) => p ; f ( 1 )",
    "const f = p => { return p } ; f ( 1 )",
    "const f = function ( p ) { } ; f ( 1 )",
    "const t = [ 1 , 2 ] , s = 'a' ; a = t [ 0 ] + s . length",
    "let p = { x : Int8 , y : Uint8 ( 2 ) } ; p . x = p . y [ 0 ]",
    "let v = 1 , w = Uint8",
    "a = a ? ( 1 , - a ) : ~ a + a ** 2",
    "a = a ?? ( a || a && + a )",
    "a ||= ++ b [ 0 ] / Math . abs ( r . x ) / 2",
    "import { one , two as too } from './part.yuki.js' ; a = one",
    "export const c = 1 ; export function f ( ) { }",
];

const TOKENS: &str = "( ) [ ] { } , ; : ? . ... = => += ** ++ - ! ?? || / \n 1 'a' `a` /a/ a b z in of let const var \
    function if else for while do break continue return case default async await yield new this void typeof export \
    import as true undefined eval arguments";

/// Each way to leave out, add or change one token.
fn slips(statement: &str) -> Vec<String> {
    let tokens: Vec<_> = statement.split(' ').collect();
    let mut slips = Vec::new();
    for at in 0..=tokens.len() {
        for rest in [at, (at + 1).min(tokens.len())].map(|from| tokens[from..].join(" ")) {
            let start = tokens[..at].join(" ");
            for token in TOKENS.split(' ').chain([""]) {
                slips.extend([format!("{start} {token} {rest}"), format!("{start}{token}{rest}")]);
            }
        }
    }
    slips
}

fn compiles(source: &str) -> bool {
    let part = "'use extended'; export const one = 1, two = 2";
    let mut files = Files(vec![("./part.yuki.js".into(), part.into())]);
    compile_with(source, &Options::default(), &mut files).cart.is_some()
}

#[test]
fn a_slip_of_one_token_compiles_only_if_node_can_parse_it() {
    let nodes = Nodes::new("tests/syntax.mjs");
    let node_error = |source: &str| nodes.with(|node| node.ask(&source.into())).as_str().map(str::to_owned);
    assert!(node_error("(1 =>)").is_some() && node_error("export 1").is_some());
    check_all(STATEMENTS, |statement| {
        if !compiles(&format!("{EXTENDED}{statement}")) {
            return Err(format!("`{statement}` does not compile"));
        }
        let wrong = slips(statement).into_iter().filter_map(|slip| {
            let source = format!("{EXTENDED}{slip}");
            let error = compiles(&source).then(|| node_error(&source))??;
            // Koyuki reads every file as a script, where `let` and `yield` may be names. Node cannot, if it is a module.
            let is_module = slip.contains("import") || slip.contains("export");
            let renamed = format!("{EXTENDED}{}", slip.replace("let", "name").replace("yield", "name"));
            let is_only_a_name =
                is_module && error.contains("reserved word") && node_error(&renamed).is_none();
            (!is_only_a_name).then(|| format!("{slip:?} compiles, but Node says: {error}"))
        });
        let wrong: Vec<_> = wrong.collect();
        if wrong.is_empty() { Ok(()) } else { Err(wrong.join("\n")) }
    });
}
