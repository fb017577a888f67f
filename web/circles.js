// `node circles.js` fails if TypeScript files import each other in a circle, even for their types.

import { readFileSync } from 'node:fs'
import { dirname, relative, resolve } from 'node:path'
import { fileURLToPath } from 'node:url'
import ts from 'typescript'

const web = fileURLToPath(new URL('.', import.meta.url))
const { config } = ts.readConfigFile(resolve(web, 'tsconfig.json'), ts.sys.readFile)
const unvisited = new Set(
  ts.parseJsonConfigFileContent(config, ts.sys, web).fileNames.map((it) => resolve(it)),
)

/** A depth-first search. `importers` leads to the file, so meeting one of them again closes a circle. */
function visit(file, importers) {
  if (importers.includes(file)) {
    const circle = [...importers.slice(importers.indexOf(file)), file].map((it) => relative(web, it))
    console.error(`a circle of imports: ${circle.join(' -> ')}`)
    process.exitCode = 1
  }
  if (!unvisited.delete(file)) return
  for (const { fileName } of ts.preProcessFile(readFileSync(file, 'utf8')).importedFiles)
    visit(resolve(dirname(file), fileName.replace(/\.js$/, '.ts')), [...importers, file])
}

for (const file of unvisited) visit(file, [])
