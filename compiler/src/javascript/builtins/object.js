'use koyuki'
// `Object`, and all that lists or copies an object's keys.

class Object {
  static $call(value) {
    return $toObject(value)
  }

  static $new(value) {
    return $toObject(value)
  }

  static keys(object) {
    return $ownNames(object)
  }

  static values(object) {
    const keys = $ownKeys(object)
    const values = []
    for (let i = 0; i < keys.length; i++) {
      const key = $at(keys, i)
      // A getter may have deleted it.
      if ($owns(object, key)) $push(values, $read(object, key))
    }
    return values
  }

  static entries(object) {
    const keys = $ownKeys(object)
    const entries = []
    for (let i = 0; i < keys.length; i++) {
      const key = $at(keys, i)
      if ($owns(object, key)) $push(entries, [$keyToString(key), $read(object, key)])
    }
    return entries
  }

  static fromEntries(entries) {
    const object = {}
    const source = $iterate(entries)
    for (let i = 0; $more(source, i); i++) {
      const entry = $checkedEntry($item(source, i))
      $assignKey(object, entry[0], entry[1])
    }
    return object
  }

  static assign(target, ...sources) {
    const object = $assignTarget(target)
    for (let i = 0; i < sources.length; i++) $copyInto(object, $at(sources, i))
    return object
  }

  static assign$2(target, source) {
    return $copyInto($assignTarget(target), source)
  }

  static assign$3(target, first, second) {
    return $copyInto($copyInto($assignTarget(target), first), second)
  }

  static create(prototype, descriptors) {
    if (typeof prototype !== 'object') $fault('throw', 'TypeError: A prototype must be an object or null')
    if (descriptors !== undefined) $fault('throw', 'Property descriptors are not supported')
    return $create(prototype)
  }

  static getPrototypeOf(object) {
    $checkNotNullish(object)
    return $proto(object)
  }

  static freeze(object) {
    if ($isTyped(object)) $fault('throw', 'TypeError: Cannot freeze a typed array')
    if (object !== null && (typeof object === 'object' || typeof object === 'function')) $freeze(object)
    return object
  }

  static hasOwn(object, name) {
    $checkNotNullish(object)
    return $ownsNamed(object, name)
  }

  static is(a, b) {
    if (typeof a !== 'number' || typeof b !== 'number') return a === b
    return a === b ? 1 / a === 1 / b : a !== a && b !== b
  }

  hasOwnProperty(name) {
    $checkNotNullish(this)
    return $ownsNamed(this, name)
  }

  propertyIsEnumerable(name) {
    const key = $toKey(name)
    return $ownKeys(this).includes(key)
  }

  isPrototypeOf(object) {
    if (object === null || (typeof object !== 'object' && typeof object !== 'function')) return false
    $checkNotNullish(this)
    for (let above = $proto(object); above !== null; above = $proto(above)) {
      if (above === this) return true
    }
    return false
  }

  toString() {
    return $describe(this)
  }

  valueOf() {
    if (this === null || (typeof this !== 'object' && typeof this !== 'function')) $refuseWrapper()
    return this
  }
}

function $checkNotNullish(value) {
  if (value == null) $fault('throw', 'TypeError: Cannot convert undefined or null to object')
}

function $refuseWrapper() {
  $fault('throw', 'A number, string or boolean cannot be made into an object')
}

function $toObject(value) {
  if (value == null) return {}
  if (typeof value !== 'object' && typeof value !== 'function') $refuseWrapper()
  return value
}

function $assignTarget(value) {
  $checkNotNullish(value)
  if (value === null || (typeof value !== 'object' && typeof value !== 'function')) $refuseWrapper()
  return value
}

function $checkedEntry(entry) {
  if (entry === null || (typeof entry !== 'object' && typeof entry !== 'function')) {
    $fault('throw', 'TypeError: An entry must be an object, such as [key, value]')
  }
  return entry
}

// A built-in's `$tag` stands for its `Symbol.toStringTag`.
function $describe(value) {
  if (value === undefined) return '[object Undefined]'
  if (value === null) return '[object Null]'
  if (typeof value === 'number') return '[object Number]'
  if (typeof value === 'string') return '[object String]'
  if (typeof value === 'boolean') return '[object Boolean]'
  if (typeof value === 'function') return '[object Function]'
  if ($isArray(value)) return '[object Array]'
  return value.$tag ?? '[object Object]'
}

// Own keys

function $ownsNamed(object, name) {
  const key = $toKey(name)
  if (object instanceof Error && $isErrorKey(key)) $refuseErrorKeys()
  return $owns(object, key)
}

function $owns(object, key) {
  if (typeof object === 'string') return typeof key === 'number' ? key < object.length : key === 'length'
  if (object === null || (typeof object !== 'object' && typeof object !== 'function')) return false
  if (typeof key === 'number' && ($isArray(object) || $isTyped(object))) return $has(object, key)
  if (object instanceof Error && $isErrorKey(key)) return $ownsErrorKey(object, key)
  return ($isArray(object) && key === 'length') || $hasOwn(object, key)
}

