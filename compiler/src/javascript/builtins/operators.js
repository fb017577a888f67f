'use koyuki'
// What the compiler calls for conversions, operators, computed keys, iteration and `log`.
//
// Each call of a built-in gets its own copy, less the branches that its arguments rule out. So throughout the
// built-ins a test of a value's kind is written out where it is needed, on a variable that is never reassigned.

// Conversions

function $toPrimitive(value) {
  if (value === null || (typeof value !== 'object' && typeof value !== 'function')) return value
  return $firstPrimitive(value, value.valueOf, value.toString)
}

// The result of the first of the two methods to give a primitive.
function $firstPrimitive(object, preferred, other) {
  if (typeof preferred === 'function') {
    const result = $callWith(preferred, object)
    if (result === null || (typeof result !== 'object' && typeof result !== 'function')) return result
  }
  if (typeof other === 'function') {
    const result = $callWith(other, object)
    if (result === null || (typeof result !== 'object' && typeof result !== 'function')) return result
  }
  $fault('throw', 'TypeError: Cannot convert object to primitive value')
}

function $toNumber(value) {
  if (typeof value === 'number') return value
  const primitive = $toPrimitive(value)
  if (typeof primitive === 'number') return primitive
  if (typeof primitive === 'string') return $stringToNumber(primitive)
  if (primitive === undefined) return NaN
  return primitive ? 1 : 0
}

// Adding 0 turns -0 into 0.
function $toInteger(value) {
  if (value === undefined) return 0
  const number = +value
  return number === number ? Math.trunc(number) + 0 : 0
}

function $toString(value) {
  if (typeof value === 'string') return value
  if (value === null || (typeof value !== 'object' && typeof value !== 'function')) return $spell(value)
  return $spell($firstPrimitive(value, value.toString, value.valueOf))
}

function $spell(primitive) {
  if (typeof primitive === 'string') return primitive
  if (typeof primitive === 'number') return $numberToString(primitive)
  if (primitive === undefined) return 'undefined'
  if (primitive === null) return 'null'
  return primitive ? 'true' : 'false'
}

// Operators

function $add(a, b) {
  const left = $toPrimitive(a)
  const right = $toPrimitive(b)
  if (typeof left === 'string' || typeof right === 'string') return $concat($spell(left), $spell(right))
  return $toNumber(left) + $toNumber(right)
}

function $subtract(a, b) {
  return $toNumber(a) - $toNumber(b)
}

function $multiply(a, b) {
  return $toNumber(a) * $toNumber(b)
}

function $divide(a, b) {
  return $toNumber(a) / $toNumber(b)
}

function $remainder(a, b) {
  return $toNumber(a) % $toNumber(b)
}

function $power(a, b) {
  return $toNumber(a) ** $toNumber(b)
}

function $and(a, b) {
  return $toNumber(a) & $toNumber(b)
}

function $or(a, b) {
  return $toNumber(a) | $toNumber(b)
}

function $xor(a, b) {
  return $toNumber(a) ^ $toNumber(b)
}

function $shiftLeft(a, b) {
  return $toNumber(a) << $toNumber(b)
}

function $shiftRight(a, b) {
  return $toNumber(a) >> $toNumber(b)
}

function $shiftUnsigned(a, b) {
  return $toNumber(a) >>> $toNumber(b)
}

// Below, at or above 0 as `a` is below, at or above `b`, or NaN if they have no order.
function $compare(a, b) {
  const left = $toPrimitive(a)
  const right = $toPrimitive(b)
  if (typeof left === 'string' && typeof right === 'string') return $compareStrings(left, right)
  const x = $toNumber(left)
  const y = $toNumber(right)
  return x === y ? 0 : x - y
}

function $less(a, b) {
  return $compare(a, b) < 0
}

function $lessOrEqual(a, b) {
  return $compare(a, b) <= 0
}

function $greater(a, b) {
  return $compare(a, b) > 0
}

function $greaterOrEqual(a, b) {
  return $compare(a, b) >= 0
}

function $looseEquals(a, b) {
  if (a == null) return b == null
  if (b == null) return false
  if (typeof a === 'object' || typeof a === 'function') {
    if (typeof b === 'object' || typeof b === 'function') return a === b
    return $primitivesLooselyEqual($toPrimitive(a), b)
  }
  return $primitivesLooselyEqual($toPrimitive(b), a)
}

// Only `a` may be null or undefined.
function $primitivesLooselyEqual(a, b) {
  if (a == null) return false
  if (typeof a === 'string' && typeof b === 'string') return a === b
  return $toNumber(a) === $toNumber(b)
}

// Computed keys

// A key as objects hold it: an array index is a number, and any other key a string.
function $toKey(value) {
  if (typeof value === 'number') {
    const index = value >>> 0
    return index === value && index !== 0xffffffff ? index : $numberToString(value)
  }
  const name = $toString(value)
  return $spellsIndex(name) ? $indexOfKey(name) : name
}

function $spellsIndex(name) {
  return $indexOfKey(name) >= 0
}

function $keyToString(key) {
  return typeof key === 'number' ? $integerToString(key) : key
}

function $get(object, key) {
  if (object == null) $fault('throw', 'TypeError: Cannot read properties of undefined or null')
  if (typeof key === 'number' && (typeof object === 'string' || $isArray(object) || $isTyped(object))) {
    return object[key]
  }
  return $read(object, $toKey(key))
}

