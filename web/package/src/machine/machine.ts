import { type Bytes, refuseStrayOptions, toBytes } from '../crossing.js'
import type { PlainBytes, PlainSamples } from '../../../player/console/arrays.js'
import { type Names, readNames } from '../../../player/console/debug-info.js'
import type { Value } from '../../../player/console/engine.js'
import { FrameLoop, type MachineOptions, type Program } from '../../../player/console/frame-loop.js'
import { cartIdentity, damagedState, decodeState, encodeState, type SaveState } from './save-state.js'
import { type ScriptValue, ScriptValues } from './script-values.js'
import { Speaker } from '../../../player/console/speaker.js'
import { type Match, matchState, type Target } from './state-match.js'
import { tableOf } from './state-table.js'
import { type Variable, Variables } from './variables.js'

/** A cart on its console, with its variables and functions by name. A stripped cart has no names. */
export class Machine extends FrameLoop {
  private readonly names: Names
  private readonly named: Variables
  private readonly values: ScriptValues | undefined
  private target: Target | undefined
  private speaker: Speaker | undefined

  constructor(program: Program, options: MachineOptions = {}) {
    refuseStrayOptions(options, 'machine', 'host seed maxSteps maxMemory saved log')
    super(program, options)
    this.names = readNames(program.cart)
    this.named = new Variables(this.engine, this.names)
    this.values = ScriptValues.of(this.engine, program.cart)
  }

  /** Runs one of the script's functions, and gives its result. Throws a `Fault`. */
  call(name: string, ...args: (number | boolean)[]): Value {
    const index = this.names.entries.indexOf(name, 1)
    if (index < 0) {
      const error = this.names.leftOut.get(name)
      if (error !== undefined)
        throw new RangeError(`the script has no function \`${name}\` for a host: ${error}`)
      const why = this.names.functions.includes(name)
        ? ' for a host: it has to be exported, and take only numbers'
        : ''
      throw new RangeError(`the script has no function \`${name}\`${why}`)
    }
    if (args.some((arg) => typeof arg !== 'number' && typeof arg !== 'boolean')) {
      throw new TypeError(`the arguments of \`${name}\` must be numbers or booleans`)
    }
    return this.run(index, args)
  }

  /** A copy of a variable, or of a part of one: `score`, `grid[2]`, `foes[1].x`. */
  get<Shape extends ScriptValue = Variable>(path: string): Shape {
    this.bootOnce()
    return (this.values ?? this.named).get(path) as Shape
  }

  /** Stores as the script would, wrapping each number to its type. An array is given whole; a record, in part. */
  set(path: string, value: Variable | boolean | ArrayLike<number>): void {
    this.bootOnce()
    if (!this.values?.set(path, value)) this.named.set(path, value)
  }

  /** A copy of all variables. For `'use koyuki'`, their shape is `ScriptValue`. */
  variables<Shape extends ScriptValue = Variable>(): Record<string, Shape> {
    this.bootOnce()
    return (this.values?.get() ?? this.named.all()) as Record<string, Shape>
  }

  /** The last tick's sound as samples from -1 to 1. Taken once a tick, they join without a click. */
  sound(sampleRate = 48_000): PlainSamples {
    if (this.speaker?.sampleRate !== sampleRate) this.speaker = new Speaker(sampleRate)
    return this.speaker.tick(this.tone, this.profile.ticksPerSecond)
  }

  /** All that decides what happens next, but for the buttons. The desktop reads and writes the same bytes. */
  saveState(): PlainBytes {
    this.bootOnce()
    const { identity, game, table } = this.describeCart()
    const { seed, frames } = this
    return encodeState({ cart: identity, game, seed: seed >>> 0, frames, memory: this.snapshot(), table })
  }

  /**
   * Takes up a state of this script, which may since have been edited or built by a later Koyuki. If the state lacks
   * some variables, the top level runs first to set them. One that is damaged or of another script is refused, and
   * nothing changes. Gives the variables that are new, gone or resized, or whose new type cannot hold their value.
   */
  loadState(bytes: Bytes): string[] {
    const state = decodeState(toBytes(bytes) ?? new Uint8Array())
    const match = matchState(state, this.describeCart())
    const memory = match ? this.carry(state, match) : state.memory
    if (memory.length !== this.program.layout.snapshotBytes) throw damagedState()
    this.restore(memory)
    this.seed = state.seed
    this.frames = state.frames
    this.tone = 0
    return match?.changed ?? []
  }

  /** A snapshot of this cart that has the state's values. */
  private carry(state: SaveState, { pairs, isWhole }: Match): Uint8Array {
    const memory = isWhole ? this.snapshot() : this.initialValues(state.seed)
    for (const pair of pairs) pair.copy(state.memory, memory)
    return memory
  }

  /** What the top level leaves. The machine stays as it was, even after a fault. */
  private initialValues(seedOfState: number): Uint8Array {
    const { seed, frames, tone, isOn } = this
    const before = this.snapshot()
    // This refuses a call from inside a host function, before anything has changed.
    this.restore(before)
    try {
      this.seed = seedOfState
      this.boot()
      return this.snapshot()
    } finally {
      this.restore(before)
      Object.assign(this, { seed, frames, tone, isOn })
    }
  }

  private describeCart(): Target {
    const { cart } = this.program
    const game = this.names.files[0]?.split(/[/\\]/).pop() ?? ''
    return (this.target ??= { identity: cartIdentity(cart), game, table: tableOf(cart) })
  }
}
