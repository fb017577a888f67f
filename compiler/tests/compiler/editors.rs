//! What editors and debuggers are told.

use koyuki_compiler::{MathMember, math_members};
use koyuki_core::Cart;

use crate::{codes, extended};

#[test]
fn a_function_does_not_take_the_last_line_of_the_one_before() {
    let source =
        "let n = Uint8\nexport function a() { n++ }\nexport function b() {}\nexport function c() { n-- }";
    let bytes = extended(source).cart.unwrap();
    let cart = Cart::load(&bytes).unwrap();
    let lines = [b"a", b"b", b"c"].map(|name| {
        let function = cart.function(cart.find_function(name).unwrap().into()).unwrap();
        [function.start, function.end - 1].map(|address| cart.location(address).map(|place| place.line))
    });
    assert_eq!(lines, [[Some(3); 2], [None; 2], [Some(5); 2]]);
}

#[test]
fn each_listed_member_of_math_compiles() {
    assert!(math_members().any(|member| member == ("atan2", MathMember::Function(Some(2)))));
    for (name, member) in math_members() {
        let args = match member {
            MathMember::Constant(_) => String::new(),
            MathMember::Function(arity) => format!("({})", vec!["1"; arity.unwrap_or(3)].join(", ")),
        };
        assert_eq!(codes(&extended(&format!("log(Math.{name}{args})"))), [""; 0], "{name}");
    }
}
