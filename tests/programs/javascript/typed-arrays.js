// Stores wrap, and those outside are ignored.
const bytes = new Uint8Array(4)
bytes[0] = 300
bytes[1] = -1
bytes[9] = 1
bytes[2]++
log(bytes, bytes.length, bytes[9], bytes instanceof Uint8Array, Array.isArray(bytes))
log(
  new Int8Array([200, 1.9]),
  new Int16Array([40000]),
  new Uint16Array([-1]),
  new Int32Array([2 ** 31]),
  new Uint32Array([-1]),
)
log(
  new Float32Array([0.1]),
  new Float64Array([0.1, 10, 9]).sort(),
  Uint8Array.from([1, 2], (n) => n * 200),
  Int8Array.of(1, 2),
)
bytes.set([7, 8], 2)
log(
  bytes.map((n) => n * 2),
  bytes.filter((n) => n < 50),
  bytes.slice(1, 3),
  bytes.reduce((a, b) => a + b, 0),
)
log([...bytes.fill(3, 3)], bytes.indexOf(7), new Int32Array(3).byteLength, JSON.stringify(new Uint8Array(2)))
