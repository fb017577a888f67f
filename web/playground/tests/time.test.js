// The debugger and the timeline.

import assert from 'node:assert/strict'
import { readFileSync } from 'node:fs'
import { test } from 'node:test'
import {
  downloaded,
  drop,
  frame,
  goToLine,
  menu,
  open,
  openSource,
  replaceLine,
  seek,
  stateIs,
  text,
  valueIs,
  variable,
} from './playground.js'
import {
  eventually,
  frames,
  inCheckout,
  runHeadless,
  screen,
  screenCrc32,
  write,
} from '../../player/tests/support.js'

const WALKER = `'use extended'
let x = Uint16
let sum = Uint32
let cells = Uint4(3)
let luck = Uint16
luck = rnd(60000)
function add(amount = Uint8) {
  sum += amount
}
function tick() {
  if (right1()) x += 1
  add(3)
  setPixel(rnd(128), x, 0)
  log(sum)
}`

async function walk(page, ticks) {
  await screen(page).click()
  await page.keyboard.down('KeyD')
  await frames(page, ticks)
  await page.keyboard.up('KeyD')
}

async function press(page, key, state) {
  await page.keyboard.press(key)
  await stateIs(page, state)
}

async function store(page, name, value) {
  await variable(page, name).fill(String(value))
  await page.keyboard.press('Enter')
}

const calls = (page) => page.locator('#calls .entry').allTextContents()

test('a breakpoint stops before its line, with the call stack, and steps go by the line', async (t) => {
  const page = await openSource(t, WALKER)
  await frames(page, 4)
  // A function's first line has no statement, so the breakpoint moves down.
  await page.locator('.cm-lineNumbers').getByText('7', { exact: true }).click()
  assert.equal(await text(page, '.cm-breakpoint'), '8')
  await frames(page, 10)
  await stateIs(page, 'Stopped at line 8')
  assert.equal(await text(page, '.cm-stopped'), '  sum += amount')
  assert.deepEqual(await calls(page), ['addgame.yuki.js:8', 'tickgame.yuki.js:12'])
  await valueIs(page, 'amount', 3)
  await valueIs(page, 'sum', 12)
  await press(page, 'F8', '')
  await frames(page, 10)
  await stateIs(page, 'Stopped at line 8')
  assert.equal(await frame(page), 5)

  await page.locator('.cm-breakpoint').click()
  await press(page, 'Shift+F11', 'Stopped at line 13')
  await valueIs(page, 'sum', 18)
  for (const line of [14, 11, 12, 13, 14, 11, 12]) await press(page, 'F10', `Stopped at line ${line}`)
  await press(page, 'F11', 'Stopped at line 8')
  await press(page, 'F7', 'Paused')
  await press(page, 'F7', 'Paused')
  assert.equal(await frame(page), 9)
  await page.getByRole('tab', { name: 'Log' }).click()
  assert.deepEqual(await page.locator('#log .line').allTextContents(), [
    '3',
    '6',
    '9',
    '12',
    '15',
    '18',
    '21',
    '24',
    '27',
  ])
})

test('ticks that the debugger ran, from the top level on, replay the same on the desktop', async (t) => {
  const page = await openSource(t, WALKER)
  await goToLine(page, 6)
  await page.keyboard.press('F9')
  await press(page, 'Shift+F8', 'Stopped at line 6')
  await press(page, 'F8', '')
  await walk(page, 20)
  await press(page, 'F8', 'Paused')
  const input = write('game.input', await downloaded(page, 'Download replay'))
  const desktop = runHeadless(write('game.yuki.js', WALKER), '--input', input)
  assert.deepEqual([desktop.frames, desktop.variables.x], [20, 20])
  await valueIs(page, 'luck', desktop.variables.luck)
  assert.equal(await screenCrc32(page), desktop.screenCrc32)
})

