import { acceptCompletion, closeBrackets, closeBracketsKeymap } from '@codemirror/autocomplete'
import {
  defaultKeymap,
  history,
  historyField,
  historyKeymap,
  isolateHistory,
  indentWithTab,
} from '@codemirror/commands'
import { javascriptLanguage } from '@codemirror/lang-javascript'
import { bracketMatching, HighlightStyle, indentOnInput, syntaxHighlighting } from '@codemirror/language'
import { type Diagnostic as Underline, setDiagnostics } from '@codemirror/lint'
import { searchKeymap } from '@codemirror/search'
import { EditorState, type Extension, type StateEffect, type Text } from '@codemirror/state'
import {
  drawSelection,
  EditorView,
  highlightActiveLineGutter,
  highlightSpecialChars,
  keymap,
} from '@codemirror/view'
import { tags } from '@lezer/highlight'
import type { Diagnostic } from '../../../package/src/build-types.js'
import { element } from '../../../player/src/dom.js'
import { prose, selectTab, watchTabs } from '../page.js'
import {
  baseName,
  type UndoHistory,
  type SourcePosition,
  type Project,
  renamingChanges,
} from '../work/project.js'
import { breakpointGutter, breakpointLines, toggleBreakpoint } from './breakpoints.js'
import { type Halt, haltField, setHalt } from './halt.js'

const highlighting = HighlightStyle.define([
  { tag: tags.comment, class: 'code-comment' },
  { tag: tags.keyword, class: 'code-keyword' },
  { tag: [tags.number, tags.bool], class: 'code-number' },
  { tag: tags.string, class: 'code-string' },
  { tag: tags.function(tags.definition(tags.variableName)), class: 'code-definition' },
  { tag: [tags.function(tags.variableName), tags.function(tags.propertyName)], class: 'code-call' },
  { tag: [tags.operator, tags.punctuation], class: 'code-sign' },
])

export interface EditorEvents {
  edited(): void
  breakpointsChanged(): void
  /** The line at which a breakpoint asked for on this one belongs. */
  stoppingLine(file: string, line: number): number
}

/** A project's files, each with its own undo history and breakpoints, under a row of tabs. */
export class Editor {
  readonly view: EditorView
  /** The path of the file that shows. */
  file = ''
  #entry = ''
  #states = new Map<string, EditorState>()
  #scrolls = new Map<string, StateEffect<unknown>>()
  #diagnostics: Diagnostic[] = []
  #halt: (Halt & SourcePosition) | undefined
  readonly #tabs: HTMLElement
  readonly #events: EditorEvents
  readonly #extensions: Extension

