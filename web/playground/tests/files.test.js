// Work that is kept, shared, downloaded and dropped.

import assert from 'node:assert/strict'
import { readdirSync, readFileSync } from 'node:fs'
import { test } from 'node:test'
import { pathToFileURL } from 'node:url'
import { deflateSync } from 'node:zlib'
import {
  arrive,
  downloaded,
  drop,
  frame,
  menu,
  open,
  openSource,
  replaceLine,
  site,
  text,
  valueIs,
} from './playground.js'
import {
  eventually,
  frames,
  inCheckout,
  movePaddle,
  newPage,
  runHeadless,
  screen,
  write,
} from '../../player/tests/support.js'

const ANSWER = `let answer = Uint8 // é 雪 😀
answer = 42
function tick() {}`

const fixture = (name) => readFileSync(new URL(`fixtures/${name}`, import.meta.url), 'utf8').trim()
const games = (page) => page.getByRole('combobox', { name: 'Game' })
const ownGames = (page) => page.locator('optgroup[label="Your games"] option').count()
const ownNames = (page) => page.locator('optgroup[label="Your games"] option').allTextContents()
const refusal = (page, pattern) => eventually(() => text(page, '#toast.error'), pattern)

test('work is kept, and an example never writes over it', async (t) => {
  const page = await open(t, { manual: true })
  await replaceLine(page, 1, '// Mine')
  await arrive(page)
  assert.match(await text(page, '.cm-content'), /^\/\/ Mine/)
  await games(page).selectOption({ label: 'Pong' })
  assert.match(await text(page, '.cm-content'), /^\/\/ Pong/)
  await games(page).selectOption({ label: 'pong' })
  assert.match(await text(page, '.cm-content'), /^\/\/ Mine/)
  await menu(page, 'Delete this game')
  await page.getByRole('button', { name: 'Delete', exact: true }).click()
  await eventually(() => ownGames(page), 0)
})

test("two tabs on one game keep both tabs' work", async (t) => {
  const first = await openSource(t, ANSWER)
  const second = await arrive(await first.context().newPage())
  await replaceLine(second, 2, 'answer = 2')
  await eventually(() => first.evaluate(() => JSON.stringify(localStorage)), /answer = 2/)
  await replaceLine(first, 2, 'answer = 1')
  await refusal(first, /Another tab has changed “game”.*as “game 2”/)
  assert.deepEqual(await ownNames(first), ['game 2', 'game'])
  assert.equal(await text(first, '#files'), 'game 2.yuki.js')
  await valueIs(first, 'answer', 1)
  await games(first).selectOption({ label: 'game' })
  await valueIs(first, 'answer', 2)
})

test('undo brings back what was deleted, after a change of game and after a reload', async (t) => {
  const page = await openSource(t, ANSWER)
  const changeGame = async () => {
    for (const label of ['Snake', 'game']) await games(page).selectOption({ label })
  }
  for (const leave of [changeGame, () => arrive(page)]) {
    await page.locator('.cm-content').press('ControlOrMeta+a')
    await page.keyboard.press('Delete')
    await leave()
    assert.equal(await text(page, '.cm-content'), '')
    await page.locator('.cm-content').press('ControlOrMeta+z')
    await valueIs(page, 'answer', 42)
    assert.equal(String(await downloaded(page, 'Download this file')), ANSWER)
  }
})

test("undo also takes back another tab's change to a game that this tab had left", async (t) => {
  const first = await openSource(t, ANSWER)
  const second = await arrive(await first.context().newPage())
  await games(first).selectOption({ label: 'Snake' })
  await replaceLine(second, 2, 'answer = 2')
  await eventually(() => first.evaluate(() => JSON.stringify(localStorage)), /answer = 2/)
  await games(first).selectOption({ label: 'game' })
  await valueIs(first, 'answer', 2)
  await first.locator('.cm-content').press('ControlOrMeta+z')
  await valueIs(first, 'answer', 42)
})

async function answer(page, command, name) {
  await menu(page, command)
  await page.getByRole('textbox', { name: 'Name', exact: true }).fill(name)
  await page.keyboard.press('Enter')
}

