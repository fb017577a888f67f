// A console's frame loop. It needs no Rust: the exported page bundles just this folder.

import type { PlainBytes, PlainPixels } from './arrays.js'
import { readNames } from './debug-info.js'
import {
  type Elements,
  Engine,
  type Host,
  type Layout,
  memoryBytes,
  type ReadArgument,
  type Value,
} from './engine.js'
import { Fault } from './fault.js'
import { Log, type LogSink } from './log.js'
import { findPorts, type Port } from './ports.js'
import type { Profile } from './profile.js'
import { ScriptArray } from './script-array.js'
import type { Spare } from './spare.js'

/** A verified cart, translated and ready to run any number of times. */
export interface Program {
  readonly cart: PlainBytes
  /** @internal */
  readonly module: WebAssembly.Module
  /** @internal */
  readonly spare?: Spare
  /** The console that the cart was built for. */
  readonly profile: Profile
  /** @internal */
  readonly layout: Layout
  /** @internal The buttons that its code reads. */
  readonly usedButtons?: readonly string[]
}

/** One of a script's functions, as a host function gets it. */
export type Callback = (...args: Value[]) => Value

/**
 * A function that a script may call. It gets numbers, booleans, `undefined`, strings, `ScriptArray`s and
 * `Callback`s. A result that is no number or boolean reaches the script as `undefined`.
 */
// eslint-disable-next-line @typescript-eslint/no-explicit-any -- the script picks the arguments
export type HostFunction = (...args: any[]) => unknown

export interface MachineOptions {
  /** All that the script can reach outside itself, apart from `log` and `print`. */
  host?: Record<string, HostFunction>
  /** The seed of `rnd`; 0 by default. */
  seed?: number
  /** The steps in one boot, tick or call: by default 10 million, or the console's limit if that is less. */
  maxSteps?: number
  /** The most bytes that a machine may take for a cart's variables, screen and constants; 64 MiB by default. */
  maxMemory?: number
  /** The persistent bytes from an earlier run. */
  saved?: Uint8Array
  /** Takes the text of each `log` or `print`. By default they are kept for `takeLog`. */
  log?: LogSink
}

const DEFAULT_MAX_STEPS = 10_000_000
const DEFAULT_MAX_MEMORY = 64 << 20

/** A cart on its console. It has no clock: each `tick` is one frame. */
export class FrameLoop {
  readonly profile: Profile
  /** The ticks that have run. */
  frames = 0
  /** The pitch in Hz that the last tick sounds for its whole frame, or 0 for silence. */
  tone = 0
  /** The steps that one boot, tick or call may take. `Infinity` is no limit. */
  maxSteps: number
  /** The seed that `boot` gives `rnd`. */
  seed: number
  /** @internal */
  protected readonly engine: Engine
  private readonly log: Log
  /** Those that the cart has. */
  private readonly ports: Partial<Record<Port, Elements>> = {}
  /** Each palette's colours as the 32-bit words of RGBA pixels. */
  private readonly palettes: number[][]
  private held: number[] = []
  /** @internal */
  protected isOn = false

  /** Puts the cart in its console. Nothing runs yet. */
  constructor(
    readonly program: Program,
    options: MachineOptions = {},
  ) {
    const { cart, module, layout, profile } = program
    const { host = {}, maxMemory = DEFAULT_MAX_MEMORY } = options
    const needed = memoryBytes(layout)
    if (!(needed <= maxMemory)) {
      throw new RangeError(`the cart needs ${needed} bytes of memory, and maxMemory is ${maxMemory}`)
    }
    this.profile = profile
    this.seed = options.seed ?? 0
    // A cart brings its own profile, so it must not be able to raise the limit.
    this.maxSteps = options.maxSteps ?? Math.min(profile.budgets.maxSteps ?? Infinity, DEFAULT_MAX_STEPS)
    this.log = new Log(options.log)
    let functionNames: string[] | undefined
    const outside: Host = {
      link: (entry, read) => {
        const { name } = entry
        // Only own properties: a cart may ask for `constructor`.
        const given = Object.keys(host).includes(name) && host[name]
        if (typeof given === 'function') return caller(given.bind(host), entry.params.length, read)
        if (name === 'log' || name === 'print') return () => this.log.write(entry, read)
        throw new Error(`the cart needs the host function \`${name}\`, which nothing provides`)
      },
      array: (place) => new ScriptArray(engine, place),
      callback: (index): Callback => {
        const toString = () => `function ${(functionNames ??= readNames(cart).functions)[index] ?? ''}()`
        return Object.assign((...args: Value[]) => this.run(index, args), { toString })
      },
      fault: (kind, trace, thrown) =>
        thrown?.error instanceof Fault ? thrown.error : this.describe(kind, trace, thrown),
    }
    const engine: Engine = new Engine(module, layout, outside, program.spare)
    this.engine = engine
    for (const [port, entry] of findPorts(cart, profile))
      this.ports[port] = engine.view(layout.arrays[entry]!)
    this.palettes = profile.screen?.palettes.map((colours) => colours.map(toPixel)) ?? []
    this.setSaved(options.saved ?? [])
  }

