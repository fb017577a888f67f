'use koyuki'
// `Map`, `Set` and their weak kin, over the runtime's tables. The weak ones keep their keys alive, which a program
// can tell only by running out of memory.

class Map {
  constructor(entries) {
    this.$entries = $table()
    $setEach(this, entries)
  }

  get $tag() {
    return '[object Map]'
  }

  get size() {
    return $tableSize($checkedTable(this.$entries))
  }

  get(key) {
    return $valueFor($checkedTable(this.$entries), key)
  }

  set(key, value) {
    $put($checkedTable(this.$entries), key, value)
    return this
  }

  has(key) {
    return $find($checkedTable(this.$entries), key) >= 0
  }

  delete(key) {
    return $remove($checkedTable(this.$entries), key)
  }

  clear() {
    $clear($checkedTable(this.$entries))
  }

  forEach(visit, thisValue) {
    $checkFunction(visit)
    const table = $checkedTable(this.$entries)
    for (let entry = $entryAfter(table, 0); entry >= 0;) {
      const serial = $entrySerial(table, entry)
      $callWith(visit, thisValue, $entryValue(table, entry), $entryKey(table, entry), this)
      entry = $entryAfter(table, serial)
    }
  }

  keys() {
    return new $KeyIterator($checkedTable(this.$entries), '[object Map Iterator]')
  }

  values() {
    return new $ValueIterator($checkedTable(this.$entries), '[object Map Iterator]')
  }

  entries() {
    return new $EntryIterator($checkedTable(this.$entries), '[object Map Iterator]')
  }
}

// Each member is its own value in the table.
class Set {
  constructor(members) {
    this.$members = $table()
    $addEach(this, members)
  }

  get $tag() {
    return '[object Set]'
  }

  get size() {
    return $tableSize($checkedTable(this.$members))
  }

  add(value) {
    const member = $withoutMinusZero(value)
    $put($checkedTable(this.$members), member, member)
    return this
  }

  has(value) {
    return $find($checkedTable(this.$members), value) >= 0
  }

  delete(value) {
    return $remove($checkedTable(this.$members), value)
  }

  clear() {
    $clear($checkedTable(this.$members))
  }

  forEach(visit, thisValue) {
    $checkFunction(visit)
    const table = $checkedTable(this.$members)
    for (let entry = $entryAfter(table, 0); entry >= 0;) {
      const serial = $entrySerial(table, entry)
      const member = $entryKey(table, entry)
      $callWith(visit, thisValue, member, member, this)
      entry = $entryAfter(table, serial)
    }
  }

  get keys() {
    return Set.prototype.values
  }

  values() {
    return new $KeyIterator($checkedTable(this.$members), '[object Set Iterator]')
  }

  entries() {
    return new $EntryIterator($checkedTable(this.$members), '[object Set Iterator]')
  }
}

class WeakMap {
  constructor(entries) {
    this.$weakEntries = $table()
    $setEach(this, entries)
  }

  get $tag() {
    return '[object WeakMap]'
  }

  get(key) {
    return $valueFor($checkedTable(this.$weakEntries), key)
  }

  set(key, value) {
    $put($checkedTable(this.$weakEntries), $checkedWeakKey(key), value)
    return this
  }

  has(key) {
    return $find($checkedTable(this.$weakEntries), key) >= 0
  }

  delete(key) {
    return $remove($checkedTable(this.$weakEntries), key)
  }
}

class WeakSet {
  constructor(members) {
    this.$weakMembers = $table()
    $addEach(this, members)
  }

  get $tag() {
    return '[object WeakSet]'
  }

  add(value) {
    $put($checkedTable(this.$weakMembers), $checkedWeakKey(value), true)
    return this
  }

  has(value) {
    return $find($checkedTable(this.$weakMembers), value) >= 0
  }

  delete(value) {
    return $remove($checkedTable(this.$weakMembers), value)
  }
}

// A method can be called on an object of another class, which has no such table.
function $checkedTable(table) {
  if (table === undefined) $fault('throw', "TypeError: A collection's method was called on something else")
  return table
}

function $setEach(map, entries) {
  if (entries == null) return
  const source = $iterate(entries)
  for (let i = 0; $more(source, i); i++) {
    const entry = $checkedEntry($item(source, i))
    map.set(entry[0], entry[1])
  }
}

function $addEach(set, members) {
  if (members == null) return
  const source = $iterate(members)
  for (let i = 0; $more(source, i); i++) set.add($item(source, i))
}

function $valueFor(table, key) {
  const entry = $find(table, key)
  return entry < 0 ? undefined : $entryValue(table, entry)
}

function $withoutMinusZero(key) {
  return typeof key === 'number' ? key + 0 : key
}

function $checkedWeakKey(key) {
  if (key === null || (typeof key !== 'object' && typeof key !== 'function')) {
    $fault('throw', 'TypeError: A weak collection takes only objects as keys')
  }
  return key
}

// It goes by serial numbers, since entries move when the table changes. The serial is -1 once it has ended.
class $TableIterator extends $Iterator {
  constructor(table, tag) {
    super()
    this.$source = table
    this.$tag = tag
    this.$serial = 0
    this.$entry = 0
  }

  $advance() {
    if (this.$serial < 0) return false
    this.$entry = $entryAfter(this.$source, this.$serial)
    this.$serial = this.$entry < 0 ? -1 : $entrySerial(this.$source, this.$entry)
    return this.$entry >= 0
  }
}

class $KeyIterator extends $TableIterator {
  $current() {
    return $entryKey(this.$source, this.$entry)
  }
}

class $ValueIterator extends $TableIterator {
  $current() {
    return $entryValue(this.$source, this.$entry)
  }
}

class $EntryIterator extends $TableIterator {
  $current() {
    return [$entryKey(this.$source, this.$entry), $entryValue(this.$source, this.$entry)]
  }
}
