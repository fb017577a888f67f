import assert from 'node:assert/strict'
import { test } from 'node:test'
import {
  arrive,
  drop,
  frame,
  goToLine,
  open,
  openSource,
  replaceLine,
  site,
  stateIs,
  text,
  valueIs,
  variable,
} from './playground.js'
import {
  eventually,
  frames,
  inCheckout,
  koyuki,
  movePaddle,
  newPage,
  PHONE,
  screen,
} from '../../player/tests/support.js'

const COUNTER = `let count = Uint16 // the ticks so far
function tick() {
  count++
}`

test('Pong plays on arrival, by keyboard, under any path and with no outside request', async (t) => {
  const page = await newPage(t)
  const answers = []
  page.on('requestfailed', (request) => answers.push(request.url()))
  page.on('response', (it) => (it.ok() && it.url().startsWith(site)) || answers.push(it.url()))
  await arrive(page)
  await movePaddle(page, 'KeyW', 9)
  await movePaddle(page, 'KeyS', 52)
  await valueIs(page, 'scene', 1)
  assert.deepEqual(answers, [])
})

test("every example runs, and the meters show the desktop's sizes", async (t) => {
  const page = await open(t)
  const examples = { Snake: 'snake', Breakout: 'breakout', 'Ember Run': 'lantern/ember-run', Pong: 'pong' }
  for (const [label, path] of Object.entries(examples)) {
    await page.getByRole('combobox', { name: 'Game' }).selectOption({ label })
    const desktop = JSON.parse(koyuki('check', '--json', inCheckout(`examples/${path}.yuki.js`)))
    const figure = async (id) => Number((await text(page, `${id} b`)).replaceAll(',', ''))
    assert.deepEqual(
      [await figure('#memory-tab'), await figure('#size-tab')],
      [desktop.memoryUsed, desktop.programSize],
    )
    await eventually(
      () => frame(page),
      (frames) => frames > 5,
    )
    const shares = await page.locator('#size .figure').allTextContents()
    assert.equal(
      shares.reduce((sum, share) => sum + Number(share.replaceAll(',', '')), 0),
      desktop.programSize,
    )
  }
})

test('an error is underlined with its hint, while the last good build runs on', async (t) => {
  const page = await openSource(t, COUNTER, { manual: false })
  await replaceLine(page, 3, '  cuont++')
  await eventually(() => text(page, '#problems'), /cuont.*count.*game\.yuki\.js:3/)
  assert.equal(await text(page, '.cm-lintRange-error'), 'cuont')
  await page.locator('.cm-lintRange-error').hover()
  await eventually(() => text(page, '.cm-tooltip-lint'), /cuont.*count/)
  await stateIs(page, 'Running the last good build')
  await page.keyboard.press('ControlOrMeta+z')
  await eventually(() => text(page, '#problems'), /^No problems/)
  assert.equal(await page.locator('.cm-lintRange-error').count(), 0)
})

test('a meter shows a budget that is broken', async (t) => {
  const page = await openSource(t, COUNTER)
  assert.equal(await text(page, '#memory-tab .figure'), '2 / 64 bytes')
  await replaceLine(page, 1, 'let count = Uint16; let big = Uint8(70)')
  await eventually(() => text(page, '#memory-tab.over .figure'), '72 / 64 bytes')
})

test("names and the console's functions complete, with their docs", async (t) => {
  const page = await openSource(t, COUNTER, { manual: false })
  await goToLine(page, 3)
  await page.keyboard.press('End')
  await page.keyboard.type('; setPix')
  await eventually(() => text(page, '.cm-tooltip-autocomplete [aria-selected]'), 'setPixel(x, y, color)')
  assert.match(await text(page, '.cm-completionInfo'), /pixel/)
  await page.locator('.cm-tooltip-autocomplete [aria-selected]').click()
  await page.keyboard.type('(cou')
  await eventually(() => text(page, '.cm-completionInfo'), 'the ticks so far')
  assert.match(await text(page, '.cm-content'), /count\+\+; setPixel\(cou\)/)
})

