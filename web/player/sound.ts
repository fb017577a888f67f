const VOLUME = 0.08
/** Seconds between a tick and its sound, which absorb uneven frames. */
const LEAD = 0.04
/** Sound that is queued further ahead than this, in seconds, is dropped so that it does not trail the picture. */
const LONGEST_QUEUE = 0.3

/** A square wave, a tick at a time. */
export class Sound {
  muted = false
  #voice: { context: AudioContext; wave: OscillatorNode; level: GainNode } | undefined
  /** When the last tick's sound ends, by the context's clock. */
  #queuedUntil = 0

  /** Browsers start sound only from a key, a click or a touch, and may suspend it again: call this on each. */
  unlock(): void {
    try {
      if (!this.#voice) {
        const context = new AudioContext()
        const wave = new OscillatorNode(context, { type: 'square' })
        const level = new GainNode(context, { gain: 0 })
        wave.connect(level).connect(context.destination)
        wave.start()
        this.#voice = { context, wave, level }
      }
      if (this.#voice.context.state !== 'running') this.#voice.context.resume().catch(() => undefined)
    } catch {
      // With no audio device the game runs silent.
    }
  }

  /** Queues one tick of a pitch, in hertz; 0 is silence. */
  play(pitch: number, seconds: number): void {
    if (this.#voice?.context.state !== 'running') return
    const { context, wave, level } = this.#voice
    const now = context.currentTime
    if (this.#queuedUntil > now + LONGEST_QUEUE) return
    const start = this.#queuedUntil < now ? now + LEAD : this.#queuedUntil
    this.#queuedUntil = start + seconds
    if (!pitch || this.muted || pitch > context.sampleRate / 2) return
    wave.frequency.setValueAtTime(pitch, start)
    level.gain.setValueAtTime(VOLUME, start)
    // Each tick ends its own sound, so a tab that stops ticking does not drone on.
    level.gain.setValueAtTime(0, this.#queuedUntil)
  }

  close(): void {
    void this.#voice?.context.close()
    this.#voice = undefined
  }
}
