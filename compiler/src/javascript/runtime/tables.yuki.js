// Hash tables that keep their order of insertion, for dictionaries, `Map` and `Set`.
//
// A table is one block that grows as an array does: a header, and then the entries, oldest first. Keys are mixed values,
// equal as in `Map`: strings by content, NaN to itself, and -0 to 0. An object hashes by its ID, which never changes.
//
// A small table is searched from end to end. A larger one chains its entries into buckets, whose number is the greatest
// power of two that is not above the number of entries. So there is always an entry n to hold the start of bucket n, and
// the buckets need no block of their own.
//
// Removing an entry leaves a hole for its key, until a third are such and the rest close up. An entry's index therefore
// holds only until the next removal. Its serial number holds for good: serials rise along the table and are never used
// twice, so a loop that remembers one goes on at the right place whatever has changed. A removed entry's value is the
// index of a later entry, with only removed ones between.

// The header's slots. Slot 0 is the compiler's.
const $sizeSlot = 1
const $lastSerialSlot = 2
const $headerSlots = 3

// An entry's slots, after its key. The links are two indexes in one number, each plus 1 so that 0 is none:
// `$linkLimit` times the first entry of the bucket with this entry's index, plus the next entry in this one's own bucket.
const $valueSlot = 1
const $serialSlot = 2
const $linksSlot = 3
const $entrySlots = 4
const $linkLimit = 0x1000000

const $leastHashedCount = 8

// The header always has one reserved slot.
function $newTable(tag = $Tag, reserved) {
  const table = $allocate(tag, $headerSlots)
  $setField(table, $sizeSlot, 0)
  $setField(table, $lastSerialSlot, 0)
  return table
}

function $tableSize(table = $Id) {
  return $field(table, $sizeSlot) | 0
}

// Removed entries count too.
function $entryCount(table = $Id) {
  return (($length[table - $firstHandle] | 0) - $headerSlots) >> 2
}

// The address of an entry's key.
function $entryAt(table = $Id, entry = Uint24) {
  return ($where[table - $firstHandle] | 0) + $headerSlots + entry * $entrySlots
}

function $entryKey(table = $Id, entry = Uint24) {
  return +$heap[$entryAt(table, entry)]
}

function $entryValue(table = $Id, entry = Uint24) {
  return +$heap[$entryAt(table, entry) + $valueSlot]
}

function $entrySerial(table = $Id, entry = Uint24) {
  return +$heap[$entryAt(table, entry) + $serialSlot]
}

// Hashing

function $isStringKey(key) {
  return !$isNumber(key) && $isString(key - $base)
}

function $hash(key) {
  if (key === (key | 0)) return key | 0
  if (!$isStringKey(key)) {
    // The low bits of the whole part, the leading bits, and the bits that follow those.
    const high = $highWord(key)
    return key ^ high ^ ($highWord(key - $fromHighWord(high)) << 11)
  }
  // FNV-1a.
  const string = $idOf(key)
  const length = $stringLength(string)
  let hash = 0x811c9dc5 | 0
  for (let index = 0; index < length; index++) hash = Math.imul(hash ^ $unitAt(string, index), 0x01000193)
  return hash
}

// The address of the links that start a key's bucket. Fibonacci hashing: the product's top bits depend on all the hash's.
function $bucketAt(table = $Id, key) {
  const bits = ($highWord($entryCount(table)) >> 20) - 1023
  return $entryAt(table, Math.imul($hash(key), 0x9e3779b1 | 0) >>> (32 - bits)) + $linksSlot
}

// Puts an entry that is in no bucket at the start of its own.
function $chain(table = $Id, entry = Uint24) {
  const at = $entryAt(table, entry)
  const bucket = $bucketAt(table, $heap[at])
  const oldFirst = ($heap[bucket] / $linkLimit) | 0
  $heap[bucket] += (entry + 1 - oldFirst) * $linkLimit
  $heap[at + $linksSlot] += oldFirst
}

