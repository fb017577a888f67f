// `node package/tests/run.js TARBALL KOYUKI [TEST...]` installs the package in an empty folder outside the
// checkout, and runs these tests there. KOYUKI is the desktop's command.

import { execSync, spawnSync } from 'node:child_process'
import { copyFileSync, cpSync, mkdtempSync, readdirSync, rmSync, writeFileSync } from 'node:fs'
import { tmpdir } from 'node:os'
import { join, resolve } from 'node:path'
import { fileURLToPath } from 'node:url'

const here = fileURLToPath(new URL('.', import.meta.url))
const [tarball, cli, ...chosen] = process.argv.slice(2)
const all = readdirSync(here).flatMap((file) => /^(.+)\.test\.js$/.exec(file)?.[1] ?? [])
const files = (chosen.length ? chosen : all).map((name) => join('tests', `${name}.test.js`))

const folder = mkdtempSync(join(tmpdir(), 'koyuki é '))
try {
  copyFileSync(tarball, join(folder, 'koyuki.tgz'))
  writeFileSync(join(folder, 'package.json'), '{ "private": true }\n')
  execSync('npm install --offline --no-audit --no-fund ./koyuki.tgz', { cwd: folder, stdio: 'inherit' })
  cpSync(here, join(folder, 'tests'), { recursive: true })
  writeFileSync(join(folder, 'tests', 'package.json'), '{ "type": "module" }\n')

  const env = { ...process.env, KOYUKI_CHECKOUT: resolve(here, '../../..'), KOYUKI: resolve(cli) }
  if (env.YUKI_JS) env.YUKI_JS = resolve(env.KOYUKI_CHECKOUT, env.YUKI_JS)
  const args = ['--test', '--test-reporter=spec', ...files]
  process.exitCode = spawnSync(process.execPath, args, { cwd: folder, env, stdio: 'inherit' }).status ?? 1
} finally {
  rmSync(folder, { recursive: true, force: true })
}
