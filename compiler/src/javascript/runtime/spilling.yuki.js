// Spilling: strings that find no room in `$text` are kept among the objects.
//
// The two spaces have fixed sizes, so without this a quarter of the heap would be all that strings could fill. A spilled
// string keeps its ID and its tag, by which the collector knows not to look into it. Its block is in `$heap`: one slot
// for its size, then six bytes to a slot, which a double holds exactly. The oldest strings go first.
//
// A host reads only `$text`, so a string that is about to be handed over is pinned there. `$spillCount` is the number
// of handles, or 0 if the program lacks either objects or strings; then none of this is linked.

const $inText = 0
const $pinned = 1
const $spilled = 2
const $bytesPerSlot = 6
const $byteScales = [1, 0x100, 0x10000, 0x1000000, 0x100000000, 0x10000000000]
// An index into a string has 24 bits.
const $longestString = 0xffffff

let $homes = Uint2($spillCount)

// The string is on the heap.
function $isSpilled(string = $Id) {
  return $homes[string - $firstHandle] === $spilled
}

function $slotsFor(size) {
  if (size > $longestString) $fault('memory', 'a string can take at most 16 MB')
  return 1 + (((size + $bytesPerSlot - 1) / $bytesPerSlot) & $longestString)
}

function $spilledByte(string = $Id, at = Uint24) {
  const slot = (at / $bytesPerSlot) | 0
  return ($heap[$whereIs(string) + 1 + slot] / $byteScales[at % $bytesPerSlot]) & 0xff
}

function $setSpilledByte(string = $Id, at = Uint24, byte = Uint8) {
  const slot = (at / $bytesPerSlot) | 0
  $heap[$whereIs(string) + 1 + slot] += (byte - $spilledByte(string, at)) * $byteScales[at % $bytesPerSlot]
}

// Notes the size of a string whose block is in `$heap`, and clears its slots from `first` on.
function $setSpilledSize(string = $Id, size = Uint24, first = Uint24) {
  const start = $whereIs(string)
  $homes[string - $firstHandle] = $spilled
  $heap.fill(0, start + first, start + $lengthOf(string))
  $heap[start] = size
}

// The caller has seen to the room in `$heap`.
function $spill(string = $Id) {
  const start = $whereIs(string)
  const size = $lengthOf(string)
  $unlink($textSpace, string)
  $length[string - $firstHandle] = $slotsFor(size)
  $placeLast($slotSpace, string, $lengthOf(string))
  $setSpilledSize(string, size, 0)
  for (let at = 0; at < size; at++) $setSpilledByte(string, at, $text[start + at])
}

function $canSpill(string = $Id, slotsLeft = Uint24) {
  return $homes[string - $firstHandle] === $inText && $slotsFor($lengthOf(string)) + slotsLeft <= $room($slotSpace, $heap)
}

// Tries to make room for `size` more bytes. If the objects can spare it, it frees a quarter of `$text` beyond that, so
// that the next strings do not each bring on a collection.
function $makeTextRoom(size) {
  if ($stress && $textSpace.last !== 0 && $canSpill($textSpace.last, $slotCount >> 1)) $spill($textSpace.last)
  if (size <= $room($textSpace, $text) || size > $textSize) return
  $collect(true)
  const before = $slotSpace.top
  let missing = size - $room($textSpace, $text)
  for (let string = $textSpace.first; string !== 0 && missing + ($textSize >> 2) > 0; ) {
    const following = $next[string - $firstHandle] | 0
    if ($canSpill(string, missing > 0 ? 0 : $slotCount >> 2)) {
      missing -= $lengthOf(string)
      $spill(string)
    }
    string = following
  }
  if ($slotSpace.top !== before) $collect(true)
}

function $newSpilled(tag = $Tag, size) {
  const string = $newBlock($slotSpace, $heap, tag, $slotsFor(size))
  $setSpilledSize(string, size, 0)
  return string
}

// As `$lengthen`, in whichever space has the room.
function $lengthenString(string = $Id, size) {
  if (!$isSpilled(string) && ($stress || size > $capacity($textSpace, string))) {
    $makeTextRoom(size - $capacity($textSpace, string))
  }
  if (!$isSpilled(string)) {
    if (size <= $capacity($textSpace, string) + $room($textSpace, $text)) return $lengthen($textSpace, $text, string, size)
    if ($slotsFor(size) > $room($slotSpace, $heap)) $makeRoom($slotSpace, $heap, 0, $slotsFor(size))
    $spill(string)
  }
  const before = $lengthOf(string)
  $lengthen($slotSpace, $heap, string, $slotsFor(size))
  $setSpilledSize(string, size, before)
}

// Copies the whole slots at the start of one spilled string to another, and gives how many bytes those hold.
function $copySpilled(target = $Id, source = $Id, size = Uint24) {
  const slots = (size / $bytesPerSlot) | 0
  $moveCells($heap, $whereIs(target) + 1, $whereIs(source) + 1, slots)
  return slots * $bytesPerSlot
}
