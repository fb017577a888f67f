// The heap of a 'use koyuki' program: mixed values, blocks, a mark-and-compact collector, and arrays that grow.
//
// Every value that is not a number has an ID. A mixed value is a double: a number is itself, and anything else is
// `$base + id`. IDs from `$firstHandle` on are handles, each of which names a block. There are two spaces for blocks:
// `$heap` has slots of mixed values, and `$text` has the bytes of strings.
//
// Only `$where` knows a block's address, so the collector may slide blocks together without changing any value. An
// address that was read before an allocation is out of date after it.
//
// A block lives if it can be reached from a global or from the shadow stack, where running functions keep the IDs that
// they still need. The caller keeps a function's arguments alive. The collector cannot take a number for a handle,
// since `$mix` lets no number into the IDs' window, and it needs no memory but what is declared here.
//
// The compiler declares `$base`, `$firstChar`, `$firstHandle`, the counts below, the types `$Id`, `$Address` and
// `$Tag`, the tables of constant strings, `$markGlobals`, and `$stress`, which asks for a collection at every
// allocation. An element that is read with `| 0` is known not to be `undefined`, which keeps the code in integers.

const $windowSize = 0x2000000
const $emptyString = 3
const $mixedUndefined = $base
const $hole = $base + 5

// A free handle's tag is 0. Any tag above these is a block of mixed values.
const $asciiTag = 1
const $wideTag = 2
const $rawTag = 3

let $heap = Float64($slotCount)
let $text = Uint8($textSize)

// A space's blocks lie below `top`, in a list by address. A block may grow as far as the next one's start. The shadow
// stack is the last `roots` slots of `$heap`; `$text` has none.
let $slotSpace = { first: $Id, last: $Id, top: $Address, roots: $Address }
let $textSpace = { first: $Id, last: $Id, top: $Address, roots: Bool }

// These have an element for each handle, at `id - $firstHandle`. A link is an ID, or 0 at a list's end.
let $where = $Address($handleCount)
let $length = $Address($handleCount)
let $tags = $Tag($handleCount)
let $next = $Id($handleCount)
let $previous = $Id($handleCount)
let $marks = Bool($handleCount)
// It has no elements in a program that freezes no block.
let $frozen = Bool($frozenCount)

// How many handles have ever been used, and a list through `$next` of those that are free again.
let $handlesUsed = $Id
let $freeHandle = $Id

// The marked blocks whose slots are still to be marked: a list through `$previous`, which compaction then rebuilds.
let $unscanned = $Id

// Mixed values

function $isNumber(value) {
  return !(value >= $base && value < $base + $windowSize)
}

function $mix(number) {
  if (number >= $base && number < $base + $windowSize) {
    $fault('throw', 'RangeError: this number, near -7e15, cannot be kept in a place that may hold other values')
  }
  return number
}

function $idOf(value) {
  let id = $Id
  id = value - $base
  return id
}

function $tagOf(id = $Id) {
  if ($handleCount > 0 && id >= $firstHandle) return $tags[id - $firstHandle] | 0
  return id >= $firstChar ? $asciiTag : $staticTags[id] | 0
}

// The shadow stack

function $enter(count = Uint24) {
  if ($stress || count > $slotCount - $slotSpace.top - $slotSpace.roots) $makeRoom($slotSpace, $heap, 0, count)
  const end = $slotCount - $slotSpace.roots
  $heap.fill(0, end - count, end)
  $slotSpace.roots += count
}

function $leave(count = Uint24) {
  $slotSpace.roots -= count
}

function $keep(slot = Uint24, id = $Id) {
  $heap[$slotCount - $slotSpace.roots + slot] = $base + id
  return id
}

function $keepMixed(slot = Uint24, value) {
  $heap[$slotCount - $slotSpace.roots + slot] = value
  return value
}

function $release(first = Uint24, end = Uint24) {
  const start = $slotCount - $slotSpace.roots
  $heap.fill(0, start + first, start + end)
}

// Drops the frames that a fault left behind.
function $resetRoots() {
  $slotSpace.roots = 0
}

// Collection

// With `keepsSpare`, a block keeps up to half of its room to grow. If it kept none, arrays that grow in turn would each
// have to move after every collection, and so bring on the next.
function $collect(keepsSpare = false) {
  $markGlobals()
  if ($slotCount > 0) {
    $markSlots($slotCount - $slotSpace.roots, $slotCount)
    while ($unscanned !== 0) {
      const handle = $unscanned - $firstHandle
      const start = $where[handle] | 0
      $unscanned = $previous[handle]
      $markSlots(start, start + $length[handle])
    }
    $compact($slotSpace, $heap, keepsSpare)
  }
  if ($textSize > 0) $compact($textSpace, $text, keepsSpare)
}

