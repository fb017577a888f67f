import { Prec } from '@codemirror/state'
import { keymap } from '@codemirror/view'
import type { BuildResult } from '../../package/src/build-types.js'
import { copySavedBytes } from '../../player/src/storage.js'
import { consoleFunctions, debugBuild } from './build.js'
import { assist, type KnownNames, knownNames } from './editor/assist.js'
import { Editor } from './editor/editor.js'
import { byId, messageOf, selectTab, setText, toast, watchTabs } from './page.js'
import { showCalls, showLog, showProblems } from './panels/dock.js'
import { MemoryPanel } from './panels/memory.js'
import { showMeters } from './panels/meters.js'
import { ScreenPanel } from './panels/screen.js'
import { showSizes } from './panels/size.js'
import { Timeline } from './panels/timeline.js'
import { connectTransport, showTransport } from './panels/transport.js'
import type { Run } from './run/run.js'
import { savedBytesName, Session } from './run/session.js'
import type { Workspace } from './work/library.js'
import { gameName, type UndoHistory, type SourcePosition, type Project } from './work/project.js'

/** The milliseconds between the last key and the build. */
const TYPING_PAUSE = 180
/** The milliseconds between redrawings of the panels while the game plays. */
const PANEL_INTERVAL = 45

const SKIPPED =
  'This run is long, so edits now replay only its last minute. The File menu can replay it from power-on.'

/** Ties the editor, the compiler, the running game and the panels together. */
export class Workbench implements Workspace {
  readonly editor: Editor
  /** The last build that had no errors, running. */
  session: Session | undefined
  /** Told of each edit at once, before any of it is compiled or run. */
  onedit: ((project: Project) => void) | undefined

