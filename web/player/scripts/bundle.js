// `node player/scripts/bundle.js` bundles the exported page's script into cli/assets. With `--check` it only compares.

import { readFileSync, writeFileSync } from 'node:fs'
import { fileURLToPath } from 'node:url'
import { rolldown } from 'rolldown'

const inPlayer = (path) => fileURLToPath(new URL(`../${path}`, import.meta.url))
const asset = inPlayer('../../cli/assets/player.js')

const bundle = await rolldown({ input: inPlayer('src/page.ts'), transform: { target: 'es2022' } })
const { output } = await bundle.generate({ format: 'iife', minify: true, comments: false })
// An exported page has no place for notices, so it must need none.
const stranger = output[0].moduleIds.find((path) => !path.startsWith(inPlayer('')))
if (stranger) throw new Error(`the player holds ${stranger}, whose notice exported pages would need`)
const script = `/* eslint-disable -- made by \`npm run player\` in web/ */\n${output[0].code.trim()}\n`

if (!process.argv.includes('--check')) {
  writeFileSync(asset, script)
} else if (readFileSync(asset, 'utf8') !== script) {
  console.error('cli/assets/player.js is out of date: run `npm run player` in web/, and commit it')
  process.exitCode = 1
}