test('an endless loop neither freezes the tab nor loses the code', async (t) => {
  const page = await openSource(t, COUNTER)
  await frames(page, 5)
  await replaceLine(page, 3, '  while (true) count++')
  await stateIs(page, 'Fault at line 3')
  await page.reload()
  await eventually(() => text(page, '.cm-content'), /while \(true\) count\+\+/)
  await frames(page, 5)
  await eventually(() => text(page, '.cm-fault-note'), /^steps/)
})

test("a program's names and log are only text", async (t) => {
  const markup = '</script><img src=x onerror="throw 1">'
  const page = await open(t)
  await drop(page, { '<img src=x>.js': `// @console bare\n'use extended'\nlet a = Bool\nlog('${markup}')` })
  await eventually(() => text(page, '#log'), markup)
  assert.equal(await text(page, '#files'), '<img src=x>.js')
  assert.equal(await page.locator('img').count(), 0)
})

test('the keyboard alone goes between the game, the code and the panels', async (t) => {
  const page = await openSource(t, COUNTER)
  const focused = () => page.evaluate(() => document.activeElement.id || document.activeElement.className)
  await page.keyboard.press('Control+Enter')
  assert.match(await focused(), /cm-content/)
  await page.keyboard.press('Escape')
  await page.keyboard.press('Tab')
  const stops = [await focused()]
  while (stops.at(-1) !== 'memory-tab' && stops.length < 30) {
    await page.keyboard.press('Tab')
    stops.push(await focused())
  }
  for (const stop of ['problems-tab', 'koyuki', 'play', 'step-into']) assert.ok(stops.includes(stop), stop)
  await page.keyboard.press('Tab')
  await page.keyboard.press('ArrowUp')
  assert.equal(await variable(page, 'count').inputValue(), '1')
})

test('the theme follows the system until one is picked', async (t) => {
  const page = await open(t, { colorScheme: 'dark' })
  const background = () => page.evaluate(() => getComputedStyle(document.body).backgroundColor)
  assert.equal(await background(), 'rgb(13, 16, 32)')
  await page.getByRole('button', { name: 'Light theme' }).click()
  await arrive(page)
  assert.equal(await background(), 'rgb(243, 245, 249)')
})

test("each of a phone's views fits its screen, and a finger plays", async (t) => {
  const page = await open(t, PHONE)
  await page.getByRole('button', { name: 'Start', exact: true }).tap()
  for (const [view, part] of [
    ['Code', '.cm-content'],
    ['Inspect', '#memory canvas'],
    ['Play', '#timeline'],
  ]) {
    await page.getByRole('navigation').getByRole('button', { name: view }).tap()
    assert.ok((await page.locator(part).isVisible()) && (await screen(page).isVisible()), view)
    const widths = await page.evaluate(() =>
      [document.body, document.querySelector('main')].map((it) => it.scrollWidth),
    )
    assert.deepEqual(widths, [390, 390], view)
    if (view === 'Inspect') await valueIs(page, 'scene', 1)
  }
})

test("a problem shows whole on a phone's side, and with its keyboard up", async (t) => {
  for (const viewport of [
    { width: 844, height: 340 },
    { width: 667, height: 280 },
    { width: 390, height: 400 },
  ]) {
    const page = await openSource(t, COUNTER.replace('count++', 'cuont++'), { ...PHONE, viewport })
    await page.getByRole('navigation').getByRole('button', { name: 'Code' }).tap()
    const box = (selector) => page.locator(selector).boundingBox()
    const [problem, views, editor] = [
      await box('#problems .entry'),
      await box('#views'),
      await box('#editor'),
    ]
    assert.ok(problem.y + problem.height <= views.y && editor.height > 100, JSON.stringify(viewport))
  }
})

test('completion offers all of Math that the compiler has', async (t) => {
  const page = await openSource(t, `'use extended'\n${COUNTER}`, { manual: false })
  await goToLine(page, 4)
  await page.keyboard.press('End')
  await page.keyboard.type('; Math.')
  const offered = page.locator('.cm-tooltip-autocomplete li')
  await offered.first().waitFor()
  const all = await offered.allTextContents()
  for (const member of ['fround(x)', 'atan2(y, x)', 'max(...values)', `SQRT2${Math.SQRT2}`])
    assert.ok(all.includes(member), `${member} in ${all}`)
})
