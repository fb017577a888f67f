import type { Program } from '../../../package/src/machine/index.js'
import { type Game, randomSeed } from '../../../player/src/game.js'
import type { Stage } from '../../../player/src/stage.js'
import { SavedBytes } from '../../../player/src/storage.js'
import type { SourcePosition } from '../work/project.js'
import { type Checkpoint, checkpointOf } from './checkpoint.js'
import { type Call, Debugger, type StepMode } from './debugger.js'
import { REWIND_SECONDS, Run, type Runnable, runsAlike } from './run.js'
import { type Edit, Recording } from './recording.js'

/** The milliseconds that a replay takes before it lets the page draw and take keys. */
const SLICE = 24
/** The milliseconds that an edit's replay may take to reach the timeline, before it skips there. */
const PATIENCE = 1000

export const savedBytesName = (game: string): string => `playground ${game}`

/** The game on the stage, and all the ways to move through it: playing, stepping, rewinding and replaying. */
export class Session implements Game {
  run: Run
  /** The active calls, while the game stands before a statement. */
  stop: Call[] | undefined
  /** A new build that is catching up. The last one stays on the screen until it has. */
  replay: Run | undefined

  readonly #stage: Stage
  #saved: SavedBytes
  readonly #changed: () => void
  #playing = true
  #breakpoints: SourcePosition[] = []
  #debugger: Debugger | undefined
  /** The frame to replay to. It outlasts a build that faults on the way, as one half typed may. */
  #goal: number | undefined
  /** The globals that the user has changed in the unfinished tick; empty if only locals were. */
  #pendingEdits: Edit[] | undefined

  /** `changed` is called whenever there is something new to show. Nothing runs until `restart`. */
  constructor(stage: Stage, name: string, build: Runnable, changed: () => void) {
    this.#stage = stage
    this.#saved = new SavedBytes(savedBytesName(name))
    this.#changed = changed
    this.run = new Run(build, new Recording(0, new Uint8Array()))
  }

  get program(): Program {
    return this.run.program
  }

  /** The newest build, whether or not it has caught up. */
  get latest(): Runnable {
    return (this.replay ?? this.run).build
  }

  /** Whether time goes on, or will when a replay has caught up. */
  get playing(): boolean {
    return this.#playing && !this.run.fault && this.program.layout.tick !== 0
  }

  /** The timeline's frame: the ticks that have run, and the one that faulted. */
  get position(): number {
    return Math.max(0, this.run.fault ? this.run.frame + 1 : this.run.frame)
  }

  /** Powers on, with a new seed and an empty recording. */
  restart(): void {
    const build = this.latest
    this.#adopt(
      new Run(build, new Recording(randomSeed(), this.#saved.read(build.program.profile.persistentBytes))),
    )
    this.#goal = undefined
    this.#playing = true
    this.#advance('breakpoint')
    this.#show()
  }

  /** Plays the same buttons on new code, to the same frame. */
  rebuild(build: Runnable): void {
    const latest = this.replay ?? this.run
    const run = new Run(build, latest.recording)
    this.#goal ??= this.position
    // A comment, or a change of layout, gives the same code; so does undoing an edit that is still being replayed.
    const twin = [this.run, latest].find((it) => it.recording === run.recording && runsAlike(it.build, build))
    if (twin) run.takeOver(twin)
    else if (latest.checkpoint) run.startFrom(this.#renewed(latest.checkpoint))
    this.#startReplay(run, !run.checkpoint && run.recording === this.run.recording)
  }

  /** Plays all the buttons on the latest code, however long that takes. */
  replayWhole(): void {
    this.#goal ??= this.position
    this.#startReplay(new Run(this.latest, (this.replay ?? this.run).recording))
  }

  /** Replays a recording from power-on, and pauses at its end. */
  playBack(recording: Recording): void {
    this.#goal = recording.length
    this.#playing = false
    this.#startReplay(new Run(this.latest, recording))
  }

  play(): void {
    const hasEnded = this.run.fault || (!this.stop && !this.program.layout.tick)
    if (hasEnded && !this.replay) return this.restart()
    this.#playing = true
    if (this.stop && !this.replay) this.#advance('breakpoint')
    this.#show()
  }

  pause(): void {
    this.#playing = false
    this.#show()
  }

  /** Pauses at a frame of the timeline. */
  seek(frame: number): void {
    if (this.replay) return this.pause()
    this.#goal = undefined
    this.#goTo(frame)
    this.pause()
  }

  /** Runs to the end of the frame, or to the next line, and pauses there. */
  step(reach: Exclude<StepMode, 'breakpoint'>): void {
    if (!this.replay && !this.run.fault) {
      const wasStopped = this.stop
      this.#advance(reach, this.#stage.held())
      // The line after a tick's last is the first of the next tick.
      if (reach !== 'end' && wasStopped && !this.stop && !this.run.fault)
        this.#advance('into', this.#stage.held())
    }
    this.pause()
  }

  setBreakpoints(places: SourcePosition[]): void {
    this.#breakpoints = places
    this.#debugger?.setBreakpoints(places)
  }

  stoppingLine(file: string, line: number): number {
    return this.#debug().stoppingLine(file, line)
  }

  /** Changes a variable. All that was recorded after this frame is dropped. */
  edit(change: Omit<Edit, 'frame'>): void {
    const { run } = this
    if (this.replay) return
    // The tick that faulted is half done, so the change goes before it.
    if (run.fault) this.seek(run.frame)
    if (run.fault) return
    const edit = { ...change, frame: Math.max(0, run.frame) }
    this.#goal = undefined
    run.apply(edit)
    if (this.stop) {
      this.#debug().takeState()
      this.#pendingEdits = [...(this.#pendingEdits ?? []), edit]
    } else {
      run.keepEdits([edit])
    }
    this.#show()
  }

  /** Changes a local of the stopped call at this depth. */
  editLocal(depth: number, slot: number, value: number): void {
    if (!this.stop || this.replay) return
    this.stop = this.#debug().setLocal(depth, slot, value)
    this.#pendingEdits ??= []
    this.#show()
  }

  /** Writes the persistent bytes, after the game has been played. */
  save(): void {
    this.#saved.write(this.run.loop.saved())
  }

  /** From now on the persistent bytes are those of this game. */
  rename(name: string): void {
    this.#saved = new SavedBytes(savedBytesName(name))
    this.#saved.read(this.program.profile.persistentBytes)
  }

  /** Leaves the stage to another session. */
  close(): void {
    this.replay = undefined
    this.#stage.running = false
  }

  tick(held: boolean[]): number {
    this.#advance('breakpoint', held)
    if (!this.playing) this.#show()
    return this.playing ? this.run.loop.tone : 0
  }

  draw(pixels: Uint8ClampedArray): void {
    this.run.loop.pixels(pixels)
  }

  #adopt(run: Run): void {
    this.run = run
    this.replay = this.stop = this.#debugger = undefined
    this.#pendingEdits = undefined
    this.#stage.load(this)
  }

  #debug(): Debugger {
    if (!this.#debugger) {
      this.#debugger = new Debugger(this.run.loop, this.run.build.report.functions)
      this.#debugger.setBreakpoints(this.#breakpoints)
    }
    return this.#debugger
  }

