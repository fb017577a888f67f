import { Fault } from '../console/fault.js'
import { FrameLoop, type MachineOptions, type Program } from '../console/frame-loop.js'
import { element, setIcon } from './dom.js'
import { randomSeed, stepLimit } from './game.js'
import { FULL_SCREEN, MUTED, PAUSE, PLAY, RESTART, SOUND } from './icons.js'
import { shortcutName } from './keyboard.js'
import { Stage } from './stage.js'
import { SavedBytes } from './storage.js'

export interface PlayerOptions extends Pick<MachineOptions, 'host' | 'log' | 'maxSteps' | 'maxMemory'> {
  /** The name that the persistent bytes are kept under in `localStorage`. By default it is the cart's checksum. */
  id?: string
  /** What screen readers call the game. */
  title?: string
  /** The seed of `rnd`. By default each start picks one. */
  seed?: number
  /** Whether it waits for `play()`. */
  paused?: boolean
  /** Told of a fault, after the player has stopped and shown it. */
  onFault?: (fault: Fault) => void
}

/** A game in a page, with its controls, sound and persistent bytes. It fills the element that it is given. */
export class Player {
  readonly #options: PlayerOptions
  readonly #stage: Stage
  readonly #saved: SavedBytes
  readonly #pauseButton: HTMLElement
  readonly #muteButton: HTMLElement
  readonly #loop: FrameLoop
  #fault: Fault | undefined
  #paused: boolean

  constructor(parent: HTMLElement, program: Program, options: PlayerOptions = {}) {
    this.#options = options
    this.#paused = options.paused ?? false
    this.#saved = new SavedBytes(options.id ?? program.cart.subarray(8, 12).join('.'))
    const { host, log, maxMemory, maxSteps = stepLimit(program.profile) } = options
    // One loop serves every start, since a large module cannot be instantiated again: see `Spare`.
    this.#loop = new FrameLoop(program, { host, log, maxMemory, maxSteps })
    const stage = (this.#stage = new Stage(parent))
    stage.putScreenFirst()
    stage.view.ariaLabel = options.title ?? 'Game'
    stage.onframe = () => this.#saved.write(this.#loop.saved())
    stage.view.onclick = () => this.play()

    const togglePause = () => (this.#paused ? this.play() : this.pause())
    const toggleMute = () => (this.muted = !this.muted)
    const toggleFullScreen = () => stage.toggleFullScreen()
    this.#pauseButton = this.#button(togglePause)
    this.#muteButton = this.#button(toggleMute)
    setIcon(
      this.#button(() => this.restart()),
      'Restart',
      RESTART,
    )
    if (document.fullscreenEnabled) setIcon(this.#button(toggleFullScreen), 'Full screen', FULL_SCREEN)
    const shortcuts: Record<string, () => void> = { p: togglePause, escape: togglePause, m: toggleMute }
    stage.view.onkeydown = (event) => {
      const { code, repeat, ctrlKey, metaKey, altKey } = event
      if (!(repeat || ctrlKey || metaKey || altKey || stage.keyboard.uses(code)))
        shortcuts[shortcutName(event)]?.()
    }

    this.muted = false
    stage.load({ program, tick: (held) => this.#tick(held), draw: (pixels) => this.#loop.pixels(pixels) })
    this.#boot()
  }

  /** The ticks that have run since the start. */
  get frames(): number {
    return this.#loop.frames
  }

  get paused(): boolean {
    return this.#paused
  }

  get muted(): boolean {
    return this.#stage.sound.muted
  }

  set muted(muted: boolean) {
    this.#stage.sound.muted = muted
    setIcon(this.#muteButton, muted ? 'Unmute' : 'Mute', muted ? MUTED : SOUND)
  }

  play(): void {
    this.#paused = false
    this.#update()
  }

  pause(): void {
    this.#paused = true
    this.#update()
  }

  /** Switches the console off and on. The persistent bytes stay. */
  restart(): void {
    // A host function cannot reset the script that has called it.
    if (this.#loop.isRunning) return queueMicrotask(() => this.restart())
    this.#fault = undefined
    this.#paused = false
    this.#boot()
  }

  /** Gives the game the keyboard. */
  focus(): void {
    this.#stage.focus()
  }

  /** Stops the game and takes it out of the page. */
  destroy(): void {
    this.#stage.destroy()
  }

  #button(action: () => void): HTMLElement {
    const button = this.#stage.bar.appendChild(element('button'))
    button.onclick = (event) => {
      action()
      // After a click the keys go back to the game; someone who came by Tab keeps their place.
      if (event.detail) this.focus()
    }
    return button
  }

  #boot(): void {
    this.#loop.seed = this.#options.seed ?? randomSeed()
    this.#loop.setSaved(this.#saved.read(this.#loop.profile.persistentBytes))
    this.#guard(() => this.#loop.boot())
    this.#saved.write(this.#loop.saved())
    this.#stage.paint()
    this.#update()
  }

  #tick(held: boolean[]): number {
    const loop = this.#loop
    loop.setButtons(loop.profile.buttons.filter((_, index) => held[index]).map((button) => button.name))
    this.#guard(() => loop.tick())
    return this.#fault ? 0 : loop.tone
  }

  #guard(run: () => void): void {
    try {
      run()
    } catch (error) {
      if (!(error instanceof Fault)) throw error
      this.#fault = error
      this.#update()
      this.#options.onFault?.(error)
    }
  }

  #update(): void {
    const paused = this.#paused
    this.#stage.running = !paused && !this.#fault && this.#stage.element.parentNode !== null
    this.#stage.notice(this.#fault ? `The game stopped:\n${this.#fault.message}` : paused ? 'Paused' : '')
    setIcon(this.#pauseButton, paused ? 'Play' : 'Pause', paused ? PLAY : PAUSE)
  }
}
