// Times the copy of yuki-js that YUKI_JS names:
//   yuki.mjs kernel KERNEL SECONDS
//   yuki.mjs compile GAME SECONDS
//   yuki.mjs play GAME TICKS SECONDS
import { readFileSync } from 'node:fs'
import { createRequire } from 'node:module'
import { dirname, join, resolve } from 'node:path'
import { printBest } from './best.mjs'

const require = createRequire(resolve(process.env.YUKI_JS, 'package.json'))
const { compile } = require('.')
const { parseScript } = require('esprima')
const { generate } = require('escodegen')

const [mode, file, ...rest] = process.argv.slice(2)
const seconds = rest.pop()
const source = readFileSync(file, 'utf8')
const channelY = { memorySize: 64, maxProgramSize: 2048, requiredSubroutines: ['tick'] }
const gameLib = () => readFileSync(join(dirname(file), 'lib.js'), 'utf8')

/** From source to JavaScript, as yuki-js's own build of its examples goes. */
function build(lib, options) {
  const { main, programSize } = compile(parseScript(source, { loc: true }), { ...options, lib })
  return { code: generate(main), programSize }
}

function timeKernel() {
  const lib = parseScript('function log(value) { host.logged = value }')
  const { code } = build(lib, { memorySize: 1e6, maxProgramSize: 1e5 })
  const host = {}
  const tick = new Function('host', `${code}\nreturn tick`)(host)
  printBest(seconds, () => (tick(), host.logged))
}

function timeCompiling() {
  const lib = gameLib()
  printBest(seconds, () => build(parseScript(lib), channelY).programSize)
}

/** Plays with the game's own lib, less its drawing to a page, and with the `rnd` of Koyuki's consoles. */
function timePlaying() {
  const lib = parseScript(gameLib())
  lib.body = lib.body.filter((node) => node.type !== 'ExpressionStatement' || node.directive)
  const { code } = build(lib, channelY)
  const page = { getElementById: () => ({ getContext() {} }) }
  let state = 0
  function random() {
    state = (state + 0x6d2b79f5) | 0
    let mixed = Math.imul(state ^ (state >>> 15), state | 1)
    mixed ^= mixed + Math.imul(mixed ^ (mixed >>> 7), mixed | 61)
    return ((mixed ^ (mixed >>> 14)) >>> 0) / 2 ** 32
  }
  Math.random = random
  const game = new Function('document', 'ImageData', `${code}\nreturn { tick, $ }`)(page, class {})
  let first
  printBest(seconds, () => {
    for (let tick = 0; tick < rest[0]; tick++) game.tick()
    return (first ??= [game.$.ballX, game.$.ballY, game.$.score1, game.$.score2].join())
  })
}

const modes = { kernel: timeKernel, compile: timeCompiling, play: timePlaying }
modes[mode]()