  constructor(parent: HTMLElement, tabs: HTMLElement, events: EditorEvents, extra: Extension) {
    this.#tabs = tabs
    this.#events = events
    this.#extensions = [
      extra,
      breakpointGutter((line) => this.toggleBreakpoint(line)),
      haltField,
      history(),
      drawSelection(),
      highlightActiveLineGutter(),
      highlightSpecialChars(),
      indentOnInput(),
      bracketMatching(),
      closeBrackets(),
      javascriptLanguage,
      syntaxHighlighting(highlighting),
      EditorView.lineWrapping,
      // A fault's note goes under the line that is being typed.
      EditorView.scrollMargins.of(() => ({ bottom: 44 })),
      EditorView.contentAttributes.of({
        'aria-label': 'Source code. To leave it, press Escape and then Tab.',
      }),
      keymap.of([{ key: 'Tab', run: acceptCompletion }, indentWithTab]),
      keymap.of([...closeBracketsKeymap, ...defaultKeymap, ...historyKeymap, ...searchKeymap]),
      EditorView.updateListener.of(({ docChanged }) => docChanged && events.edited()),
      // A dropped file is the page's to open, and is not pasted in.
      EditorView.domEventHandlers({ drop: (event) => Boolean(event.dataTransfer?.files.length) }),
    ]
    this.view = new EditorView({ parent })
    watchTabs(tabs, (tab) => this.show(tab.title))
  }

  get project(): Project {
    const files = [...this.#all()].map(([path, state]) => [path, state.doc.toString()] as const)
    return { entry: this.#entry, files: Object.fromEntries(files) }
  }

  get breakpoints(): SourcePosition[] {
    return [...this.#all()].flatMap(([file, state]) => breakpointLines(state).map((line) => ({ file, line })))
  }

  get history(): UndoHistory {
    return Object.fromEntries([...this.#all()].map(([path, state]) => [path, state.toJSON({ historyField })]))
  }

  open({ entry, files }: Project, past: UndoHistory = {}): void {
    this.#entry = entry
    this.#states = new Map(
      Object.entries(files).map(([path, text]) => [path, this.#resumedState(text, past[path])]),
    )
    this.#scrolls.clear()
    this.#diagnostics = []
    this.#halt = undefined
    this.file = ''
    this.#listFiles()
    this.show(entry)
  }

  /** Adds a file, or replaces one's text in a way that can be undone. */
  setFile(path: string, text: string): void {
    if (!this.#states.has(path)) this.#states.set(path, this.#newState(text))
    this.#listFiles()
    this.show(path)
    this.view.dispatch({ changes: { from: 0, to: this.view.state.doc.length, insert: text } })
    this.#events.edited()
  }

  /** Gives a file another name in its folder. The imports of it, and the like, follow. */
  renameFile(path: string, name: string): void {
    const renamed = path.slice(0, path.lastIndexOf('/') + 1) + name
    const follow = (other: string) => (other === path ? renamed : other)
    if (renamed !== path && this.#states.has(renamed))
      throw new Error(`the game has a file ${renamed} already`)
    const states = [...this.#all()].map(([other, state]) => {
      const changes = renamingChanges(other, state.doc.toString(), path, name)
      return [follow(other), state.update({ changes }).state] as const
    })
    const scroll = this.view.scrollSnapshot()
    this.#states = new Map(states)
    this.#entry = follow(this.#entry)
    this.file = follow(this.file)
    const state = this.#states.get(this.file)!
    if (!state.doc.eq(this.view.state.doc)) {
      this.view.setState(state)
      this.view.dispatch({ effects: scroll })
    }
    this.#listFiles()
    this.#events.edited()
  }

  /** Removes a file other than the entry. */
  removeFile(path: string): void {
    this.show(this.#entry)
    this.#states.delete(path)
    this.#listFiles()
    this.#events.edited()
  }

  show(path: string): void {
    if (path === this.file) return
    const state = this.#all().get(path)
    if (!state) return
    this.#scrolls.set(this.file, this.view.scrollSnapshot())
    this.file = path
    this.view.setState(state)
    this.view.dispatch({ effects: this.#scrolls.get(path) ?? EditorView.scrollIntoView(0) })
    this.#markTabs()
    this.#tabs.querySelector('[aria-selected=true]')?.scrollIntoView({ block: 'nearest' })
    this.#underline()
    this.#markHalt()
  }

  /** Brings a place into view, and with `focus` puts the cursor there. */
  reveal({ file, line, column = 1 }: SourcePosition, focus: boolean): void {
    this.show(file)
    if (file !== this.file) return
    const anchor = offset(this.view.state.doc, line, column)
    const effects = EditorView.scrollIntoView(anchor, {
      y: 'nearest',
      yMargin: this.view.dom.clientHeight / 3,
    })
    this.view.dispatch(focus ? { effects, selection: { anchor } } : { effects })
    if (focus) this.view.focus()
  }

  /** By default on the cursor's line. */
  toggleBreakpoint(line = this.view.state.doc.lineAt(this.view.state.selection.main.head).number): void {
    const { state } = this.view
    const isSet = breakpointLines(state).includes(line)
    toggleBreakpoint(
      this.view,
      isSet ? line : Math.min(this.#events.stoppingLine(this.file, line), state.doc.lines),
    )
    this.#events.breakpointsChanged()
  }

  setDiagnostics(diagnostics: Diagnostic[]): void {
    this.#diagnostics = diagnostics
    this.#underline()
    this.#markTabs()
  }

  setHalt(halt: (Halt & SourcePosition) | undefined): void {
    this.#halt = halt
    this.#markHalt()
  }

  #newState(doc: string): EditorState {
    return EditorState.create({ doc, extensions: this.#extensions })
  }

  /** If the text has changed since `past`, as in another tab, that is one more step to undo. */
  #resumedState(text: string, past: unknown): EditorState {
    if (!past) return this.#newState(text)
    try {
      const state = EditorState.fromJSON(past, { extensions: this.#extensions }, { historyField })
      if (state.doc.eq(state.toText(text))) return state
      const changes = { from: 0, to: state.doc.length, insert: text }
      return state.update({ changes, annotations: isolateHistory.of('full') }).state
    } catch {
      // A damaged history must not keep the game from opening.
      return this.#newState(text)
    }
  }

  #all(): Map<string, EditorState> {
    return this.file ? this.#states.set(this.file, this.view.state) : this.#states
  }

  #listFiles(): void {
    const tab = (path: string) => {
      const [stem = '', ending = ''] = baseName(path).split(/(?=\.yuki\.js$)/)
      return element('button', { role: 'tab', title: path }, stem, element('span', {}, ending))
    }
    this.#tabs.replaceChildren(...[...this.#states.keys()].map(tab))
    this.#markTabs()
  }

  #markTabs(): void {
    for (const tab of this.#tabs.querySelectorAll('button')) {
      const hasError = this.#diagnostics.some(
        ({ file, severity }) => file === tab.title && severity === 'error',
      )
      tab.classList.toggle('error', hasError)
      if (tab.title === this.file) selectTab(tab)
    }
  }

  #markHalt(): void {
    this.view.dispatch({ effects: setHalt.of(this.#halt?.file === this.file ? this.#halt : undefined) })
  }

  #underline(): void {
    const { state } = this.view
    const underlines = this.#diagnostics
      .filter(({ file }) => file === this.file)
      .map(({ severity, message, hint, line, column, endLine, endColumn }): Underline => {
        const from = offset(state.doc, line, column)
        const renderMessage = () =>
          element('div', {}, ...prose(message), element('p', {}, ...prose(hint ?? '')))
        return {
          from,
          to: Math.max(from, offset(state.doc, endLine, endColumn)),
          severity,
          message,
          renderMessage,
        }
      })
    this.view.dispatch(setDiagnostics(state, underlines))
  }
}

function offset(doc: Text, line: number, column: number): number {
  const { from, to } = doc.line(Math.min(Math.max(line, 1), doc.lines))
  return Math.min(from + Math.max(column - 1, 0), to)
}
