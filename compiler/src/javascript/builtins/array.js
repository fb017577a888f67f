'use koyuki'
// `Array`, its iterators and its sort. Typed arrays borrow the methods that keep an array's length.
//
// Where a callback shortens the array, JavaScript has `map` leave holes and `find` see `undefined`. These stop
// instead, since every array that they touch would otherwise have to allow for such elements.

class Array {
  static $call(...items) {
    return items.length === 1 ? $arrayFrom1($at(items, 0)) : items
  }

  static $call$1(value) {
    return $arrayFrom1(value)
  }

  static $new(...items) {
    return items.length === 1 ? $arrayFrom1($at(items, 0)) : items
  }

  static $new$0() {
    return []
  }

  static $new$1(value) {
    return $arrayFrom1(value)
  }

  static isArray(value) {
    return $isArray(value) || value === Array.prototype
  }

  static of(...items) {
    $checkMakesArrays(this)
    return items
  }

  static from(items, map, thisValue) {
    $checkMakesArrays(this)
    if (map !== undefined) $checkFunction(map)
    if ($isArray(items)) return $fromSource(items, map, thisValue)
    if (typeof items === 'string' || $isTyped(items)) return $fromSource($iterate(items), map, thisValue)
    if (items instanceof Map || items instanceof Set || items instanceof $Iterator) {
      return $fromSource($iterate(items), map, thisValue)
    }
    return $fromArrayLike(items, map, thisValue)
  }

  // Changing the length

  push(...items) {
    $checkGrowable(this)
    for (let i = 0; i < items.length; i++) $push(this, $at(items, i))
    return this.length
  }

  push$1(item) {
    $checkGrowable(this)
    $push(this, item)
    return this.length
  }

  push$2(first, second) {
    $checkGrowable(this)
    $push(this, first)
    $push(this, second)
    return this.length
  }

  pop() {
    $checkGrowable(this)
    const length = this.length
    if (length === 0) return undefined
    const last = $at(this, length - 1)
    $shrink(this, length - 1)
    return last
  }

  shift() {
    $checkGrowable(this)
    if (this.length === 0) return undefined
    const first = $at(this, 0)
    $removeRange(this, 0, 1)
    return first
  }

  unshift(...items) {
    $checkGrowable(this)
    $insertAll(this, 0, items)
    return this.length
  }

  unshift$1(item) {
    $checkGrowable(this)
    $push(this, item)
    $move(this, 1, 0, this.length - 1)
    $set(this, 0, item)
    return this.length
  }

  // With no count it removes all from the start, but with an undefined one nothing.
  splice(...values) {
    $checkGrowable(this)
    if (values.length === 0) return []
    const from = $position(this, values[0], 0)
    const count = values.length === 1 ? this.length - from : $countFrom(this, from, values[1])
    return $replaceRange(this, from, count, $restFrom(values, 2))
  }

  splice$1(start) {
    $checkGrowable(this)
    const from = $position(this, start, 0)
    return $takeRange(this, from, this.length - from)
  }

  splice$2(start, count) {
    $checkGrowable(this)
    const from = $position(this, start, 0)
    return $takeRange(this, from, $countFrom(this, from, count))
  }

  // These keep the positions out of the array that holds the items, and so out of the items' kinds.
  splice$3(start, count, item) {
    return $splice(this, start, count, [item])
  }

  splice$4(start, count, first, second) {
    return $splice(this, start, count, [first, second])
  }

  // Changing the elements

  fill(value, start, end) {
    $checkArray(this)
    const from = $position(this, start, 0)
    const to = $position(this, end, this.length)
    for (let i = from; i < to; i++) $set(this, i, value)
    return this
  }

  copyWithin(target, start, end) {
    $checkArray(this)
    const to = $position(this, target, 0)
    const from = $position(this, start, 0)
    const count = Math.min($position(this, end, this.length) - from, this.length - to)
    if (count > 0) $move(this, to, from, count)
    return this
  }

  reverse() {
    $checkArray(this)
    for (let low = 0, high = this.length - 1; low < high; low++, high--) {
      const item = $at(this, low)
      const isHole = $isHole(this, low)
      $move(this, low, high, 1)
      if (isHole) $unset(this, high)
      else $set(this, high, item)
    }
    return this
  }