test('a game is renamed with its persistent bytes, and a file with the imports of it', async (t) => {
  const page = await open(t, { manual: true })
  await drop(page, {
    'a.yuki.js': `'use extended'\nimport { step } from './b.yuki.js'\nlet best = Uint8\nbest = getSaved(0)
      function tick() { setSaved(0, step) }`,
    'b.yuki.js': "'use extended'\nexport const step = 9",
  })
  await valueIs(page, 'best', 0)
  await frames(page, 2)
  await answer(page, 'Rename this game', 'Star Catcher')
  await eventually(() => page.title(), 'Star Catcher · Koyuki playground')
  await page.getByRole('tab', { name: 'b.yuki.js' }).click()
  await answer(page, 'Rename this file', 'Star Catcher')
  await refusal(page, /has a file Star Catcher\.yuki\.js already/)
  await answer(page, 'Rename this file', 'steps')
  await eventually(() => text(page, '#files'), 'Star Catcher.yuki.jssteps.yuki.js')
  await arrive(page)
  await valueIs(page, 'best', 9)
  assert.match(await text(page, '.cm-content'), /from '\.\/steps\.yuki\.js'/)
  assert.deepEqual(await ownNames(page), ['Star Catcher'])
})

test('a new game takes the keys, and a name of its own', async (t) => {
  const page = await open(t, { manual: true })
  for (const name of ['catch', 'catch 2']) {
    await menu(page, 'New game')
    await page.keyboard.press('Enter')
    await eventually(() => text(page, '#files'), `${name}.yuki.js`)
    assert.equal(await page.evaluate(() => document.activeElement.className), 'koyuki')
  }
  await answer(page, 'Rename this game', 'catch')
  await refusal(page, /a game called catch already/)
})

test("the site carries the licences of its scripts, its fonts and the compiler's crates", async (t) => {
  const page = await open(t, { manual: true })
  const [popup] = await Promise.all([page.waitForEvent('popup'), menu(page, 'Licences')])
  await popup.waitForURL(`${site}licences.txt`)
  const notices = await popup.locator('body').textContent()
  for (const name of [
    '@codemirror/view',
    '@fontsource/ibm-plex-mono',
    '@fontsource-variable/instrument-sans',
    'swc_ecma_parser',
  ])
    assert.match(notices, new RegExp(`^${name} \\d.*: text \\d`, 'm'))
})

test('full storage is reported, and keeps the earlier copy', async (t) => {
  const page = await openSource(t, ANSWER)
  await page.evaluate(() => {
    for (let size = 1 << 22, key = 0; size >= 1;) {
      try {
        localStorage.setItem(key++, 'x'.repeat(size))
      } catch {
        size /= 2
      }
    }
  })
  await replaceLine(page, 2, `answer = 7 // ${'long '.repeat(9)}`)
  await refusal(page, /not saved.*storage is full/)
  await valueIs(await arrive(await page.context().newPage()), 'answer', 42)
})

test('a link carries the source to another browser', async (t) => {
  const page = await openSource(t, ANSWER, { permissions: ['clipboard-read', 'clipboard-write'] })
  await page.getByRole('button', { name: 'Share' }).click()
  await page.getByText('Copied.').waitFor()
  const link = await page.evaluate(() => navigator.clipboard.readText())
  const other = await arrive(await newPage(t, { manual: true }), new URL(link).hash)
  await valueIs(other, 'answer', 42)
  assert.equal(String(await downloaded(other, 'Download this file')), ANSWER)
  await replaceLine(other, 2, 'answer = 43')
  // The browser hears of the new address after the page has set it, and would reload the old one.
  await eventually(() => new URL(other.url()).hash, '')
  await other.reload()
  await valueIs(other, 'answer', 43)
})

test('a link and saved work of format version 1 open', async (t) => {
  const page = await arrive(await newPage(t), fixture('link-v1.txt'))
  await valueIs(page, 'answer', 42)
  assert.equal(await text(page, '#files'), 'réponse.yuki.jsparts.yuki.js')
  await page.evaluate(
    (items) => Object.assign(localStorage, items) && null,
    JSON.parse(fixture('storage-v1.json')),
  )
  await arrive(page)
  await valueIs(page, 'best', 99)
})

