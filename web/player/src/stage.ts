import type { Screen } from '../console/profile.js'
import { Clock } from './clock.js'
import { Display } from './display.js'
import { element } from './dom.js'
import type { Game } from './game.js'
import { Gamepads } from './gamepads.js'
import { Keyboard } from './keyboard.js'
import { hands } from './layout.js'
import { legend } from './legend.js'
import { Sound } from './sound.js'
import { STYLE } from './style.js'
import { TouchPad } from './touch.js'

/** The milliseconds of one frame that ticks may take. A game that needs more slows down, and the page stays alive. */
const FRAME_BUDGET = 25
/** The milliseconds for which a tip shows. */
const TIP_TIME = 8000
/** The foot lies over the screen if a row of its own would leave the screen no more than this share of its size. */
const LEAST_WITH_FOOT = 7 / 8
/** The same for the touch pad, which is harder to do without. */
const LEAST_WITH_PAD = 2 / 5

/** Plays a game in real time: its screen, controls and sound, in a shadow tree that a page's styles cannot upset. */
export class Stage {
  readonly element = element('div', { class: 'koyuki' })
  /** The part that takes the keyboard's focus. */
  readonly view = element('div', {
    class: 'view',
    part: 'view',
    tabindex: 0,
    role: 'application',
    'aria-label': 'Game',
  })
  /** A place for the owner's buttons, beside the legend. */
  readonly bar = element('div', { class: 'bar' })
  readonly sound = new Sound()
  readonly keyboard: Keyboard
  /** Called after each frame in which the game ticked. */
  onframe: (() => void) | undefined

  readonly #stop = new AbortController()
  readonly #clock = new Clock()
  readonly #gamepads = new Gamepads(() =>
    this.#showTip('This gamepad cannot be used: the browser knows no standard layout for it.'),
  )
  readonly #display: Display
  readonly #touch: TouchPad
  readonly #legend = element('ul', { class: 'legend', part: 'legend', 'aria-label': 'Controls' })
  readonly #notice = element('div', { class: 'notice', role: 'status' })
  readonly #tip = element('div', { class: 'tip', 'aria-live': 'polite' })
  readonly #grid = element('div', { class: 'stage', part: 'stage' })
  #tipTimer = 0
  #isScreenFirst = false
  #game: Game | undefined
  #controls = ''
  #request = 0

  constructor(parent: HTMLElement) {
    const { signal } = this.#stop
    const root = this.element.attachShadow({ mode: 'open' })
    this.keyboard = new Keyboard(this.view, signal)
    this.#display = new Display(this.view, signal)
    this.#touch = new TouchPad(root, signal)
    const sheet = new CSSStyleSheet()
    sheet.replaceSync(STYLE)
    root.adoptedStyleSheets = [sheet]
    const hint = element('div', { class: 'hint', part: 'hint' }, 'Click to play')
    this.view.append(this.#display.canvas, hint, this.#tip, this.#notice)
    this.bar.append(this.#touch.toggle)
    this.#touch.toggle.addEventListener('click', () => this.#arrange())
    const foot = element('div', { class: 'foot', part: 'foot' }, this.#legend, this.bar)
    root.appendChild(this.#grid).append(this.view, ...this.#touch.sides, foot)
    for (const gesture of ['keydown', 'pointerup', 'click']) {
      this.element.addEventListener(gesture, () => this.sound.unlock())
    }
    document.addEventListener('visibilitychange', () => this.#clock.stop(), { signal })
    parent.append(this.element)
  }

  get running(): boolean {
    return this.#request !== 0
  }

  set running(running: boolean) {
    if (running === this.running) return
    cancelAnimationFrame(this.#request)
    this.#request = running ? requestAnimationFrame(this.#frame) : 0
    this.#clock.stop()
    this.keyboard.forgetTaps()
    this.#touch.forgetTaps()
  }

  get screen(): Screen | undefined {
    return this.#game?.program.profile.screen ?? undefined
  }

  /** Shows a game, the same one after a change to its console or its buttons, or nothing. */
  load(game: Game | undefined): void {
    this.#game = game
    const buttons = game?.program.profile.buttons ?? []
    const controls = hands(buttons, game?.program.usedButtons ?? buttons.map(({ name }) => name))
    if (JSON.stringify(controls) !== this.#controls) {
      this.#controls = JSON.stringify(controls)
      this.#legend.replaceChildren(...legend(controls))
      this.#touch.show(controls)
    }
    this.keyboard.buttons = buttons
    this.#display.resize(this.screen)
    this.#arrange()
    this.paint()
  }

  /** For a stage whose size is given: where there is no room for all, the controls lie over the screen. */
  putScreenFirst(): void {
    const { signal } = this.#stop
    this.#isScreenFirst = true
    const observer = new ResizeObserver(() => this.#arrange())
    observer.observe(this.element)
    signal.addEventListener('abort', () => observer.disconnect())
  }

  paint(): void {
    this.#display.paint((pixels) => this.#game?.draw(pixels))
  }

  /** Lays a message over the screen. An empty one takes it away. */
  notice(text: string): void {
    if (this.#notice.textContent !== text) this.#notice.textContent = text
  }

  focus(): void {
    this.view.focus({ preventScroll: true })
  }

  toggleFullScreen(): void {
    const change = this.element.matches(':fullscreen')
      ? document.exitFullscreen()
      : this.element.requestFullscreen()
    change.catch(() => undefined)
    this.focus()
  }

  destroy(): void {
    this.running = false
    this.#stop.abort()
    this.sound.close()
    this.element.remove()
  }

  /** The buttons that are down on any device, by their places in the profile. */
  held(): boolean[] {
    const { buttons } = this.keyboard
    const held = buttons.map(() => false)
    this.#gamepads.read(buttons, held)
    // Some browsers take a gamepad's button as leave to start sound.
    if (held.includes(true)) this.sound.unlock()
    this.keyboard.read(held)
    this.#touch.read(held)
    return held
  }

  #arrange(): void {
    if (!this.#isScreenFirst || !this.screen) return
    const { classList } = this.#grid
    const scale = (box: HTMLElement) => this.#display.scaleIn(box.getBoundingClientRect())
    classList.remove('foot-over', 'pad-over')
    const [whole, withFoot] = [scale(this.element), scale(this.view)]
    classList.add('foot-over')
    const withPad = scale(this.view)
    const isPadOver = withPad <= whole * LEAST_WITH_PAD
    classList.toggle('pad-over', isPadOver)
    classList.toggle('foot-over', isPadOver || withFoot <= withPad * LEAST_WITH_FOOT)
  }

  #showTip(text: string): void {
    this.#tip.textContent = text
    clearTimeout(this.#tipTimer)
    this.#tipTimer = window.setTimeout(() => this.#tip.replaceChildren(), TIP_TIME)
  }

  readonly #frame = (now: number): void => {
    this.#request = requestAnimationFrame(this.#frame)
    const game = this.#game
    if (!game) return
    const rate = game.program.profile.ticksPerSecond
    const due = this.#clock.due(now, rate)
    if (!due) return
    const deadline = performance.now() + FRAME_BUDGET
    for (let tick = 0; tick < due && this.running; tick++) {
      this.sound.play(game.tick(this.held()), rate)
      if (performance.now() > deadline) break
    }
    this.paint()
    this.onframe?.()
  }
}
