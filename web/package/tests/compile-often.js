// Prints the memory in use before and after 10,000 compiles. Each has new names, so that no cache can hide a leak.

import { build, check, compile } from 'koyuki'

const memories = []
WebAssembly.Instance = class extends WebAssembly.Instance {
  constructor(...args) {
    super(...args)
    memories.push(this.exports.memory)
  }
}

let count = 1e6
function compileOften(times) {
  for (let round = 0; round < times / 4; round++) {
    const name = `aNameTooLongToInline${count++}`
    const source = `let ${name} = Uint8(4)\nfunction tick() { ${name}[1] += 2 }`
    build(source, { console: round % 50 ? 'bare' : 'channel-y' })
    compile(source)
    check(`${source} unknown${name}()`, { console: 'bare' })
    check(`${source} (`, { console: 'bare' })
  }
  globalThis.gc()
  return {
    instances: memories.length,
    wasm: memories[0].buffer.byteLength,
    heap: process.memoryUsage().heapUsed,
  }
}

// The first rounds let JavaScript's engine finish compiling the library.
console.log(JSON.stringify([compileOften(4000), compileOften(10_000)]))
