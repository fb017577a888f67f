// What a TypeScript user writes in a page. It is checked against the installed package, and not run.

import { build, load, prepare } from 'koyuki'

const result = build('function tick() {}')
if (result.ok) {
  const program = prepare(result.cart)
  const machine = load(program)
  const image = new ImageData(machine.pixels(), 128, 64)
  new ImageData(machine.pixels(image.data), 128, 64)
  new Blob([result.cart, program.cart, machine.saveState(), machine.saved()])
  new AudioBuffer({ length: 800, sampleRate: 48_000 }).copyToChannel(machine.sound(), 0)
  // Arrays on any buffer still go in.
  const shared: Uint8ClampedArray = image.data
  machine.pixels(shared)
}
