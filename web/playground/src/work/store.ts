import { checkProject, type Project } from './project.js'

const VERSION = 1
const PREFIX = 'koyuki:work:'
const LAST = 'koyuki:last-opened'

/** A project in the browser's storage. */
export interface StoredGame extends Project {
  id: string
  /** When it was last changed, in milliseconds since 1970. */
  time: number
}

function read(key: string): string | null {
  try {
    return localStorage.getItem(key)
  } catch {
    return null
  }
}

/** The user's own games. Opening an example, a link or a file never writes over one. */
export class GameStore {
  /** What this tab last read or wrote of each, to tell when another tab has changed it. */
  readonly #seen = new Map<string, string | null>()

  /** All that this release can open, the latest first. */
  list(): StoredGame[] {
    let keys: string[] = []
    try {
      keys = Object.keys(localStorage).filter((key) => key.startsWith(PREFIX))
    } catch {
      // Storage is denied, so there are none.
    }
    const works = keys.flatMap((key) => {
      try {
        return [parse(key.slice(PREFIX.length), read(key))]
      } catch {
        return []
      }
    })
    return works.sort((a, b) => b.time - a.time)
  }

  /** Throws why it cannot be opened. */
  open(id: string): StoredGame {
    const text = read(PREFIX + id)
    this.#seen.set(id, text)
    return parse(id, text)
  }

  /** Gives the id that it is now under: a new one if it had none, or if another tab has changed that one. */
  save(id: string | undefined, project: Project): string {
    if (!id || this.#seen.get(id) !== read(PREFIX + id)) id = Math.random().toString(36).slice(2)
    const text = JSON.stringify({ version: VERSION, time: Date.now(), ...checkProject(project) })
    localStorage.setItem(PREFIX + id, text)
    this.#seen.set(id, text)
    return id
  }

  remove(id: string): void {
    localStorage.removeItem(PREFIX + id)
  }

  /** The menu's entry that was open last. */
  get last(): string | null {
    return read(LAST)
  }

  set last(choice: string) {
    try {
      localStorage.setItem(LAST, choice)
    } catch {
      // The next visit starts from the first example.
    }
  }
}

function parse(id: string, text: string | null): StoredGame {
  const stored = JSON.parse(text ?? '{}') as { version: number; time: number }
  if (stored.version > VERSION) {
    throw new Error(`it has format version ${stored.version}, and this playground reads version ${VERSION}`)
  }
  return { id, time: Number(stored.time), ...checkProject(stored) }
}
