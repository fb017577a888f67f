import assert from 'node:assert/strict'
import { cpSync, existsSync, mkdtempSync, readdirSync, readFileSync, rmSync } from 'node:fs'
import { tmpdir } from 'node:os'
import { basename, dirname, join } from 'node:path'
import { test } from 'node:test'
import { promisify } from 'node:util'
import { gzipSync } from 'node:zlib'
import { cartOf, folderWith, node, readText, tool, wasmOf, WITH_TOOLS } from './helpers.js'

const PACKAGE = join('node_modules', 'koyuki')

test('it installs alone, with no script', () => {
  assert.deepEqual(
    readdirSync('node_modules').filter((name) => !name.startsWith('.')),
    ['koyuki'],
  )
  assert.equal(JSON.parse(readFileSync(join(PACKAGE, 'package.json'))).scripts, undefined)
})

test('require and import give the same things', async () => {
  const script = `import * as imported from 'koyuki'
    import { Fault } from 'koyuki/runtime'
    import { createRequire } from 'node:module'
    const required = createRequire(import.meta.url)('koyuki')
    const names = Object.keys(required).filter((name) => imported[name] === required[name])
    console.log(names.sort().join(' '), Fault === required.Fault)`
  assert.equal(
    node(['main.mjs'], folderWith({ 'main.mjs': script })),
    'Fault Machine ScriptArray build check compile decodeText defaultCompileOptions describeConsole load prepare prepareAsync true\n',
  )
})

test("the compiler's wasm is at most 900 KB gzipped", (t) => {
  const gzipped = (name) => gzipSync(wasmOf(name)).length
  t.diagnostic(`gzipped bytes: compiler ${gzipped('compiler')}, runtime ${gzipped('runtime')}`)
  assert.ok(gzipped('compiler') <= 900_000)
})

test('a program that only plays carts does not load the compiler', () => {
  const script = `const { load } = require(process.argv[2])
    load(require('node:fs').readFileSync('game.cart'), { log: console.log }).boot()`
  const folder = folderWith({ 'main.js': script, 'game.cart': cartOf('log(6 * 7)') })
  cpSync(PACKAGE, join(folder, PACKAGE), { recursive: true })
  rmSync(join(folder, PACKAGE, 'node', 'compiler-wasm.js'))
  for (const entry of ['koyuki', 'koyuki/runtime']) assert.equal(node(['main.js', entry], folder), '42\n')
})

test('10,000 compiles do not grow memory', (t) => {
  // Optimised JavaScript lives on the heap too, and comes and goes by hundreds of kilobytes.
  const [before, after] = JSON.parse(node(['--expose-gc', '--no-opt', join('tests', 'compile-often.js')]))
  t.diagnostic(`bytes before ${JSON.stringify(before)}, after ${JSON.stringify(after)}`)
  assert.deepEqual([after.instances, after.wasm], [1, before.wasm])
  assert.ok(after.heap - before.heap < 100_000)
})

for (const [module, moduleResolution, extension] of [
  ['node16', 'node16', 'cts'],
  ['node16', 'node16', 'mts'],
  ['esnext', 'bundler', 'ts'],
]) {
  test(`tsc accepts the typed example as .${extension}, with ${moduleResolution}`, () => {
    // With neither the browser's types nor Node's.
    const compilerOptions = {
      module,
      moduleResolution,
      strict: true,
      noEmit: true,
      lib: ['es2022'],
      types: [],
    }
    const folder = folderWith({
      'tsconfig.json': JSON.stringify({ compilerOptions: { ...compilerOptions, target: 'es2022' } }),
      [`typed.${extension}`]: readFileSync(join('tests', 'typed.ts')),
    })
    assert.equal(node([tool.resolve('typescript/bin/tsc')], folder), '')
  })
}

test("tsc accepts a machine's and a build's arrays where the browser wants them", () => {
  const compilerOptions = { module: 'node16', strict: true, noEmit: true, lib: ['es2022', 'dom'], types: [] }
  const folder = folderWith({
    'tsconfig.json': JSON.stringify({ compilerOptions }),
    'typed.mts': readFileSync(join('tests', 'typed-dom.ts')),
  })
  assert.equal(node([tool.resolve('typescript/bin/tsc')], folder), '')
})

test('the types have no generic typed array, which TypeScript before 5.7 refuses', () => {
  const visit = (path, seen) => {
    if (seen.has(path)) return seen
    seen.add(path)
    const text = readFileSync(path, 'utf8')
    assert.doesNotMatch(text, /\d+(Clamped)?Array</, path)
    for (const [, to] of text.matchAll(/from '(\..*)\.js'/g)) visit(join(dirname(path), `${to}.d.ts`), seen)
    return seen
  }
  const seen = new Set()
  for (const entry of ['lib', 'player']) visit(join(PACKAGE, 'types', entry, 'index.d.ts'), seen)
  assert.ok(seen.size > 10)
})