  sort(compare) {
    $checkArray(this)
    $sortInPlace(this, compare)
    return this
  }

  // Copying

  slice(start, end) {
    const items = this
    if (!$isArray(items)) return $sliceArrayLike(items, start, end)
    return $appendRange([], items, $position(items, start, 0), $position(items, end, items.length))
  }

  concat(...others) {
    const result = $sparseCopy(this)
    for (let i = 0; i < others.length; i++) $concatOnto(result, $at(others, i))
    return result
  }

  concat$1(other) {
    return $concatOnto($sparseCopy(this), other)
  }

  concat$2(first, second) {
    return $concatOnto($concatOnto($sparseCopy(this), first), second)
  }

  flat(depth) {
    $checkArray(this)
    return $flattenOnto([], this, depth === undefined ? 1 : $toInteger(depth))
  }

  flat$0() {
    $checkArray(this)
    const result = []
    for (let i = 0; i < this.length; i++) if (!$isHole(this, i)) $flattenOneLevel(result, $at(this, i))
    return result
  }

  toReversed() {
    return $denseCopy(this).reverse()
  }

  toSorted(compare) {
    return $denseCopy(this).sort(compare)
  }

  toSpliced(...values) {
    const result = $denseCopy(this)
    $apply(Array.prototype.splice, result, values)
    return result
  }

  with(index, value) {
    $checkArray(this)
    const at = $checkedIndex(this, index)
    const result = $denseCopy(this)
    $set(result, at, value)
    return result
  }

  // Searching

  at(index) {
    $checkArray(this)
    const at = $integerFor(this, index)
    return this[at < 0 ? at + this.length : at]
  }

  includes(wanted, start) {
    $checkArray(this)
    if (this.length === 0) return false
    for (let i = $position(this, start, 0); i < this.length; i++) {
      const item = $at(this, i)
      if (item === wanted) return true
      if (typeof item === 'number' && typeof wanted === 'number' && item !== item && wanted !== wanted)
        return true
    }
    return false
  }

  indexOf(wanted, start) {
    $checkArray(this)
    if (this.length === 0) return -1
    for (let i = $position(this, start, 0); i < this.length; i++) {
      if ($at(this, i) === wanted && !$isHole(this, i)) return i
    }
    return -1
  }

  lastIndexOf(wanted, ...rest) {
    $checkArray(this)
    if (this.length === 0) return -1
    return $searchBackwards(this, wanted, rest.length > 0 ? $integerFor(this, $at(rest, 0)) : -1)
  }

  lastIndexOf$1(wanted) {
    $checkArray(this)
    return $searchBackwards(this, wanted, -1)
  }

  find(test, thisValue) {
    const length = $lengthToVisit(this, test)
    for (let i = 0; i < length; i++) {
      const item = $stillAt(this, i)
      if ($callWith(test, thisValue, item, i, this)) return item
    }
    return undefined
  }

  findIndex(test, thisValue) {
    const length = $lengthToVisit(this, test)
    for (let i = 0; i < length; i++) if ($callWith(test, thisValue, this[i], i, this)) return i
    return -1
  }

  findLast(test, thisValue) {
    for (let i = $lengthToVisit(this, test) - 1; i >= 0; i--) {
      const item = $stillAt(this, i)
      if ($callWith(test, thisValue, item, i, this)) return item
    }
    return undefined
  }

  findLastIndex(test, thisValue) {
    for (let i = $lengthToVisit(this, test) - 1; i >= 0; i--) {
      if ($callWith(test, thisValue, this[i], i, this)) return i
    }
    return -1
  }

  // Visiting

  forEach(visit, thisValue) {
    const length = $lengthToVisit(this, visit)
    for (let i = 0; i < length; i++) if ($has(this, i)) $callWith(visit, thisValue, $at(this, i), i, this)
  }

  some(test, thisValue) {
    const length = $lengthToVisit(this, test)
    for (let i = 0; i < length; i++) {
      if ($has(this, i) && $callWith(test, thisValue, $at(this, i), i, this)) return true
    }
    return false
  }

  every(test, thisValue) {
    const length = $lengthToVisit(this, test)
    for (let i = 0; i < length; i++) {
      if ($has(this, i) && !$callWith(test, thisValue, $at(this, i), i, this)) return false
    }
    return true
  }

