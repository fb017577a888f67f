// The package gives what the desktop's command gives.

import assert from 'node:assert/strict'
import { execFileSync } from 'node:child_process'
import { readdirSync, readFileSync } from 'node:fs'
import { basename, dirname, join } from 'node:path'
import { test } from 'node:test'
import { build, load } from 'koyuki'
import { crc32, folderWith, inCheckout, readText } from './helpers.js'

const FRAMES = 600

const koyuki = (cwd, ...args) =>
  execFileSync(process.env.KOYUKI, args, { cwd, encoding: 'utf8', stdio: 'pipe' })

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
