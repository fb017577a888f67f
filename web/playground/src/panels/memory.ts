import type { VariableReport } from '../../../package/src/build-types.js'
import { element } from '../../../player/src/dom.js'
import type { SourcePosition } from '../work/project.js'
import { count, HUES, setText, toast, typedNumber } from '../page.js'
import { inspect, type Inspection } from '../run/inspect.js'
import type { Runnable } from '../run/run.js'
import { elementCount, elementName, elementText, readElement } from '../run/variables.js'
import { BitMap } from './bit-map.js'
import { HeapView } from './heap.js'

const FIRST_ELEMENTS = 8
const MORE_ELEMENTS = 128
const MOST_VARIABLES = 500

export interface MemoryEvents {
  /** The user has begun to change a value, so it should hold still. */
  editing(): void
  edited(variable: VariableReport, index: number, value: number): void
  reveal(place: SourcePosition): void
}

interface Cell {
  input: HTMLInputElement
  variable: VariableReport
  index: number
}

/** The map of memory, and under it each variable's value, which can be changed. */
export class MemoryPanel {
  readonly #map = new BitMap()
  readonly #caption = element('p', { class: 'quiet caption' })
  readonly #list = element('div', { class: 'variables' })
  readonly #values = element('div', { id: 'script-values', class: 'variables' })
  readonly #heap: HeapView
  readonly #panel: HTMLElement
  readonly #events: MemoryEvents
  #variables: VariableReport[] = []
  #cells: Cell[] = []
  #memory: Uint8Array = new Uint8Array()
  #summary = ''
  /** The cart of a `'use koyuki'` build, and what its memory last meant. */
  #cart: Uint8Array | undefined
  #inspection: Inspection | undefined