test('a changed variable wraps as a store does, and lasts through a rewind and an edit', async (t) => {
  const page = await openSource(t, WALKER)
  await frames(page, 10)
  await store(page, 'cells[1]', 21)
  await valueIs(page, 'cells[1]', 5)
  await store(page, 'sum', 'many')
  assert.match(await text(page, '#toast'), /sum takes a number/)
  await store(page, 'sum', 1000)
  await press(page, 'F7', 'Paused')
  await seek(page, 5)
  await valueIs(page, 'sum', 15)
  await seek(page, 11)
  await valueIs(page, 'sum', 1003)
  await replaceLine(page, 12, '  add(7)')
  await valueIs(page, 'sum', 1007)

  await press(page, 'F10', 'Stopped at line 11')
  await store(page, 'sum', 50)
  await press(page, 'F7', 'Paused')
  await press(page, 'Shift+F7', 'Rewound')
  await valueIs(page, 'sum', 1007)
  await press(page, 'F7', 'Paused')
  await valueIs(page, 'sum', 57)

  for (const line of [11, 12, 8]) await press(page, 'F11', `Stopped at line ${line}`)
  await store(page, 'amount', 300)
  await valueIs(page, 'amount', 44)
  await press(page, 'F7', 'Paused')
  await press(page, 'Shift+F7', 'Rewound')
  await press(page, 'F7', 'Paused')
  await valueIs(page, 'sum', 101)
})

test('a fault points at its line, and a fix goes on from the same frame', async (t) => {
  const page = await openSource(t, WALKER)
  await walk(page, 30)
  await press(page, 'F8', 'Paused')
  await replaceLine(page, 8, '  cells[x] = amount')
  await stateIs(page, 'Fault at line 8')
  assert.equal(await frame(page), 3)
  assert.equal(await text(page, '.cm-faulted'), '  cells[x] = amount')
  assert.match(await text(page, '.cm-fault-note'), /^index/)
  assert.deepEqual(await calls(page), ['addgame.yuki.js:8', 'tickgame.yuki.js:12'])
  await replaceLine(page, 8, '  cells[x % 3] = amount')
  await stateIs(page, 'Paused')
  assert.equal(await frame(page), 30)
  assert.equal(await page.locator('.cm-faulted').count(), 0)
})

test('the timeline rewinds a minute, plays the same again, and lets a button take over', async (t) => {
  const page = await openSource(t, WALKER)
  await frames(page, 1000)
  await walk(page, 7)
  const earlier = await screenCrc32(page)
  await frames(page, 2993)
  const latest = await screenCrc32(page)
  await press(page, 'F8', 'Paused')
  await page.getByRole('slider').press('Home')
  assert.equal(await frame(page), 400)
  await seek(page, 1007)
  assert.equal(await screenCrc32(page), earlier)
  await seek(page, 990)
  await valueIs(page, 'x', 0)
  await press(page, 'F8', 'Press a key to take over')
  await frames(page, 3010)
  assert.equal(await screenCrc32(page), latest)

  await seek(page, 1003)
  await page.keyboard.press('F8')
  await page.keyboard.down('KeyD')
  await frames(page, 2)
  await page.keyboard.up('KeyD')
  await frames(page, 20)
  await press(page, 'F8', 'Paused')
  await valueIs(page, 'x', 5)
})

test('after an edit the same buttons are replayed on the new code, to the same frame', async (t) => {
  const page = await openSource(t, WALKER)
  await frames(page, 100)
  await walk(page, 12)
  await frames(page, 100)
  await seek(page, 110)
  await valueIs(page, 'x', 10)
  await replaceLine(page, 11, '  if (right1()) x += 5')
  await valueIs(page, 'x', 50)
  assert.equal(await frame(page), 110)
  await seek(page, 212)
  const input = write('game.input', await downloaded(page, 'Download replay'))
  const desktop = runHeadless(write('game.yuki.js', WALKER.replace('x += 1', 'x += 5')), '--input', input)
  assert.equal(desktop.variables.x, 60)
  assert.equal(await screenCrc32(page), desktop.screenCrc32)
})

