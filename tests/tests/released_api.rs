//! Rust code that was written against release 0.1.0 still builds, even if it names every field.

use koyuki_core::cart::image::Image;

#[test]
fn an_image_has_the_fields_that_it_had() {
    let image = Image {
        fields: Default::default(),
        constants: Vec::new(),
        scalars: Vec::new(),
        arrays: Vec::new(),
        functions: Vec::new(),
        imports: Vec::new(),
        console: Vec::new(),
        names: Vec::new(),
        first_inner_function: None,
        locations: Vec::new(),
    };
    assert_eq!(image.to_bytes(), Image::default().to_bytes());
}

#[test]
fn a_match_of_the_kinds_of_fault_needs_no_new_arm() {
    use koyuki_core::FaultKind::*;
    let name = |kind| match kind {
        NotANumber => "not-a-number",
        Index => "index",
        CallStack => "call-stack",
        Steps => "steps",
        Host => "host",
        Handle => "handle",
    };
    for kind in [NotANumber, Index, CallStack, Steps, Host, Handle] {
        assert_eq!(kind.name(), name(kind));
    }
}