function $mark(id = Uint25) {
  const handle = id - $firstHandle
  if (handle < 0 || handle >= $handleCount || $tags[handle] === 0 || $marks[handle]) return
  $marks[handle] = 1
  if ($slotCount > 0 && $tags[handle] > $rawTag) {
    $previous[handle] = $unscanned
    $unscanned = id
  }
}

function $markMixed(value) {
  if (value >= $base + $firstHandle && value < $base + $windowSize) $mark(value - $base)
}

function $markSlots(start = Uint24, end = Uint24) {
  for (let slot = start; slot < end; slot++) {
    const value = $heap[slot]
    if (value >= $base + $firstHandle && value < $base + $windowSize) $mark(value - $base)
  }
}

// Frees the unmarked blocks and slides the others down. None moves up, so none overwrites one that is still to move.
function $compact(space, cells, keepsSpare = Bool) {
  const oldTop = space.top
  let id = space.first
  space.first = space.last = space.top = 0
  while (id !== 0) {
    const handle = id - $firstHandle
    const following = $next[handle] | 0
    if ($marks[handle]) {
      const start = $where[handle] | 0
      const length = $length[handle] | 0
      const end = following === 0 ? oldTop : $where[following - $firstHandle] | 0
      const spare = keepsSpare ? Math.min(end - start - length, length) >> 1 : 0
      $marks[handle] = 0
      if (start !== space.top) $copyCells(cells, space.top, cells, start, length)
      $placeLast(space, id, length + spare)
    } else {
      $tags[handle] = 0
      if ($frozenCount > 0) $frozen[handle] = 0
      $next[handle] = $freeHandle
      $freeHandle = id
    }
    id = following
  }
}

// Blocks

// The ranges may overlap only if `to` is the lower.
function $copyCells(target, to = Uint24, source, from = Uint24, count = Uint24) {
  if (count > 0) $copy($slice(target, to, count), $slice(source, from, count))
}

// The ranges may overlap in any way.
function $moveCells(cells, to = Uint24, from = Uint24, count = Uint24) {
  if (to < from || to >= from + count) $copyCells(cells, to, cells, from, count)
  else for (let offset = count - 1; offset >= 0; offset--) cells[to + offset] = cells[from + offset]
}

function $whereIs(id = $Id) {
  return $where[id - $firstHandle] | 0
}

function $lengthOf(id = $Id) {
  return $length[id - $firstHandle] | 0
}

function $room(space, cells) {
  return cells.length - space.top - space.roots
}

// How long a block can be where it lies. The ID 0 stands for a block that is not there yet.
function $capacity(space, id = $Id) {
  if (id === 0) return 0
  const handle = id - $firstHandle
  const end = id === space.last ? space.top : $where[($next[handle] | 0) - $firstHandle] | 0
  return end - ($where[handle] | 0)
}

// Collects, so that the block's capacity and the space's room add up to `length`.
function $makeRoom(space, cells, id = $Id, length = Int32) {
  $collect(true)
  if (length <= $capacity(space, id) + $room(space, cells)) return
  $collect()
  if (length > $capacity(space, id) + $room(space, cells)) $fault('memory', 'the heap is full')
}

function $placeLast(space, id = $Id, capacity = Uint24) {
  const handle = id - $firstHandle
  if (space.last === 0) space.first = id
  else $next[space.last - $firstHandle] = id
  $previous[handle] = space.last
  $next[handle] = 0
  $where[handle] = space.top
  space.last = id
  space.top += capacity
}

// The caller fills the block before anything else allocates.
function $newBlock(space, cells, tag = $Tag, length = Int32) {
  const lacksHandle = $freeHandle === 0 && $handlesUsed === $handleCount
  if ($stress || lacksHandle || length > $room(space, cells)) $makeRoom(space, cells, 0, length)
  let id = $freeHandle
  if (id !== 0) $freeHandle = $next[id - $firstHandle]
  else if ($handlesUsed < $handleCount) id = $firstHandle + $handlesUsed++
  else $fault('memory', 'the heap is full: it cannot keep track of more objects and strings')
  $tags[id - $firstHandle] = tag
  $length[id - $firstHandle] = length
  $placeLast(space, id, length)
  return id
}

