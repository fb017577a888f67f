// What expanded code calls to convert mixed values, and the small operations that it would otherwise repeat.

const $mixedNull = $base + 1
const $mixedFalse = $base + 2
const $mixedTrue = $base + 4

// The message of a `throw`, for the host to read: where its UTF-8 lies, in `$text` or else in `$pool`.
let $raisedAt = Uint24
let $raisedSize = Uint24
let $raisedInHeap = Bool

// A host that finds this name sets it to the run's seed.
let $ownSeed = Uint32

// A field that is not there reads as `undefined`.
function $present(value) {
  return value === $hole ? $mixedUndefined : value
}

// The value is a number, a boolean or `undefined`.
function $plainOf(value) {
  if (value > $hole || value < $base || value !== value) return value
  return value === $mixedUndefined ? undefined : value === $mixedTrue
}

function $numberOf(value) {
  if (!(value >= $base && value < $base + $windowSize)) return value
  if (value === $mixedUndefined) return NaN
  if (value === $mixedNull || value === $mixedFalse) return 0
  if (value !== $mixedTrue) $fault('throw', 'TypeError: a string or an object stands where only a number can')
  return 1
}

function $copyCell(tag = $Tag, cell = $Id) {
  const copy = $allocate(tag, 1)
  $setField(copy, 0, $field(cell, 0))
  return copy
}

// `offset` is `$base` for a table of IDs.
function $copyTable(array = $Id, table, offset) {
  const start = $whereIs(array)
  for (let i = 0; i < table.length; i++) $heap[start + i] = offset === 0 ? table[i] : offset + table[i]
}

function $newFilled(tag = $Tag, length, value) {
  const array = $newArray(tag, length)
  $heap.fill(value, $whereIs(array), $whereIs(array) + $lengthOf(array))
  return array
}

function $hasElement(array = $Id, index) {
  return index >>> 0 === index && index < $lengthOf(array) && $field(array, index) !== $hole
}

// A typed array ignores a store outside it.
function $setInside(array = $Id, index, value) {
  if (index >>> 0 === index && index < $lengthOf(array)) $setField(array, index, value)
}

// The serial number of the next entry that a loop over an object's keys sees, or 0. A hidden one has a negative key.
function $nextSerial(table = $Id, serial) {
  for (let entry = $entryAfter(table, serial); entry >= 0; entry = $entryAfter(table, $entrySerial(table, entry))) {
    const key = $entryKey(table, entry)
    if (key >= 0 || !$isNumber(key)) return $entrySerial(table, entry)
  }
  return 0
}

function $keyWithSerial(table = $Id, serial) {
  return $entryKey(table, $entryAfter(table, serial - 1))
}

// A copy of some UTF-8 with a NUL after it, for C.
function $terminated(bytes = $Id) {
  const size = $sizeOf(bytes)
  $handOver(bytes)
  const copy = $newBytes(size + 1)
  $copyUnits(copy, 0, bytes, 0, size)
  $setUnit(copy, size, 0)
  return $pin(copy)
}

function $raise(message = $Id) {
  const bytes = $utf8(message)
  $raisedAt = $handOver(bytes)
  $raisedSize = $sizeOf(bytes)
  $raisedInHeap = bytes >= $firstHandle
  $fault('throw')
}

// `Math.random` on a console with no `rnd`: the same generator, mulberry32.
function $ownRandom() {
  $ownSeed += 0x6d2b79f5
  const mixed = Math.imul($ownSeed ^ ($ownSeed >>> 15), $ownSeed | 1)
  const remixed = mixed ^ (mixed + Math.imul(mixed ^ (mixed >>> 7), mixed | 61))
  return ((remixed ^ (remixed >>> 14)) >>> 0) / 4294967296
}
