import type { Button } from '../lib/machine/index.js'

/** The standard layout's up, down, left and right are the four buttons from this one on. */
export const FIRST_DIRECTION = 12
const STICK_THRESHOLD = 0.5

function connected(): Gamepad[] {
  try {
    // On a device with no standard layout (a wheel, a mouse that claims to be a joystick) the numbers mean nothing.
    return navigator.getGamepads().filter((pad): pad is Gamepad => pad?.mapping === 'standard')
  } catch {
    // A frame may be denied gamepads.
    return []
  }
}

/** The gamepads, one a player in the order that the browser lists them. */
export class Gamepads {
  /** Controls that have been seen at rest. One that is stuck from the start never counts. */
  readonly #seenAtRest = new Set<string>()

  /** Adds the buttons that are down to `held`. */
  read(buttons: readonly Button[], held: boolean[]): void {
    const pads = connected()
    buttons.forEach(({ gamepad }, index) => {
      const pad = gamepad && pads[gamepad.player]
      if (pad && this.#isDown(pad, gamepad.button)) held[index] = true
    })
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