// The enumerable ones, in JavaScript's order: the indexes upwards, then the names as they were added.
function $ownKeys(object) {
  $checkNotNullish(object)
  const keys = []
  if (typeof object === 'string') {
    for (let i = 0; i < object.length; i++) $push(keys, i)
  }
  if (object === null || (typeof object !== 'object' && typeof object !== 'function')) return keys
  if (object instanceof Error) $checkInheritedText($proto(object))
  if ($isArray(object) || $isTyped(object)) {
    for (let i = 0; i < object.length; i++) if ($has(object, i)) $push(keys, i)
  } else {
    for (let cursor = $nextKey(object, 0); cursor !== 0; cursor = $nextKey(object, cursor)) {
      const key = $keyAt(object, cursor)
      if (typeof key === 'number') {
        $spreadInto(keys, $sortedIndexes(object))
        break
      }
    }
  }
  for (let cursor = $nextKey(object, 0); cursor !== 0; cursor = $nextKey(object, cursor)) {
    const key = $keyAt(object, cursor)
    if (typeof key === 'string') $push(keys, object instanceof Error ? $errorKey(key) : key)
  }
  return keys
}

function $sortedIndexes(object) {
  const indexes = []
  for (let cursor = $nextKey(object, 0); cursor !== 0; cursor = $nextKey(object, cursor)) {
    const key = $keyAt(object, cursor)
    if (typeof key === 'number') $push(indexes, key)
  }
  return $sortList(indexes, $subtract)
}

function $ownNames(object) {
  const keys = $ownKeys(object)
  const names = []
  for (let i = 0; i < keys.length; i++) $push(names, $keyToString($at(keys, i)))
  return names
}

function $forInKeys(object) {
  if (object == null) return []
  const names = $ownNames(object)
  if ($isPlain(object)) return names
  for (let above = $proto(object); above !== null; above = $proto(above)) $addInherited(names, object, above)
  return names
}

function $addInherited(names, object, prototype) {
  const keys = $ownKeys(prototype)
  for (let i = 0; i < keys.length; i++) {
    const key = $at(keys, i)
    let owner = object
    while (owner !== prototype && !$owns(owner, key)) owner = $proto(owner)
    if (owner === prototype) $push(names, $keyToString(key))
  }
}

// Copying

// The target puts indexes in order when it is listed, so an ordinary source needs no list of its keys.
function $copyInto(target, source) {
  if (typeof source === 'string' || $isArray(source) || $isTyped(source) || source instanceof Error) {
    $copyKeys(target, source, $ownKeys(source))
  } else if (source !== null && (typeof source === 'object' || typeof source === 'function')) {
    for (let cursor = $nextKey(source, 0); cursor !== 0; cursor = $nextKey(source, cursor)) {
      const key = $keyAt(source, cursor)
      $write(target, key, $getKey(source, key))
    }
  }
  return target
}

function $copyKeys(target, source, keys) {
  for (let i = 0; i < keys.length; i++) {
    const key = $at(keys, i)
    if ($owns(source, key)) $write(target, key, $read(source, key))
  }
}

function $restOf(source, skipped) {
  const keys = $ownKeys(source)
  const rest = {}
  for (let i = 0; i < keys.length; i++) {
    const key = $at(keys, i)
    let isWanted = $owns(source, key)
    for (let j = 0; isWanted && j < skipped.length; j++) isWanted = $toKey($at(skipped, j)) !== key
    if (isWanted) $setKey(rest, key, $read(source, key))
  }
  return rest
}

function structuredClone(value) {
  return $clone(value, new Map())
}

function $clone(value, copies) {
  if (typeof value === 'function') $fault('throw', 'DataCloneError: A function cannot be cloned')
  if (value === null || typeof value !== 'object') return value
  if (copies.has(value)) return copies.get(value)
  const copy = $emptyClone(value)
  copies.set(value, copy)
  if (value instanceof Map && copy instanceof Map) {
    for (const entry of $listed(value)) copy.set($clone(entry[0], copies), $clone(entry[1], copies))
  } else if (value instanceof Set && copy instanceof Set) {
    for (const member of $listed(value)) copy.add($clone(member, copies))
  } else if (!$isTyped(copy)) {
    for (const key of $ownKeys(value)) if ($owns(value, key)) $write(copy, key, $clone($read(value, key), copies))
  }
  return copy
}

function $emptyClone(value) {
  if ($isTyped(value)) return value.slice()
  if ($isArray(value)) return $array(value.length)
  if (value instanceof Map) return new Map()
  if (value instanceof Set) return new Set()
  if (value.$tag !== undefined || value instanceof $Iterator) $fault('throw', 'DataCloneError: This object cannot be cloned')
  return {}
}
