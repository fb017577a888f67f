import { element } from '../../../player/src/dom.js'
import { byId, messageOf, setText, toast } from '../page.js'
import { EXAMPLES } from './examples.js'
import { Histories } from './histories.js'
import { baseName, freeName, gameName, type UndoHistory, type Project } from './project.js'
import { fromFragment } from './share.js'
import { GameStore } from './store.js'

const FIRST = `example:${Object.keys(EXAMPLES)[0]}`
const LINK = 'link:'
const WHEN = new Intl.DateTimeFormat('en', {
  month: 'short',
  day: 'numeric',
  hour: 'numeric',
  minute: 'numeric',
  second: 'numeric',
})

/** Where the open game is worked on. */
export interface Workspace {
  readonly history: UndoHistory
  open(project: Project, history?: UndoHistory): void
  rename(path: string, name: string): void
  focusGame(): void
}

/** The menu of games, and the keeping of the open one. An example or a link becomes the user's at its first edit. */
export class Library {
  readonly #store = new GameStore()
  readonly #menu = byId<HTMLSelectElement>('games')
  readonly #status = byId('saved')
  readonly #histories = new Histories()
  readonly #workspace: Workspace
  /** The menu's value for the open game. */
  #choice = ''
  #name = ''
  #isUnsaved = false

  constructor(workspace: Workspace) {
    this.#workspace = workspace
    // After a click the keys go to the game; someone who is going through the menu by key keeps their place.
    let isByPointer = false
    this.#menu.onpointerdown = () => (isByPointer = true)
    this.#menu.onkeydown = () => (isByPointer = false)
    this.#menu.onchange = () => this.#choose(this.#menu.value) && isByPointer && workspace.focusGame()
    addEventListener('pagehide', () => this.#keepHistory())
    addEventListener('storage', () => this.#list())
    addEventListener('hashchange', () => void this.#openLink())
    addEventListener('beforeunload', (event) => this.#isUnsaved && event.preventDefault())
  }

  /** Whether the open game is one of the user's. */
  get isOwn(): boolean {
    return this.#id !== undefined
  }

  /** The names of the user's games. */
  get names(): string[] {
    return this.#store.list().map(gameName)
  }

  /** Opens the address's link, or else what was open last. */
  async start(): Promise<void> {
    if (await this.#openLink()) return
    const last = this.#store.last ?? FIRST
    const isListed = last.startsWith('example:') || this.#store.list().some(({ id }) => last === `work:${id}`)
    if (!this.#choose(isListed ? last : FIRST)) this.#choose(FIRST)
  }

  /** Opens a project as a new game of the user's. */
  add(project: Project): void {
    if (!this.#mayLeave()) return
    this.#open(LINK, project)
    this.save(project)
    this.#workspace.focusGame()
  }

  save(project: Project): void {
    try {
      const earlier = this.#id
      const id = this.#store.save(earlier, project)
      if (id !== earlier || gameName(project) !== this.#name) this.#select(`work:${id}`, project)
      this.#report('Saved in this browser', false)
      if (earlier && id !== earlier) this.#forked(project, earlier)
    } catch (error) {
      const reason =
        error instanceof DOMException ? "this browser's storage is full or off" : messageOf(error)
      if (!this.#isUnsaved)
        toast(`Your work is not saved: ${reason}. Download it from the File menu.`, 'error')
      this.#report('Not saved', true)
    }
  }

  deleteOpen(): void {
    if (this.#id) this.#store.remove(this.#id)
    this.#isUnsaved = false
    this.#choose(FIRST)
    this.#workspace.focusGame()
  }

  get #id(): string | undefined {
    return /^work:(.*)/.exec(this.#choice)?.[1]
  }

  /** The open game has been saved beside the one that it was, since another tab has changed or deleted that. */
  #forked(project: Project, original: string): void {
    const others = this.#store.list().filter(({ id }) => id !== this.#id)
    const [old, name] = [this.#name, freeName(this.#name, others.map(gameName))]
    if (name !== old) this.#workspace.rename(project.entry, name + baseName(project.entry).slice(old.length))
    const what = others.some(({ id }) => id === original) ? 'changed' : 'deleted'
    toast(
      `Another tab has ${what} “${old}”. The version in this tab is now saved apart, as “${name}”.`,
      'error',
    )
  }

  #keepHistory(): void {
    if (this.#id) this.#histories.set(this.#id, this.#workspace.history)
  }

  #mayLeave(): boolean {
    return !this.#isUnsaved || confirm('This game could not be saved. Leave it anyway?')
  }

  #choose(choice: string): boolean {
    const name = choice.slice(choice.indexOf(':') + 1)
    let project: Project | undefined
    try {
      if (this.#mayLeave()) project = choice.startsWith('work:') ? this.#store.open(name) : EXAMPLES[name]
    } catch (error) {
      toast(`That game cannot be opened: ${messageOf(error)}.`, 'error')
    }
    if (project) this.#open(choice, project)
    else this.#list()
    return Boolean(project)
  }

  async #openLink(): Promise<boolean> {
    const { hash } = location
    let project: Project | undefined
    try {
      project = await fromFragment(hash.slice(1))
    } catch (error) {
      toast(`This link cannot be opened: ${messageOf(error)}.`, 'error')
    }
    if (!project || !this.#mayLeave()) return false
    this.#open(LINK, project)
    return true
  }

  #open(choice: string, project: Project): void {
    this.#keepHistory()
    this.#select(choice, project)
    this.#report('', false)
    this.#workspace.open(project, this.#id ? this.#histories.get(this.#id) : undefined)
  }

  #select(choice: string, project: Project): void {
    this.#choice = choice
    this.#name = gameName(project)
    document.title = `${this.#name} · Koyuki playground`
    if (choice !== LINK) {
      this.#store.last = choice
      // A reload must bring back this game, and not the link that came before it.
      if (location.hash) history.replaceState(null, '', location.pathname + location.search)
    }
    this.#list()
  }

  #report(text: string, isUnsaved: boolean): void {
    this.#isUnsaved = isUnsaved
    setText(this.#status, text)
    this.#status.classList.toggle('error', isUnsaved)
  }

  #list(): void {
    const option = (value: string, text: string) => element('option', { value }, text)
    const group = (label: string, options: HTMLElement[]) =>
      options.length ? [element('optgroup', { label }, ...options)] : []
    const works = this.#store.list()
    const own = works.map((work) => {
      const name = gameName(work)
      const isAmbiguous = works.some((other) => other !== work && gameName(other) === name)
      return option(`work:${work.id}`, isAmbiguous && work.time ? `${name}, ${WHEN.format(work.time)}` : name)
    })
    const examples = Object.keys(EXAMPLES).map((title) => option(`example:${title}`, title))
    const isListed = [...own, ...examples].some(({ value }) => value === this.#choice)
    this.#menu.replaceChildren(
      ...group('Not saved yet', isListed ? [] : [option(this.#choice, this.#name)]),
      ...group('Your games', own),
      ...group('Examples', examples),
    )
    this.#menu.value = this.#choice
  }
}