  /**
   * Powers on and runs the top level; whatever needs the script first does so if need be. Called again it resets
   * all but the persistent bytes. Throws a `Fault`.
   */
  boot(): void {
    if (this.isOn) {
      const saved = this.saved()
      this.restore(new Uint8Array(this.program.layout.snapshotBytes))
      this.setSaved(saved)
    }
    this.isOn = true
    this.frames = this.tone = 0
    this.writePort('random', [this.seed])
    // `Math.random` has a generator of its own where there is no `rnd`.
    const ownSeed = this.program.layout.scalars[readNames(this.program.cart).scalars.indexOf('$ownSeed')]
    if (ownSeed) this.engine.view(ownSeed)[0] = this.seed >>> 0
    const { held } = this
    this.setButtons([])
    try {
      this.run(0)
    } finally {
      this.held = held
    }
  }

  /** Runs one frame. Throws a `Fault`, and the frame then does not count. */
  tick(): void {
    const { tick } = this.program.layout
    this.bootOnce()
    this.tone = 0
    if (tick) this.run(tick)
    this.finishTick()
  }

  /** @internal What the console does after the cart's `tick`, for a debugger that ran that itself. */
  finishTick(): void {
    const ticksLeft = this.ports.toneTicks
    this.tone = ticksLeft?.[0] ? this.ports.tone![0]! : 0
    if (ticksLeft?.[0]) ticksLeft[0]--
    this.frames++
  }

  /** Holds exactly these buttons, until the next call. */
  setButtons(names: Iterable<string>): void {
    const known = this.profile.buttons.map((button) => button.name)
    const held = [...names]
    const stray = held.find((name) => !known.includes(name))
    if (stray !== undefined) {
      throw new RangeError(`there is no button \`${stray}\`; the console has: ${known.join(', ') || 'none'}`)
    }
    this.held = known.map((name) => +held.includes(name))
    this.writePort('buttons', this.held)
  }

  /** The screen as RGBA bytes, row by row, as `ImageData` holds them. Pass its `data` to have that filled. */
  pixels(): PlainPixels
  pixels<Into extends Uint8ClampedArray | undefined>(into: Into): NonNullable<Into> | PlainPixels
  pixels(into?: Uint8ClampedArray): Uint8ClampedArray {
    const { width, height } = this.profile.screen ?? { width: 0, height: 0 }
    const bytes = into ?? new Uint8ClampedArray(4 * width * height)
    if (bytes.length !== 4 * width * height)
      throw new RangeError(`the screen takes ${4 * width * height} bytes`)
    const pixels = new Uint32Array(bytes.buffer, bytes.byteOffset, width * height)
    const { video, rowPalette } = this.ports
    for (let y = 0, at = 0; y < height; y++) {
      const colours = this.palettes[(rowPalette?.[y] ?? 0) % this.palettes.length]!
      for (const end = at + width; at < end; at++) pixels[at] = colours[video?.[at] ?? 0] ?? OPAQUE
    }
    return bytes
  }

  /** A copy of the persistent bytes, to keep for the next run's `saved`. */
  saved(): PlainBytes {
    return new Uint8Array(this.ports.saved ?? [])
  }

  /** @internal Replaces the persistent bytes. */
  setSaved(bytes: ArrayLike<number>): void {
    this.writePort('saved', bytes)
  }

  /** @internal Whether the script is under way, so that the caller is one of its host functions. */
  get isRunning(): boolean {
    return this.engine.depth > 0
  }

  /** @internal A fault of the run that has left the variables as they now are. */
  describe(kind: Fault['kind'], trace: number[], thrown?: { error: unknown }): Fault {
    return new Fault(kind, this.program.cart, trace, thrown, this.maxSteps, this.engine)
  }

  /** The lines logged since this was last called, unless the `log` option takes them. */
  takeLog(): string[] {
    return this.log.take()
  }

  /** @internal All variables and ports, packed as the cart lays them out. */
  snapshot(): Uint8Array {
    return this.engine.snapshot()
  }

  /** @internal Takes what `snapshot` gave. */
  restore(snapshot: Uint8Array): void {
    if (this.engine.depth) throw new Error('a host function cannot replace the state of a running script')
    this.engine.restore(snapshot)
    this.isOn = true
  }

  /** @internal */
  protected bootOnce(): void {
    if (!this.isOn) this.boot()
  }

  /** @internal */
  protected run(index: number, args?: Value[]): Value {
    this.bootOnce()
    // A call from inside a host function shares the limits of the run that it is part of.
    if (this.isRunning) return this.engine.call(index, args)
    if (!(this.maxSteps >= 0)) throw new RangeError('maxSteps must be 0 or more')
    this.engine.limitSteps(this.maxSteps)
    this.writePort('buttons', this.held)
    try {
      return this.engine.call(index, args)
    } finally {
      this.log.endRun()
    }
  }

  /** Fills a port, with 0 past the end of the values. */
  private writePort(name: Port, values: ArrayLike<number>): void {
    const port = this.ports[name] ?? []
    for (let at = 0; at < port.length; at++) port[at] = values[at] ?? 0
  }
}

/** The usual counts of arguments need no array, which would cost more than the rest of the call. */
function caller(target: HostFunction, count: number, read: ReadArgument): () => unknown {
  const callers = [
    () => target(),
    () => target(read(0)),
    () => target(read(0), read(1)),
    () => target(read(0), read(1), read(2)),
    () => target(read(0), read(1), read(2), read(3)),
  ]
  return callers[count] ?? (() => target(...Array.from({ length: count }, (_, at) => read(at))))
}

const OPAQUE = 0xff000000

function toPixel(colour: string): number {
  const rgb = parseInt(colour.slice(1), 16)
  return OPAQUE | (rgb >> 16) | (rgb & 0xff00) | ((rgb & 0xff) << 16)
}
