export function fromBase64(text: string): Uint8Array<ArrayBuffer> {
  return Uint8Array.from(atob(text), (char) => char.charCodeAt(0))
}

export function toBase64(bytes: Uint8Array): string {
  return btoa(Array.from(bytes, (byte) => String.fromCharCode(byte)).join(''))
}

const VERSION = 1

const keyOf = (game: string) => `koyuki:saved:${game}`

export function hasSavedBytes(game: string): boolean {
  try {
    return localStorage.getItem(keyOf(game)) !== null
  } catch {
    return false
  }
}

/** Gives a game's persistent bytes to another name too, as far as storage allows. */
export function copySavedBytes(from: string, to: string): void {
  try {
    const text = localStorage.getItem(keyOf(from))
    if (text !== null) localStorage.setItem(keyOf(to), text)
  } catch {
    // Storage is denied or full.
  }
}

/** One game's persistent bytes in the browser's storage, as the format's version, a colon and Base64. */
export class SavedBytes {
  readonly #key: string
  /** What was last read or written. Where storage is denied it is the only copy, and lasts until the page closes. */
  #known = ''
  #isNewer = false

  constructor(game: string) {
    this.#key = keyOf(game)
  }

  /** Gives `length` bytes, all 0 for a new game. Those of a newer format are reported, and left as they are. */
  read(length: number): Uint8Array {
    const bytes = new Uint8Array(length)
    try {
      const [version, text = ''] = localStorage.getItem(this.#key)?.split(':') ?? []
      this.#isNewer = Number(version) > VERSION
      if (this.#isNewer)
        console.warn(`This game's saved bytes have format version ${version}, from a newer Koyuki.`)
      else if (version) this.#known = toBase64(fromBase64(text))
    } catch {
      // Storage is denied, or what it holds is damaged.
    }
    bytes.set(fromBase64(this.#known).subarray(0, length))
    this.#known = toBase64(bytes)
    return bytes
  }

  write(bytes: Uint8Array): void {
    const text = toBase64(bytes)
    if (text === this.#known) return
    this.#known = text
    try {
      if (!this.#isNewer) localStorage.setItem(this.#key, `${VERSION}:${text}`)
    } catch {
      // Storage is denied or full.
    }
  }
}
