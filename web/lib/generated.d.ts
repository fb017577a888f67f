// Modules that a build makes. `cargo xtask wasm` writes the glue, and scripts/package.js supplies the rest.

declare module '#compiler-glue' {
  export default function instantiate<Bindings>(module: WebAssembly.Module): {
    bindings: Bindings
    memory: WebAssembly.Memory
  }
}

declare module '#runtime-glue' {
  export { default } from '#compiler-glue'
}

declare module '#compiler-bytes' {
  export default function read(): BufferSource
}

declare module '#runtime-bytes' {
  export default function read(): BufferSource
}

declare module '#embedded-tree' {
  /** A new tree of a function that works as `start` of drop-in/embedded.ts does. */
  export function embeddedTree(): import('estree').Expression
}
