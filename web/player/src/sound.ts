import { Speaker } from '../console/speaker.js'

/** Seconds between a tick and its sound, which absorb uneven frames. */
const LEAD = 0.04
/** Sound that is queued further ahead than this, in seconds, is dropped so that it does not trail the picture. */
const LONGEST_QUEUE = 0.3

/** Plays the console's speaker, a tick at a time, so a tab that stops ticking does not drone on. */
export class Sound {
  muted = false
  #voice: { context: AudioContext; speaker: Speaker } | undefined
  /** The sample at which the last tick's sound ends, by the context's clock. Whole samples join with no click. */
  #queuedUntil = 0

  /** Browsers start sound only from a key, a click or a touch, and may suspend it again: call this on each. */
  unlock(): void {
    try {
      if (!this.#voice) {
        const context = new AudioContext()
        this.#voice = { context, speaker: new Speaker(Math.round(context.sampleRate)) }
      }
      if (this.#voice.context.state !== 'running') this.#voice.context.resume().catch(() => undefined)
    } catch {
      // With no audio device the game runs silent.
    }
  }

  /** Queues one tick of a pitch, in hertz; 0 is silence. */
  play(pitch: number, ticksPerSecond: number): void {
    if (this.#voice?.context.state !== 'running') return
    const { context, speaker } = this.#voice
    const { currentTime, sampleRate } = context
    const queued = this.#queuedUntil / sampleRate - currentTime
    if (queued > LONGEST_QUEUE) return
    const start = queued < 0 ? Math.ceil((currentTime + LEAD) * sampleRate) : this.#queuedUntil
    const samples = speaker.tick(this.muted ? 0 : pitch, ticksPerSecond)
    this.#queuedUntil = start + samples.length
    if (!samples.some(Boolean)) return
    const buffer = new AudioBuffer({ length: samples.length, sampleRate })
    buffer.copyToChannel(samples, 0)
    const source = new AudioBufferSourceNode(context, { buffer })
    source.connect(context.destination)
    source.start(start / sampleRate)
  }

  close(): void {
    void this.#voice?.context.close()
    this.#voice = undefined
  }
}
