//! `koyuki sprite`

use crate::support::{Folder, Picture, png_of};

fn color(letter: char) -> u32 {
    match letter {
        'r' => 0xff3153ff,
        'g' => 0x02cc5dff,
        'b' => 0x4b3ff3ff,
        'L' => 0x91ffa6ff,
        'S' => 0xced0ffff,
        'W' => 0xffffffff,
        'K' => 0x000000ff,
        '!' => 0xff0000ff,
        '~' => 0xff315380,
        _ => 0,
    }
}

fn sprite(rows: &[&str], flags: &str) -> crate::support::Outcome {
    let folder = Folder::new();
    folder.write("red-ship.png", png_of(rows, color));
    folder.koyuki(&format!("sprite red-ship.png {flags}"))
}

#[test]
fn a_sprite_draws_the_picture_that_it_came_from() {
    let rows = ["rgbL", "Sb.r"];
    let arrays = sprite(&rows, "").exits(0).prints("drawSprite(redShip, x, y, 4, 4)").stdout;
    let folder = Folder::with_game(&format!(
        "{arrays}setBackground(0, redShipPalettes[0])\nsetBackground(1, redShipPalettes[1])\n\
         function tick() {{ clear(1); drawSprite(redShip, 0, 0, 4, 4) }}"
    ));
    folder.run("game.yuki.js --frames 1 --screenshot out.png");
    let screen = Picture::from_png(&folder.read("out.png"));
    for (y, row) in rows.iter().enumerate() {
        for (x, letter) in row.replace('.', "g").chars().enumerate() {
            assert_eq!(screen.at(x, y), color(letter).to_be_bytes()[..3], "at {x}, {y}");
        }
    }
}

#[test]
fn what_the_palette_cannot_show_is_named() {
    sprite(&["rrr", "rr!"], "").exits(1).says("the pixel at x 2, y 1 is #ff0000").says("nearest is #ff3153");
    sprite(&["r~"], "").exits(1).says("the pixel at x 1, y 0 is partly transparent");
    sprite(&["rL.", "LrS"], "").exits(1).says("row 1 has #91ffa6 (x 0), #ced0ff (x 2)");
    sprite(&["!g.~"], "--nearest").exits(0).prints("x, y, 4, 4) const redShip = [ 0, 1, 4, 0, ]");
}

#[test]
fn repainting_a_sprite_does_not_move_its_transparent_number() {
    for rows in ["r.r", "r.L", "rgL"] {
        sprite(&[rows], "").exits(0).prints("drawSprite(redShip, x, y, 3, 4)");
    }
    sprite(&["r.g"], "--transparent 3").exits(0).prints("x, y, 3, 3) const redShip = [ 0, 3, 1, ]");
    sprite(&["r.L"], "--transparent 3").exits(1).says("the pixel at x 2, y 0 has the colour 3");
}

#[test]
fn a_palette_of_the_wrong_length_is_damage() {
    let folder = Folder::new();
    for length in [1, 4, 7, 8, 767, 769, 771, 3000] {
        let mut file = Vec::new();
        let mut encoder = png::Encoder::new(&mut file, 2, 1);
        encoder.set_color(png::ColorType::Indexed);
        encoder.set_palette(vec![0; length]);
        encoder.write_header().unwrap().write_image_data(&[0, 1]).unwrap();
        folder.write("odd.png", file);
        folder.koyuki("sprite odd.png --console 1-bit").exits(1).says("image is damaged");
    }
}

#[test]
fn sheets_and_bitmaps() {
    let frames = sprite(&["WKKK", "KKWW"], "--console 1-bit --frame 2x1 --name walk").exits(0);
    frames.prints("const walk0 = [ 1, 0, ]").prints("const walk3 = [ 1, 1, ]");
    sprite(&["WKK", "KWW"], "--bitmap").exits(0).prints("x, y, 3, color) const redShip = [ 0b100, 0b011, ]");
    sprite(&["K.!"], "--bitmap").exits(0).prints("[ 0b101, ]");
    sprite(&["rrr"], "--frame 2x1").exits(1).says("3x1 pixels do not divide into frames of 2x1");
    sprite(&["r"], "--name 2fast").exits(2);
}

#[test]
fn every_kind_of_png_is_read() {
    use png::{BitDepth::*, ColorType::*};
    let kinds: [(_, _, &[u8]); 5] = [
        (Grayscale, One, &[0b0100_0000]),
        (Grayscale, Sixteen, &[0, 0, 255, 255]),
        (GrayscaleAlpha, Eight, &[0, 255, 255, 255]),
        (Indexed, Two, &[0b0100_0000]),
        (Rgb, Eight, &[0, 0, 0, 255, 255, 255]),
    ];
    let folder = Folder::new();
    for (color_type, depth, row) in kinds {
        let mut file = Vec::new();
        let mut encoder = png::Encoder::new(&mut file, 2, 1);
        encoder.set_color(color_type);
        encoder.set_depth(depth);
        if color_type == Indexed {
            encoder.set_palette(&[255, 255, 255, 0, 0, 0]);
        }
        encoder.write_header().unwrap().write_image_data(row).unwrap();
        folder.write("8.png", &file);
        folder.koyuki("sprite 8.png --console 1-bit").exits(0).prints("const sprite8 = [ 0, 1, ]");
        folder.write("8.png", &file[..40]);
        folder.koyuki("sprite 8.png").exits(1).says("damaged");
    }
    folder.write("photo.png", b"\xff\xd8\xff\xe0");
    folder.koyuki("sprite photo.png").exits(1).says("this is a JPEG image, not a PNG image");
}
