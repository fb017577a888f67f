import type { VariableReport } from '../../lib/build-types.js'
import { element } from '../../player/dom.js'
import { count, HUES, setText, toast, typedNumber } from '../page.js'
import type { Runnable } from '../run/session.js'
import { elementCount, elementName, elementText, readElement } from '../run/variables.js'
import { BitMap } from './bit-map.js'

const FIRST_ELEMENTS = 8
const MORE_ELEMENTS = 128
const MOST_VARIABLES = 500

export interface MemoryEvents {
  /** The user has begun to change a value, so it should hold still. */
  editing(): void
  edited(variable: VariableReport, index: number, value: number): void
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
  readonly #panel: HTMLElement
  readonly #events: MemoryEvents
  #variables: VariableReport[] = []
  #cells: Cell[] = []
  #memory: Uint8Array = new Uint8Array()
  #summary = ''

  constructor(panel: HTMLElement, events: MemoryEvents) {
    this.#panel = panel
    this.#events = events
    const { canvas } = this.#map
    panel.append(canvas, this.#caption, this.#list)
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
    this.#list.replaceChildren(...variables.slice(0, MOST_VARIABLES).map((it, place) => this.#row(it, place)))
    this.#highlight(undefined)
  }

  show(memory: Uint8Array): void {
    this.#memory = memory
    if (!this.#panel.offsetParent) return
    this.#map.draw(memory)
    for (const { input, variable, index } of this.#cells) {
      const text = elementText(memory, variable, index)
      if (input.value !== text && !input.dataset.typed) input.value = text
    }
  }

  /** The first values of a variable, by its path without lengths. */
  valueOf(path: string): string | undefined {
    const variable = this.#variables.find(({ name }) => name.replace(/\[\d+\]/g, '') === path)
    if (!variable) return undefined
    const length = Math.min(elementCount(variable), FIRST_ELEMENTS)
    const values = Array.from({ length }, (_, index) => elementText(this.#memory, variable, index)).join(', ')
    return variable.name.includes('[') ? `[${values}${length < elementCount(variable) ? ', …' : ''}]` : values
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
