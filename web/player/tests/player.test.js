// The faults that players of other fantasy consoles report, and the player's own controls.

import assert from 'node:assert/strict'
import { copyFileSync, cpSync } from 'node:fs'
import { dirname, join } from 'node:path'
import { test } from 'node:test'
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
  screen,
  serve,
  write,
} from './support.js'

/** Logs each tick's buttons. `start` makes a sound, and `hold` never returns. */
const PROBE = write(
  'probe.yuki.js',
  `'use extended'
setSaved(0, getSaved(0) + 1)
log('visit', getSaved(0))
function tick() {
  log('tick', +up1(), +down1(), +left1(), +push1(), +down2())
  if (start()) tone(1, 200)
  while (hold()) {}
}`,
)
const BUTTONS = ['up1', 'down1', 'left1', 'push1', 'down2']
const probe = exported(PROBE)

async function open(t, options = {}, prepare = () => {}) {
  const page = await newPage(t, { manual: true, ...options })
  await page.addInitScript(() => {
    window.lines = []
    console.log = (_, text) => window.lines.push(...text.split('\n'))
  })
  await page.addInitScript(prepare)
  await page.goto(probe)
  await screen(page).waitFor()
  await frames(page, 1)
  return page
}

async function ticksIn(page, count, milliseconds) {
  await page.evaluate(() => (window.lines = []))
  await frames(page, count, milliseconds)
  return page.evaluate(() => window.lines)
}

/** The buttons that the game sees, once a tap has had its tick. */
async function held(page) {
  const [, ...flags] = (await ticksIn(page, 2)).at(-1).split(' ')
  return BUTTONS.filter((_, index) => flags[index] === '1').join(' ')
}

test('the game keeps its speed on any display', async (t) => {
  const page = await open(t)
  for (const hertz of [144, 30, 60, 59.94, 75, 240, 20]) {
    const { length } = await ticksIn(page, Math.round(10 * hertz), 1000 / hertz)
    assert.ok(Math.abs(length - 600) <= 1, `${length} ticks in ten seconds at ${hertz} Hz`)
  }
})

test('it does not race to catch up after the tab was hidden', async (t) => {
  const page = await open(t)
  assert.equal((await ticksIn(page, 1, 60_000)).length, 1)
  assert.equal((await ticksIn(page, 60)).length, 60)
})

test('no key sticks when the focus goes', async (t) => {
  const page = await open(t)
  const losses = [
    () => page.evaluate(() => dispatchEvent(new Event('blur'))),
    () => page.evaluate(() => document.dispatchEvent(new Event('visibilitychange'))),
    () => page.keyboard.press('Meta'),
    () => page.getByRole('button', { name: 'Mute' }).focus(),
  ]
  for (const lose of losses) {
    await page.keyboard.down('KeyW')
    assert.equal(await held(page), 'up1')
    await lose()
    assert.equal(await held(page), '')
  }
})

test('keys go by their place: on AZERTY, with Caps Lock and in Cyrillic', async (t) => {
  const page = await open(t, {}, () => {
    navigator.keyboard.getLayoutMap = async () =>
      new Map([
        ['KeyW', 'z'],
        ['KeyA', 'q'],
      ])
  })
  const session = await page.context().newCDPSession(page)
  const cases = [
    ['KeyW', 'z', 'up1'],
    ['KeyA', 'q', 'left1'],
    ['KeyZ', 'w', ''],
    ['KeyW', 'W', 'up1'],
    ['KeyS', 'ы', 'down1'],
  ]
  for (const [code, key, button] of cases) {
    await session.send('Input.dispatchKeyEvent', { type: 'keyDown', code, key })
    assert.equal(await held(page), button)
    // Caps Lock may have changed in between.
    await session.send('Input.dispatchKeyEvent', { type: 'keyUp', code, key: key.toUpperCase() })
    assert.equal(await held(page), '')
  }
  assert.match(await page.getByRole('list', { name: 'Controls' }).textContent(), /^ZQS/)
})

test('M mutes and P pauses by what is printed on the key, or in another alphabet by its place', async (t) => {
  const page = await open(t)
  const session = await page.context().newCDPSession(page)
  const cases = [
    ['KeyM', ',', 'Pause Mute'],
    ['Semicolon', 'm', 'Pause Unmute'],
    ['Semicolon', 'M', 'Pause Mute'],
    ['KeyM', 'ь', 'Pause Unmute'],
    ['KeyP', ';', 'Pause Unmute'],
    ['KeyP', 'з', 'Play Unmute'],
  ]
  for (const [code, key, expected] of cases) {
    for (const type of ['keyDown', 'keyUp']) await session.send('Input.dispatchKeyEvent', { type, code, key })
    const names = await page.getByRole('button').evaluateAll((all) => all.map((button) => button.title))
    assert.equal(names.slice(0, 2).join(' '), expected, `${key} on ${code}`)
  }
})

test('a tap between two ticks counts once', async (t) => {
  const page = await open(t)
  await page.keyboard.press('KeyW')
  assert.deepEqual(await ticksIn(page, 2), ['tick 1 0 0 0 0', 'tick 0 0 0 0 0'])
})

