import assert from 'node:assert/strict'
import { readFileSync, statSync } from 'node:fs'
import { dirname } from 'node:path'
import { test } from 'node:test'
import { fileURLToPath } from 'node:url'
import {
  eventually,
  exported,
  frames,
  inCheckout,
  koyuki,
  movePaddle,
  newPage,
  runHeadless,
  screen,
  screenCrc32,
  serve,
  write,
} from './support.js'

const PONG = inCheckout('examples/pong.yuki.js')
const pong = exported(PONG)

test('Pong is one file of at most 40,000 bytes, and plays by keyboard with no request', async (t) => {
  assert.ok(statSync(fileURLToPath(pong)).size <= 40_000)
  const page = await newPage(t, { offline: true })
  const requests = []
  page.on('request', (request) => /^(blob|data):/.test(request.url()) || requests.push(request.url()))
  await page.goto(pong)
  await screen(page).waitFor()
  await movePaddle(page, 'KeyW', 9)
  await movePaddle(page, 'KeyS', 52)
  assert.deepEqual(requests, [pong])
  assert.equal(await page.title(), 'pong')
  const controls = await page.getByRole('list', { name: 'Controls' }).textContent()
  assert.match(controls, /WASD.*Enter.*↑←↓→/)
  assert.doesNotMatch(controls, /twist/, 'Pong does not read that button')
})

test('it plays in a sandboxed frame, which has no storage', async (t) => {
  const page = await newPage(t)
  const html = readFileSync(fileURLToPath(pong), 'utf8').replaceAll('&', '&amp;').replaceAll('"', '&quot;')
  const outer = write(
    'index.html',
    `<iframe sandbox="allow-scripts" width="640" height="400" srcdoc="${html}"></iframe>`,
  )
  await page.goto(await serve(dirname(outer)))
  const frame = page.frameLocator('iframe')
  await frame.getByText('Click to play').click()
  await movePaddle(Object.assign(frame, { keyboard: page.keyboard }), 'KeyW', 9)
})

test('the same seed and keys give the screen that the desktop gives', async (t) => {
  const page = await newPage(t, { manual: true })
  await page.goto(`${pong}#seed=7`)
  await screen(page).waitFor()
  await frames(page, 30)
  await page.keyboard.down('KeyS')
  await frames(page, 10)
  await page.keyboard.up('KeyS')
  await frames(page, 560)
  const input = write('pong.input', '30 down1\n40\n')
  const desktop = runHeadless(PONG, '--seed', '7', '--frames', '600', '--input', input)
  assert.equal(await screenCrc32(page), desktop.screenCrc32)
})

test('a stripped cart of a custom console exports too', async (t) => {
  const [source, cart] = [inCheckout('examples/lantern/ember-run.yuki.js'), write('ember.cart', '')]
  koyuki('build', source, '--strip', '-o', cart)
  const page = await newPage(t, { manual: true })
  await page.goto(`${exported(cart)}#seed=0`)
  await screen(page).waitFor()
  await frames(page, 50)
  assert.equal(await screenCrc32(page), runHeadless(source, '--frames', '50').screenCrc32)
})

test('titles, comments and the log are only text', async (t) => {
  const markup = '</title></script><img src=x onerror="window.hit=1"><!-- &amp; {{game}} $&'
  const source = write('a.yuki.js', `// @console bare\n'use extended'\n// ${markup}\nlog('${markup}')`)
  const page = await newPage(t)
  await page.goto(exported(source, '--title', markup))
  await eventually(() => page.getByRole('log').textContent(), markup)
  assert.equal(await page.title(), markup)
  assert.equal(await page.locator('img').count(), 0)
})

test('a refused game leaves the earlier page as it was, and a source is never written over', () => {
  const [source, output] = [write('bad.yuki.js', 'function tick() { nope() }'), write('game.html', 'earlier')]
  assert.throws(() => koyuki('export', source, '-o', output), { status: 1, stderr: /nope/ })
  assert.equal(readFileSync(output, 'utf8'), 'earlier')
  const good = write('good.yuki.js', 'function tick() {}')
  assert.throws(() => koyuki('export', good, '-o', good), { stderr: /good\.yuki\.js/ })
  assert.equal(readFileSync(good, 'utf8'), 'function tick() {}')
})
