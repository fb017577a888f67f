/** A longer gap between frames, in milliseconds, is time away and not a slow frame: it is not made up. */
const LONGEST_FRAME = 250

/** Turns the display's frames, at whatever rate they come, into the console's ticks. */
export class Clock {
  #last: number | undefined
  #owed = 0

  /** The ticks to run for the frame at `now`, in milliseconds. */
  due(now: number, ticksPerSecond: number): number {
    const elapsed = now - (this.#last ?? -Infinity)
    this.#last = now
    if (elapsed > LONGEST_FRAME) {
      this.#owed = 0
      return 1
    }
    const share = (elapsed * ticksPerSecond) / 1000
    this.#owed += share
    // Keeping to the usual count until it is well off stops a timer's jitter from showing as 0 ticks, then 2.
    const usual = Math.round(share)
    const ticks = Math.abs(this.#owed - usual) < 0.75 ? usual : Math.max(0, Math.round(this.#owed))
    this.#owed -= ticks
    return ticks
  }

  /** Forgets the last frame, so that the time until the next is not owed. */
  stop(): void {
    this.#last = undefined
  }
}
