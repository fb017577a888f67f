import assert from 'node:assert/strict'
import { copyFileSync, readFileSync, statSync } from 'node:fs'
import { dirname, join } from 'node:path'
import { test } from 'node:test'
import { fileURLToPath } from 'node:url'
import {
  eventually,
  exported,
  frames,
  hugeGame,
  inCheckout,
  koyuki,
  movePaddle,
  newPage,
  PHONE,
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

test('a module of over 8 MB starts, and restarts', async (t) => {
  const page = await newPage(t)
  const lines = []
  page.on('console', (message) => lines.push(message.text().replace('%s ', '')))
  await page.goto(exported(...hugeGame()))
  await eventually(() => lines.join(), 'started 1 1 0.1')
  await page.getByRole('button', { name: 'Restart' }).click()
  await eventually(() => lines[1], 'started 2 1 0.1')
})

const VISITS = write(
  'visits.yuki.js',
  "'use extended'\nsetSaved(0, getSaved(0) + 1)\nlog(getSaved(0))\nfunction tick() {}",
)

/** A site that serves the game as index.html, and also as game.html and as game. `visit` gives the game's count. */
async function visitsSite(t) {
  const folder = dirname(write('index.html', ''))
  const publish = (...args) => {
    koyuki('export', VISITS, '-o', join(folder, 'index.html'), ...args)
    for (const name of ['game.html', 'game']) copyFileSync(join(folder, 'index.html'), join(folder, name))
  }
  publish()
  const [page, site] = [await newPage(t), await serve(folder)]
  const visit = async (path) => {
    const [message] = await Promise.all([page.waitForEvent('console'), page.goto(site + path)])
    return Number(message.text().replace('%s ', ''))
  }
  const visits = async (...paths) => {
    const counts = []
    for (const path of paths) counts.push(await visit(path))
    return counts
  }
  /** Puts in the saves that release 0.1.0 would have left, by their paths. */
  const leaveSaves = async (counts) => {
    const items = Object.entries(counts).map(([path, count]) => [
      `koyuki:saved:${new URL(site + path).pathname} visits`,
      `1:${Buffer.alloc(16).fill(count, 0, 1).toString('base64')}`,
    ])
    await visit('')
    await page.evaluate((items) => {
      localStorage.clear()
      for (const item of items) localStorage.setItem(...item)
    }, items)
  }
  return { publish, visits, leaveSaves }
}

test('a page has one save, however its address is spelt', async (t) => {
  const { visits } = await visitsSite(t)
  assert.deepEqual(await visits('index.html', '', 'index.html?from=feed'), [1, 2, 3])
  assert.deepEqual(await visits('game', 'game.html', 'game'), [1, 2, 3])
})

test('a save that was kept under either spelling opens, and two are both kept', async (t) => {
  const { visits, leaveSaves } = await visitsSite(t)
  for (const path of ['', 'index.html']) {
    await leaveSaves({ [path]: 40 })
    assert.deepEqual(await visits('', 'index.html', ''), [41, 42, 43])
  }
  await leaveSaves({ '': 40, 'index.html': 70 })
  assert.deepEqual(await visits('', 'index.html'), [41, 71])
})

test('--id names the save at any path and under any title, and starts from the one that was there', async (t) => {
  const { publish, visits } = await visitsSite(t)
  assert.deepEqual(await visits('', ''), [1, 2])
  publish('--id', 'my game')
  assert.deepEqual(await visits('', 'game.html', ''), [3, 4, 5])
  publish('--id', 'my game', '--title', 'Renamed')
  assert.deepEqual(await visits('game'), [6])
  assert.throws(() => publish('--id', ''), { status: 2, stderr: /--id/ })
})

test('in a small frame the screen comes first, and the controls can still be reached', async (t) => {
  for (const [device, width, height] of [
    [{}, 128, 64],
    [{}, 256, 128],
    [{}, 384, 192],
    [{}, 640, 320],
    [PHONE, 256, 128],
    [PHONE, 384, 192],
  ]) {
    const frame = `<iframe src="game.html" width="${width}" height="${height}" style="border:0"></iframe>`
    const outer = write(
      'index.html',
      `<meta name="viewport" content="width=device-width"><body style="margin:0">${frame}`,
    )
    copyFileSync(new URL(pong), join(dirname(outer), 'game.html'))
    const page = await newPage(t, device)
    await page.goto(await serve(dirname(outer)))
    const game = page.frameLocator('iframe')
    await eventually(
      async () => JSON.stringify(await screen(game).boundingBox()),
      JSON.stringify({ x: 0, y: 0, width, height }),
    )
    await game.getByRole('button', { name: 'Pause' }).click()
    assert.equal(await game.getByRole('status').textContent(), 'Paused')
    if (device.hasTouch) await game.getByRole('button', { name: 'Start', exact: true }).tap()
    await page.close()
  }
})

test('with room to spare, the legend lies under the screen', async (t) => {
  const page = await newPage(t, { viewport: { width: 640, height: 400 } })
  await page.goto(pong)
  await eventually(async () => (await screen(page).boundingBox()).width, 640)
  const [picture, legend] = [await screen(page).boundingBox(), await page.getByRole('list').boundingBox()]
  assert.ok(legend.y >= picture.y + picture.height)
})
