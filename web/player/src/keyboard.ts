import type { Button } from '../console/profile.js'

/** Keys that would scroll the page under a player, whether or not the game uses them. */
const SCROLLING = /^(Arrow|Space$|Page|Home$|End$)/
const MODIFIER = /^(Control|Alt)/

/** The keys held over one element, by their place on the keyboard, so that layouts and Caps Lock do not matter. */
export class Keyboard {
  buttons: readonly Button[] = []
  readonly #held = new Set<string>()
  /** Keys pressed since the last tick: a tap between two ticks still counts. */
  readonly #tapped = new Set<string>()

  constructor(target: HTMLElement, signal: AbortSignal) {
    target.addEventListener('keydown', (event) => this.#press(event), { signal })
    target.addEventListener('blur', () => this.release(), { signal })
    addEventListener('blur', () => this.release(), { signal })
    document.addEventListener('visibilitychange', () => this.release(), { signal })
    addEventListener('contextmenu', () => this.release(), { signal })
    addEventListener('keyup', (event) => this.#held.delete(event.code), { signal, capture: true })
  }

  /** Whether the console has a button on this key. */
  uses(code: string): boolean {
    return this.buttons.some((button) => button.keys.includes(code))
  }

  /** Adds the buttons that are down to `held`. */
  read(held: boolean[]): void {
    this.buttons.forEach((button, index) => {
      held[index] ||= button.keys.some((code) => this.#held.has(code) || this.#tapped.has(code))
    })
    this.forgetTaps()
  }

  forgetTaps(): void {
    this.#tapped.clear()
  }

  release(): void {
    this.#held.clear()
    this.forgetTaps()
  }

  #press(event: KeyboardEvent): void {
    // macOS reports no release of a key while Command is down.
    if (event.metaKey) return this.release()
    const isOurs = [event.code, ...this.#held].some((code) => MODIFIER.test(code) && this.uses(code))
    if ((event.ctrlKey || event.altKey) && !isOurs) return
    // Even a console with a button on Tab leaves a way out.
    if (event.code === 'Tab' && event.shiftKey) return
    if (this.uses(event.code) || SCROLLING.test(event.code)) event.preventDefault()
    this.#held.add(event.code)
    if (!event.repeat) this.#tapped.add(event.code)
  }
}

/** The lower-case name of a shortcut's key, by what is printed on it. In another alphabet it goes by its place. */
export function shortcutName({ key, code }: KeyboardEvent): string {
  const isOtherAlphabet = /^(?!\p{Script=Latin})[\p{L}\p{M}]+$/u.test(key)
  return (isOtherAlphabet ? code.replace(/^Key/, '') : key).toLowerCase()
}
