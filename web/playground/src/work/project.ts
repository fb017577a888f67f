/** A game's files. */
export interface Project {
  /** The path of the file that is compiled. */
  entry: string
  /** Texts by their paths: the entry, its imports, and a console's profile and lib. */
  files: Record<string, string>
}

/** A line in one of its files. */
export interface SourcePosition {
  file: string
  line: number
  column?: number
}

/** Each file's text with its undo history, by its path, as JSON. */
export type UndoHistory = Record<string, unknown>

/** The most characters in all of a project's paths and files. */
export const TEXT_LIMIT = 1_000_000
export const FILE_LIMIT = 64

export function baseName(path: string): string {
  return path.slice(path.lastIndexOf('/') + 1)
}

/** The entry's name without its endings, as the desktop names a game. */
export function gameName(project: Project): string {
  return baseName(project.entry).replace(/(?<=.)(\.yuki)?\.js$/, '')
}

/** Takes a project from outside, or says what is wrong with it. */
export function checkProject(value: unknown): Project {
  const { entry, files } = (value ?? {}) as Partial<Project>
  const entries = files && typeof files === 'object' ? Object.entries(files) : []
  const isWhole =
    entries.every(([, text]) => typeof text === 'string') && entries.some(([path]) => path === entry)
  if (typeof entry !== 'string' || !isWhole) throw new Error('it holds no game')
  if (entries.length > FILE_LIMIT) throw new Error(`it has more than ${FILE_LIMIT} files`)
  if (entries.reduce((sum, [path, text]) => sum + path.length + text.length, 0) > TEXT_LIMIT) {
    throw new Error(`it has more than ${TEXT_LIMIT.toLocaleString('en')} characters`)
  }
  return { entry, files: Object.fromEntries(entries) }
}

/** Where `path` leads from the file `from`. */
export function resolve(from: string, path: string): string {
  const parts = from.split('/').slice(0, -1)
  for (const part of path.split('/')) {
    if (part === '..' && parts.length && parts.at(-1) !== '..') parts.pop()
    else if (part !== '.' && part) parts.push(part)
  }
  return parts.join('/')
}

const REFERENCES =
  /\b(?:from|import)\s*['"](\.[^'"\n]*)['"]|\/\/\s*@console\s+(.+\.json)|"lib"\s*:\s*"([^"]+)"/dg

/** The paths of the files that this one seems to need: imports, a console, or a console's lib. */
export function references(path: string, text: string): string[] {
  return [...text.matchAll(REFERENCES)].map((match) => resolve(path, match[1] ?? match[2] ?? match[3] ?? ''))
}

/** The changes that make a file's references to `target` name it `name`, in the same folder. */
export function renamingChanges(path: string, text: string, target: string, name: string) {
  const old = baseName(target)
  return [...text.matchAll(REFERENCES)].flatMap((match) => {
    const group = match.findIndex((part, index) => index && part !== undefined)
    if (resolve(path, match[group]!) !== target || !match[group]!.endsWith(old)) return []
    const to = match.indices![group]![1]
    return { from: to - old.length, to, insert: name }
  })
}

/** The first of `name`, `name 2` and so on that is not taken. */
export function freeName(name: string, taken: string[]): string {
  const stem = name.replace(/ \d+$/, '')
  for (let number = 2; taken.includes(name); number++) name = `${stem} ${number}`
  return name
}

/** Makes a project of an entry and all that it needs, as far as `read` has it. */
export function gather(entry: string, read: (path: string) => string | undefined): Project {
  const files = new Map<string, string>()
  const visit = (path: string) => {
    const text = files.has(path) || files.size > FILE_LIMIT ? undefined : read(path)
    if (text === undefined) return
    files.set(path, text)
    references(path, text).forEach(visit)
  }
  visit(entry)
  return { entry, files: Object.fromEntries(files) }
}
