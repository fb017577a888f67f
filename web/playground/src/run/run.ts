import type { Report } from '../../../package/src/build-types.js'
import { behaviourOf } from '../../../player/console/debug-info.js'
import { Fault, FrameLoop, type Program } from '../../../package/src/machine/index.js'
import { stepLimit } from '../../../player/src/game.js'
import { type Checkpoint, type Keyframe, keyframeOf } from './checkpoint.js'
import type { Edit, Recording } from './recording.js'
import { elementCount, writeElement } from './variables.js'

/** How far back the timeline goes. */
export const REWIND_SECONDS = 60
/** The bytes of all keyframes together. A console with a huge memory gets fewer. */
const KEYFRAME_BYTES = 64 << 20
const KEPT_LINES = 500
const LONGEST_LINE = 2000

/** A debug build that is ready to run. */
export interface Runnable {
  program: Program
  report: Report
}

export interface LogLine {
  /** The tick that wrote it, counted from 1; the top level is 0. */
  frame: number
  text: string
}

/** Whether two builds do the same on any recording, which names variables in its edits. */
export function runsAlike(one: Runnable, other: Runnable): boolean {
  const [a, b] = [behaviourOf(one.program.cart), behaviourOf(other.program.cart)]
  const names = ({ report }: Runnable) =>
    [...report.variables, ...report.functions].map(({ name }) => name).join()
  return a.length === b.length && a.every((byte, at) => byte === b[at]) && names(one) === names(other)
}

/** One build of a game, played along a recording, with the keyframes that let it go back. */
export class Run {
  readonly program: Program
  readonly loop: FrameLoop
  /** By rising frame. */
  keyframes: Keyframe[] = []
  /** The fault that the machine is standing in. */
  fault: Fault | undefined
  /** The frame that a fault keeps this run from reaching. */
  faultFrame: number | undefined
  /** What it started from, if that was not power-on. */
  checkpoint: Checkpoint | undefined
  #booted = false
  #log: LogLine[] = []
  /** The last frame whose log is known. */
  #reached = -1
  readonly #interval: number

