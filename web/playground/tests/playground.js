// What a user does in the playground, for its tests.

import { readFileSync } from 'node:fs'
import { eventually, newPage, serve } from '../../player/tests/support.js'

export const site = await serve(process.env.SITE)

export const text = (page, selector) => page.locator(selector).textContent()
export const frame = async (page) => Number((await text(page, '#frame')).replaceAll(',', ''))
export const variable = (page, name) => page.getByRole('textbox', { name, exact: true })
export const valueIs = (page, name, value) =>
  eventually(() => variable(page, name).inputValue(), String(value))
export const stateIs = (page, expected) => eventually(() => text(page, '#state'), expected)

export async function arrive(page, fragment = '') {
  await page.goto(site + fragment)
  await page.locator('#memory-tab .figure').waitFor()
  return page
}

export const open = async (test, options) => arrive(await newPage(test, options))

/** Drops files, given as their contents by their names. */
export async function drop(page, files) {
  const list = Object.entries(files).map(([name, content]) => [name, Buffer.from(content).toString('base64')])
  const dataTransfer = await page.evaluateHandle((list) => {
    const transfer = new DataTransfer()
    for (const [name, text] of list) {
      transfer.items.add(new File([Uint8Array.from(atob(text), (char) => char.charCodeAt(0))], name))
    }
    return transfer
  }, list)
  await page.dispatchEvent('.cm-content', 'drop', { dataTransfer })
}

/** Opens the playground on a source, with time standing still until `frames` moves it. */
export async function openSource(test, source, options) {
  const page = await open(test, { manual: true, ...options })
  await drop(page, { 'game.yuki.js': source })
  await eventually(() => text(page, '#files'), 'game.yuki.js')
  return page
}

export async function goToLine(page, line) {
  await page.locator('.cm-content').focus()
  await page.keyboard.press('ControlOrMeta+Home')
  for (let at = 1; at < line; at++) await page.keyboard.press('ArrowDown')
}

export async function replaceLine(page, line, source) {
  await goToLine(page, line)
  await page.keyboard.press('Shift+End')
  await page.keyboard.insertText(source)
}

export async function seek(page, target) {
  await page.getByRole('slider', { name: 'Rewind' }).fill(String(target))
}

export async function menu(page, name) {
  await page.getByRole('button', { name: 'File', exact: true }).click()
  await page.getByRole('button', { name }).click()
}

/** Picks one of the File menu's downloads, and gives its bytes. */
export async function downloaded(page, name) {
  const [download] = await Promise.all([page.waitForEvent('download'), menu(page, name)])
  return readFileSync(await download.path())
}