  filter(test, thisValue) {
    const length = $lengthToVisit(this, test)
    const result = []
    for (let i = 0; i < length; i++) {
      if (!$has(this, i)) continue
      const item = $at(this, i)
      if ($callWith(test, thisValue, item, i, this)) $push(result, item)
    }
    return result
  }

  map(convert, thisValue) {
    const length = $lengthToVisit(this, convert)
    const result = []
    for (let i = 0; i < length; i++) {
      const item = $stillAt(this, i)
      if ($isHole(this, i)) result.length = i + 1
      else $push(result, $callWith(convert, thisValue, item, i, this))
    }
    return result
  }

  flatMap(convert, thisValue) {
    const length = $lengthToVisit(this, convert)
    const result = []
    for (let i = 0; i < length; i++) {
      if ($has(this, i)) $flattenOneLevel(result, $callWith(convert, thisValue, $at(this, i), i, this))
    }
    return result
  }

  reduce(combine, ...rest) {
    return rest.length > 0 ? $foldAll(this, combine, $at(rest, 0), 1) : $foldFromFirst(this, combine, 1)
  }

  reduce$1(combine) {
    return $foldFromFirst(this, combine, 1)
  }

  reduce$2(combine, initial) {
    return $foldAll(this, combine, initial, 1)
  }

  reduceRight(combine, ...rest) {
    return rest.length > 0 ? $foldAll(this, combine, $at(rest, 0), -1) : $foldFromFirst(this, combine, -1)
  }

  reduceRight$1(combine) {
    return $foldFromFirst(this, combine, -1)
  }

  reduceRight$2(combine, initial) {
    return $foldAll(this, combine, initial, -1)
  }

  keys() {
    return new $IndexIterator(this)
  }

  values() {
    return new $ElementIterator(this)
  }

  entries() {
    return new $PairIterator(this)
  }

  // Text

  join(separator) {
    const items = this
    if ($isArray(items) || $isTyped(items)) return $joinElements(items, separator)
    return $joinElements($fromArrayLike(items, undefined, undefined), separator)
  }

  toString() {
    return this.join()
  }
}

// Checks

function $checkArray(value) {
  if (!$isArray(value) && !$isTyped(value)) $refuseArrayLike()
}

function $checkGrowable(value) {
  if (!$isArray(value)) $refuseArrayLike()
  $checkUnfrozen(value)
}

function $refuseArrayLike() {
  $fault('throw', 'This method of arrays needs a real array. Array.from makes one')
}

function $refuseResizing() {
  $fault('throw', "An array's length changed while one of its methods was reading it")
}

function $lengthToVisit(array, callback) {
  $checkArray(array)
  $checkFunction(callback)
  return array.length
}

function $checkMakesArrays(maker) {
  if (typeof maker === 'function' && maker !== Array) $fault('throw', 'Array.of and Array.from make only arrays')
}

function $stillAt(array, index) {
  if (index >= array.length) $refuseResizing()
  return $at(array, index)
}

// The first test lets the compiler rule out holes in an array that cannot have any.
function $isHole(array, index) {
  const item = $at(array, index)
  return item === undefined && !$has(array, index)
}

// Positions, in an array or a string

// An object's `valueOf` could resize the array under the method that is converting it.
function $integerFor(list, value) {
  if (typeof value !== 'object' && typeof value !== 'function') return $toInteger(value)
  const length = list.length
  const integer = $toInteger(value)
  if (list.length !== length) $refuseResizing()
  return integer
}

// From 0 to the length. A negative value counts from the end.
function $position(list, value, fallback) {
  if (value === undefined) return fallback
  const integer = $integerFor(list, value)
  return integer < 0 ? Math.max(list.length + integer, 0) : Math.min(integer, list.length)
}

function $countFrom(list, from, count) {
  return Math.min(Math.max($integerFor(list, count), 0), list.length - from)
}

function $checkedIndex(array, index) {
  const integer = $integerFor(array, index)
  const at = integer < 0 ? integer + array.length : integer
  if (at < 0 || at >= array.length) $fault('throw', 'RangeError: Invalid index')
  return at
}

