// The npm package's declaration files.

import { mkdirSync, writeFileSync } from 'node:fs'
import { dirname, join, posix, relative } from 'node:path'
import { fileURLToPath } from 'node:url'
import ts from 'typescript'

const web = fileURLToPath(new URL('../..', import.meta.url))

/** Where each folder of sources has its declarations. Users can import these paths, so they do not follow a move. */
const PUBLISHED = {
  'bindings/ts/': 'types/lib/bindings/',
  'generated/': 'types/generated/',
  'package/src/': 'types/lib/',
  'player/console/': 'types/lib/machine/',
  'player/src/': 'types/player/',
}
/** They declare the modules that a build makes. */
const AMBIENT = ['bindings/ts/glue.d.ts', 'package/src/generated.d.ts']

/** @param {string} path From `web`. */
function published(path) {
  const folder = Object.keys(PUBLISHED).find((folder) => path.startsWith(folder))
  if (!folder) throw new Error(`${path} is in no folder that the package publishes`)
  return PUBLISHED[folder] + path.slice(folder.length)
}

/**
 * The path in the package of a source's declarations.
 * @param {string} source From `web`.
 */
export const typesOf = (source) => published(source).replace(/\.ts$/, '.d.ts')

/**
 * Writes the declarations of these sources, and of all that they import.
 * @param {string[]} entries From `web`.
 * @param {string} folder The package's.
 */
export function writeTypes(entries, folder) {
  const { config } = ts.readConfigFile(join(web, 'tsconfig.json'), ts.sys.readFile)
  const { options } = ts.parseJsonConfigFileContent(config, ts.sys, web)
  const output = { noEmit: false, declaration: true, emitDeclarationOnly: true, stripInternal: true }
  const roots = [...entries, ...AMBIENT].map((path) => join(web, path))
  const write = (file, text) => {
    const path = relative(web, file).replaceAll('\\', '/')
    const moved = (target) => {
      const to = published(posix.join(posix.dirname(path), target))
      return posix.relative(posix.dirname(published(path)), to).replace(/^(?!\.)/, './')
    }
    const destination = join(folder, published(path))
    mkdirSync(dirname(destination), { recursive: true })
    writeFileSync(destination, text.replace(/(?<=(?:from |import\()['"])\.[^'"]+/g, moved))
  }
  const [problem] = ts.createProgram(roots, { ...options, ...output }).emit(undefined, write).diagnostics
  if (problem) throw new Error(ts.flattenDiagnosticMessageText(problem.messageText, '\n'))
}
