import { type Bytes, refuseStrayOptions, toBytes } from '../crossing.js'
import type { PlainBytes, PlainSamples } from './arrays.js'
import { type Names, readNames } from './debug-info.js'
import type { Value } from './engine.js'
import { FrameLoop, type MachineOptions, type Program } from './frame-loop.js'
import { cartIdentity, damagedState, decodeState, encodeState } from './save-state.js'
import { Speaker } from './speaker.js'
import { type Variable, Variables } from './variables.js'

/** A cart on its console, with its variables and functions by name. A stripped cart has no names. */
export class Machine extends FrameLoop {
  private readonly names: Names
  private readonly named: Variables
  private identity: number | undefined
  private speaker: Speaker | undefined

  constructor(program: Program, options: MachineOptions = {}) {
    refuseStrayOptions(options, 'machine', 'host seed maxSteps maxMemory saved log')
    super(program, options)
    this.names = readNames(program.cart)
    this.named = new Variables(this.engine, this.names)
  }

  /** Runs one of the script's functions, and gives its result. Throws a `Fault`. */
  call(name: string, ...args: (number | boolean)[]): Value {
    const index = this.names.entries.indexOf(name, 1)
    if (index < 0) {
      const error = this.names.leftOut.get(name)
      if (error !== undefined) throw new RangeError(`the script has no function \`${name}\` for a host: ${error}`)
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
  get<Shape extends Variable = Variable>(path: string): Shape {
    this.bootOnce()
    return this.named.get(path) as Shape
  }

  /** Stores as the script would, wrapping each number to its type. An array is given whole; a record, in part. */
  set(path: string, value: Variable | boolean | ArrayLike<number>): void {
    this.bootOnce()
    this.named.set(path, value)
  }

  /** A copy of all variables. */
  variables(): Record<string, Variable> {
    this.bootOnce()
    return this.named.all()
  }

  /** The last tick's sound as samples from -1 to 1. Taken once a tick, they join without a click. */
  sound(sampleRate = 48_000): PlainSamples {
    if (this.speaker?.sampleRate !== sampleRate) this.speaker = new Speaker(sampleRate)
    return this.speaker.tick(this.tone, this.profile.ticksPerSecond)
  }

  /** All that decides what happens next, but for the buttons. The desktop reads and writes the same bytes. */
  saveState(): PlainBytes {
    this.bootOnce()
    const game = this.names.files[0]?.split(/[/\\]/).pop() ?? ''
    const { seed, frames } = this
    return encodeState({ cart: this.cartIdentity(), game, seed: seed >>> 0, frames, memory: this.snapshot() })
  }

  /** Goes back to a state. One that is damaged or from another cart is refused, and nothing changes. */
  loadState(bytes: Bytes): void {
    const state = decodeState(toBytes(bytes) ?? new Uint8Array())
    if (state.cart !== this.cartIdentity()) {
      throw new Error(`the save state is from another cart${state.game && `, built from ${state.game}`}`)
    }
    if (state.memory.length !== this.program.layout.snapshotBytes) throw damagedState()
    this.restore(state.memory)
    this.seed = state.seed
    this.frames = state.frames
    this.tone = 0
  }

  private cartIdentity(): number {
    return (this.identity ??= cartIdentity(this.program.cart))
  }
}