  readonly #screen = new ScreenPanel()
  readonly #timeline = new Timeline(byId('timeline'), (frame) => this.session?.seek(frame))
  readonly #memory = new MemoryPanel(byId('memory'), {
    editing: () => this.session?.pause(),
    edited: ({ name }, index, value) => this.session?.edit({ name, index, value }),
    reveal: (place) => this.#reveal(place),
  })
  #names: KnownNames[] = []
  #isStale = false
  #timer = 0
  #drawnAt = 0
  #hiddenTab: HTMLElement | undefined
  /** The run whose variables are listed, and the stop or fault that is marked. */
  #shownRun: Run | undefined
  #shownHalt: object | undefined
  /** Whether the user's own edit is being replayed, so that a fault must not move the editor. */
  #isTyping = false

  constructor() {
    const { stage } = this.#screen
    const names = assist(
      () => this.#names,
      (path) => this.#memory.valueOf(path),
    )
    // The window's listener acts on this key; the editor must only leave it alone.
    const leave = Prec.high(keymap.of([{ key: 'Mod-Enter', run: () => true }]))
    const events = {
      edited: () => this.#edited(),
      breakpointsChanged: () => this.session?.setBreakpoints(this.editor.breakpoints),
      stoppingLine: (file: string, line: number) =>
        (!this.#isStale && this.flush()?.stoppingLine(file, line)) || line,
    }
    this.editor = new Editor(byId('editor'), byId('files'), events, [names, leave])

    stage.onframe = () => {
      this.session?.save()
      if (performance.now() - this.#drawnAt > PANEL_INTERVAL) this.show()
    }
    connectTransport(
      () => this.flush(),
      () => stage.focus(),
    )
    watchTabs(byId('meters'), () => this.show())
    watchTabs(byId('dock-tabs'), () => this.show())
    for (const button of byId('views').querySelectorAll('button')) {
      button.onclick = () => this.#setView(button.dataset.view!)
    }
    addEventListener('resize', () => this.show())
    addEventListener('keydown', (event) => this.#press(event))
  }

  get history(): UndoHistory {
    return this.editor.history
  }

  open(project: Project, history?: UndoHistory): void {
    this.session?.close()
    this.session = undefined
    this.#names = []
    this.#hiddenTab = undefined
    this.#screen.stage.load(undefined)
    this.#memory.layOut(undefined)
    for (const id of ['size', 'memory-tab', 'size-tab', 'target']) byId(id).replaceChildren()
    this.editor.open(project, history)
    selectTab(byId('problems-tab'))
    this.#build()
  }

  /** Renames a file. The entry's name is the game's, so the persistent bytes follow it. */
  rename(path: string, name: string): void {
    const before = gameName(this.editor.project)
    this.editor.renameFile(path, name)
    const after = gameName(this.editor.project)
    if (after === before) return
    copySavedBytes(savedBytesName(before), savedBytesName(after))
    this.session?.rename(after)
  }

  focusGame(): void {
    this.#screen.stage.focus()
  }

  /** Builds now what was waiting for a pause in the typing. */
  flush(): Session | undefined {
    if (this.#timer) this.#build()
    return this.session
  }

  /** Brings the panels up to date with the game. */
  show(): void {
    const { session } = this
    this.#drawnAt = performance.now()
    showTransport(session, this.#isStale)
    showLog(session?.run.log(Boolean(session.stop ?? session.run.fault)) ?? [])
    this.#timeline.show(session?.run, session?.position ?? 0)
    if (!session?.replay) this.#showHalt()
    const screen = session?.program.profile.screen
    const absence = session ? 'This console has no screen.' : 'The game starts once its errors are fixed.'
    this.#screen.stage.notice(screen ? '' : absence)
    if (session?.run !== this.#shownRun) {
      if (session?.run.checkpoint && !this.#shownRun?.checkpoint) toast(SKIPPED, 'warning')
      this.#shownRun = session?.run
      this.#memory.layOut(session?.run.build)
      this.#screen.fit()
    }
    if (session) this.#memory.show(session.run.loop.snapshot())
  }

  #edited(): void {
    this.onedit?.(this.editor.project)
    clearTimeout(this.#timer)
    this.#timer = window.setTimeout(() => this.#build(), TYPING_PAUSE)
  }

  #build(): void {
    const { project, breakpoints } = this.editor
    clearTimeout(this.#timer)
    this.#timer = 0
    try {
      const { result, runnable } = debugBuild(project)
      this.#isStale = !runnable
      this.#showResult(result, project)
      if (runnable && this.session) {
        this.#isTyping = true
        this.session.setBreakpoints(breakpoints)
        this.session.rebuild(runnable)
      } else if (runnable) {
        this.session = new Session(this.#screen.stage, gameName(project), runnable, () => this.show())
        this.session.setBreakpoints(breakpoints)
        if (!runnable.program.profile.screen) selectTab(byId('log-tab'))
        this.session.restart()
      }
    } catch (error) {
      this.#isStale = true
      toast(`This game cannot be built: ${messageOf(error)}.`, 'error')
    }
    this.show()
  }

  #showResult(result: BuildResult, project: Project): void {
    const { diagnostics, report, profile } = result
    this.editor.setDiagnostics(diagnostics)
    showProblems(diagnostics, this.#reveal)
    showMeters(result)
    showSizes(byId('size'), result, this.#reveal)
    this.#switchDock(result.ok)
    if (diagnostics.some(({ code }) => code === 'console')) return
    // An error hides the program's names, and half-typed code is when they are wanted most.
    if (result.memoryUsed === null && this.#names.length) return
    this.#names = knownNames(report, consoleFunctions(project), project.files)
    const dialect = report.koyuki ? 'koyuki' : report.extended ? 'extended' : 'strict'
    setText(byId('target'), profile.name + (result.ok ? ` · ${dialect}` : ''))
  }

  /** Errors bring up their tab, and the one that they hid returns when they are gone. */
  #switchDock(isOk: boolean): void {
    const [problems, open] = [
      byId('problems-tab'),
      byId('dock-tabs').querySelector<HTMLElement>('[aria-selected=true]')!,
    ]
    if (!isOk && open !== problems) this.#hiddenTab = open
    if (!isOk) return selectTab(problems)
    if (this.#hiddenTab && open === problems) selectTab(this.#hiddenTab)
    this.#hiddenTab = undefined
  }

  #showHalt(): void {
    const [stop, fault] = [this.session?.stop, this.session?.run.fault]
    const isTyping = this.#isTyping
    this.#isTyping = false
    if ((stop ?? fault) === this.#shownHalt && this.#shownRun) return
    this.#shownHalt = stop ?? fault
    // The line is marked, so the message need not end with it.
    const message = fault && `${fault.kind}: ${fault.message.replace(` (${fault.file}:${fault.line})`, '')}`
    const { file, line } = stop?.[0] ?? fault ?? {}
    showCalls(stop ?? fault?.trace ?? [], message, this.#reveal, (...local) =>
      this.session?.editLocal(...local),
    )
    this.editor.setHalt(file && line ? { file, line, fault: message } : undefined)
    if (!this.#shownHalt) return
    selectTab(byId('calls-tab'))
    if (!file || !line || isTyping) return
    if (!this.editor.view.dom.offsetParent) this.#setView('code')
    this.editor.reveal({ file, line }, false)
  }

  readonly #reveal = (place: SourcePosition): void => {
    if (!this.editor.view.dom.offsetParent) this.#setView('code')
    this.editor.reveal(place, true)
  }

  /** Picks one of a phone's three views. */
  #setView(view: string): void {
    document.body.dataset.view = view
    for (const button of byId('views').querySelectorAll('button')) {
      button.ariaPressed = String(button.dataset.view === view)
    }
    this.#screen.fit()
    this.show()
  }

  #press(event: KeyboardEvent): void {
    const isCommand = event.ctrlKey || event.metaKey
    if (event.key === 'F9') {
      this.editor.toggleBreakpoint()
    } else if (isCommand && event.key === 'Enter') {
      this.flush()
      if (this.editor.view.hasFocus) this.focusGame()
      else this.editor.view.focus()
    } else if (isCommand && event.key === 's') {
      this.onedit?.(this.editor.project)
    } else {
      return
    }
    event.preventDefault()
  }
}
