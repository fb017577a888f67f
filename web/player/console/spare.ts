// Chromium's main thread compiles or instantiates a module of over 8 MB only asynchronously, and a machine is made
// synchronously. So an instance is made ahead, and the first machine takes it.

import type { Imports } from './engine.js'

/** @internal An instance whose host function is given later. */
export class Spare {
  private instance: WebAssembly.Instance | undefined
  private host: Imports['host'] | undefined

  static async compile(wasm: BufferSource): Promise<{ module: WebAssembly.Module; spare: Spare }> {
    const spare = new Spare()
    const koyuki: Imports = { host: (index) => spare.host!(index) }
    const { module, instance } = await WebAssembly.instantiate(wasm, { koyuki })
    spare.instance = instance
    return { module, spare }
  }

  /** Gives the instance, only once. */
  take({ host }: Imports): WebAssembly.Instance | undefined {
    const { instance } = this
    if (instance) this.host = host
    this.instance = undefined
    return instance
  }
}
