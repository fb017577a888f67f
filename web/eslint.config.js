// Covers the whole repository, so `npm run lint` starts ESLint in the folder above.
import { readFileSync, readdirSync } from 'node:fs'
import js from '@eslint/js'
import globals from 'globals'
import typescript from 'typescript-eslint'

// The built-ins of 'use koyuki' share one scope, which also has the compiler's intrinsics.
const builtins = 'compiler/src/javascript/builtins'
const folder = new URL(`../${builtins}/`, import.meta.url)
const declared = readdirSync(folder).flatMap(
  (file) =>
    readFileSync(new URL(file, folder), 'utf8').match(/(?<=^(?:function|class|const) )[$\w]+/gm) ?? [],
)
const intrinsics =
  `$native $fault $raise $isArray $isTyped $isPlain $push $at $has $set $shrink $array $move $unset
  $typedArray $like $getKey $setKey $hasOwn $hasKey $deleteKey $nextKey $keyAt $proto $create $freeze $table $put
  $checkUnfrozen $entryKey $entryValue $callWith $apply $random $print`.split(/\s+/)

/** The products in `web`, each with those that it may import. */
const PRODUCTS = {
  bindings: [],
  player: [],
  package: ['bindings', 'player'],
  playground: ['bindings', 'player', 'package'],
}

/** Forbids these files to import from those folders. */
function forbid(files, folders) {
  const regex = `^(\\.\\./)+(${folders.join('|')})/`
  const message = 'Imports point one way: see docs/architecture.md.'
  return { files: [files], rules: { 'no-restricted-imports': ['error', { patterns: [{ regex, message }] }] } }
}

const forbiddenTo = (product) => Object.keys(PRODUCTS).filter((other) => !PRODUCTS[product].includes(other))

export default [
  { ignores: ['**/target/', 'web/generated/', '**/*.yuki.js', 'tests/bench/', 'tests/programs/'] },
  js.configs.recommended,
  ...typescript.configs.recommended.map((config) => ({ ...config, files: ['**/*.{ts,mts,cts}'] })),
  {
    languageOptions: { globals: { ...globals.node, ...globals.browser } },
    linterOptions: { reportUnusedDisableDirectives: 'error' },
    rules: { eqeqeq: ['error', 'smart'], 'prefer-const': ['error', { destructuring: 'all' }] },
  },
  ...Object.keys(PRODUCTS).map((product) => forbid(`web/${product}/**/*.{js,ts}`, forbiddenTo(product))),
  // The console runs in Node too, where there is no page.
  forbid('web/player/console/*.ts', [...forbiddenTo('player'), 'src']),
  {
    files: [`${builtins}/*.js`],
    languageOptions: {
      sourceType: 'script',
      globals: Object.fromEntries([...declared, ...intrinsics].map((name) => [name, 'readonly'])),
    },
    rules: {
      'no-redeclare': ['error', { builtinGlobals: false }],
      'no-unused-vars': ['error', { vars: 'local' }],
    },
  },
]
