// Covers the whole repository, so `npm run lint` starts ESLint in the folder above.
import js from '@eslint/js'
import globals from 'globals'
import typescript from 'typescript-eslint'

export default [
  { ignores: ['**/target/', 'web/generated/', '**/*.yuki.js', 'tests/bench/', 'tests/programs/'] },
  js.configs.recommended,
  ...typescript.configs.recommended.map((config) => ({ ...config, files: ['**/*.{ts,mts,cts}'] })),
  {
    languageOptions: { globals: { ...globals.node, ...globals.browser } },
    linterOptions: { reportUnusedDisableDirectives: 'error' },
    rules: { eqeqeq: ['error', 'smart'], 'prefer-const': ['error', { destructuring: 'all' }] },
  },
]
