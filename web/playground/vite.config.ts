import { readFileSync } from 'node:fs'
import { fileURLToPath } from 'node:url'
import { defineConfig, type Plugin } from 'vite'

const FONTS = ['@fontsource-variable/instrument-sans', '@fontsource/ibm-plex-mono']

/** Vite lists the licences of scripts only. */
const fontLicences: Plugin = {
  name: 'font-licences',
  generateBundle() {
    const texts = FONTS.map((font) =>
      readFileSync(new URL(`../node_modules/${font}/LICENSE`, import.meta.url)),
    )
    this.emitFile({ type: 'asset', fileName: 'font-licences.txt', source: texts.join('\n\n') })
  },
}

export default defineConfig({
  // Relative addresses let the site be hosted under any path.
  base: './',
  plugins: [fontLicences],
  // The build of the compiler that has the debugger too.
  resolve: {
    alias: { '#compiler-glue': fileURLToPath(new URL('../generated/playground.js', import.meta.url)) },
  },
  build: {
    target: 'es2022',
    assetsInlineLimit: 0,
    chunkSizeWarningLimit: 1000,
    license: { fileName: 'licences.txt' },
  },
})