test('arrows and Space do not scroll the page round a frame', async (t) => {
  const outer = write(
    'index.html',
    '<iframe src="game.html" width="640" height="400"></iframe><p style="height:5000px">Text',
  )
  copyFileSync(new URL(probe), join(dirname(outer), 'game.html'))
  const page = await newPage(t, { reducedMotion: 'reduce' })
  await page.goto(await serve(dirname(outer)))
  await page.frameLocator('iframe').getByText('Click to play').click()
  for (const key of ['ArrowDown', 'Space', 'PageDown', 'End']) await page.keyboard.press(key)
  // Outside the game the same keys do scroll, and by now the earlier ones would have too.
  await page.mouse.click(1000, 300)
  await page.keyboard.press('ArrowDown')
  assert.equal(
    await eventually(
      () => page.evaluate(() => scrollY),
      (y) => y >= 40,
    ),
    40,
  )
})

test('sound starts at the first key, and again after the browser has suspended it', async (t) => {
  const page = await open(t, { manual: false }, () => {
    window.frames = () => {}
    const { connect } = AudioNode.prototype
    AudioNode.prototype.connect = function (target) {
      if (target instanceof AudioDestinationNode)
        connect.call(this, (window.ear ??= new AnalyserNode(this.context)))
      return connect.call(this, target)
    }
    window.contexts = 0
    window.AudioContext = new Proxy(AudioContext, {
      construct: (Context) => (window.contexts++, new Context()),
    })
  })
  const loudness = () =>
    page.evaluate(() => {
      const samples = new Float32Array(2048)
      if (window.ear?.context.state === 'running') window.ear.getFloatTimeDomainData(samples)
      return Math.max(...samples)
    })
  assert.equal(
    await page.evaluate(() => window.contexts),
    0,
    'a context made before a gesture would be blocked',
  )
  await page.keyboard.down('Enter')
  // The desktop's level.
  await eventually(loudness, 4000 / 32768)
  await page.evaluate(() => window.ear.context.suspend())
  await page.keyboard.press('KeyW')
  await eventually(loudness, (level) => level > 0.01)
  await page.keyboard.press('KeyM')
  await eventually(loudness, 0)
})

test('gamepads play, but an unknown or stuck one presses nothing', async (t) => {
  const page = await open(t, {}, () => (navigator.getGamepads = () => window.pads ?? []))
  const plug = async (...pads) => {
    const made = pads.map(([mapping, axes, down], index) => {
      const buttons = Array.from({ length: 17 }, (_, button) => ({ pressed: down.includes(button) }))
      return { index, id: `pad ${index}`, mapping, axes, buttons }
    })
    await page.evaluate((made) => (window.pads = [null, ...made]), made)
    return held(page)
  }
  const unknown = ['', [-1, -1], [0, 12, 13]]
  const tip = page.getByText(/gamepad cannot be used.*no standard layout/)
  await plug(['standard', [0, 0], []])
  assert.equal(await tip.count(), 0)
  assert.equal(await plug(['', [0, 0], []]), '')
  assert.ok(await tip.isVisible())
  assert.equal(await plug(unknown), '')
  assert.equal(await plug(unknown, ['standard', [-1, 0], [0]]), '', 'these were down from the start')
  assert.equal(await plug(unknown, ['standard', [0.2, -0.3], []], ['standard', [0, 0], []]), '')
  assert.equal(
    await plug(unknown, ['standard', [-1, 0], [0, 12]], ['standard', [0, 1], []]),
    'up1 left1 push1 down2',
  )
  assert.equal(await plug(), '')
})

test('an endless loop is a fault at its line, and the game restarts', async (t) => {
  const page = await open(t)
  await page.keyboard.press('Digit3')
  await frames(page, 1)
  assert.match(await page.getByRole('status').textContent(), /limit of 10000000 steps.*probe\.yuki\.js:7/)
  assert.deepEqual(await ticksIn(page, 5), [])
  await page.getByRole('button', { name: 'Restart' }).click()
  assert.equal((await ticksIn(page, 5)).length, 5)
})

test('a console with no step limit of its own does not freeze the tab either', async (t) => {
  const page = await newPage(t)
  await page.goto(exported(write('loop.yuki.js', '// @console bare\nwhile (true) {}')))
  await page
    .getByRole('log')
    .getByText(/limit of 10000000 steps/)
    .click()
})

test('pause, and full screen', async (t) => {
  const page = await open(t)
  await page.keyboard.press('KeyP')
  assert.deepEqual(await ticksIn(page, 5), [])
  assert.equal(await page.getByRole('status').textContent(), 'Paused')
  await page.getByRole('button', { name: 'Play' }).click()
  assert.equal((await ticksIn(page, 5)).length, 5)
  await page.getByRole('button', { name: 'Full screen' }).click()
  await eventually(() => page.evaluate(() => document.fullscreenElement?.className), 'koyuki')
})

