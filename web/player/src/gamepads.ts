import type { Button } from '../console/profile.js'

/** The standard layout's up, down, left and right are the four buttons from this one on. */
export const FIRST_DIRECTION = 12
const STICK_THRESHOLD = 0.5

function connected(): Gamepad[] {
  try {
    return navigator.getGamepads().filter((pad) => pad !== null)
  } catch {
    // A frame may be denied gamepads.
    return []
  }
}

/** The gamepads, one a player in the order that the browser lists them. */
export class Gamepads {
  /** Controls that have been seen at rest. One that is stuck from the start never counts. */
  readonly #seenAtRest = new Set<string>()
  readonly #ignored = new Set<string>()
  readonly #onIgnored: () => void

  /** `onIgnored` is called once for each device that cannot be used. */
  constructor(onIgnored: () => void) {
    this.#onIgnored = onIgnored
  }

  /** Adds the buttons that are down to `held`. */
  read(buttons: readonly Button[], held: boolean[]): void {
    const pads = connected().filter((pad) => this.#isUsable(pad))
    buttons.forEach(({ gamepad }, index) => {
      const pad = gamepad && pads[gamepad.player]
      if (pad && this.#isDown(pad, gamepad.button)) held[index] = true
    })
  }

  /** On a device with no standard layout (a wheel, a mouse that claims to be a joystick) the numbers mean nothing. */
  #isUsable({ mapping, id }: Gamepad): boolean {
    if (mapping === 'standard') return true
    if (!this.#ignored.has(id)) this.#onIgnored()
    this.#ignored.add(id)
    return false
  }

  #isDown(pad: Gamepad, button: number): boolean {
    const direction = button - FIRST_DIRECTION
    const axis = direction >= 0 && direction < 4 ? (pad.axes[direction < 2 ? 1 : 0] ?? 0) : 0
    const controls = [pad.buttons[button]?.pressed, (direction % 2 ? axis : -axis) > STICK_THRESHOLD]
    let isDown = false
    controls.forEach((active, kind) => {
      const name = [pad.index, pad.id, button, kind].join()
      if (active) isDown ||= this.#seenAtRest.has(name)
      else this.#seenAtRest.add(name)
    })
    return isDown
  }
}
