import type { Program } from '../console/frame-loop.js'
import type { Profile } from '../console/profile.js'

/** What a stage plays. */
export interface Game {
  readonly program: Program
  /** Runs one tick with these buttons held, by their places in the profile. Gives its pitch in hertz, or 0. */
  tick(held: boolean[]): number
  /** Writes the screen as `ImageData` holds it. */
  draw(pixels: Uint8ClampedArray): void
}

/** A tab has to stay alive, so a console with no step limit gets the usual one, and none gets over ten times that. */
export function stepLimit(profile: Profile): number {
  return Math.min(profile.budgets.maxSteps ?? 1e7, 1e8)
}

export function randomSeed(): number {
  return Math.floor(Math.random() * 2 ** 32)
}
