// The modules that ../scripts/package.js supplies.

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
