// Answers a seed, or "special", with a list of [function, arguments, Node's result].
import { createInterface } from 'node:readline'

const functions = { power: (x, y) => x ** y, pow: Math.pow, sin: Math.sin, cos: Math.cos, atan2: Math.atan2 }
const text = (number) => (Object.is(number, -0) ? '-0' : String(number))
const call = (name, ...args) => [name, args.map(text), text(functions[name](...args))]
const angleCalls = (angle) => [call('sin', angle), call('cos', angle)]

function fromWords(high, low) {
  const view = new DataView(new ArrayBuffer(8))
  view.setUint32(0, high)
  view.setUint32(4, low)
  return view.getFloat64(0)
}

function specialCalls() {
  const nearestToAQuarterTurn = 6381956970095103 * 2 ** 797
  const values = [
    ...[0, 0.1, 0.5, 1, 1.5, 2, 3, 10, 1023, 1024, 1074, 1075, 1e22, 1 - 2 ** -53, 1 + 2 ** -52],
    ...[2 ** -61, 2 ** -27, 2 ** 31 + 1, 2 ** 53 - 1, 2 ** 53, 2 ** 61, 2 ** 65, Math.PI / 2, Math.PI],
    ...[nearestToAQuarterTurn, Number.MIN_VALUE, 1e-310, Number.MAX_VALUE, Infinity, NaN],
  ].flatMap((value) => [value, -value])
  const pairCalls = (a, b) => ['power', 'pow', 'atan2'].map((name) => call(name, a, b))
  return values.flatMap((a) => [...angleCalls(a), ...values.flatMap((b) => pairCalls(a, b))])
}

// The upper words at which the methods change.
const boundaries = [
  0x3e400000, 0x3fd33333, 0x3fdc0000, 0x3fe60000, 0x3fe90000, 0x3fe921fb, 0x3fefffff, 0x3ff30000, 0x3ff3988e,
  0x3ff921fb, 0x3ffbb67a, 0x4002d97c, 0x40038000, 0x413921fb, 0x41e00000, 0x43f00000,
]

function randomCalls(seed) {
  let state = BigInt(seed)
  const word = () => Number((state = BigInt.asUintN(64, state * 6364136223846793005n + 1442695040888963407n)) >> 32n)
  const between = (low, high) => low + ((word() + word() / 2 ** 32) / 2 ** 32) * (high - low)
  const signed = (number) => (word() & 1 ? number : -number)
  const anyDouble = () => fromWords(word(), word())
  const nearBoundary = () => fromWords(boundaries[word() % boundaries.length] + (word() % 3) - 1, word())
  const powerInRange = (base) => call('power', base, between(-1100, 1100) / Math.log2(base))

  return Array.from({ length: 100 }).flatMap(() => [
    ...[anyDouble(), between(-10, 10), signed(2 ** between(-8, 32)), nearBoundary()].flatMap(angleCalls),
    ...angleCalls((Math.floor(2 ** between(0, 50)) * Math.PI) / 2),
    call('atan2', anyDouble(), anyDouble()),
    call('atan2', between(-1, 1), between(-1, 1)),
    call('atan2', signed(nearBoundary()), signed(1)),
    call('power', between(0, 100), between(-20, 20)),
    call('power', Math.round(between(-100, 100)), Math.round(between(-40, 40))),
    ...[Math.abs(anyDouble()), 1 + signed(2 ** between(-53, -1)), nearBoundary(), between(0, 1e-310)].map(powerInRange),
  ])
}

for await (const line of createInterface({ input: process.stdin })) {
  const question = JSON.parse(line)
  console.log(JSON.stringify(question === 'special' ? specialCalls() : randomCalls(question)))
}