test('a newer, cut, empty or huge link is refused with its reason', async (t) => {
  const page = await open(t, { manual: true })
  const link = fixture('link-v1.txt')
  const packed = (json) => `#v1.${deflateSync(json).toString('base64url')}`
  const links = [
    [link.replace('v1', 'v2'), /format version 2, and this playground reads version 1/],
    [link.slice(0, -9), /cut short or damaged/],
    [packed('{"entry":"a.js","files":{}}'), /holds no game/],
    [packed(' '.repeat(20_000_000)), /unpacks to more than/],
  ]
  for (const [fragment, reason] of links) {
    await arrive(page, fragment)
    await refusal(page, reason)
    assert.equal(await text(page, '#files'), 'pong.yuki.js')
  }
})

test('the downloaded cart runs on the desktop, and the downloaded page plays', async (t) => {
  const page = await open(t)
  const cart = write('pong.cart', await downloaded(page, 'Download cart'))
  const expected = runHeadless(inCheckout('examples/pong.yuki.js'), '--frames', '90')
  assert.deepEqual(runHeadless(cart, '--frames', '90'), expected)
  const html = await downloaded(page, 'Download HTML')
  assert.ok(html.length <= 40_000)
  await page.goto(pathToFileURL(write('pong.html', html)).href)
  await screen(page).waitFor()
  await movePaddle(page, 'KeyW', 9)
})

test('a dropped source reads the same however it was saved, with the right line and column', async (t) => {
  const page = await open(t, { manual: true })
  const source = '// café\nlet answer = Uint8\nanswer = 42\nfunction tick() { nope() }\n'
  const utf16 = Buffer.from(`\ufeff${source.replaceAll('\n', '\r\n')}`, 'utf16le')
  const saved = {
    'byte-order mark': `\ufeff${source}`,
    'UTF-16': utf16,
    'UTF-16 big-endian': Buffer.from(utf16).swap16(),
    'CR line ends': source.replaceAll('\n', '\r'),
    'code page é': Buffer.from(source, 'latin1'),
    shebang: source.replace('// café', '#!/usr/bin/env koyuki'),
    'no-break spaces': source.replaceAll(' ', '\u00a0'),
  }
  for (const [name, bytes] of Object.entries(saved)) {
    await drop(page, { [`${name}.js`]: bytes })
    await eventually(
      () => page.locator('#problems .entry.error .where').allTextContents().then(String),
      `${name}.js:4`,
    )
    assert.equal(await text(page, '.cm-lintRange-error'), 'nope')
  }
})

test('a dropped file that is wrong gets a message with the cause, and changes nothing', async (t) => {
  const page = await open(t, { manual: true })
  const wrong = [
    ['pong.js', readFileSync(inCheckout('docs/images/pong.png')), /pong\.js: this is a PNG image/],
    ['pong.cart', await downloaded(page, 'Download cart'), /this is a Koyuki cart/],
    ['pong.html', '<!doctype html>', /this is a web page/],
    ['a.input', '0 up1\r\n30 dwon1', /a\.input: line 2, column 4.*did you mean down1/],
    ['b.input', 'version 2', /format version 2/],
    ['c.input', '99999999999 up1', /more than 1,000,000 frames/],
    ['huge.js', '//'.repeat(600_000), /more than 1,000,000 characters/],
    ['stray.json', '{ "name": "stray" }', /No import or .* names stray\.json/],
  ]
  for (const [name, bytes, cause] of wrong) {
    await drop(page, { [name]: bytes })
    await refusal(page, cause)
    assert.equal(await text(page, '#files'), 'pong.yuki.js')
  }
  assert.equal(await ownGames(page), 0)
  await drop(page, { 'quotes.js': 'function tick() { log(“hi”) }' })
  await eventually(() => text(page, '#problems'), /curly/)
})

test('a game can be dropped with its imports and its console, together or after it', async (t) => {
  const page = await open(t)
  const folder = 'examples/lantern'
  const read = (name) => [name, readFileSync(inCheckout(`${folder}/${name}`))]
  const {
    'lantern.json': profile,
    'lantern.lib.yuki.js': lib,
    ...sources
  } = Object.fromEntries(readdirSync(inCheckout(folder)).map(read))
  await drop(page, sources)
  await eventually(() => text(page, '#problems'), /lantern\.json/)
  await drop(page, { 'lantern.json': profile, 'lantern.lib.yuki.js': lib })
  await eventually(
    () => frame(page),
    (frames) => frames > 5,
  )
  assert.equal(await text(page, '#target'), 'lantern · koyuki')
  assert.equal(await ownGames(page), 1)
})
