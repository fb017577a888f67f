// Tones as samples. console/src/sound.rs is the desktop's side.

import { VOLUME } from './constants.js'
import type { PlainSamples } from './arrays.js'

/** A square wave that keeps its phase from one tick to the next. */
export class Speaker {
  /** In units of a period divided by the sample rate. */
  private phase = 0
  /** The fraction of a sample that earlier ticks left over. */
  private remainder = 0

  constructor(readonly sampleRate: number) {
    if (!Number.isInteger(sampleRate) || sampleRate < 1)
      throw new RangeError('the sample rate must be a whole number above 0')
  }

  /** One tick of a tone in Hz. 0 is silence, and so is a tone too high for the sample rate. */
  tick(tone: number, ticksPerSecond: number): PlainSamples {
    const { sampleRate } = this
    const due = this.remainder + sampleRate
    this.remainder = due % ticksPerSecond
    const samples = new Float32Array(Math.floor(due / ticksPerSecond))
    const half = Math.floor(sampleRate / 2)
    if (!tone || tone > half) {
      this.phase = 0
      return samples
    }
    return samples.map(() => {
      const level = this.phase < half ? VOLUME : -VOLUME
      this.phase = (this.phase + tone) % sampleRate
      return level / 32768
    })
  }
}