const BUNDLERS = {
  'esbuild, as CommonJS': (entry, outfile) =>
    tool('esbuild').build({ entryPoints: [entry], outfile, bundle: true, platform: 'node' }),
  'esbuild, as a module': (entry, outfile) =>
    tool('esbuild').build({ entryPoints: [entry], outfile, bundle: true, platform: 'node', format: 'esm' }),
  webpack: async (entry, outfile) => {
    const output = { path: dirname(outfile), filename: basename(outfile) }
    const stats = await promisify(tool('webpack'))({ entry, output, target: 'node', mode: 'none' })
    assert.deepEqual([stats.compilation.errors, stats.compilation.warnings], [[], []])
  },
}

for (const [name, bundle] of Object.entries(BUNDLERS)) {
  test(`a bundle for Node by ${name} runs with no other file`, async () => {
    const script = `import { build, load } from 'koyuki'
      load(build('log(6 * 7)', { console: 'bare' }).cart, { log: console.log }).boot()`
    const [entry, alone] = [
      join(folderWith({ 'main.mjs': script }), 'main.mjs'),
      mkdtempSync(join(tmpdir(), 'koyuki-')),
    ]
    const outfile = join(alone, name.endsWith('module') ? 'out.mjs' : 'out.cjs')
    try {
      await bundle(entry, outfile)
      assert.equal(node([outfile], alone), '42\n')
    } finally {
      rmSync(alone, { recursive: true })
    }
  })
}

test('the notices have each crate that the WebAssembly names, at its locked version, and the bundled packages', () => {
  const notices = readFileSync(join(PACKAGE, 'THIRD-PARTY-NOTICES.txt'), 'utf8')
  const textOf = (part) => {
    const entry = notices.split('\n').find((line) => line.startsWith(`${part} (`))
    assert.ok(entry, `no notice for ${part}`)
    return notices.split(/^=+\nText \d+\n=+$/m)[/: text (\d+)/.exec(entry)[1]]
  }
  // A panic's message holds its file's path, as `…/registry/src/INDEX/NAME-VERSION/src/lib.rs`.
  const paths = wasmOf('compiler')
    .toString('latin1')
    .matchAll(/registry.src.[^/\\]+.([\w-]+)-(\d+\.\d+\.\d+)[/\\]/g)
  // The standard library brings its own copies of two.
  assert.match(notices, /Rust standard library.*hashbrown and dlmalloc/)
  const crates = [...paths].filter(([, name]) => !['hashbrown', 'dlmalloc'].includes(name))
  assert.ok(crates.some(([, name]) => name === 'swc_ecma_parser'))
  for (const [, name, version] of crates) {
    assert.match(
      textOf(`${name} ${version}`),
      name.startsWith('swc') ? /Apache License\s+Version 2\.0/ : /licen[cs]e|permission/i,
    )
  }
  for (const name of ['acorn', 'astring']) {
    const { version } = JSON.parse(readText('web', 'package-lock.json')).packages[`node_modules/${name}`]
    assert.match(textOf(`${name} ${version}`), /Permission is hereby granted/)
  }
})

test('every link in its pages leads to a file of the package, and to a heading there', () => {
  const pages = readdirSync(PACKAGE, { recursive: true }).filter((path) => path.endsWith('.md'))
  const anchor = (heading) =>
    heading
      .toLowerCase()
      .replace(/^#+ |[^\w -]/g, '')
      .replaceAll(' ', '-')
  let links = 0
  for (const page of pages) {
    const text = readFileSync(join(PACKAGE, page), 'utf8').replace(/```[^]*?```|`[^`]*`/g, '')
    for (const [link, path, heading] of text.matchAll(/\]\((?!https?:)([^)#]*)#?([^)]*)\)/g)) {
      const target = path ? join(PACKAGE, dirname(page), path) : join(PACKAGE, page)
      assert.ok(existsSync(target), `${page}: ${link}`)
      if (heading)
        assert.ok(
          readFileSync(target, 'utf8').match(/^#.*/gm).map(anchor).includes(heading),
          `${page}: ${link}`,
        )
      links += Number(page === 'README.md')
    }
  }
  assert.ok(links >= 6, `the README has ${links} links`)
})

test('the example host runs', () => {
  const folder = folderWith()
  cpSync(join(PACKAGE, 'examples', 'node-host'), folder, { recursive: true })
  assert.equal(
    node(['host.mjs'], folder),
    '20 °C: heater on\n23 °C: heater off\n21 °C: heater off\n18 °C: heater on\nswitched 3 times\n',
  )
})

for (const page of ['node.md', 'from-yuki-js.md']) {
  test(`the examples in ${page} print what they say`, () => {
    const blocks = [...readText('docs', page).matchAll(/^```js\n([^]*?)^```/gm)].map((match) => match[1])
    const runnable = blocks.filter((code) => code.includes('// → '))
    assert.ok(runnable.length > 0)
    for (const code of runnable) {
      const file = code.includes('require(') ? 'main.cjs' : 'main.mjs'
      const expected = [...code.matchAll(/\/\/ → (.*\n)/g)].map((match) => match[1]).join('')
      assert.equal(node([file], folderWith({ [file]: code }), WITH_TOOLS), expected)
    }
  })
}