// Makes a block longer. The caller fills the new part before anything else allocates.
function $lengthen(space, cells, id = $Id, length = Int32) {
  if ($stress || length > $capacity(space, id)) $enlarge(space, cells, id, length)
  $length[id - $firstHandle] = length
}

// Gives a block the capacity for `length`, and as much again if there is plenty of room. It moves to the top if a copy
// fits there; if not, the blocks above it make way, so that the last free cell can be used.
function $enlarge(space, cells, id = $Id, length = Int32) {
  if ($stress || length > $capacity(space, id) + $room(space, cells)) $makeRoom(space, cells, id, length)
  if (length <= $capacity(space, id)) return
  if (id !== space.last && length <= $room(space, cells)) $moveToTop(space, cells, id)
  const missing = length - $capacity(space, id)
  $openGap(space, cells, id, missing + Math.min(length, ($room(space, cells) - missing) >> 1))
}

// Takes a block out of its space's list, and leaves its cells as they are.
function $unlink(space, id = $Id) {
  const handle = id - $firstHandle
  if (id === space.first) space.first = $next[handle]
  else $next[$previous[handle] - $firstHandle] = $next[handle]
  if (id !== space.last) {
    $previous[$next[handle] - $firstHandle] = $previous[handle]
  } else {
    space.last = $previous[handle]
    space.top = $where[handle]
  }
}

function $moveToTop(space, cells, id = $Id) {
  const handle = id - $firstHandle
  $unlink(space, id)
  $copyCells(cells, space.top, cells, $where[handle], $length[handle])
  $placeLast(space, id, $length[handle])
}

// Moves up all the blocks above this one.
function $openGap(space, cells, id = $Id, gap = Uint24) {
  for (let above = space.last; above !== id; above = $previous[above - $firstHandle] | 0) {
    const handle = above - $firstHandle
    $moveCells(cells, $where[handle] + gap, $where[handle], $length[handle])
    $where[handle] += gap
  }
  space.top += gap
}

// Objects

function $allocate(tag = $Tag, length = Int32) {
  const id = $newBlock($slotSpace, $heap, tag, length)
  $heap.fill($hole, $slotSpace.top - length, $slotSpace.top)
  return id
}

function $field(id = $Id, slot = Uint24) {
  return +$heap[($where[id - $firstHandle] | 0) + slot]
}

function $setField(id = $Id, slot = Uint24, value) {
  $heap[($where[id - $firstHandle] | 0) + slot] = value
}

// These two take any mixed value.
function $setFrozen(value) {
  if (!$isNumber(value) && value >= $base + $firstHandle) $frozen[$idOf(value) - $firstHandle] = 1
}

function $refuseFrozen(value) {
  if (!$isNumber(value) && $frozen[$idOf(value) - $firstHandle] === 1) $fault('throw', 'TypeError: the object is frozen')
}

// Arrays

// A length that is valid but can never fit becomes the least such length, which is a small integer.
function $checkedLength(length) {
  if (length >>> 0 !== length) $fault('throw', 'RangeError: Invalid array length')
  return Math.min(length >>> 0, $slotCount + 1)
}

function $newArray(tag = $Tag, length) {
  return $allocate(tag, $checkedLength(length))
}

function $element(id = $Id, index) {
  const handle = id - $firstHandle
  const slot = index | 0
  if (slot !== index || slot < 0 || slot >= $length[handle]) return $mixedUndefined
  const value = $heap[($where[handle] | 0) + slot]
  return value === $hole ? $mixedUndefined : value
}

function $setElement(id = $Id, index, value) {
  const handle = id - $firstHandle
  const slot = index >>> 0
  if (slot !== index) $fault('index', "an array's index is a whole number from 0 up")
  if (slot >= $length[handle]) $resize(id, slot + 1)
  $heap[($where[handle] | 0) + slot] = value
}

function $push(id = $Id, value) {
  const handle = id - $firstHandle
  const slot = $length[handle] | 0
  $lengthen($slotSpace, $heap, id, slot + 1)
  $heap[($where[handle] | 0) + slot] = value
  return id
}

function $resize(id = $Id, wanted) {
  const before = $lengthOf(id)
  const length = $checkedLength(wanted)
  if (length <= before) {
    $length[id - $firstHandle] = length
    return
  }
  $lengthen($slotSpace, $heap, id, length)
  const start = $whereIs(id)
  $heap.fill($hole, start + before, start + length)
}

function $moveElements(id = $Id, to = Uint24, from = Uint24, count = Uint24) {
  const start = $whereIs(id)
  $moveCells($heap, start + to, start + from, count)
}