test("each example's play-through gives the desktop's screenCrc32", async (t) => {
  const page = await open(t, { manual: true })
  const examples = { Pong: 'pong', Snake: 'snake', Breakout: 'breakout', 'Ember Run': 'lantern/ember-run' }
  for (const [label, path] of Object.entries(examples)) {
    const input = inCheckout(`tests/playthroughs/${path.split('/').pop()}.input`)
    const desktop = runHeadless(inCheckout(`examples/${path}.yuki.js`), '--input', input)
    await page.getByRole('combobox', { name: 'Game' }).selectOption({ label })
    await drop(page, { 'play.txt': readFileSync(input) })
    await eventually(() => frame(page), desktop.frames)
    assert.equal(await screenCrc32(page), desktop.screenCrc32, label)
  }
})

test('an edit that leaves the code as it was replays nothing, and lines still move', async (t) => {
  const page = await open(t, { manual: true })
  await page.evaluate(() => {
    // Counts the calls into carts.
    window.calls = 0
    WebAssembly.Instance = new Proxy(WebAssembly.Instance, {
      construct(Instance, args) {
        const instance = new Instance(...args)
        if (!args[1]?.koyuki) return instance
        const { exports } = instance
        return { exports: { ...exports, call: (...args) => (window.calls++, exports.call(...args)) } }
      },
    })
  })
  await drop(page, { 'game.yuki.js': WALKER })
  await valueIs(page, 'sum', 0)
  await frames(page, 1000)
  await walk(page, 10)
  await press(page, 'F8', 'Paused')
  await seek(page, 1005)
  const picture = await screenCrc32(page)
  const callsAfter = async (line, source, isDone) => {
    await page.evaluate(() => (window.calls = 0))
    await replaceLine(page, line, source)
    await isDone()
    return page.evaluate(() => window.calls)
  }
  const isBuilt = () => eventually(() => page.evaluate(() => window.calls), Boolean)
  assert.ok((await callsAfter(1, "'use extended'\n// A comment", isBuilt)) <= 60)
  assert.deepEqual([await frame(page), await screenCrc32(page)], [1005, picture])
  await seek(page, 400)
  await valueIs(page, 'sum', 1200)
  await press(page, 'F10', 'Stopped at line 12')
  assert.ok((await callsAfter(13, '  add(4)', () => valueIs(page, 'sum', 1600))) > 1000)
})

test('the log is the same whether or not the debugger runs the tick', async (t) => {
  const source = `'use extended'
let wide = Bool(400)
function tick() {
  for (let line = Uint16; line < 12000; line++) log(line)
  log(wide, wide, wide)
}
export function never() { log(0) }`
  const page = await openSource(t, source)
  await page.getByRole('tab', { name: 'Log' }).click()
  const lines = () => page.locator('#log .line').allTextContents()
  await press(page, 'F7', 'Paused')
  const plain = await lines()
  assert.deepEqual([plain.at(-2), plain.at(-1).length, plain.at(-1).at(-1)], ['11999', 2001, '…'])
  await goToLine(page, 7)
  await page.keyboard.press('F9')
  await press(page, 'F8', '')
  await frames(page, 1)
  await press(page, 'F8', 'Paused')
  assert.deepEqual([await frame(page), await lines()], [2, plain])
})

test('an edit to a run that is slow to replay starts from the timeline, says so, and can still replay it all', async (t) => {
  const page = await openSource(t, WALKER)
  await frames(page, 6000)
  await press(page, 'F8', 'Paused')
  // A machine on which each tick takes a millisecond.
  await page.evaluate(() => {
    let now = performance.now()
    performance.now = () => now++
  })
  await replaceLine(page, 12, '  add(4)')
  await stateIs(page, 'Paused · Edited mid-run')
  await valueIs(page, 'sum', 2400 * 3 + 3600 * 4)
  assert.match(await text(page, '#toast'), /replay only its last minute/)
  // The variables keep their values when a new one moves them.
  await replaceLine(page, 12, '  add(5 + extra)')
  await replaceLine(page, 2, 'let extra = Uint7; let x = Uint16; extra = 1')
  await valueIs(page, 'sum', 2400 * 3 + 3600 * 6)
  assert.equal(await frame(page), 6000)

  await menu(page, 'Replay from power-on')
  await valueIs(page, 'sum', 6000 * 6)
  await stateIs(page, 'Paused')
})
