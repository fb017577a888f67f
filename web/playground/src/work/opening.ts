// Files that are dropped on the page, or picked.

import { decodeText } from '../../../package/src/compiler.js'
import { byId, messageOf } from '../page.js'
import { baseName, checkProject, gather, type Project, references } from './project.js'

/** Enough bytes for the longest project in any encoding. */
const LARGEST_FILE = 4 << 20

/** What a handful of files turns out to be. */
export interface Opened {
  /** A game of its own. */
  project?: Project
  /** Else the files that the open game needs, by their paths in it. */
  additions: [path: string, text: string][]
  replay?: { name: string; bytes: Uint8Array }
  /** The names of those that nothing refers to. */
  unused: string[]
}

export const isProfile = (name: string) => /\.json$/i.test(name)

async function readBytes(file: File): Promise<Uint8Array> {
  if (file.size > LARGEST_FILE) throw new Error(`it is over the limit of ${LARGEST_FILE >> 20} MiB`)
  const buffer = await file.arrayBuffer().catch(() => {
    throw new Error('it cannot be read; for a folder, drop the files in it')
  })
  return new Uint8Array(buffer)
}

/** Reads files as the desktop does, and works out how they belong together. Throws what is wrong with one. */
export async function readFiles(files: File[], current: Project): Promise<Opened> {
  const texts = new Map<string, string>()
  let replay: Opened['replay']
  for (const file of files) {
    const name = file.name.normalize()
    let bytes: Uint8Array | undefined
    try {
      bytes = await readBytes(file)
      if (/\.input$/i.test(name)) replay = { name, bytes }
      else texts.set(name, decodeText(bytes, isProfile(name) ? 'profile' : 'source'))
    } catch (error) {
      const message = messageOf(error)
      if (bytes && message.startsWith('this is an input file')) replay = { name, bytes }
      else throw new Error(`${name}: ${message}`, { cause: error })
    }
  }

  // A drop loses the folders, so a file is known by its name alone.
  const dropped = (path: string) => texts.get(baseName(path).normalize())
  const unusedBy = (paths: string[]) =>
    [...texts.keys()].filter((name) => !paths.some((path) => baseName(path).normalize() === name))
  const needed = [...texts].flatMap(([name, text]) => references(name, text))
  const { entry, files: own } = current
  const merged = gather(entry, (path) => (path === entry ? own[path] : (dropped(path) ?? own[path])))
  const additions = Object.entries(merged.files).filter(
    ([path]) => path !== entry && dropped(path) !== undefined,
  )
  const strangers = unusedBy(additions.map(([path]) => path)).filter((name) => !isProfile(name))
  const root = strangers.find((name) => unusedBy(needed).includes(name)) ?? strangers[0]
  try {
    if (root === undefined) checkProject(merged)
    const project = root === undefined ? undefined : checkProject(gather(root, dropped))
    const used = project ? Object.keys(project.files) : additions.map(([path]) => path)
    return { project, additions: project ? [] : additions, replay, unused: unusedBy(used) }
  } catch (error) {
    throw new Error(`${root ?? entry}: ${messageOf(error)}`, { cause: error })
  }
}

/** Tells `open` of files that are dropped anywhere on the page, or picked. */
export function watchFiles(open: (files: File[]) => void): void {
  const cover = byId('drop')
  const picker = byId<HTMLInputElement>('picker')
  const hasFiles = (event: DragEvent) => event.dataTransfer?.types.includes('Files')
  addEventListener('dragover', (event) => {
    if (!hasFiles(event)) return
    event.preventDefault()
    cover.hidden = false
  })
  addEventListener('dragleave', (event) => (cover.hidden ||= !event.relatedTarget))
  addEventListener('drop', (event) => {
    cover.hidden = true
    if (!hasFiles(event)) return
    event.preventDefault()
    open([...event.dataTransfer!.files])
  })
  picker.onchange = () => {
    open([...picker.files!])
    picker.value = ''
  }
}
