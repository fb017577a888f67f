import { defineConfig } from 'vite'

export default defineConfig({
  // Relative addresses let the site be hosted under any path.
  base: './',
  build: {
    target: 'es2022',
    assetsInlineLimit: 0,
    chunkSizeWarningLimit: 1000,
    license: { fileName: 'licences.txt' },
  },
  server: { host: '127.0.0.1', fs: { allow: ['..', '../../examples', '../../cli'] } },
})
