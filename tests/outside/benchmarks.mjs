// The ten small benchmarks of Are We Fast Yet, each with its modules joined into one program.
import { readFileSync } from 'node:fs'
import { join } from 'node:path'
import { inNode } from './reference.mjs'

const NAMES = 'Bounce List Mandelbrot NBody Permute Queens Richards Sieve Storage Towers'.split(' ')
const REQUIRE = /^const (.+) = require\('\.\/(\w+)'\);$/gm

export function benchmarks(checkout) {
  const joined = (module) => {
    let text = readFileSync(join(checkout, 'benchmarks/JavaScript', `${module}.js`), 'utf8')
    const required = [...text.matchAll(REQUIRE)]
    for (const [, binding] of required) text = text.replaceAll(`new ${binding}.`, 'new ')
    const own = text.replace(REQUIRE, '').replace(/^exports\..*/gm, '')
    // Three of them write to Node's standard output, on paths that a passing run does not take.
    return [
      ...required.map((found) => joined(found[2])),
      own.replaceAll('process.stdout.write(', 'log('),
    ].join('\n')
  }
  return NAMES.map((name) => {
    const source = `${joined(name.toLowerCase())}\nlog(new ${name}().innerBenchmarkLoop(1))`
    const expected = inNode(source)
    if (expected.log.join() !== 'true') throw new Error(`${name} does not pass its own check in Node`)
    return { name, source, expected }
  })
}