  /** Goes on with the unfinished boot or tick, or starts the next. */
  #advance(reach: StepMode, held: boolean[] = []): void {
    const { run } = this
    const isBoot = run.frame < 0
    this.#goal = undefined
    if (!this.stop) {
      if (!isBoot && !this.program.layout.tick) return
      if (!isBoot) this.#record(held)
      if (reach === 'end' || (reach === 'breakpoint' && !this.#breakpoints.length)) return run.advance()
      run.begin()
      this.#debug().start(isBoot)
    }
    const { stop, fault, log } = this.#debug().resume(reach)
    for (const line of log) run.write(line)
    this.stop = stop
    if (stop) {
      this.#playing = false
      return
    }
    const edits = this.#pendingEdits
    this.#pendingEdits = undefined
    if (fault) return run.fail(fault)
    if (!isBoot) run.loop.finishTick()
    run.arrive(edits)
  }

  /** A rewound game follows its recording, until a button takes it another way. */
  #record(held: boolean[]): void {
    const { run } = this
    const names = this.program.profile.buttons.filter((_, index) => held[index]).map(({ name }) => name)
    if (run.frame < run.recording.length) {
      if (!names.length) return
      run.branch()
    }
    run.recording.record(run.frame, names)
  }

  #goTo(frame: number): void {
    const { run } = this
    if (!run.keyframes.length) return
    const target = Math.min(Math.max(frame, run.start), run.end)
    if (run.fault && target === run.faultFrame) return
    run.approach(target, Boolean(this.stop))
    this.stop = undefined
    this.#pendingEdits = undefined
    while (run.frame < target && !run.fault) run.advance()
  }

  /** A checkpoint is kept while it is recent, since a build of half-typed code may have lost variables. */
  #renewed(checkpoint: Checkpoint): Checkpoint {
    const [first] = this.run.keyframes
    const isOld =
      first && first.frame - checkpoint.frame > REWIND_SECONDS * this.program.profile.ticksPerSecond
    return isOld ? checkpointOf(this.run, first) : checkpoint
  }

  /** It plays to the recording's end, so that the timeline shows what the new code does after this frame too. */
  #startReplay(run: Run, maySkip = false): void {
    this.replay = run
    let skipAt = maySkip ? performance.now() + PATIENCE : Infinity
    const slice = () => {
      if (this.replay !== run) return
      const isDone = () => run.fault || run.frame >= run.recording.length
      for (const deadline = performance.now() + SLICE; !isDone() && performance.now() < deadline;)
        run.advance()
      const [first] = this.run.keyframes
      if (performance.now() > skipAt && first && !run.fault && run.frame < first.frame) {
        skipAt = Infinity
        run.startFrom(checkpointOf(this.run, first))
      }
      if (isDone()) {
        this.#adopt(run)
        this.#goTo(this.#goal ?? run.end)
        if (!run.fault) this.#goal = undefined
      } else {
        // A timer would wait 4 ms, and a whole second in a hidden tab.
        const { port1, port2 } = new MessageChannel()
        port1.onmessage = () => (port1.close(), slice())
        port2.postMessage(null)
      }
      this.#show()
    }
    slice()
  }

  #show(): void {
    this.#stage.running = this.playing && !this.replay
    this.#stage.paint()
    this.#changed()
  }
}
