import { readFileSync } from 'node:fs'
import { fileURLToPath } from 'node:url'
import { defineConfig, type Plugin } from 'vite'
import { notices } from '../package/scripts/notices.js'

/** Vite's own list has neither the fonts nor the crates. */
const licences: Plugin = {
  name: 'licences',
  generateBundle(_, bundle) {
    const paths = Object.values(bundle).flatMap((file) =>
      file.type === 'chunk' ? file.moduleIds : file.originalFileNames,
    )
    const own = readFileSync(new URL('../../LICENSE', import.meta.url), 'utf8')
    this.emitFile({
      type: 'asset',
      fileName: 'licences.txt',
      source: `${own}\n${notices('This site', paths)}`,
    })
  },
}

export default defineConfig({
  // Relative addresses let the site be hosted under any path.
  base: './',
  plugins: [licences],
  // The build of the compiler that has the debugger too.
  resolve: {
    alias: { '#compiler-glue': fileURLToPath(new URL('../generated/playground.js', import.meta.url)) },
  },
  build: {
    target: 'es2022',
    assetsInlineLimit: 0,
    chunkSizeWarningLimit: 1000,
    modulePreload: false,
  },
})
