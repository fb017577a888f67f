//! The printed form of the checked program.

use koyuki_compiler::{LIB_HEADING, Lib, Loader, Options, checked_form};

use crate::{codes, options, snapshot};

struct OneFile;

impl Loader for OneFile {
    fn load(&mut self, _: &str, path: &str) -> Result<(String, String), String> {
        Ok((path.into(), "let n = Uint4\nexport function bump() { n++ }".into()))
    }
}

pub fn printed(source: &str, options: &Options) -> String {
    checked_form(source, options, &mut OneFile).unwrap_or_else(|built| panic!("{}", built.render(false)))
}

#[test]
fn an_extended_program_is_printed_with_its_names_types_and_ranges() {
    let source = "'use extended'
        import { bump } from './other.yuki.js'
        const steps = [1, 2, 4]
        let n = Uint8, done = Bool, foes = Array({ x: Int9, alive: Bool }, 8), bytes = Uint8(4), nibbles = Uint4(2)
        const first = (list) => list[0]
        function half(value) { return value / 2 }
        export function update(speed) {
          outer: for (let i = 0; i < 8; i++) {
            if (!foes[i].alive) continue
            else if (i > 9) break outer
            else foes[i].x -= steps[i] * (n - (1 - i))
          }
          switch (n & 3) {
            case 0: done = n > 3 && speed !== 0
            default: n = half(first(bytes)) + first(nibbles)
          }
          let scratch = Uint2(3)
          do scratch.fill(-(-n)); while (Math.max(n, 1) < scratch.length)
          bump()
          log('n is', n, done ? foes[n].x : -0)
        }";
    snapshot("checked_form", "extended", &printed(source, &options()));
}

#[test]
fn a_javascript_program_is_printed_as_it_was_expanded() {
    let source = "'use koyuki'
        const ball = { x: 0, speed: 2 }
        const move = ({ speed }) => { ball.x = (ball.x + speed) % 100 }
        export function tick() { move(ball) }";
    snapshot("checked_form", "javascript", &printed(source, &options()));
}

#[test]
fn what_a_lib_adds_comes_last() {
    let lib = Lib {
        file_name: "lib".into(),
        source:
            "let $count = Uint8\nfunction dot(x = Uint3) { $video[x] = 1; $count++ }\nfunction spare() {}"
                .into(),
        ports: "let $video = Bool(8)".into(),
    };
    let text = printed("let x = Uint2\ndot(x)", &Options { lib: Some(lib), ..options() });
    assert!(text.lines().any(|line| line == LIB_HEADING));
    snapshot("checked_form", "lib", &text);
}

#[test]
fn an_unoptimised_build_has_no_ranges() {
    let source = "let n = Uint8\nn = n / 2";
    assert!(printed(source, &options()).contains("n = n / 2  // 0..127.5 with fractions\n"));
    assert!(printed(source, &Options { optimize: false, ..options() }).contains("n = n / 2\n"));
}

#[test]
fn a_program_with_errors_gives_its_diagnostics() {
    for (source, code) in
        [("lifes = 5", "unknown-name"), ("'use extended'\nlet a = Uint8(2000)", "memory-budget")]
    {
        assert_eq!(codes(&checked_form(source, &options(), &mut OneFile).unwrap_err()), [code]);
    }
}
