// Holds one of the Rust builds, and starts it when it is first needed.

/** Bytes over a plain `ArrayBuffer`, spelt so that TypeScript before 5.7 can read it. */
type PlainBytes = ReturnType<Uint8Array['slice']>

/** `Reply` in ../src/reply.rs. */
export interface RawReply {
  json(): string
  cart(): PlainBytes | undefined
  wasm(): PlainBytes | undefined
  free(): void
}

export interface Reply<Data> {
  data: Data
  cart: PlainBytes | undefined
  wasm: PlainBytes | undefined
}

/** What wasm-bindgen's glue gives for one instance. */
export interface Instance<Bindings> {
  bindings: Bindings
  memory: WebAssembly.Memory
}

/** WebAssembly's memory never shrinks, so an instance that one huge input has grown past this is let go. */
const KEPT_BYTES = 64 << 20

/** WebAssembly runs on JavaScript's stack, whose size is the engine's choice and which the caller shares. */
export class StackOverflow extends Error {}

/** Each engine has its own class and words for it. */
const isOutOfStack = (error: unknown): boolean =>
  /call stack size|too much recursion/i.test(String((error as Error | undefined)?.message))

export class Wasm<Bindings> {
  /** Gives the module's bytes. Each of the package's entry points sets it. */
  source: (() => BufferSource) | undefined
  private module: WebAssembly.Module | undefined
  private instance: Instance<Bindings> | undefined

  constructor(
    private readonly name: string,
    private readonly glue: (module: WebAssembly.Module) => Instance<Bindings>,
  ) {}

  /** Takes the module from a URL, for a page that serves it as a file. */
  async fetch(url: string | URL): Promise<void> {
    const response = await fetch(url)
    if (!response.ok) throw new Error(`cannot load the ${this.name}: ${response.status} for ${url}`)
    this.module = await WebAssembly.compile(await response.arrayBuffer())
  }

  /** An instance of the caller's own. */
  instantiate(): Instance<Bindings> {
    if (!this.module) {
      if (!this.source) throw new Error(`the ${this.name} is not loaded yet`)
      this.module = new WebAssembly.Module(this.source())
    }
    return this.glue(this.module)
  }

  /** Calls the bindings. What they refuse is thrown as an `Error`. */
  use<Result>(action: (bindings: Bindings) => Result): Result {
    const instance = (this.instance ??= this.instantiate())
    try {
      return action(instance.bindings)
    } catch (error) {
      // Rust's errors arrive as strings.
      if (typeof error === 'string') throw new Error(error)
      // Anything else cut Rust short, and may have left its heap and its stack in any state.
      this.instance = undefined
      if (isOutOfStack(error)) {
        throw new StackOverflow("the code is nested too deeply for this JavaScript engine's stack", {
          cause: error,
        })
      }
      throw new Error(`the ${this.name} ran out of memory, or has a bug`, { cause: error })
    } finally {
      if (instance.memory.buffer.byteLength > KEPT_BYTES) this.instance = undefined
    }
  }

  /** Calls a binding that answers with a `Reply`. */
  ask<Data>(action: (bindings: Bindings) => RawReply): Reply<Data> {
    return this.use((bindings) => {
      const reply = action(bindings)
      const result = { data: JSON.parse(reply.json()) as Data, cart: reply.cart(), wasm: reply.wasm() }
      reply.free()
      return result
    })
  }
}