function $rehash(table = $Id) {
  const count = $entryCount(table)
  if (count < $leastHashedCount) return
  for (let entry = 0; entry < count; entry++) $heap[$entryAt(table, entry) + $linksSlot] = 0
  for (let entry = 0; entry < count; entry++) {
    if ($entryKey(table, entry) !== $hole) $chain(table, entry)
  }
}

// Reading

function $find(table = $Id, key) {
  const count = $entryCount(table)
  const start = $entryAt(table, 0)
  const isHashed = count >= $leastHashedCount
  const isString = $isStringKey(key)
  let entry = Int32
  entry = (isHashed ? ($heap[$bucketAt(table, key)] / $linkLimit) | 0 : count) - 1
  while (entry >= 0) {
    const at = start + entry * $entrySlots
    const other = $heap[at]
    if (other === key || (isString ? $sameMixed(other, key) : key !== key && other !== other)) return entry
    entry = (isHashed ? $heap[at + $linksSlot] & ($linkLimit - 1) : entry) - 1
  }
  return -1
}

function $lookup(table = $Id, key) {
  const entry = $find(table, key)
  return entry < 0 ? $hole : $entryValue(table, entry)
}

// The first entry that is still there and has a greater serial, or -1.
function $entryAfter(table = $Id, serial) {
  const count = $entryCount(table)
  if (count === 0) return -1
  // Serials rise by at least 1 an entry, which bounds the binary search from both ends. With no gaps the bounds meet.
  let low = Int32
  let high = Int32
  low = Math.min(Math.max(count - ($entrySerial(table, count - 1) - serial), 0), count)
  high = Math.min(Math.max(serial + 1 - $entrySerial(table, 0), 0), count)
  while (low < high) {
    const middle = (low + high) >> 1
    if ($entrySerial(table, middle) > serial) high = middle
    else low = middle + 1
  }
  let entry = Int32
  entry = low
  while (entry < count && $entryKey(table, entry) === $hole) entry = $entryValue(table, entry)
  // Remembering the skip keeps a table that is used as a queue from walking its removed entries again and again.
  if (entry > low) $heap[$entryAt(table, low) + $valueSlot] = entry
  return entry < count ? entry : -1
}

// Changing

function $put(table = $Id, key, value) {
  const found = $find(table, key)
  if (found >= 0) {
    $heap[$entryAt(table, found) + $valueSlot] = value
    return
  }
  const entry = $entryCount(table)
  const count = entry + 1
  $lengthen($slotSpace, $heap, table, $headerSlots + count * $entrySlots)
  const header = $whereIs(table)
  const at = $entryAt(table, entry)
  $heap[header + $sizeSlot]++
  $heap[at] = key === 0 ? 0 : key
  $heap[at + $valueSlot] = value
  $heap[at + $serialSlot] = ++$heap[header + $lastSerialSlot]
  $heap[at + $linksSlot] = 0
  if (count < $leastHashedCount) return
  if ((count & (count - 1)) === 0) $rehash(table)
  else $chain(table, entry)
}

function $remove(table = $Id, key) {
  const entry = $find(table, key)
  if (entry < 0) return false
  const at = $entryAt(table, entry)
  $heap[at] = $hole
  $heap[at + $valueSlot] = entry + 1
  $heap[$whereIs(table) + $sizeSlot]--
  if (3 * $tableSize(table) <= 2 * $entryCount(table)) $closeUp(table)
  return true
}

function $closeUp(table = $Id) {
  const count = $entryCount(table)
  let kept = Uint24
  for (let entry = 0; entry < count; entry++) {
    const at = $entryAt(table, entry)
    if ($heap[at] !== $hole) $copyCells($heap, $entryAt(table, kept++), $heap, at, $entrySlots)
  }
  $length[table - $firstHandle] = $headerSlots + kept * $entrySlots
  $rehash(table)
}

function $clear(table = $Id) {
  $setField(table, $sizeSlot, 0)
  $length[table - $firstHandle] = $headerSlots
}
