// The package in Chromium: in a bundle, and as the scripts that the drop-in writes.

import assert from 'node:assert/strict'
import { cpSync, existsSync, readFileSync, writeFileSync } from 'node:fs'
import { delimiter, join } from 'node:path'
import { after, before, test } from 'node:test'
import { pathToFileURL } from 'node:url'
import { compile } from 'koyuki'
import { cartOf, folderWith, generate, node, tool, wasmOf, WITH_TOOLS } from './helpers.js'

const { CHROMIUM, PATH, YUKI_JS } = process.env
const QUIET = [
  '--disable-gpu',
  '--disable-quic',
  '--disable-background-networking',
  '--disable-component-update',
]

let browser
before(async () => {
  const onPath = PATH.split(delimiter).map((folder) => join(folder, 'chromium'))
  const executablePath = CHROMIUM ?? onPath.find((path) => existsSync(path))
  browser = await tool('playwright-core').chromium.launch({ executablePath, args: QUIET })
})
after(() => browser.close())

/** Gives an action a new page, and fails if a script there throws. */
async function inPage(action) {
  const page = await browser.newPage()
  const errors = []
  page.on('pageerror', (error) => errors.push(error))
  const result = await action(page).finally(() => assert.deepEqual(errors, []))
  await page.close()
  return result
}

/** Bundles a script with Vite, with no set-up for Koyuki. */
async function bundle(script) {
  const root = folderWith({ 'main.js': script })
  const { build } = await import(pathToFileURL(tool.resolve('vite')))
  const rollupOptions = { input: join(root, 'main.js') }
  const { output } = await build({ root, logLevel: 'error', build: { write: false, rollupOptions } })
  assert.equal(output.length, 1)
  return output[0].code
}

async function resultOf(content) {
  return inPage(async (page) => {
    await page.addScriptTag({ type: 'module', content })
    return (await page.waitForFunction('globalThis.result')).jsonValue()
  })
}

test('a bundle compiles and runs, and refuses what is too deep', async () => {
  const code = await bundle(`import { build, check, compile, load } from 'koyuki'
    const sum = 'let n = Uint16\\nn = 1\\nn = ' + 'n + '.repeat(499) + 'n'
    const { cart } = build(sum, { console: 'bare', maxProgramSize: Infinity })
    const deep = check('log(' + '('.repeat(100000), { console: 'bare' })
    globalThis.result = [load(cart).get('n'), compile('let n = Uint9').memoryUsed, deep.diagnostics[0].message]`)
  const [sum, memoryUsed, message] = await resultOf(code)
  assert.deepEqual([sum, memoryUsed], [500, 2])
  assert.match(message, /nested too deeply/)
})

test('a minified bundle works on a page with no charset', async () => {
  const code = await bundle(`import { compile } from 'koyuki'
    import { Player } from 'koyuki/player'
    const { memoryUsed } = compile('let n = Uint9', { lib: 'function \\\\u00e9t\\\\u00e9() {}' })
    globalThis.result = [document.characterSet, memoryUsed, Player]`)
  assert.doesNotMatch(code, /\P{ASCII}/u)
  const folder = folderWith({ 'index.html': '<script src="main.js"></script>', 'main.js': code })
  await inPage(async (page) => {
    await page.goto(pathToFileURL(join(folder, 'index.html')).href)
    assert.deepEqual(await page.evaluate('result.slice(0, 2)'), ['windows-1252', 2])
  })
})

test('a bundle that only plays has no compiler', async (t) => {
  const cart = cartOf('let n = Uint8\nfunction tick() { n += 7 }')
  const code = await bundle(`import { load } from 'koyuki/runtime'
    const machine = load(Uint8Array.of(${cart}))
    machine.tick()
    globalThis.result = machine.get('n')`)
  t.diagnostic(`${code.length} bytes`)
  assert.ok(code.length < wasmOf('compiler').length)
  assert.equal(await resultOf(code), 7)
})

test("the drop-in's script runs in a page, with a lib that uses the DOM", async () => {
  const { main } = compile('let keys = Uint8\nfunction onKey() { show(++keys) }', {
    lib: "function show(n) { document.title = 'key ' + n }\naddEventListener('keydown', onKey)",
  })
  await inPage(async (page) => {
    await page.addScriptTag({ content: generate(main) })
    await page.keyboard.type('abc')
    assert.equal(await page.title(), 'key 3')
  })
})

/** Runs in the page: the test then decides when a frame comes, and what is random. */
function takeControl() {
  let seed = 7
  Math.random = () => (seed = (seed * 48271) % 2147483647) / 2147483647
  globalThis.requestAnimationFrame = (callback) => (globalThis.nextFrame = callback)
}

/** Plays one of yuki-js's example pages, and gives its picture and variables after each change of keys. */
function playExample(folder, name) {
  return inPage(async (page) => {
    await page.addInitScript(takeControl)
    await page.goto(pathToFileURL(join(folder, 'examples', name, 'index.html')).href)
    const seen = []
    for (const keys of [
      [],
      ['w', 'ArrowDown'],
      ['s', 'ArrowLeft'],
      ['d', 'ArrowUp'],
      ['a', 'ArrowRight'],
      [],
    ]) {
      for (const key of keys) await page.keyboard.down(key)
      await page.evaluate('for (let frame = 0; frame < 50; frame++) nextFrame()')
      for (const key of keys) await page.keyboard.up(key)
      seen.push(await page.evaluate("[document.getElementById('c').toDataURL(), $.$]"))
    }
    return seen
  })
}

const skip = !YUKI_JS && 'YUKI_JS names no checkout of yuki-js'

test(
  "yuki-js's examples play as they do there, once its build script requires koyuki",
  { skip },
  async () => {
    const script = readFileSync(join(YUKI_JS, 'dist', 'build', 'build-examples.js'), 'utf8')
    const [theirs, ours] = [YUKI_JS, 'koyuki'].map((name) => {
      const folder = folderWith()
      cpSync(join(YUKI_JS, 'examples'), join(folder, 'examples'), { recursive: true })
      writeFileSync(
        join(folder, 'build.js'),
        script.replace('require("..")', `require(${JSON.stringify(name)})`),
      )
      return { folder, sizes: node(['build.js'], folder, WITH_TOOLS) }
    })
    assert.equal(ours.sizes, theirs.sizes)
    for (const name of ['channel-y', '1-bit']) {
      assert.match(readFileSync(join(ours.folder, 'examples', name, 'main.js'), 'utf8'), /WebAssembly/)
      const seen = await playExample(ours.folder, name)
      assert.ok(new Set(seen.map(([picture]) => picture)).size >= 4)
      assert.deepEqual(seen, await playExample(theirs.folder, name))
    }
  },
)
