// Typed arrays over a plain `ArrayBuffer`, which `ImageData`, `Blob` and Web Audio insist on. They are not spelt
// `Uint8Array<ArrayBuffer>`, since TypeScript before 5.7 cannot read that.

export type PlainBytes = ReturnType<Uint8Array['slice']>
export type PlainPixels = ReturnType<Uint8ClampedArray['slice']>
export type PlainSamples = ReturnType<Float32Array['slice']>
