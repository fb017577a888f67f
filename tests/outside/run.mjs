// Holds 'use koyuki' to Node on other people's programs. `cargo xtask outside` starts it: see docs/testing.md.
import { execFile } from 'node:child_process'
import { mkdtempSync, rmSync, writeFileSync } from 'node:fs'
import { availableParallelism, tmpdir } from 'node:os'
import { join } from 'node:path'
import { isDeepStrictEqual, parseArgs } from 'node:util'
import { benchmarks } from './benchmarks.mjs'
import { elk, mjs } from './snippets.mjs'
import { test262 } from './test262.mjs'

/** How to read each checkout, the share of its programs that has to pass, and their bytes of memory. */
const SUITES = {
  elk: [elk, 0.95, 1 << 16],
  mjs: [mjs, 0.85, 1 << 16],
  'are-we-fast-yet': [benchmarks, 0.8, 1 << 20],
  test262: [test262, 0, 1 << 18],
}
const [SAME, REFUSED, FAULT, OTHER, CRASH] = [
  "give Node's result",
  'are refused',
  'fault',
  'give ANOTHER VALUE',
  'CRASH',
]
const SECONDS = 120

const names = [...Object.keys(SUITES), 'koyuki', 'only', 'failures']
const { values: options } = parseArgs({
  options: Object.fromEntries(names.map((name) => [name, { type: 'string' }])),
})
const isWanted = (name) => new RegExp(options.only ?? '').test(name)

/** The command's JSON, or what it said if it gave none. */
function run(file, engine, memory) {
  const flags = `--json --console bare --memory-size ${memory} --max-program-size 4000000 --max-steps 500000000`
  const args = ['run', file, '--engine', engine, ...flags.split(' ')]
  return new Promise((resolve) => {
    execFile(options.koyuki, args, { timeout: 1000 * SECONDS, maxBuffer: 1 << 28 }, (error, out, said) => {
      const hasEnded = out && [undefined, 1, 3].includes(error?.code)
      resolve(
        hasEnded ? JSON.parse(out) : { crash: error?.killed ? `no end in ${SECONDS} s` : said.slice(0, 400) },
      )
    })
  })
}

/** A verdict and its cause. */
async function judge({ source, expected }, file, memory) {
  writeFileSync(file, `'use koyuki';\n${source}\n`)
  const found = await run(file, 'interp', memory)
  if ('crash' in found) return [CRASH, found.crash]
  if (!found.ok) {
    const { code, message, file, line } = found.diagnostics.find((it) => it.severity === 'error')
    return [REFUSED, `${code}: ${message} (${file?.startsWith('<') ? `${file} ` : ''}line ${line})`]
  }
  const seen = ({ log, fault, crash }) => crash ?? JSON.stringify([log, fault?.kind, fault?.message])
  const again = await run(file, 'aot', memory)
  if (seen(again) !== seen(found)) return [OTHER, `the engines differ: ${seen(found)} and ${seen(again)}`]
  const { log, fault } = found
  if (isDeepStrictEqual(log, expected.log) && (expected.threw ? fault?.kind === 'throw' : !fault))
    return [SAME]
  // A test262 test may report a wrong value by throwing.
  const isHonest =
    fault && !fault.message.includes('Test262Error') && log.every((line, at) => line === expected.log[at])
  const stop = fault ? `${fault.kind}: ${fault.message} (line ${fault.line})` : ''
  return isHonest
    ? [FAULT, stop]
    : [OTHER, `${JSON.stringify(log)}, not ${JSON.stringify(expected.log)} ${stop}`]
}

function tally(labels) {
  return [...new Set(labels)]
    .map((label) => `${labels.filter((it) => it === label).length} ${label}`)
    .join(', ')
}

const folder = mkdtempSync(join(tmpdir(), 'koyuki-outside-'))
const failures = []
try {
  for (const [suite, [read, share, memory]] of Object.entries(SUITES).filter(([name]) => options[name])) {
    const all = read(options[suite], isWanted)
    const programs = all.filter((it) => !it.leftOut && isWanted(it.name))
    const waiting = programs.values()
    const work = async (_, worker) => {
      for (const it of waiting)
        [it.verdict, it.cause] = await judge(it, join(folder, `${worker}.yuki.js`), memory)
    }
    await Promise.all(Array.from({ length: availableParallelism() }, work))
    const count = (verdict) => programs.filter((it) => it.verdict === verdict).length
    const counts = [SAME, REFUSED, FAULT, OTHER, CRASH].map((verdict) => `${count(verdict)} ${verdict}`)
    console.log(`${suite}: of ${programs.length}, ${counts.join(', ')}`)
    console.log(`  left out: ${tally(all.flatMap((it) => it.leftOut ?? [])) || 'none'}`)
    const least = Math.max(1, Math.ceil(share * programs.length))
    if (count(SAME) < least) console.log(`  at least ${least} have to ${SAME}`)
    if (count(SAME) < least || count(OTHER) || count(CRASH)) process.exitCode = 1
    failures.push(...programs.filter((it) => it.verdict !== SAME).map((it) => ({ suite, ...it })))
  }
} finally {
  rmSync(folder, { recursive: true })
}

const isWrong = ({ verdict }) => verdict === OTHER || verdict === CRASH
failures.sort((a, b) => isWrong(b) - isWrong(a) || a.source.length - b.source.length)
const heading = ({ suite, name, verdict, cause }) =>
  `== ${suite}: ${name.slice(0, 100)}\n${verdict}: ${cause}\n`
failures
  .filter(isWrong)
  .slice(0, 20)
  .forEach((it) => console.log(heading(it)))
if (options.failures) {
  const entry = (it) => heading(it) + (it.suite === 'are-we-fast-yet' ? '' : `${it.source}\n`)
  writeFileSync(options.failures, failures.map(entry).join('\n'))
}
