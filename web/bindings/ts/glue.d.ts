// wasm-bindgen's glue, which `cargo xtask wasm` writes to web/generated.

declare module '#compiler-glue' {
  export default function instantiate<Bindings>(module: WebAssembly.Module): {
    bindings: Bindings
    memory: WebAssembly.Memory
  }
}

declare module '#runtime-glue' {
  export { default } from '#compiler-glue'
}
