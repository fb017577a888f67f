// `npm run package -- VERSION FOLDER` lays out the npm package in a new folder. `cargo xtask wasm` must have run.

import { copyFileSync, mkdirSync, readFileSync, writeFileSync } from 'node:fs'
import { join, resolve } from 'node:path'
import { fileURLToPath } from 'node:url'
import { parseScript } from 'esprima'
import { rolldown } from 'rolldown'
import { ascii } from './ascii.js'
import { writeDocs } from './docs.js'
import { notices } from './notices.js'
import { typesOf, writeTypes } from './types.js'

const web = fileURLToPath(new URL('../..', import.meta.url))
const [version, folder] = [process.argv[2], resolve(process.argv[3])]

const ENTRIES = {
  index: 'package/src/index.ts',
  runtime: 'package/src/runtime.ts',
  player: 'player/src/index.ts',
}
const WASM = ['compiler', 'runtime']

const base64 = (name) => readFileSync(join(web, 'generated', `${name}.wasm`), 'base64')

/** A plugin that supplies modules by their names. */
function supply(modules) {
  return {
    name: 'supply',
    resolveId: (id) => (id in modules ? `\0${id}` : null),
    load: (id) => modules[id.slice(1)] ?? null,
  }
}

/** The module `#embedded-tree`. Parsing with esprima holds the code to the syntax that old escodegen prints. */
async function embeddedTree() {
  const bundle = await rolldown({
    input: join(web, 'package/src/drop-in/embedded.ts'),
    transform: { target: 'es2017' },
  })
  const minify = { compress: { target: 'es2017' } }
  const { output } = await bundle.generate({
    format: 'cjs',
    strict: false,
    minify,
    generatedCode: { symbols: false },
  })
  const { code } = output[0]
  // A game or a lib may declare a const of any of these names, which would hide the global from this code.
  const globals = [...new Set(code.match(/\b(?:[A-Z][a-z]\w+|isFinite|isNaN|decodeURIComponent)\b/g))].filter(
    (name) => name in globalThis,
  )
  const source = `(function (game, scope) {
    const { ${globals} } = globalThis, exports = {};
    return function () { ${code}; return exports.start(game, scope) }()
  })`
  const json = JSON.stringify(parseScript(source).body[0].expression)
  return `export const embeddedTree = () => JSON.parse(${JSON.stringify(json)})`
}

/** Node loads each module's bytes when they are first needed: by `require`, since a bundler would not follow `fs`. */
const fromFile = (name) => `export default () => Buffer.from(require('./${name}-wasm.js'), 'base64')`

/** Bundlers agree on no way to ship a file, but every one takes a string. */
const fromText = (name) => `
  export default () => {
    const binary = atob('${base64(name)}')
    const bytes = new Uint8Array(binary.length)
    for (let at = 0; at < bytes.length; at++) bytes[at] = binary.charCodeAt(at)
    return bytes
  }`

/** Gives the paths of the modules that it holds. */
async function bundle(platform, format, extension, bytes, tree) {
  const modules = Object.fromEntries(WASM.map((name) => [`#${name}-bytes`, bytes(name)]))
  const input = Object.fromEntries(Object.entries(ENTRIES).map(([name, path]) => [name, join(web, path)]))
  const plugins = [supply({ ...modules, '#embedded-tree': tree }), ascii]
  const external = WASM.map((name) => `./${name}-wasm.js`)
  const built = await rolldown({
    cwd: web,
    input,
    platform,
    plugins,
    external,
    makeAbsoluteExternalsRelative: false,
    transform: { target: 'es2022' },
  })
  const { output } = await built.write({
    dir: join(folder, platform),
    format,
    entryFileNames: `[name].${extension}`,
    chunkFileNames: `shared-[hash].${extension}`,
    comments: false,
  })
  return output.flatMap((chunk) => chunk.moduleIds ?? [])
}

function manifest() {
  const types = (name) => `./${typesOf(ENTRIES[name])}`
  // `import` in Node takes the CommonJS build too, so that a process has one `Fault` and one compiler.
  const entry = (name) => ({
    types: types(name),
    node: `./node/${name}.js`,
    default: `./browser/${name}.mjs`,
  })
  return {
    name: 'koyuki',
    version,
    description: "An ahead-of-time compiler and fantasy console for yuki-js's JavaScript subset",
    keywords: ['fantasy-console', 'compiler', 'sandbox', 'webassembly', 'yuki-js'],
    license: 'MIT',
    engines: { node: '>=20' },
    type: 'commonjs',
    main: './node/index.js',
    types: types('index'),
    typesVersions: { '*': { runtime: [types('runtime')], player: [types('player')] } },
    exports: {
      '.': entry('index'),
      './runtime': entry('runtime'),
      './player': entry('player'),
      './package.json': './package.json',
    },
  }
}

mkdirSync(folder, { recursive: true })
const tree = await embeddedTree()
const bundled = [
  ...(await bundle('node', 'cjs', 'js', fromFile, tree)),
  ...(await bundle('browser', 'esm', 'mjs', fromText, tree)),
]
for (const name of WASM)
  writeFileSync(join(folder, 'node', `${name}-wasm.js`), `module.exports = '${base64(name)}'\n`)
writeTypes(Object.values(ENTRIES), folder)
writeDocs(folder)
writeFileSync(join(folder, 'package.json'), JSON.stringify(manifest(), null, 2) + '\n')
copyFileSync(join(web, '..', 'LICENSE'), join(folder, 'LICENSE'))
writeFileSync(join(folder, 'THIRD-PARTY-NOTICES.txt'), notices('This package', bundled))
