import { compilerWasm } from '../../../bindings/ts/compiler.js'
import type { FunctionReport } from '../../../package/src/build-types.js'
import { locate } from '../../../player/console/debug-info.js'
import type { Fault, FaultKind, Frame, FrameLoop } from '../../../package/src/machine/index.js'
import type { SourcePosition } from '../work/project.js'

/** `Debugger` in web/bindings/src/playground.rs. */
interface RawDebugger {
  marks(): Uint32Array
  snapshot(): Uint8Array
  restore(snapshot: Uint8Array): void
  seed(seed: number): void
  start(index: number, maxSteps: number): string | undefined
  setLocal(call: number, slot: number, value: number): string
  resume(breakpoints: Uint32Array, steps: Uint32Array, depth: number): string
}

/** A local of `'use koyuki'` that is more than a number in a slot. */
type RawValue = [name: string, slot: number | null, text: string]

interface RawOutcome {
  /** Empty once the call has ended. */
  calls: { address: number; function: number; locals: string[]; values: RawValue[] }[]
  depth: number
  fault: { kind: FaultKind; trace: number[] } | null
  log: string[]
}

/** One active call. Only a stop knows its locals; a fault does not. One with no slot cannot be changed. */
export type Call = Frame & { locals?: { name: string; slot?: number; value: string }[] }

/** How far to run: to the end whatever happens, to a breakpoint, or to the next line as well. */
export type StepMode = 'end' | 'breakpoint' | 'into' | 'over' | 'out'

export interface Outcome {
  /** The active calls, innermost first, if it has stopped before a statement. */
  stop: Call[] | undefined
  fault: Fault | undefined
  log: string[]
}

const NOWHERE = new Uint32Array()

/** Runs a frame loop's next boot or tick on the interpreter, which can stop. The loop shows each stop's state. */
export class Debugger {
  readonly #raw: RawDebugger
  readonly #loop: FrameLoop
  readonly #functions: FunctionReport[]
  /** The start of each statement, by rising address. */
  readonly #marks: Frame[]
  #breakpoints = NOWHERE
  #here: Frame | undefined
  #depth = 0
  #refusal: string | undefined

  constructor(loop: FrameLoop, functions: FunctionReport[]) {
    // An instance of its own goes with it, and outlives the compiler's.
    const bindings: object = compilerWasm.instantiate().bindings
    const { cart } = loop.program
    this.#raw = new (bindings as { Debugger: new (cart: Uint8Array) => RawDebugger }).Debugger(cart)
    this.#loop = loop
    this.#functions = functions
    this.#marks = locate(cart, [...this.#raw.marks()])
  }

  /** The first line from this one on that has a statement, or this one if none has. */
  stoppingLine(file: string, line: number): number {
    const lines = this.#marks.filter((mark) => mark.file === file && mark.line! >= line)
    return lines.length ? lines.reduce((first, mark) => Math.min(first, mark.line!), Infinity) : line
  }

  /** Each stops at the first statement of its line. */
  setBreakpoints(places: SourcePosition[]): void {
    const addresses = places.flatMap(({ file, line }) => {
      const marks = this.#marks.filter((mark) => mark.file === file && mark.line === line)
      const first = marks.reduce((least, mark) => Math.min(least, mark.column!), Infinity)
      return marks.filter((mark) => mark.column === first).map((mark) => mark.address)
    })
    this.#breakpoints = Uint32Array.from(addresses).sort()
  }

  /** Takes over the loop's state, to run the top level or `tick`. */
  start(isBoot: boolean): void {
    const loop = this.#loop
    this.takeState()
    if (isBoot) this.#raw.seed(loop.seed)
    this.#refusal = this.#raw.start(isBoot ? 0 : loop.program.layout.tick, loop.maxSteps)
    this.#here = undefined
  }

  /** Takes the loop's variables, after the user has changed one. */
  takeState(): void {
    this.#raw.restore(this.#loop.snapshot())
  }

  resume(reach: StepMode): Outcome {
    const breakpoints = reach === 'end' ? NOWHERE : this.#breakpoints
    const steps = reach === 'end' || reach === 'breakpoint' ? NOWHERE : this.#nextLines()
    const depth = !this.#here || reach === 'into' ? 2 ** 31 : this.#depth - Number(reach === 'out')
    const raw = JSON.parse(this.#refusal ?? this.#raw.resume(breakpoints, steps, depth)) as RawOutcome
    this.#loop.restore(this.#raw.snapshot())
    const stop = raw.calls.length ? this.#describe(raw.calls) : undefined
    this.#here = stop?.[0]
    this.#depth = raw.depth
    return {
      stop,
      fault: raw.fault ? this.#loop.describe(raw.fault.kind, raw.fault.trace) : undefined,
      log: raw.log,
    }
  }

  /** Stores in a local of the call at this depth, and gives the calls as they now are. */
  setLocal(depth: number, slot: number, value: number): Call[] {
    return this.#describe((JSON.parse(this.#raw.setLocal(depth, slot, value)) as RawOutcome).calls)
  }

  /** All statements but those further along this line. */
  #nextLines(): Uint32Array {
    const here = this.#here
    const isFurtherAlong = (mark: Frame) =>
      here && mark.file === here.file && mark.line === here.line && mark.column! > here.column!
    return Uint32Array.from(
      this.#marks.filter((mark) => !isFurtherAlong(mark)),
      (mark) => mark.address,
    )
  }

  #describe(calls: RawOutcome['calls']): Call[] {
    const addresses = calls.map((call) => call.address)
    return locate(this.#loop.program.cart, addresses).map((frame, depth) => {
      const { function: index, locals, values } = calls[depth]!
      const numbers = (this.#functions[index]?.locals ?? [])
        .filter(({ slot }) => !values.some((value) => value[1] === slot))
        .map(({ name, slot }) => ({ name, slot, value: locals[slot] ?? '?' }))
      return { ...frame, locals: [...numbers, ...values.map(([name, , value]) => ({ name, value }))] }
    })
  }
}
