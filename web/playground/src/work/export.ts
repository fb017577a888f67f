import template from '../../../../cli/assets/player.html?raw'
import script from '../../../../cli/assets/player.js?raw'
import { translate } from '../../../package/src/compiler.js'
import { toBase64 } from '../../../player/src/storage.js'

async function pack(part: string | Uint8Array): Promise<string> {
  const stream = new Blob([part as BlobPart]).stream().pipeThrough(new CompressionStream('deflate'))
  return toBase64(new Uint8Array(await new Response(stream).arrayBuffer()))
}

/** The page that `koyuki export` writes. */
export async function exportPage(bytes: Uint8Array, title: string): Promise<string> {
  const { cart, wasm, ...data } = translate(bytes)
  const game = (await Promise.all([script, JSON.stringify(data), cart, wasm].map(pack))).join(' ')
  // The title goes in last, since it may itself hold braces.
  const text = title.replaceAll('&', '&amp;').replaceAll('<', '&lt;')
  return template.replace('{{game}}', () => game).replace('{{title}}', () => text)
}