test("each of the screen's pixels is a whole number of the device's", async (t) => {
  for (const [deviceScaleFactor, width, scale] of [
    [1, 700, 5],
    [1.5, 700, 8],
    [3, 390, 9],
  ]) {
    const page = await open(t, { deviceScaleFactor, viewport: { width, height: 800 } })
    const box = await screen(page).boundingBox()
    assert.ok(
      Math.abs(box.width * deviceScaleFactor - 128 * scale) < 0.1,
      `${box.width} at ${deviceScaleFactor}`,
    )
    assert.equal(
      await screen(page).evaluate((canvas) => getComputedStyle(canvas).imageRendering),
      'pixelated',
    )
  }
})

test('on a phone, fingers hold buttons together and slide between them', async (t) => {
  const page = await open(t, PHONE)
  const session = await page.context().newCDPSession(page)
  const touch = async (type, ...names) => {
    const boxes = await Promise.all(names.map((name) => page.getByRole('button', { name }).boundingBox()))
    const touchPoints = boxes.map(({ x, y }, id) => ({ id, x: x + 20, y: y + 20 }))
    await session.send('Input.dispatchTouchEvent', { type, touchPoints })
  }
  await touch('touchStart', 'P1 up', 'P1 push')
  await eventually(() => held(page), 'up1 push1')
  await touch('touchMove', 'P1 left', 'P1 push')
  await eventually(() => held(page), 'left1 push1')
  await touch('touchEnd')
  await eventually(() => held(page), '')
})

test('a phone shows one cross, with the buttons on the other side, until two players are asked for', async (t) => {
  const page = await newPage(t, PHONE)
  const sides = () =>
    Promise.all(
      ['.pad.left', '.pad.right'].map((side) =>
        page.locator(`${side} [role=button]`).evaluateAll((all) => all.map((it) => it.ariaLabel).join()),
      ),
    )
  await page.goto(exported(inCheckout('examples/snake.yuki.js')))
  await screen(page).waitFor()
  assert.deepEqual(await sides(), ['P1 up,P1 left,P1 right,P1 down', 'P1 push,Start'])
  await page.getByRole('button', { name: 'Two players' }).tap()
  assert.equal((await sides())[1], 'P2 up,P2 left,P2 right,P2 down')

  await page.goto(
    exported(write('arrows.yuki.js', "'use extended'\nfunction tick() { log(left2(), start()) }")),
  )
  await screen(page).waitFor()
  assert.deepEqual(await sides(), ['P2 left', 'Start'])
  assert.equal(await page.getByRole('button', { name: 'Two players' }).count(), 0)
})

test('the persistent bytes are kept, and each game has its own', async (t) => {
  const page = await open(t)
  const visit = async (address) => {
    await page.goto(address)
    return eventually(() => page.evaluate(() => window.lines[0]), /visit/)
  }
  assert.equal(await visit(probe), 'visit 2')
  assert.equal(await visit(exported(PROBE)), 'visit 1')
  assert.equal(await visit(probe), 'visit 3')
})

test("the npm package's player runs two games in a page, each with its own keys", async (t) => {
  const index = write(
    'index.html',
    `<div id="a" style="height:300px"></div><div id="b" style="height:300px"></div><script type="module">
    import { prepare } from './runtime.mjs'
    import { Player } from './player.mjs'
    const program = prepare(await (await fetch('pong.cart')).arrayBuffer())
    window.players = ['a', 'b'].map((id) => new Player(document.getElementById(id), program, { id }))
    </script>`,
  )
  cpSync(join(process.env.PACKAGE, 'browser'), dirname(index), { recursive: true })
  koyuki('build', inCheckout('examples/pong.yuki.js'), '-o', join(dirname(index), 'pong.cart'))
  const page = await newPage(t)
  await page.goto(await serve(dirname(index)))
  const [a, b] = ['#a', '#b'].map((id) => Object.assign(page.locator(id), { keyboard: page.keyboard }))
  await screen(a).click()
  await movePaddle(a, 'KeyW', 9)
  await screen(b).click()
  await movePaddle(b, 'KeyS', 52)
  await movePaddle(a, 'KeyS', 9)
  assert.doesNotMatch(await a.getByRole('list').textContent(), /twist/)
  await page.evaluate(() => window.players[0].destroy())
  assert.equal(await screen(page).count(), 1)
})

test("the npm package's player takes a module of over 8 MB from prepareAsync", async (t) => {
  const index = write(
    'index.html',
    `<body style="height:300px"><script type="module">
    import { prepareAsync } from './runtime.mjs'
    import { Player } from './player.mjs'
    const program = await prepareAsync(await (await fetch('huge.cart')).arrayBuffer())
    const lines = []
    new Player(document.body, program, { log: (text) => lines.push(text) }).restart()
    window.lines = lines
    </script>`,
  )
  cpSync(join(process.env.PACKAGE, 'browser'), dirname(index), { recursive: true })
  koyuki('build', ...hugeGame(), '-o', join(dirname(index), 'huge.cart'))
  const page = await newPage(t)
  await page.goto(await serve(dirname(index)))
  await eventually(() => page.evaluate(() => window.lines?.join()), 'started 1 1 0.1,started 2 1 0.1')
})
