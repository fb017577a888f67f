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
