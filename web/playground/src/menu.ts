// The header's commands: files in and out, and sharing.

import { element, setIcon } from '../../player/src/dom.js'
import { readReplay, releaseCart } from './build.js'
import { PLUS } from './icons.js'
import { byId, dialog, download, messageOf, prose, toast } from './page.js'
import { SHORTCUTS } from './panels/transport.js'
import { newGame } from './work/examples.js'
import { exportPage } from './work/export.js'
import type { Library } from './work/library.js'
import { isProfile, readFiles, watchFiles } from './work/opening.js'
import { baseName, FILE_LIMIT, freeName, gameName, resolve } from './work/project.js'
import { toFragment } from './work/share.js'
import type { Workbench } from './workbench.js'

/** Asks for a file's name. One with no ending gets a source's. */
async function askName(title: string, suggestion: string, action: string): Promise<string | undefined> {
  const input = element('input', { value: suggestion, required: true, maxlength: 100, 'aria-label': 'Name' })
  input.spellcheck = false
  const answer = dialog(title, [input], action)
  input.select()
  const name = (await answer) ? resolve('', input.value.trim().replaceAll('\\', '/')) : ''
  return name ? (/\.(js|json)$/i.test(name) ? name : `${name}.yuki.js`) : undefined
}

async function share(bench: Workbench): Promise<void> {
  const link = new URL(`#${await toFragment(bench.editor.project)}`, location.href).href
  const input = element('input', { value: link, readonly: true, 'aria-label': 'Link' })
  const note = element('p', { class: 'quiet' }, 'The link holds the whole game. Nothing is sent to a server.')
  void dialog('Share this game', [input, note])
  input.setSelectionRange(0, link.length, 'backward')
  input.scrollLeft = 0
  // Where the clipboard is denied, the link is selected and ready to copy.
  await navigator.clipboard?.writeText(link).then(
    () => note.prepend('Copied. '),
    () => undefined,
  )
}

async function open(files: File[], bench: Workbench, library: Library): Promise<void> {
  const { project, additions, replay, unused } = await readFiles(files, bench.editor.project)
  if (project) library.add(project)
  for (const [path, text] of additions) bench.editor.setFile(path, text)
  if (unused.length) toast(`No import or \`// @console\` comment names ${unused.join(', ')}.`, 'error')
  if (!replay) return
  bench.flush()
  try {
    if (!bench.session) throw new Error('the game has errors')
    bench.session.playBack(readReplay(replay.bytes, bench.session.latest.program.cart))
  } catch (error) {
    throw new Error(`${replay.name}: ${messageOf(error)}`, { cause: error })
  }
}

export function connectMenu(bench: Workbench, library: Library): void {
  const { editor } = bench
  const name = () => gameName(editor.project)
  const attempt = async (failure: string, action: () => unknown) => {
    try {
      await action()
    } catch (error) {
      toast(`${failure} ${messageOf(error)}.`, 'error')
    }
  }
  const command = (id: string, action: () => unknown, failure = 'Cannot do that:') => {
    byId(id).onclick = () => {
      byId('file-menu').hidePopover()
      void attempt(failure, action)
    }
  }

  watchFiles((files) => void attempt('Cannot open', () => open(files, bench, library)))
  command('open', () => byId('picker').click())
  command('share', () => share(bench), 'This game cannot be shared:')
  command('new', async () => {
    const entry = await askName('New game', freeName('catch', library.names), 'Create')
    if (entry) library.add(newGame(entry.replace(/\.json$/i, '.yuki.js')))
  })
  setIcon(byId('add-file'), 'Add a file', PLUS)
  command('add-file', async () => {
    const { files } = editor.project
    if (Object.keys(files).length >= FILE_LIMIT) throw new Error(`a game has at most ${FILE_LIMIT} files`)
    const path = await askName('Add a file', 'sprites', 'Add')
    if (path && Object.hasOwn(files, path)) editor.show(path)
    else if (path) editor.setFile(path, path.endsWith('.js') ? "'use koyuki'\n\n" : '')
    if (path) editor.view.focus()
  })

  const rename = async (title: string, path: string) => {
    const answer = await askName(title, baseName(path).replace(/\.yuki\.js$/, ''), 'Rename')
    if (!answer || answer === baseName(path)) return
    if (/[/'"]/.test(answer)) throw new Error('a name cannot hold a slash or a quote')
    if (isProfile(answer) !== isProfile(path))
      throw new Error("only a console's profile ends in `.json`, and it has to")
    const game = gameName({ entry: answer, files: {} })
    if (path === editor.project.entry && game !== name() && library.names.includes(game))
      throw new Error(`you have a game called ${game} already`)
    bench.rename(path, answer)
  }
  command('rename', () => rename('Rename this game', editor.project.entry), 'Cannot rename it:')
  command('rename-file', () => rename(`Rename ${editor.file}`, editor.file), 'Cannot rename it:')

  command('download-html', async () => {
    download(`${name()}.html`, await exportPage(releaseCart(editor.project), name()), 'text/html')
  })
  command('download-cart', () => download(`${name()}.cart`, releaseCart(editor.project)))
  command('download-source', () => download(baseName(editor.file), editor.view.state.doc.toString()))
  command('download-replay', () => {
    if (!bench.session) throw new Error('the game has not run')
    const { run, position } = bench.session
    download(`${name()}.input`, run.recording.toText(position))
    if (run.checkpoint)
      toast('A replay runs the new code from power-on, so it may end otherwise than this run.', 'warning')
    else if (run.recording.edits.length || run.keyframes.some(({ edited }) => edited))
      toast('A replay holds only buttons, and not the variables that you changed.')
  })

  command('replay-whole', () => bench.flush()?.replayWhole())

  command('remove-file', async () => {
    const { file } = editor
    if (await dialog(`Remove ${file}?`, ['This cannot be undone.'], 'Remove')) editor.removeFile(file)
  })
  command('delete', async () => {
    if (await dialog(`Delete ${name()}?`, ['This browser holds the only copy.'], 'Delete'))
      library.deleteOpen()
  })
  command('keys', () => {
    const rows = SHORTCUTS.flatMap(([keys, what]) => [
      element('dt', {}, keys),
      element('dd', {}, ...prose(what)),
    ])
    return dialog('Keyboard shortcuts', [element('dl', {}, ...rows)])
  })
  command('licences', () => window.open('licences.txt'))
  byId('file-menu').addEventListener('beforetoggle', () => {
    for (const id of ['rename-file', 'remove-file'])
      byId<HTMLButtonElement>(id).disabled = editor.file === editor.project.entry
    byId('replay-whole').hidden = !bench.session?.run.checkpoint
    byId<HTMLButtonElement>('delete').disabled = !library.isOwn
  })
}