  constructor(
    readonly build: Runnable,
    readonly recording: Recording,
  ) {
    const program = (this.program = build.program)
    const { profile, layout } = program
    const { seed, saved } = recording
    this.loop = new FrameLoop(program, {
      seed,
      saved,
      maxSteps: stepLimit(profile),
      log: (text) => this.write(text),
    })
    this.#interval = Math.ceil(
      profile.ticksPerSecond * Math.max(0.5, (REWIND_SECONDS * layout.snapshotBytes) / KEYFRAME_BYTES),
    )
  }

  /** The ticks that have run; -1 until the top level has. */
  get frame(): number {
    return this.#booted ? this.loop.frames : -1
  }

  /** The last frame that the timeline offers. */
  get end(): number {
    return this.faultFrame ?? this.recording.length
  }

  /** The first frame that the timeline offers. */
  get start(): number {
    return Math.max(
      this.end - REWIND_SECONDS * this.program.profile.ticksPerSecond,
      this.keyframes[0]?.frame ?? 0,
    )
  }

  /** What was logged up to now, in the unfinished tick too if there is one. */
  log(isMidTick: boolean): LogLine[] {
    return this.#log.filter((line) => line.frame <= this.frame + Number(isMidTick)).slice(-KEPT_LINES)
  }

  write(text: string): void {
    if (this.frame < this.#reached) return
    this.#log.push({
      frame: this.frame + 1,
      text: text.length > LONGEST_LINE ? text.slice(0, LONGEST_LINE) + '…' : text,
    })
    if (this.#log.length > 2 * KEPT_LINES) this.#log.splice(0, KEPT_LINES)
  }

  /** Takes the past of a run of the same code on the same recording, in place of playing it again. */
  takeOver(twin: Run): void {
    const last = twin.keyframes.at(-1)
    if (!last) return
    this.keyframes = [...twin.keyframes]
    this.#log = [...twin.#log]
    this.#reached = twin.#reached
    this.checkpoint = twin.checkpoint
    this.#standAt(last)
  }

  /** Skips the recording up to a checkpoint. Gives whether this code can start from it. */
  startFrom(checkpoint: Checkpoint): boolean {
    const keyframe = keyframeOf(this, checkpoint)
    if (!keyframe) return false
    this.checkpoint = checkpoint
    this.keyframes = [keyframe]
    this.#log = []
    this.#reached = keyframe.frame
    this.#standAt(keyframe)
    return true
  }

  /** Runs the top level, or the recording's next tick. */
  advance(): void {
    this.begin()
    try {
      if (this.#booted) this.loop.tick()
      else this.loop.boot()
    } catch (error) {
      if (!(error instanceof Fault)) throw error
      return this.fail(error)
    }
    this.arrive()
  }

  /** Sets the next tick's buttons. A debugger that runs the tick itself calls this, then `arrive` or `fail`. */
  begin(): void {
    // A tick that was left unfinished is about to log its lines again.
    while (this.frame >= this.#reached && (this.#log.at(-1)?.frame ?? -1) > this.frame) this.#log.pop()
    const buttons = this.recording.buttonsAt(this.frame)
    this.loop.setButtons(
      buttons.filter((name) => this.program.profile.buttons.some((button) => button.name === name)),
    )
  }

  /** `edits` is given if the user changed anything during the tick. */
  arrive(edits?: Edit[]): void {
    this.#booted = true
    const { frame } = this
    if (edits) {
      this.keepEdits(edits)
    } else if (frame > this.#reached) {
      this.#reached = frame
      const recorded = this.recording.edits.filter((edit) => edit.frame === frame)
      for (const edit of recorded) this.apply(edit)
      if (recorded.length || frame % this.#interval === 0) this.#keep(recorded.length > 0)
    } else {
      const keyframe = this.keyframeAt(frame)
      if (keyframe?.frame === frame && keyframe.edited) this.loop.restore(keyframe.snapshot)
    }
  }

  /** Stores to a variable, if this build still has it. */
  apply({ name, index, value }: Edit): void {
    const variable = this.build.report.variables.find((it) => it.name === name)
    if (!variable || variable.offset === null || index >= elementCount(variable)) return
    const snapshot = this.loop.snapshot()
    writeElement(snapshot, variable, index, value)
    this.loop.restore(snapshot)
  }

  fail(fault: Fault): void {
    this.fault = fault
    this.faultFrame = this.frame + 1
  }

  /** The last keyframe at or before a frame. */
  keyframeAt(frame: number): Keyframe | undefined {
    return this.keyframes.findLast((keyframe) => keyframe.frame <= frame)
  }

  /** Goes to the keyframe from which `target` is reached, unless going on from here is as quick. */
  approach(target: number, isMidTick: boolean): void {
    const keyframe = this.keyframeAt(target)
    if (!keyframe) return
    if (!isMidTick && !this.fault && this.frame <= target && this.frame >= keyframe.frame) return
    this.#standAt(keyframe)
  }

  /** Forgets all that came after this frame, since it will now go another way. */
  branch(): void {
    const { frame } = this
    this.keyframes = this.keyframes.filter((keyframe) => keyframe.frame <= frame)
    this.#log = this.#log.filter((line) => line.frame <= frame)
    this.#reached = frame
    this.faultFrame = undefined
    this.recording.cut(frame)
  }

  /** Keeps the present state, which the user has changed, as this frame's. */
  keepEdits(edits: Edit[]): void {
    this.branch()
    this.recording.edits.push(...edits)
    this.#keep(true)
  }

  #standAt({ snapshot, frame }: Keyframe): void {
    this.loop.restore(snapshot)
    this.loop.frames = frame
    this.#booted = true
    this.fault = undefined
  }

  #keep(edited: boolean): void {
    const { frame, keyframes } = this
    if (keyframes.at(-1)?.frame === frame) keyframes.pop()
    keyframes.push({ frame, snapshot: this.loop.snapshot(), edited })
    const oldest = frame - REWIND_SECONDS * this.program.profile.ticksPerSecond
    while ((keyframes[1]?.frame ?? Infinity) <= oldest) keyframes.shift()
  }
}
