// A link's fragment is `v1.` and then the project as JSON, in zlib's format, in Base64 for URLs.

import { fromBase64, toBase64 } from '../../../player/src/storage.js'
import { checkProject, type Project } from './project.js'

const VERSION = 1
/** The most characters in a fragment. Every current browser takes a link of this length. */
const LINK_LIMIT = 64_000
/** The most bytes that a fragment may unpack to. */
const UNPACKED_LIMIT = 4_000_000

class TooLarge extends Error {}

async function pipe(bytes: BlobPart, through: CompressionStream): Promise<Uint8Array> {
  const reader = new Blob([bytes]).stream().pipeThrough(through).getReader()
  const chunks: BlobPart[] = []
  for (let size = 0, next = await reader.read(); !next.done; next = await reader.read()) {
    size += next.value.length
    if (size > UNPACKED_LIMIT) {
      await reader.cancel()
      throw new TooLarge(`it unpacks to more than ${UNPACKED_LIMIT.toLocaleString('en')} bytes`)
    }
    chunks.push(next.value)
  }
  return new Uint8Array(await new Blob(chunks).arrayBuffer())
}

function checkLength(fragment: string): void {
  if (fragment.length > LINK_LIMIT) {
    throw new Error(`it is over a link's limit of ${LINK_LIMIT.toLocaleString('en')} characters`)
  }
}

export async function toFragment(project: Project): Promise<string> {
  const packed = await pipe(JSON.stringify(checkProject(project)), new CompressionStream('deflate'))
  const fragment = `v${VERSION}.${toBase64(packed).replaceAll('+', '-').replaceAll('/', '_').replaceAll('=', '')}`
  checkLength(fragment)
  return fragment
}

/** Gives the project in a fragment, or nothing if it is not a share link's. Throws why one cannot be opened. */
export async function fromFragment(fragment: string): Promise<Project | undefined> {
  const [, version, text = ''] = /^v(\d{1,9})\.(.*)$/s.exec(fragment) ?? []
  if (!version) return undefined
  if (Number(version) !== VERSION) {
    throw new Error(`it has format version ${version}, and this playground reads version ${VERSION}`)
  }
  checkLength(fragment)
  let value: unknown
  try {
    const packed = fromBase64(text.replaceAll('-', '+').replaceAll('_', '/'))
    value = JSON.parse(new TextDecoder().decode(await pipe(packed, new DecompressionStream('deflate'))))
  } catch (error) {
    throw error instanceof TooLarge ? error : new Error('it is cut short or damaged')
  }
  return checkProject(value)
}
