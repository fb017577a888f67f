//! Each game, played from its title to its end by a recording in `tests/playthroughs`.
//!
//! After a change to how a game looks, `KOYUKI_UPDATE_SCREENSHOTS=1` writes its screenshots anew.

use std::{collections::BTreeSet, fs::File, io::BufReader, path::Path};

use koyuki_console::{Input, Picture};
use koyuki_tests::play::{in_checkout, read};

use crate::rig::{Rig, compile_game, console};

fn read_png(path: &Path) -> Picture {
    let file = File::open(path).unwrap_or_else(|error| panic!("{}: {error}", path.display()));
    let mut decoder = png::Decoder::new(BufReader::new(file));
    decoder.set_transformations(png::Transformations::EXPAND);
    let mut reader = decoder.read_info().unwrap();
    let mut bytes = vec![0; reader.output_buffer_size().unwrap()];
    let info = reader.next_frame(&mut bytes).unwrap();
    assert_eq!(info.color_type, png::ColorType::Rgb);
    Picture { width: info.width, height: info.height, pixels: bytes.as_chunks().0.to_vec() }
}

fn write_png(path: &Path, picture: &Picture) {
    let mut encoder = png::Encoder::new(File::create(path).unwrap(), picture.width, picture.height);
    encoder.set_color(png::ColorType::Rgb);
    encoder.write_header().unwrap().write_image_data(picture.rgb()).unwrap();
}

/// Plays a game's recording, with a screenshot at each of `frames` and at its end. Gives the pitches heard too.
fn play(game: &str, console_name: &str, frames: &[u64]) -> (Rig, BTreeSet<u16>) {
    let recording = read(&format!("tests/playthroughs/{game}.input"));
    let input = Input::parse(&recording, console(console_name).profile()).unwrap();
    let mut rig = Rig::game(game, input.seed.unwrap());
    let mut pitches = BTreeSet::new();
    for &frame in frames.iter().chain(&[input.length()]) {
        let tones = rig.each(|machine| {
            let ticks = machine.frames() + 1..=frame;
            ticks.map(|tick| machine.play(&input, tick).map(|()| machine.tone()).unwrap()).collect::<Vec<_>>()
        });
        pitches.extend(tones.into_iter().filter(|&tone| tone != 0));
        rig.each(|machine| machine.save_state().memory);

        let picture = rig.each(|machine| machine.picture());
        let name = format!("{game}-{frame:04}.png");
        let expected = in_checkout("tests/playthroughs").join(&name);
        if std::env::var_os("KOYUKI_UPDATE_SCREENSHOTS").is_some() {
            write_png(&expected, &picture);
        }
        if picture != read_png(&expected) {
            let actual = Path::new(env!("CARGO_TARGET_TMPDIR")).join(&name);
            write_png(&actual, &picture);
            panic!("the screen is not as in {name}: see {}", actual.display());
        }
    }
    (rig, pitches)
}

fn saved_best(rig: &mut Rig) -> f64 {
    rig.each(|machine| u32::from_le_bytes(machine.saved()[..4].try_into().unwrap())).into()
}

#[test]
fn pong_is_won_by_the_player() {
    let (mut rig, pitches) = play("pong", "channel-y", &[90, 2000]);
    assert_eq!([rig.get("scene"), rig.get("scores[0]"), rig.get("scores[1]")], [2.0, 7.0, 4.0]);
    assert_eq!(pitches, [120, 500, 1000].into());

    rig.hold("start", 1);
    assert_eq!([rig.get("scene"), rig.get("scores[0]"), rig.get("scores[1]")], [1.0, 0.0, 0.0]);
}

#[test]
fn snake_grows_until_it_bites_itself() {
    let (mut rig, pitches) = play("snake", "channel-y", &[30, 1048, 2467]);
    assert_eq!(rig.scene(), "finished");
    assert_eq!([rig.get("apples"), rig.get("score")], [20.0, 342.0]);
    assert_eq!(pitches, [120, 500, 1000].into());

    rig.hold("start", 1);
    assert_eq!(rig.scene(), "playing");
    assert_eq!([rig.get("score"), saved_best(&mut rig)], [0.0, 342.0]);
}

#[test]
fn breakout_is_won_after_four_walls() {
    let (mut rig, pitches) = play("breakout", "channel-y", &[30, 2036, 5629]);
    assert_eq!(rig.scene(), "won");
    assert_eq!([rig.get("level"), rig.get("score")], [4.0, 6580.0]);
    assert!(pitches.is_superset(&[500, 1000].into()));

    rig.hold("push1", 1);
    assert_eq!([rig.get("level"), rig.get("score"), saved_best(&mut rig)], [0.0, 0.0, 6580.0]);
}

#[test]
fn ember_run_is_won_when_the_queen_falls() {
    let (mut rig, pitches) = play("ember-run", "lantern", &[30, 1290, 3800]);
    assert_eq!(rig.scene(), "won");
    assert_eq!(rig.get("ship.score"), 17900.0);
    assert!(pitches.contains(&1568), "the fanfare ends on a G");

    rig.hold("fire", 1);
    assert_eq!(rig.scene(), "playing");
    assert_eq!([rig.get("ship.score"), saved_best(&mut rig)], [0.0, 17900.0]);
}

#[test]
fn the_games_keep_to_their_budgets_with_no_warning() {
    for game in ["pong", "snake", "breakout", "ember-run"] {
        let compilation = compile_game(game);
        assert_eq!(compilation.render(false), "", "{game}");
        assert!(compilation.cart.is_some(), "{game}");
    }
}
