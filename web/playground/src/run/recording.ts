const NONE: readonly string[] = []

/** The most ticks in a replay that is opened: some hours of play. */
const LONGEST_REPLAY = 1_000_000

/** A variable's element that the user has changed, once `frame` ticks had run. */
export interface Edit {
  frame: number
  name: string
  index: number
  value: number
}

/** All that decides a run, apart from the code: the seed, the persistent bytes at power-on and each tick's buttons. */
export class Recording {
  /** The ticks that are recorded. */
  length = 0
  /** The buttons that are held from each tick on, by rising tick. */
  readonly changes: [tick: number, buttons: readonly string[]][] = []
  /** Replays on new code repeat these too. */
  edits: Edit[] = []

  constructor(
    readonly seed: number,
    readonly saved: Uint8Array,
  ) {}

  /** Reads an input file that has been checked and tidied: each setting and each tick is on a line of its own. */
  static fromText(text: string): Recording {
    const lines = text
      .trim()
      .split('\n')
      .map((line) => line.split(' '))
    const setting = (name: string) => lines.find(([first]) => first === name)?.[1] ?? ''
    const saved = Uint8Array.from(setting('saved').match(/../g) ?? [], (digits) => parseInt(digits, 16))
    const recording = new Recording(Number(setting('seed')), saved)
    for (const [first, ...buttons] of lines) if (/^\d/.test(first!)) recording.record(Number(first), buttons)
    recording.length = Number(setting('frames'))
    if (recording.length > LONGEST_REPLAY)
      throw new Error(`it has more than ${LONGEST_REPLAY.toLocaleString('en')} frames`)
    return recording
  }

  /** The place in `changes` of the last one at or before a tick, or -1. */
  changeAt(tick: number): number {
    let [low, high] = [0, this.changes.length]
    while (low < high) {
      const middle = (low + high) >> 1
      if (this.changes[middle]![0] <= tick) low = middle + 1
      else high = middle
    }
    return low - 1
  }

  buttonsAt(tick: number): readonly string[] {
    return this.changes[this.changeAt(tick)]?.[1] ?? NONE
  }

  /** Notes a tick's buttons, and ends the recording after it. */
  record(tick: number, buttons: readonly string[]): void {
    this.changes.length = this.changeAt(tick - 1) + 1
    if (this.buttonsAt(tick).join() !== buttons.join()) this.changes.push([tick, buttons])
    this.length = tick + 1
  }

  /** Ends the recording at a frame. */
  cut(frame: number): void {
    this.changes.length = this.changeAt(frame - 1) + 1
    this.edits = this.edits.filter((edit) => edit.frame <= frame)
    this.length = frame
  }

  /** The first ticks as an input file, for `koyuki run --input`. */
  toText(frames: number): string {
    const saved = Array.from(this.saved, (byte) => byte.toString(16).padStart(2, '0')).join('')
    const settings = [
      'version 1',
      `seed ${this.seed}`,
      ...(saved ? [`saved ${saved}`] : []),
      `frames ${frames}`,
    ]
    const lines = this.changes
      .filter(([tick]) => tick < frames)
      .map(([tick, buttons]) => [tick, ...buttons].join(' '))
    return [...settings, ...lines, ''].join('\n')
  }
}