// Making arrays

function $arrayFrom1(value) {
  return typeof value === 'number' ? $array(value) : [value]
}

function $fromSource(source, map, thisValue) {
  const result = []
  for (let i = 0; $more(source, i); i++) {
    const item = $item(source, i)
    $push(result, map === undefined ? item : $callWith(map, thisValue, item, i))
  }
  return result
}

function $fromArrayLike(object, map, thisValue) {
  $checkNotNullish(object)
  const length = $toInteger(object.length)
  const result = []
  for (let i = 0; i < length; i++) {
    const item = $read(object, i)
    $push(result, map === undefined ? item : $callWith(map, thisValue, item, i))
  }
  return result
}

function $sliceArrayLike(object, start, end) {
  const items = $fromArrayLike(object, undefined, undefined)
  if (typeof object !== 'string') {
    for (let i = 0; i < items.length; i++) if (!$in(i, object)) $unset(items, i)
  }
  return $appendRange([], items, $position(items, start, 0), $position(items, end, items.length))
}

function $denseCopy(array) {
  $checkArray(array)
  return $restFrom(array, 0)
}

function $sparseCopy(array) {
  $checkGrowable(array)
  return $appendRange([], array, 0, array.length)
}

// It keeps the holes.
function $appendRange(result, array, from, to) {
  for (let i = from; i < to; i++) {
    if ($isHole(array, i)) result.length = result.length + 1
    else $push(result, $at(array, i))
  }
  return result
}

function $concatOnto(result, value) {
  if ($isArray(value)) $appendRange(result, value, 0, value.length)
  else $push(result, value)
  return result
}

function $flattenOneLevel(result, value) {
  if ($isArray(value)) {
    for (let i = 0; i < value.length; i++) if (!$isHole(value, i)) $push(result, $at(value, i))
  } else {
    $push(result, value)
  }
}

function $flattenOnto(result, array, depth) {
  for (let i = 0; i < array.length; i++) {
    if ($isHole(array, i)) continue
    const item = $at(array, i)
    if ($isArray(item) && depth > 0) $flattenOnto(result, item, depth - 1)
    else $push(result, item)
  }
  return result
}

// Inserting and removing

function $removeRange(array, from, count) {
  $move(array, from, from + count, array.length - from - count)
  $shrink(array, array.length - count)
}

function $takeRange(array, from, count) {
  const removed = $appendRange([], array, from, from + count)
  $removeRange(array, from, count)
  return removed
}

function $replaceRange(array, from, count, items) {
  const removed = $takeRange(array, from, count)
  $insertAll(array, from, items)
  return removed
}

function $splice(array, start, count, items) {
  $checkGrowable(array)
  const from = $position(array, start, 0)
  return $replaceRange(array, from, $countFrom(array, from, count), items)
}

// Pushing the items makes room without making holes.
function $insertAll(array, at, items) {
  const following = array.length - at
  $spreadInto(array, items)
  $move(array, at + items.length, at, following)
  for (let i = 0; i < items.length; i++) $set(array, at + i, $at(items, i))
}

// Reading

function $searchBackwards(array, wanted, start) {
  for (let i = start < 0 ? array.length + start : Math.min(start, array.length - 1); i >= 0; i--) {
    if ($at(array, i) === wanted && !$isHole(array, i)) return i
  }
  return -1
}

// `step` is 1 to go from the left, and -1 from the right.
function $foldAll(array, combine, initial, step) {
  const length = $lengthToVisit(array, combine)
  return $fold(array, combine, initial, step > 0 ? 0 : length - 1, step)
}

function $foldFromFirst(array, combine, step) {
  const length = $lengthToVisit(array, combine)
  for (let i = step > 0 ? 0 : length - 1; i >= 0 && i < length; i += step) {
    if ($has(array, i)) return $fold(array, combine, $at(array, i), i + step, step)
  }
  $fault('throw', 'TypeError: Reduce of empty array with no initial value')
}

function $fold(array, combine, initial, start, step) {
  const length = array.length
  let total = initial
  for (let i = start; i >= 0 && i < length; i += step) {
    if ($has(array, i)) total = combine(total, $at(array, i), i, array)
  }
  return total
}

