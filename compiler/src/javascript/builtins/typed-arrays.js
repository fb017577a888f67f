'use koyuki'
// `Uint8Array` and its kin. Each owns its elements: there are no buffers, and so no views.

class $TypedArray {
  static from(items, map, thisValue) {
    if (map !== undefined) $checkFunction(map)
    const list = Array.from(items)
    const result = this.$zeros(list.length)
    for (let i = 0; i < list.length; i++) {
      const item = $at(list, i)
      $set(result, i, +(map === undefined ? item : $callWith(map, thisValue, item, i)))
    }
    return result
  }

  static of(...items) {
    return $storeAll(this.$zeros(items.length), 0, items)
  }

  get byteLength() {
    return this.length * this.BYTES_PER_ELEMENT
  }

  set(items, offset) {
    $checkTyped(this)
    const at = $toInteger(offset)
    if ($isArray(items) || $isTyped(items)) $storeAll(this, at, items)
    else $storeAll(this, at, $fromArrayLike(items, undefined, undefined))
  }

  fill(value, start, end) {
    $checkTyped(this)
    return $callWith(Array.prototype.fill, this, +value, start, end)
  }

  sort(compare) {
    $checkTyped(this)
    $sortInPlace(this, compare === undefined ? $numericOrder : compare)
    return this
  }

  slice(start, end) {
    $checkTyped(this)
    const from = $position(this, start, 0)
    const result = $like(this, Math.max($position(this, end, this.length) - from, 0))
    for (let i = 0; i < result.length; i++) $set(result, i, $at(this, from + i))
    return result
  }

  toReversed() {
    $checkTyped(this)
    return this.slice().reverse()
  }

  toSorted(compare) {
    $checkTyped(this)
    return this.slice().sort(compare)
  }

  with(index, value) {
    $checkTyped(this)
    const at = $checkedIndex(this, index)
    const result = this.slice()
    $set(result, at, +value)
    return result
  }

  map(convert, thisValue) {
    $checkTyped(this)
    const result = $like(this, $lengthToVisit(this, convert))
    for (let i = 0; i < result.length; i++)
      $set(result, i, +$callWith(convert, thisValue, $at(this, i), i, this))
    return result
  }

  filter(test, thisValue) {
    $checkTyped(this)
    const kept = $callWith(Array.prototype.filter, this, test, thisValue)
    return $storeAll($like(this, kept.length), 0, kept)
  }

  reduce(combine, ...rest) {
    $checkTyped(this)
    return rest.length > 0 ? $foldAll(this, combine, $at(rest, 0), 1) : $foldFromFirst(this, combine, 1)
  }

  reduce$2(combine, initial) {
    $checkTyped(this)
    return $foldAll(this, combine, initial, 1)
  }

  reduceRight(combine, ...rest) {
    $checkTyped(this)
    return rest.length > 0 ? $foldAll(this, combine, $at(rest, 0), -1) : $foldFromFirst(this, combine, -1)
  }

  lastIndexOf(wanted, ...rest) {
    $checkTyped(this)
    return $searchBackwards(this, wanted, rest.length > 0 ? $toInteger($at(rest, 0)) : -1)
  }

  at(index) {
    $checkTyped(this)
    return $callWith(Array.prototype.at, this, index)
  }

  copyWithin(target, start, end) {
    $checkTyped(this)
    return $callWith(Array.prototype.copyWithin, this, target, start, end)
  }

  reverse() {
    $checkTyped(this)
    return $callWith(Array.prototype.reverse, this)
  }

  includes(wanted, start) {
    $checkTyped(this)
    return $callWith(Array.prototype.includes, this, wanted, start)
  }

  indexOf(wanted, start) {
    $checkTyped(this)
    return $callWith(Array.prototype.indexOf, this, wanted, start)
  }

  find(test, thisValue) {
    $checkTyped(this)
    return $callWith(Array.prototype.find, this, test, thisValue)
  }

  findIndex(test, thisValue) {
    $checkTyped(this)
    return $callWith(Array.prototype.findIndex, this, test, thisValue)
  }

  findLast(test, thisValue) {
    $checkTyped(this)
    return $callWith(Array.prototype.findLast, this, test, thisValue)
  }

  findLastIndex(test, thisValue) {
    $checkTyped(this)
    return $callWith(Array.prototype.findLastIndex, this, test, thisValue)
  }

  forEach(visit, thisValue) {
    $checkTyped(this)
    return $callWith(Array.prototype.forEach, this, visit, thisValue)
  }

  some(test, thisValue) {
    $checkTyped(this)
    return $callWith(Array.prototype.some, this, test, thisValue)
  }

