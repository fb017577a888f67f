import { element, setIcon } from './dom.js'
import { TWO_PLAYERS } from './icons.js'
import { type Control, type Hand, oneHand } from './layout.js'

/** The directions of a cross's nine cells, row by row. A corner is two at once. */
const CELLS = [[0, 2], [0], [0, 3], [2], [], [3], [1, 2], [1], [1, 3]]

/** Buttons on the screen, for fingers, which may slide from one to the next. */
export class TouchPad {
  /** What goes on each side of the screen. */
  readonly sides = [
    element('div', { class: 'pad left', part: 'pad' }),
    element('div', { class: 'pad right', part: 'pad' }),
  ]
  /**
   * Gives each player a side. Many games for one take either player's buttons, and their code cannot be told from
   * that of a game for two, so the user says which it is.
   */
  readonly toggle = element('button', { class: 'players', 'aria-pressed': 'false' })
  #hands: Hand[] = []
  #isShared = false
  #cells = new Map<HTMLElement, number[]>()
  readonly #fingers = new Map<number, number[]>()
  readonly #tapped = new Set<number>()

  constructor(root: ShadowRoot, signal: AbortSignal) {
    const follow = (event: PointerEvent) => {
      const buttons =
        this.#cells.get(root.elementFromPoint(event.clientX, event.clientY) as HTMLElement) ?? []
      this.#fingers.set(event.pointerId, buttons)
      for (const index of buttons) this.#tapped.add(index)
      this.#light()
    }
    for (const side of this.sides) {
      side.onpointerdown = follow
      side.onpointermove = (event) => this.#fingers.has(event.pointerId) && follow(event)
      side.onpointerup =
        side.onpointercancel =
        side.onpointerleave =
          (event) => {
            this.#fingers.delete(event.pointerId)
            this.#light()
          }
      side.oncontextmenu = (event) => event.preventDefault()
    }
    setIcon(this.toggle, 'Two players', TWO_PLAYERS)
    this.toggle.onclick = () => {
      this.toggle.ariaPressed = String((this.#isShared = !this.#isShared))
      this.show(this.#hands)
    }
    addEventListener('blur', () => this.release(), { signal })
  }

  /** Lays out a game's buttons: the cross on the left and the rest on the right, or a side for each player. */
  show(all: Hand[]): void {
    const [one, count] = [
      oneHand(all),
      (hand: Hand) => [...hand.cross, ...hand.others].filter(Boolean).length,
    ]
    this.toggle.hidden = all.reduce((sum, hand) => sum + count(hand), 0) === count(one)
    const hands = this.#isShared && !this.toggle.hidden ? all : [one]
    this.#hands = all
    this.release()
    this.#cells = new Map()
    const parts = hands.map(({ cross, others }) => [
      cross.length ? [this.#cross(cross)] : [],
      others.map((control) => this.#cell([control], 'key', control.label || control.name)),
    ])
    const [left = [], ...right] = parts.length > 1 ? parts.map((part) => part.flat()) : parts.flat()
    this.sides[0]?.replaceChildren(...left)
    this.sides[1]?.replaceChildren(...right.flat())
  }

  /** Adds the buttons that are down to `held`. */
  read(held: boolean[]): void {
    for (const index of [...this.#tapped, ...this.#down()]) held[index] = true
    this.forgetTaps()
  }

  forgetTaps(): void {
    this.#tapped.clear()
  }

  release(): void {
    this.#fingers.clear()
    this.#light()
  }

  #down(): number[] {
    return [...this.#fingers.values()].flat()
  }

  #light(): void {
    const down = this.#down()
    for (const [cell, buttons] of this.#cells) {
      cell.classList.toggle('down', buttons.length === 1 && buttons.every((index) => down.includes(index)))
    }
  }

  #cross(cross: Hand['cross']): HTMLElement {
    const cells = CELLS.map((directions) => {
      const controls = directions.flatMap((direction) => cross[direction] ?? [])
      const isArm = directions.length === 1 && controls.length === 1
      return this.#cell(controls, isArm ? `key arm d${directions.join()}` : '')
    })
    return element('div', { class: 'cross' }, ...cells)
  }

  #cell(controls: Control[], kind: string, text = ''): HTMLElement {
    const name = controls[0]?.label || controls[0]?.name
    const cell = element('div', kind ? { class: kind, role: 'button', 'aria-label': name } : {}, text)
    this.#cells.set(
      cell,
      controls.map((control) => control.index),
    )
    return cell
  }
}