function $joinElements(array, separator) {
  const length = array.length
  const between = separator === undefined ? ',' : $toString(separator)
  const text = $builder()
  for (let i = 0; i < length; i++) {
    if (i > 0) $append(text, between)
    if (!$has(array, i)) continue
    const item = $at(array, i)
    if (item != null) $append(text, $toString(item))
  }
  return $finish(text)
}

// Iterators

class $ArrayIterator extends $Iterator {
  constructor(array) {
    super()
    $checkArray(array)
    this.$list = array
    this.$index = -1
    this.$isDone = false
  }

  get $tag() {
    return '[object Array Iterator]'
  }

  // Once it has ended, it stays so even if the array grows.
  $advance() {
    if (this.$isDone || ++this.$index >= this.$list.length) this.$isDone = true
    return !this.$isDone
  }
}

class $IndexIterator extends $ArrayIterator {
  $current() {
    return this.$index
  }
}

class $ElementIterator extends $ArrayIterator {
  $current() {
    return $at(this.$list, this.$index)
  }
}

class $PairIterator extends $ArrayIterator {
  $current() {
    return [this.$index, $at(this.$list, this.$index)]
  }
}

// Sorting: a stable merge sort, of blocks that binary insertion has sorted. V8 sorts fewer than 64 items as one such
// block, so up to there even an inconsistent comparator is asked the same questions and gives the same order.

const $sortBlock = 64

// It sorts a copy, since the comparator may read the array. Then come the undefined elements, and last the holes.
function $sortInPlace(array, compare) {
  if (compare !== undefined) $checkFunction(compare)
  const length = array.length
  const items = []
  let present = 0
  for (let i = 0; i < length; i++) {
    const item = $at(array, i)
    if (item !== undefined) $push(items, item)
    if (!$isHole(array, i)) present++
  }
  $sortList(items, compare)
  if (array.length < length) $refuseResizing()
  for (let i = 0; i < length; i++) {
    const old = $at(array, i)
    if (old !== undefined) continue
    // Only an array that can hold undefined or a hole gets this far.
    for (let j = items.length; j < length; j++) {
      if (j < present) $set(array, j, old)
      else $unset(array, j)
    }
    break
  }
  for (let i = 0; i < items.length; i++) $set(array, i, $at(items, i))
}

function $sortList(items, compare) {
  const length = items.length
  for (let from = 0; from < length - 1; from += $sortBlock) {
    $insertionSort(items, from, Math.min(from + $sortBlock, length), compare)
  }
  for (let width = $sortBlock; width < length; width *= 2) {
    for (let from = 0; from + width < length; from += 2 * width) {
      $merge(items, from, from + width, Math.min(from + 2 * width, length), compare)
    }
  }
  return items
}

function $precedes(a, b, compare) {
  return compare === undefined ? $compareStrings($toString(a), $toString(b)) < 0 : +compare(a, b) < 0
}

function $insertionSort(items, from, to, compare) {
  for (let next = $orderFirstRun(items, from, to, compare); next < to; next++) {
    const item = $at(items, next)
    let low = from
    let high = next
    while (low < high) {
      const middle = (low + high) >> 1
      if ($precedes(item, $at(items, middle), compare)) high = middle
      else low = middle + 1
    }
    $move(items, low + 1, low, next - low)
    $set(items, low, item)
  }
}

// Finds where the items stop rising, or stop strictly falling, and turns a fall round.
function $orderFirstRun(items, from, to, compare) {
  let isFalling = false
  let end = from + 1
  for (; end < to; end++) {
    const falls = $precedes($at(items, end), $at(items, end - 1), compare)
    if (end === from + 1) isFalling = falls
    else if (falls !== isFalling) break
  }
  for (let low = from, high = end - 1; isFalling && low < high; low++, high--) {
    const item = $at(items, low)
    $set(items, low, $at(items, high))
    $set(items, high, item)
  }
  return end
}

function $merge(items, from, middle, to, compare) {
  const left = $appendRange([], items, from, middle)
  let right = middle
  for (let taken = 0, at = from; taken < left.length; at++) {
    const takesRight = right < to && $precedes($at(items, right), $at(left, taken), compare)
    $set(items, at, takesRight ? $at(items, right++) : $at(left, taken++))
  }
}
