// Times a kernel as Koyuki translates it: module.mjs WASM TICK SECONDS
// backends/wasm/README.md gives the module's interface. Its only import is `log`, which takes the result.
import { readFileSync } from 'node:fs'
import { printBest } from './best.mjs'

const VALUES = 280
const [file, tick, seconds] = process.argv.slice(2)
let logged
function host() {
  logged = values[0]
  return 0
}
const { exports } = new WebAssembly.Instance(new WebAssembly.Module(readFileSync(file)), { koyuki: { host } })
const values = new Float64Array(exports.memory.buffer, VALUES, 1)

function run(index) {
  const fault = exports.call(index, 0)
  if (fault) throw new Error(`fault ${fault}`)
  return logged
}

run(0)
printBest(seconds, () => run(Number(tick)))