// `$get`, for a key that `$toKey` or `$keyAt` gave.
function $read(object, key) {
  if (typeof object === 'string' || $isArray(object) || $isTyped(object)) {
    if (typeof key === 'number') return object[key]
    if (key === 'length') return object.length
  }
  return object instanceof Error ? $readError(object, key) : $getKey(object, key)
}

function $assignKey(object, key, value) {
  if (object === null || (typeof object !== 'object' && typeof object !== 'function')) {
    $fault('throw', 'TypeError: Cannot set properties of a value that is not an object')
  }
  if (typeof key === 'number' && $isArray(object)) object[key] = value
  else if (typeof key === 'number' && $isTyped(object)) object[key] = +value
  else $write(object, $toKey(key), value)
  return value
}

// `$assignKey`, for a key that `$toKey` or `$keyAt` gave.
function $write(object, key, value) {
  if (typeof key === 'number' && $isArray(object)) object[key] = value
  else if (typeof key === 'number' && $isTyped(object)) object[key] = +value
  else if ($isArray(object) && key === 'length') object.length = +value
  else $setKey(object, key, value)
}

function $in(name, object) {
  if (object === null || (typeof object !== 'object' && typeof object !== 'function')) {
    $fault('throw', "TypeError: Cannot use 'in' to search a value that is not an object")
  }
  const key = $toKey(name)
  if ($isArray(object) || $isTyped(object)) {
    if (typeof key === 'number') return $has(object, key)
    if (key === 'length') return true
  }
  if (object instanceof Error && (key === 'cause' || key === 'stack')) $refuseErrorKeys()
  return $hasKey(object, key)
}

function $delete(object, name) {
  $checkNotNullish(object)
  const key = $toKey(name)
  if (typeof object === 'string' || $isTyped(object)) {
    if ($owns(object, key)) $fault('throw', 'TypeError: Cannot delete from a string or a typed array')
  } else if ($isArray(object) && typeof key === 'number') {
    if ($has(object, key)) $unset(object, key)
  } else if ($isArray(object) && key === 'length') {
    $fault('throw', "TypeError: Cannot delete an array's length")
  } else if (typeof object === 'object' || typeof object === 'function') {
    if (object instanceof Error && $isErrorKey(key)) $refuseErrorKeys()
    $deleteKey(object, key)
  }
  return true
}

// `for…in` skips a key that has been deleted since it began.
function $stillHas(key, object) {
  return typeof object === 'string' || $in(key, object)
}

function $instanceOf(value, maker) {
  if (typeof maker !== 'function') $fault('throw', "TypeError: The right side of 'instanceof' is not a function")
  if (value === null || (typeof value !== 'object' && typeof value !== 'function')) return false
  const prototype = maker.prototype
  if (prototype === undefined) $fault('throw', "TypeError: The right side of 'instanceof' has no prototype")
  for (let parent = $proto(value); parent !== null; parent = $proto(parent)) {
    if (parent === prototype) return true
  }
  return false
}

// Iteration

// With no symbols, only the built-ins are iterable. Each of their iterators has `$advance()`, which says whether it
// found an item, and `$current()`, which gives it.
class $Iterator {
  next() {
    const done = !this.$advance()
    return { value: done ? undefined : this.$current(), done }
  }
}

// What `$more` and `$item` walk: an array, a string of ASCII, or an iterator.
function $iterate(value) {
  if ($isArray(value) || $isTyped(value) || value instanceof $Iterator) return value
  if (typeof value === 'string') return $isAscii(value) ? value : $codePoints(value)
  if (value instanceof Map) return new $EntryIterator($checkedTable(value.$entries))
  if (value instanceof Set) return new $KeyIterator($checkedTable(value.$members))
  $fault('throw', 'TypeError: The value is not iterable')
}

function $more(source, index) {
  return source instanceof $Iterator ? source.$advance() : index < source.length
}

function $item(source, index) {
  if (source instanceof $Iterator) return source.$current()
  return typeof source === 'string' ? $asciiAt(source, index) : $at(source, index)
}

// A pattern with no rest gives its length as `most`, since it leaves an iterator's other items in place.
function $listed(value, most) {
  if ($isArray(value)) return value
  const source = $iterate(value)
  const items = []
  for (let i = 0; (most === undefined || i < most) && $more(source, i); i++) $push(items, $item(source, i))
  return items
}

function $spreadInto(array, value) {
  if ($isArray(value)) {
    for (let i = 0; i < value.length; i++) $push(array, $at(value, i))
  } else {
    const source = $iterate(value)
    for (let i = 0; $more(source, i); i++) $push(array, $item(source, i))
  }
  return array
}

function $restFrom(array, start) {
  const rest = []
  for (let i = start; i < array.length; i++) $push(rest, $at(array, i))
  return rest
}

// Output

function $show(value) {
  return $toString($isPlain(value) ? $stringify(value, undefined, undefined, '') : value)
}

function $logAll(...values) {
  const line = $builder()
  for (let i = 0; i < values.length; i++) {
    if (i > 0) $append(line, ' ')
    $append(line, $show($at(values, i)))
  }
  $print($finish(line))
}

const console = {
  $tag: '[object console]',
  log(...values) {
    $apply($logAll, undefined, values)
  },
  info(...values) {
    $apply($logAll, undefined, values)
  },
  debug(...values) {
    $apply($logAll, undefined, values)
  },
  warn(...values) {
    $apply($logAll, undefined, values)
  },
  error(...values) {
    $apply($logAll, undefined, values)
  },
}