  every(test, thisValue) {
    $checkTyped(this)
    return $callWith(Array.prototype.every, this, test, thisValue)
  }

  keys() {
    $checkTyped(this)
    return $callWith(Array.prototype.keys, this)
  }

  values() {
    $checkTyped(this)
    return $callWith(Array.prototype.values, this)
  }

  entries() {
    $checkTyped(this)
    return $callWith(Array.prototype.entries, this)
  }

  join(separator) {
    $checkTyped(this)
    return $callWith(Array.prototype.join, this, separator)
  }

  toString() {
    return $callWith(Array.prototype.toString, this)
  }
}

class Int8Array extends $TypedArray {
  static BYTES_PER_ELEMENT = 1

  static $new(source) {
    return $newTypedArray(Int8Array, source)
  }

  static $zeros(length) {
    return $typedArray('Int8Array', length)
  }

  get BYTES_PER_ELEMENT() {
    return 1
  }

  get $tag() {
    return '[object Int8Array]'
  }
}

class Uint8Array extends $TypedArray {
  static BYTES_PER_ELEMENT = 1

  static $new(source) {
    return $newTypedArray(Uint8Array, source)
  }

  static $zeros(length) {
    return $typedArray('Uint8Array', length)
  }

  get BYTES_PER_ELEMENT() {
    return 1
  }

  get $tag() {
    return '[object Uint8Array]'
  }
}

class Int16Array extends $TypedArray {
  static BYTES_PER_ELEMENT = 2

  static $new(source) {
    return $newTypedArray(Int16Array, source)
  }

  static $zeros(length) {
    return $typedArray('Int16Array', length)
  }

  get BYTES_PER_ELEMENT() {
    return 2
  }

  get $tag() {
    return '[object Int16Array]'
  }
}

class Uint16Array extends $TypedArray {
  static BYTES_PER_ELEMENT = 2

  static $new(source) {
    return $newTypedArray(Uint16Array, source)
  }

  static $zeros(length) {
    return $typedArray('Uint16Array', length)
  }

  get BYTES_PER_ELEMENT() {
    return 2
  }

  get $tag() {
    return '[object Uint16Array]'
  }
}

class Int32Array extends $TypedArray {
  static BYTES_PER_ELEMENT = 4

  static $new(source) {
    return $newTypedArray(Int32Array, source)
  }

  static $zeros(length) {
    return $typedArray('Int32Array', length)
  }

  get BYTES_PER_ELEMENT() {
    return 4
  }

  get $tag() {
    return '[object Int32Array]'
  }
}

class Uint32Array extends $TypedArray {
  static BYTES_PER_ELEMENT = 4

  static $new(source) {
    return $newTypedArray(Uint32Array, source)
  }

  static $zeros(length) {
    return $typedArray('Uint32Array', length)
  }

  get BYTES_PER_ELEMENT() {
    return 4
  }

  get $tag() {
    return '[object Uint32Array]'
  }
}

class Float32Array extends $TypedArray {
  static BYTES_PER_ELEMENT = 4

  static $new(source) {
    return $newTypedArray(Float32Array, source)
  }

  static $zeros(length) {
    return $typedArray('Float32Array', length)
  }

  get BYTES_PER_ELEMENT() {
    return 4
  }

  get $tag() {
    return '[object Float32Array]'
  }
}

class Float64Array extends $TypedArray {
  static BYTES_PER_ELEMENT = 8

  static $new(source) {
    return $newTypedArray(Float64Array, source)
  }

  static $zeros(length) {
    return $typedArray('Float64Array', length)
  }

  get BYTES_PER_ELEMENT() {
    return 8
  }

  get $tag() {
    return '[object Float64Array]'
  }
}

function $checkTyped(value) {
  if (!$isTyped(value)) $fault('throw', 'TypeError: The value is not a typed array')
}

function $newTypedArray(type, source) {
  if ($isArray(source) || $isTyped(source)) return $storeAll(type.$zeros(source.length), 0, source)
  if (source !== null && (typeof source === 'object' || typeof source === 'function'))
    return type.from(source)
  const length = $toInteger(source)
  if (length < 0) $fault('throw', 'RangeError: Invalid typed array length')
  return type.$zeros(length)
}

function $storeAll(array, offset, items) {
  const count = items.length
  if (offset < 0 || offset + count > array.length) $fault('throw', 'RangeError: offset is out of bounds')
  for (let i = 0; i < count; i++) $set(array, offset + i, +$stillAt(items, i))
  return array
}

// NaN goes last, and -0 before 0.
function $numericOrder(a, b) {
  return a < b || (a === a && b !== b) || (a === b && 1 / a < 1 / b) ? -1 : 0
}
