//! What the games do that their recordings do not show.

use koyuki_tests::{generate::Choices, seeds};

use crate::rig::Rig;

#[test]
fn pongs_left_paddle_moves_from_the_first_tick_and_only_by_its_keys() {
    for (button, step) in [("up1", -22.0), ("down1", 22.0), ("", 0.0)] {
        let mut rig = Rig::game("pong", 0);
        let rest = rig.get("paddles[0]");
        assert_eq!(rig.hold(button, 1).get("paddles[0]"), rest + step, "{button}");
    }
    assert_eq!(Rig::game("pong", 0).hold("up1", 60).get("paddles[0]"), 240.0);
}

#[test]
fn pongs_computer_plays_until_player_two_presses_a_key() {
    let mut rig = Rig::game("pong", 0);
    rig.hold("start", 1).set("pause", 0.0).set("speedX", 1.0).set("speedY", 0.0).set("ballY", 900.0);
    let rest = rig.get("paddles[1]");
    assert!(rig.hold("", 10).get("paddles[1]") > rest);

    let taken_over = rig.hold("up2", 1).get("paddles[1]");
    assert_eq!(rig.hold("", 30).get("paddles[1]"), taken_over);
}

#[test]
fn pongs_fastest_ball_never_passes_through_a_paddle() {
    let mut rig = Rig::game("pong", 0);
    rig.hold("start", 1).set("pause", 0.0);
    for x in 120..166 {
        rig.set("ballX", x.into()).set("ballY", 584.0).set("speedX", -45.0).set("speedY", 0.0);
        assert_eq!(rig.hold("", 3).get("speedX"), 45.0, "from {x}");
    }
}

#[test]
fn snake_cannot_turn_back_but_remembers_a_quick_u_turn() {
    let mut rig = Rig::game("snake", 1);
    assert_eq!(rig.hold("start", 1).hold("left1", 20).get("head.direction"), 0.0);

    let y = rig.get("head.y");
    rig.hold("up2", 1).hold("left2", 1).hold("", 30);
    assert_eq!(rig.scene(), "playing");
    assert_eq!([rig.get("head.direction"), rig.get("head.y")], [2.0, y - 5.0]);
}

#[test]
fn snake_crashes_at_each_edge() {
    let edges = [("", "", "head.x", 122.0), ("up1", "", "head.y", 8.0), ("down1", "", "head.y", 58.0)];
    for (first, second, axis, edge) in edges.into_iter().chain([("up1", "left1", "head.x", 2.0)]) {
        let mut rig = Rig::game("snake", 1);
        rig.hold("start", 1).hold(first, 1).hold(second, 300);
        assert_eq!((rig.scene(), rig.get(axis)), ("finished".into(), edge), "{first} {second}");
    }
}

#[test]
fn breakout_ends_with_the_last_ball_and_keeps_a_better_best() {
    let mut rig = Rig::game("breakout", 1);
    rig.each(|machine| machine.set_saved(&[0x10, 0x27]));
    rig.hold("push1", 1).hold("", 1);
    for lives in [2.0, 1.0, 0.0] {
        rig.hold("push1", 1).set("ball.y", 64.0 * 32.0).set("ball.speedY", 30.0);
        assert_eq!(rig.hold("", 20).get("lives"), lives);
    }
    assert_eq!(rig.scene(), "lost");
    assert_eq!(rig.each(|machine| machine.saved())[..2], [0x10, 0x27]);
}

#[test]
fn ember_run_is_lost_with_the_last_heart() {
    let mut rig = Rig::game("ember-run", 1);
    rig.hold("fire", 1).set("ship.hearts", 1.0).hold("", 900);
    assert_eq!(rig.scene(), "lost");
    assert_eq!(rig.get("ship.hearts"), 0.0);
}

#[test]
fn no_game_faults_under_random_buttons() {
    for game in ["pong", "snake", "breakout", "ember-run"] {
        for seed in seeds(1) {
            let (mut rig, mut choices) = (Rig::game(game, seed as u32), Choices::Seed(seed));
            for _ in 0..100 {
                let held = (0..20).fold(0, |held, _| held << 1 | u64::from(choices.one_in(4)));
                let ticks = choices.between(1, 12);
                let played = rig.each(|machine| {
                    machine.set_buttons(held);
                    (0..ticks).try_for_each(|_| machine.tick())
                });
                assert_eq!(played, Ok(()), "{game}, seed {seed}");
            }
            rig.each(|machine| machine.save_state().memory);
        }
    }
}
