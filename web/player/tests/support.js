// KOYUKI is the desktop's command, SITE the built playground and PACKAGE the npm package's folder.
// CHROMIUM names a browser other than the `chromium` on the PATH.

import assert from 'node:assert/strict'
import { execFileSync } from 'node:child_process'
import { existsSync, mkdtempSync, readFileSync, rmSync, writeFileSync } from 'node:fs'
import { createServer } from 'node:http'
import { tmpdir } from 'node:os'
import { delimiter, extname, join } from 'node:path'
import { after } from 'node:test'
import { fileURLToPath, pathToFileURL } from 'node:url'
import { crc32 } from 'node:zlib'
import { chromium } from 'playwright-core'

export const inCheckout = (path) => fileURLToPath(new URL(`../../../${path}`, import.meta.url))
export const PHONE = {
  viewport: { width: 390, height: 844 },
  deviceScaleFactor: 3,
  isMobile: true,
  hasTouch: true,
}

const scratch = mkdtempSync(join(tmpdir(), 'koyuki é '))
const onPath = process.env.PATH.split(delimiter).map((folder) => join(folder, 'chromium'))
const browser = await chromium.launch({
  executablePath: process.env.CHROMIUM ?? onPath.find(existsSync),
  args: ['--autoplay-policy=document-user-activation-required'],
})
const servers = []

after(async () => {
  await browser.close()
  for (const server of servers) server.close()
  rmSync(scratch, { recursive: true, force: true })
})

/** Writes a file in a folder of its own, and gives its path. */
export function write(name, content) {
  const path = join(mkdtempSync(join(scratch, 'file-')), name)
  writeFileSync(path, content)
  return path
}

export function koyuki(...args) {
  return execFileSync(process.env.KOYUKI, args, { encoding: 'utf8', stdio: 'pipe' })
}

export const runHeadless = (...args) => JSON.parse(koyuki('run', '--headless', '--json', ...args))

/** Exports a game, and gives the page's address. */
export function exported(path, ...args) {
  const output = write('game.html', '')
  koyuki('export', path, '-o', output, ...args)
  return pathToFileURL(output).href
}

/** The arguments that build a game whose constants take 8.8 MB. It logs its starts, and a count that each resets. */
export function hugeGame() {
  const source = `'use extended'
    const table = [${'1,'.repeat(1_100_000)}0.1]
    let count = Uint8
    setSaved(0, getSaved(0) + 1)
    log('started', getSaved(0), ++count, table[1099999 + count])
    function tick() {}`
  return [write('huge.yuki.js', source), '--max-program-size', '100000000']
}

const TYPES = {
  '': 'text/html',
  '.html': 'text/html',
  '.js': 'text/javascript',
  '.mjs': 'text/javascript',
  '.txt': 'text/plain',
  '.css': 'text/css',
  '.svg': 'image/svg+xml',
}

/** Serves a folder under a long path, as a plain host would, and gives its address. */
export async function serve(folder) {
  const base = '/some/deep/path/'
  const server = createServer((request, response) => {
    const { pathname } = new URL(request.url, 'http://127.0.0.1')
    const path = join(folder, pathname.slice(base.length) || 'index.html')
    if (!pathname.startsWith(base) || !existsSync(path)) return response.writeHead(404).end()
    response.writeHead(200, { 'content-type': TYPES[extname(path)] ?? 'application/octet-stream' })
    response.end(readFileSync(path))
  })
  await new Promise((resolve) => server.listen(0, '127.0.0.1', resolve))
  servers.push(server)
  return `http://127.0.0.1:${server.address().port}${base}`
}

/** Runs in the page. It stands in for the display: `frames(count, milliseconds)` shows that many frames. */
function manualDisplay() {
  const waiting = new Map()
  let [now, requests] = [0, 0]
  window.requestAnimationFrame = (callback) => (waiting.set(++requests, callback), requests)
  window.cancelAnimationFrame = (request) => waiting.delete(request)
  window.frames = (count, milliseconds) => {
    for (let frame = 0; frame < count; frame++) {
      now += milliseconds
      for (const [request, callback] of [...waiting]) if (waiting.delete(request)) callback(now)
    }
  }
}

/** A page in a fresh profile. An uncaught error in it fails the test. With `manual`, only `frames` moves time. */
export async function newPage(test, { manual = false, ...options } = {}) {
  const context = await browser.newContext({ viewport: { width: 1280, height: 800 }, ...options })
  const errors = []
  context.on('weberror', (event) => errors.push(event.error()))
  context.setDefaultTimeout(30_000)
  if (manual) await context.addInitScript(manualDisplay)
  test.after(async () => {
    await context.close()
    assert.deepEqual(errors, [])
  })
  return context.newPage()
}

export function frames(page, count, milliseconds = 1000 / 60) {
  return page.evaluate((args) => window.frames(...args), [count, milliseconds])
}

export const screen = (page) => page.getByRole('img', { name: 'Game screen' })

/** What `koyuki run --json` calls `screenCrc32`, of the pixels that the page shows. */
export async function screenCrc32(page) {
  const text = await screen(page).evaluate((canvas) => {
    const { data } = canvas.getContext('2d').getImageData(0, 0, canvas.width, canvas.height)
    return data.filter((_, at) => at % 4 < 3).join()
  })
  return crc32(Uint8Array.from(text.split(',')))
}

/** The top row of Pong's left paddle. */
export function paddleTop(page) {
  return screen(page).evaluate((canvas) => {
    const { data } = canvas.getContext('2d').getImageData(4, 0, 1, 64)
    return data.findIndex((red, at) => at % 4 === 0 && red === 0xff && data[at + 1] === 0x31) / 4
  })
}

/** Waits until `read` gives what is expected: a value, a pattern or a condition. Gives what it read. */
export async function eventually(read, expected) {
  const holds = (value) =>
    typeof expected === 'function'
      ? expected(value)
      : expected instanceof RegExp
        ? expected.test(value)
        : value === expected
  for (const deadline = Date.now() + 30_000; ;) {
    const value = await read()
    if (holds(value)) return value
    assert.ok(Date.now() < deadline, `expected ${expected}, and still got ${JSON.stringify(value)}`)
    await new Promise((resolve) => setTimeout(resolve, 20))
  }
}

/** Holds a key until Pong's left paddle has reached a row. */
export async function movePaddle(page, key, row) {
  await page.keyboard.down(key)
  await eventually(() => paddleTop(page), row)
  await page.keyboard.up(key)
}