  constructor(panel: HTMLElement, events: MemoryEvents) {
    this.#panel = panel
    this.#events = events
    const { canvas } = this.#map
    this.#heap = new HeapView(events.reveal)
    panel.append(canvas, this.#caption, this.#values, this.#list, this.#heap.node)
    canvas.onpointermove = (event) => this.#highlight(this.#map.variableAt(event.offsetX, event.offsetY))
    canvas.onpointerleave = this.#list.onpointerleave = () => this.#highlight(undefined)
    canvas.onclick = () => this.#list.children[this.#map.highlighted ?? -1]?.querySelector('input')?.focus()
    new ResizeObserver(() => this.show(this.#memory)).observe(canvas)
  }

  /** Takes the variables of the build that is running. */
  layOut(build: Runnable | undefined): void {
    const { variables = [], deepestBytes = 0, recursive = false } = build?.report ?? {}
    const memorySize = build?.program.profile.budgets.memorySize ?? 0
    const bits = variables.reduce((sum, variable) => sum + variable.bits, 0)
    const free = Math.max(0, memorySize - Math.ceil(bits / 8) - deepestBytes)
    const calls = `${count(deepestBytes)}${recursive ? ' or more' : ''} bytes of calls`
    this.#summary = build ? `${count(bits)} bits of variables · ${calls} · ${count(free)} free` : ''
    this.#map.layOut(variables, memorySize, deepestBytes)
    if (bits > this.#map.length) this.#summary += ` · the first ${count(this.#map.length)} bits are drawn`
    this.#variables = variables
    this.#cells = []
    this.#cart = build?.report.koyuki ? build.program.cart : undefined
    this.#memory = new Uint8Array()
    this.#inspection = this.#cart && inspect(this.#cart, this.#memory)
    this.#heap.layOut(build?.report)
    this.#values.replaceChildren(...this.#valueRows())
    this.#list.replaceChildren(...variables.slice(0, MOST_VARIABLES).map((it, place) => this.#row(it, place)))
    this.#highlight(undefined)
  }

  show(memory: Uint8Array): void {
    if (this.#cart && memory !== this.#memory) {
      this.#inspection = inspect(this.#cart, memory)
      if (this.#inspection.heap) this.#heap.show(this.#inspection.heap)
    }
    this.#memory = memory
    if (!this.#panel.offsetParent) return
    const texts = new Map(this.#inspection?.values)
    for (const row of this.#values.querySelectorAll<HTMLElement>('.variable'))
      setText(row.lastElementChild as HTMLElement, texts.get(row.dataset.name!) ?? '')
    this.#map.draw(memory)
    for (const { input, variable, index } of this.#cells) {
      const text = elementText(memory, variable, index)
      if (input.value !== text && !input.dataset.typed) input.value = text
    }
  }

  /** The first values of a variable, by its path without lengths. */
  valueOf(path: string): string | undefined {
    const text = this.#inspection?.values.find(([name]) => name === path)?.[1]
    const variable = this.#variables.find(({ name }) => name.replace(/\[\d+\]/g, '') === path)
    if (text || !variable || !this.#isNumbers(variable)) return text
    const length = Math.min(elementCount(variable), FIRST_ELEMENTS)
    const values = Array.from({ length }, (_, index) => elementText(this.#memory, variable, index)).join(', ')
    return variable.name.includes('[') ? `[${values}${length < elementCount(variable) ? ', …' : ''}]` : values
  }

  /** Whether a variable is the author's, and holds the numbers that it seems to. */
  #isNumbers({ name }: VariableReport): boolean {
    return !name.startsWith('$') && !this.#inspection?.encoded.includes(name)
  }

  /** A row for each global that is more than a number. */
  #valueRows(): HTMLElement[] {
    const numbers = new Set(this.#variables.filter((it) => this.#isNumbers(it)).map((it) => it.name))
    const names = (this.#inspection?.values ?? []).map(([name]) => name).filter((name) => !numbers.has(name))
    return names
      .slice(0, MOST_VARIABLES)
      .map((name) =>
        element(
          'div',
          { class: 'variable wide', 'data-name': name },
          element('span', { class: 'name' }, name),
          element('span', { class: 'values' }),
        ),
      )
  }

  #highlight(place: number | undefined): void {
    this.#list.querySelector('.lit')?.classList.remove('lit')
    this.#list.children[place ?? -1]?.classList.add('lit')
    this.#map.highlighted = place
    const variable = this.#variables[place ?? -1]
    const advice = variable?.narrower ? ` · ${variable.narrower} would do` : variable?.used ? '' : ' · unused'
    const about =
      variable && `${variable.name} · ${count(variable.bits)} bits from bit ${variable.offset}${advice}`
    setText(this.#caption, about ?? this.#summary)
    this.show(this.#memory)
  }

  #row(variable: VariableReport, place: number): HTMLElement {
    // The map finds a row by its place in the list.
    if (!this.#isNumbers(variable)) return element('div', { hidden: '' })
    const length = elementCount(variable)
    const values = element('span', { class: 'values' })
    const more = element('button', { class: 'more' })
    let shown = 0
    const add = (extra: number) => {
      for (const end = Math.min(length, shown + extra); shown < end; shown++)
        more.before(this.#cell(variable, shown))
      more.textContent = `${count(length - shown)} more`
      if (shown === length) more.remove()
    }
    values.append(more)
    add(FIRST_ELEMENTS)
    more.onclick = () => {
      add(MORE_ELEMENTS)
      this.show(this.#memory)
    }
    const name = element('span', { class: 'name' }, variable.name)
    const type = element('span', { class: 'quiet' }, variable.type)
    const row = element('div', { class: length > 2 ? 'variable wide' : 'variable' }, name, type, values)
    row.style.setProperty('--hue', `var(--hue-${place % HUES})`)
    row.onpointerenter = () => this.#highlight(place)
    row.addEventListener('focusin', () => this.#highlight(place))
    row.addEventListener('focusout', () => this.#highlight(undefined))
    return row
  }

  #cell(variable: VariableReport, index: number): HTMLElement {
    const name = elementName(variable, index)
    const input = element('input', {
      'aria-label': name,
      title: name,
      spellcheck: 'false',
      autocomplete: 'off',
    })
    const digits = variable.type.startsWith('Float') ? 12 : String(2 ** variable.elementBits).length + 1
    input.style.setProperty('--digits', String(digits))
    const settle = () => {
      delete input.dataset.typed
      this.show(this.#memory)
    }
    const store = (value: number) => {
      if (Number.isFinite(value)) this.#events.edited(variable, index, value)
      else toast(`\`${name}\` takes a number, not “${input.value}”.`, 'error')
      settle()
    }
    input.onfocus = () => input.select()
    input.oninput = () => {
      input.dataset.typed = 'yes'
      this.#events.editing()
    }
    input.onchange = () => input.dataset.typed && store(typedNumber(input.value))
    input.onblur = settle
    input.onkeydown = (event) => {
      const step = { ArrowUp: 1, ArrowDown: -1 }[event.key]
      if (event.key === 'Escape') settle()
      if (!step) return
      event.preventDefault()
      store(readElement(this.#memory, variable, index) + step)
    }
    this.#cells.push({ input, variable, index })
    return input
  }
}
