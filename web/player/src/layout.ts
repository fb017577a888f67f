import type { Button } from '../console/profile.js'
import { FIRST_DIRECTION } from './gamepads.js'

/** A button with its place in the console's list. */
export type Control = Button & { index: number }

/** One player's buttons. */
export interface Hand {
  /** Up, down, left and right, where the game uses them. */
  cross: (Control | undefined)[]
  others: Control[]
}

const DIRECTIONS = ['up', 'down', 'left', 'right']

/** Sorts the buttons that a game uses into each player's cross and the rest, for the legend and the touch pad. */
export function hands(buttons: readonly Button[], used: readonly string[]): Hand[] {
  const byPlayer = new Map<number, Hand>()
  buttons.forEach((button, index) => {
    if (!used.includes(button.name)) return
    const { gamepad, name } = button
    const hand = byPlayer.get(gamepad?.player ?? 0) ?? { cross: [], others: [] }
    byPlayer.set(gamepad?.player ?? 0, hand)
    const direction = gamepad ? gamepad.button - FIRST_DIRECTION : DIRECTIONS.indexOf(name)
    if (direction in DIRECTIONS && !hand.cross[direction]) hand.cross[direction] = { ...button, index }
    else hand.others.push({ ...button, index })
  })
  return [...byPlayer.values()]
}

/** All hands as one, for one player's thumbs. It leaves out each button that an earlier player has in the same place. */
export function oneHand(hands: Hand[]): Hand {
  const cross: Hand['cross'] = []
  const others: Control[] = []
  for (const hand of hands) {
    hand.cross.forEach((control, direction) => (cross[direction] ??= control))
    const taken = others.map(({ gamepad }) => gamepad?.button)
    others.push(...hand.others.filter(({ gamepad }) => !gamepad || !taken.includes(gamepad.button)))
  }
  return { cross, others }
}
