// The package gives what the desktop's command gives.

import assert from 'node:assert/strict'
import { execFileSync } from 'node:child_process'
import { readdirSync, readFileSync } from 'node:fs'
import { basename, dirname, join } from 'node:path'
import { test } from 'node:test'
import { build, load } from 'koyuki'
import { crc32, extended, folderWith, inCheckout, readText } from './helpers.js'

const FRAMES = 600

const koyuki = (cwd, ...args) =>
  execFileSync(process.env.KOYUKI, args, { cwd, encoding: 'utf8', stdio: 'pipe', maxBuffer: 1 << 28 })

function play(machine, input, frames) {
  const changes = new Map(input.split('\n').map((line) => [parseInt(line), line.split(' ').slice(1)]))
  while (machine.frames < frames) {
    if (changes.has(machine.frames)) machine.setButtons(changes.get(machine.frames))
    machine.tick()
  }
}

for (const path of ['pong', 'snake', 'breakout', 'lantern/ember-run']) {
  const name = basename(path)
  test(`${name} builds and plays as on the desktop, which goes on from its save state`, () => {
    const [folder, fileName] = [inCheckout('examples', dirname(path)), `${name}.yuki.js`]
    const names = readdirSync(folder).filter((file) => /\.(js|json)$/.test(file))
    const files = Object.fromEntries(names.map((file) => [file, readFileSync(join(folder, file))]))
    const { cart, rendered } = build(files[fileName], { fileName, files, strip: true })
    assert.ok(cart, rendered)

    const input = readText('tests', 'playthroughs', `${name}.input`)
    const seed = Number(/^seed (\d+)/m.exec(input)[1])
    const machine = load(build(files[fileName], { fileName, files }).cart, { seed })
    play(machine, input, FRAMES / 2)
    const scratch = folderWith({ 'half.state': machine.saveState(), 'game.input': input })
    play(machine, input, FRAMES)
    const screenCrc32 = crc32(machine.pixels().filter((_, at) => at % 4 < 3))

    koyuki(folder, 'build', fileName, '--strip', '-o', join(scratch, 'game.cart'))
    assert.deepEqual(new Uint8Array(readFileSync(join(scratch, 'game.cart'))), cart)
    const run = (...more) => {
      const options = ['--headless', '--json', '--input', join(scratch, 'game.input'), ...more]
      const { variables, screenCrc32 } = JSON.parse(koyuki(folder, 'run', fileName, ...options))
      return { variables, screenCrc32 }
    }
    const expected = { variables: machine.variables(), screenCrc32 }
    assert.deepEqual(run('--frames', `${FRAMES}`), expected)
    assert.deepEqual(run('--load-state', join(scratch, 'half.state'), '--frames', `${FRAMES / 2}`), expected)
  })
}

/** Runs a source on the desktop, and gives its JSON, its folder and a machine with the same cart. */
function onBoth(source, ...options) {
  const folder = folderWith({ 'main.yuki.js': extended(source) })
  koyuki(folder, 'build', 'main.yuki.js', '-o', 'main.cart', '--max-program-size', '100000000')
  const desktop = JSON.parse(koyuki(folder, 'run', 'main.cart', '--headless', '--json', ...options))
  return { desktop, folder, cart: readFileSync(join(folder, 'main.cart')) }
}

const LOGS = {
  'long lines of three-byte characters': `for (let n = Uint8; n < 30; n++) log(n, '${'雪'.repeat(360_000)}')`,
  'lines that are cut inside a surrogate pair': `const text = '${'😀'.repeat(140_000)}'
    for (let n = Uint8; n < 30; n++) log(n, text, text, text)`,
  'short lines': "for (let n = Uint32; n < 500000; n++) log('é')",
}

for (const [name, source] of Object.entries(LOGS)) {
  test(`a log of ${name} is cut and filled as on the desktop`, () => {
    const { desktop, cart } = onBoth(`${source}\nfunction tick() {}`, '--frames', '0')
    assert.match(desktop.log.at(-1), /the log is full/)
    const sent = []
    const [keeping, sending] = [load(cart), load(cart, { log: (text) => sent.push(text) })]
    keeping.boot()
    sending.boot()
    const digest = (lines) => [lines.length, lines.at(-1), crc32(Buffer.from(lines.join('\n')))]
    assert.deepEqual([keeping.takeLog(), sent].map(digest), [desktop.log, desktop.log].map(digest))
  })
}

test("the sound is the desktop's, sample by sample", () => {
  const source = 'let n = Uint8\nfunction tick() { if (n % 7 === 0) tone(1 + (n % 3), 4); n++ }'
  const { folder, cart } = onBoth(source, '--frames', '60', '--wav', 'main.wav')
  const machine = load(cart)
  const samples = Array.from({ length: 60 }, () => (machine.tick(), [...machine.sound(44_100)])).flat()
  assert.deepEqual(new Set(samples), new Set([0, 4000 / 32768, -4000 / 32768]))
  const pcm = Buffer.from(Int16Array.from(samples, (sample) => sample * 32768).buffer)
  assert.ok(readFileSync(join(folder, 'main.wav')).subarray(44).equals(pcm))
})
