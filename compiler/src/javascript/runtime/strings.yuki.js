// Strings: JavaScript's sequences of 16-bit code units.
//
// An ASCII string has a byte for each unit. A wide one has two, low byte first, and may happen to hold only ASCII, so
// strings are compared by their units and never by their bytes. A constant's bytes are in `$pool`, which starts with the
// 128 one-character strings, and any other's are a block of `$text`, unless it has been spilled.
//
// No two IDs below `$firstHandle` have the same content, and the empty string and the one-character ASCII strings are
// never on the heap. So the ID alone says whether a string is empty, and reading an ASCII character allocates nothing.
// A string never changes, which lets a function give back one that it was given.
//
// What does not allocate tests `$handleCount` before it touches the heap, so that a program with only constant strings
// links none of it.

function $isString(id = $Id) {
  const tag = $tagOf(id)
  return tag === $asciiTag || tag === $wideTag
}

function $isAscii(string = $Id) {
  return $tagOf(string) === $asciiTag
}

// Where a string's bytes start, in `$text` or in `$pool`.
function $startOf(string = $Id) {
  if ($handleCount > 0 && string >= $firstHandle) return $where[string - $firstHandle] | 0
  return string >= $firstChar ? string - $firstChar : $starts[string] | 0
}

// In bytes.
function $sizeOf(string = $Id) {
  if ($spillCount > 0 && $isSpilled(string)) return $heap[$whereIs(string)] & $longestString
  if ($handleCount > 0 && string >= $firstHandle) return $length[string - $firstHandle] | 0
  return string >= $firstChar ? 1 : $sizes[string] | 0
}

// The two tags are also the bytes in a unit.
function $stringLength(string = $Id) {
  return $sizeOf(string) >> ($tagOf(string) - 1)
}

function $unitAt(string = $Id, index = Uint24) {
  if ($handleCount > 0 && string >= $firstHandle) {
    if ($spillCount > 0 && $isSpilled(string)) {
      if ($isAscii(string)) return $spilledByte(string, index)
      return $spilledByte(string, 2 * index) | ($spilledByte(string, 2 * index + 1) << 8)
    }
    const start = $where[string - $firstHandle] | 0
    if ($tags[string - $firstHandle] === $asciiTag) return $text[start + index] | 0
    return $text[start + 2 * index] | ($text[start + 2 * index + 1] << 8)
  }
  if (string >= $firstChar) return string - $firstChar
  const start = $starts[string] | 0
  if ($staticTags[string] === $asciiTag) return $pool[start + index] | 0
  return $pool[start + 2 * index] | ($pool[start + 2 * index + 1] << 8)
}

function $hasUnit(string = $Id, index) {
  return index >>> 0 === index && index < $stringLength(string)
}

function $charAt(string = $Id, index) {
  return $hasUnit(string, index) ? $fromUnit($unitAt(string, index)) : 0
}

function $asciiAt(string = $Id, index) {
  return $hasUnit(string, index) ? $firstChar + ($unitAt(string, index) & 0x7f) : 0
}

// Comparing

function $compareStrings(a = $Id, b = $Id) {
  const aLength = $stringLength(a)
  const bLength = $stringLength(b)
  for (let index = 0; index < aLength && index < bLength; index++) {
    const difference = $unitAt(a, index) - $unitAt(b, index)
    if (difference !== 0) return difference < 0 ? -1 : 1
  }
  return aLength < bLength ? -1 : aLength > bLength ? 1 : 0
}

function $matchesAt(string = $Id, part = $Id, start) {
  const length = $stringLength(part)
  if (!(start >= 0 && start + length <= $stringLength(string))) return false
  for (let index = 0; index < length; index++) {
    if ($unitAt(string, (start | 0) + index) !== $unitAt(part, index)) return false
  }
  return true
}

function $sameId(a = $Id, b = $Id) {
  if (a === b) return true
  if ($handleCount > 0 && (a >= $firstHandle || b >= $firstHandle)) {
    return $isString(a) && $isString(b) && $stringLength(a) === $stringLength(b) && $matchesAt(a, b, 0)
  }
  return false
}

function $sameMixed(a, b) {
  return a === b || (!$isNumber(a) && !$isNumber(b) && $sameId(a - $base, b - $base))
}

function $truthy(value) {
  return value > 0 || (value < 0 && !(value >= $base && value <= $base + $emptyString))
}

// Making strings

// The caller writes all its units.
function $newString(tag = $Tag, length = Int32) {
  if ($spillCount > 0) {
    $makeTextRoom(length * tag)
    if (length * tag > $room($textSpace, $text)) return $newSpilled(tag, length * tag)
  }
  return $newInText(tag, length * tag)
}

// As `$newString`, for bytes that have to lie in `$text`.
function $newBytes(size = Int32) {
  if ($spillCount > 0) $makeTextRoom(size)
  return $newInText($asciiTag, size)
}

function $newInText(tag = $Tag, size = Int32) {
  const string = $newBlock($textSpace, $text, tag, size)
  if ($spillCount > 0) $homes[string - $firstHandle] = $inText
  return string
}

function $setUnit(string = $Id, index = Uint24, unit = Uint16) {
  const start = $where[string - $firstHandle] | 0
  if ($spillCount > 0 && $isSpilled(string)) {
    $setSpilledByte(string, index * $tagOf(string), unit)
    if (!$isAscii(string)) $setSpilledByte(string, 2 * index + 1, unit >> 8)
  } else if ($tags[string - $firstHandle] === $asciiTag) {
    $text[start + index] = unit
  } else {
    $text[start + 2 * index] = unit
    $text[start + 2 * index + 1] = unit >> 8
  }
}

// The target is at least as wide as the source.
function $copyUnits(target = $Id, to = Uint24, source = $Id, from = Uint24, count = Uint24) {
  const width = $tagOf(source)
  if (width !== $tagOf(target) || ($spillCount > 0 && ($isSpilled(target) || $isSpilled(source)))) {
    let index = Uint24
    // So `text += more` stays quick.
    if ($spillCount > 0 && width === $tagOf(target) && to + from === 0 && $isSpilled(target) && $isSpilled(source)) {
      index = $copySpilled(target, source, count * width) / width
    }
    for (; index < count; index++) $setUnit(target, to + index, $unitAt(source, from + index))
    return
  }
  const targetStart = $whereIs(target) + to * width
  const sourceStart = $startOf(source) + from * width
  if (source >= $firstHandle) $copyCells($text, targetStart, $text, sourceStart, count * width)
  else $copyCells($text, targetStart, $pool, sourceStart, count * width)
}

function $fromUnit(code) {
  const unit = code & 0xffff
  if (unit < 0x80) return $firstChar + unit
  const string = $newString($wideTag, 1)
  $setUnit(string, 0, unit)
  return string
}

function $concat(a = $Id, b = $Id) {
  if (a === $emptyString) return b
  if (b === $emptyString) return a
  const aLength = $stringLength(a)
  const bLength = $stringLength(b)
  const string = $newString(Math.max($tagOf(a), $tagOf(b)), aLength + bLength)
  $copyUnits(string, 0, a, 0, aLength)
  $copyUnits(string, aLength, b, 0, bLength)
  return string
}

function $substring(string = $Id, from = Uint24, to = Uint24) {
  const length = to - from
  if (length <= 0) return $emptyString
  if (length === $stringLength(string)) return string
  if (length === 1) return $fromUnit($unitAt(string, from))
  const part = $newString($tagOf(string), length)
  $copyUnits(part, 0, string, from, length)
  return part
}

// A builder is a string that still grows, and that no program has seen. It is ASCII until something wide is added.

function $builder() {
  return $newString($asciiTag, 0)
}

// Adds room for some units of this tag, and gives the index of the first.
function $extend(builder = $Id, tag = $Tag, count = Uint24) {
  const length = $stringLength(builder)
  const oldTag = $tagOf(builder)
  const size = (length + count) * Math.max(tag, oldTag)
  if ($spillCount > 0) $lengthenString(builder, size)
  else $lengthen($textSpace, $text, builder, size)
  if (tag > oldTag) {
    const start = $whereIs(builder)
    $tags[builder - $firstHandle] = $wideTag
    for (let index = length - 1; index >= 0; index--) {
      $setUnit(builder, index, $spillCount > 0 && $isSpilled(builder) ? $spilledByte(builder, index) : $text[start + index])
    }
  }
  return length
}

function $append(builder = $Id, string = $Id) {
  const count = $stringLength(string)
  $copyUnits(builder, $extend(builder, $tagOf(string), count), string, 0, count)
}

function $appendUnit(builder = $Id, code) {
  const unit = code & 0xffff
  $setUnit(builder, $extend(builder, unit < 0x80 ? $asciiTag : $wideTag, 1), unit)
}

function $finish(builder = $Id) {
  const length = $stringLength(builder)
  if (length === 0) return $emptyString
  return length === 1 && $unitAt(builder, 0) < 0x80 ? $firstChar + $unitAt(builder, 0) : builder
}

// UTF-8, which hosts and consoles' text functions take

// A surrogate that is not half of a pair gives U+FFFD.
function $scalarAt(string = $Id, index = Uint24) {
  const unit = $unitAt(string, index)
  if (unit < 0xd800 || unit > 0xdfff) return unit
  const low = unit < 0xdc00 && index + 1 < $stringLength(string) ? $unitAt(string, index + 1) : 0
  return low >= 0xdc00 && low <= 0xdfff ? 0x10000 + ((unit & 0x3ff) << 10) + (low & 0x3ff) : 0xfffd
}

// Gives the number of bytes, and writes them to `target` unless that is 0.
function $encodeUtf8(string = $Id, target = $Id) {
  const length = $stringLength(string)
  let size = Int32
  for (let index = 0; index < length; index++) {
    const scalar = $scalarAt(string, index)
    const trailing = scalar < 0x80 ? 0 : scalar < 0x800 ? 1 : scalar < 0x10000 ? 2 : 3
    if (trailing === 3) index++
    if (target !== 0) {
      $setUnit(target, size, $leadingByteMarks[trailing] | (scalar >> (6 * trailing)))
      for (let byte = 1; byte <= trailing; byte++) {
        $setUnit(target, size + byte, 0x80 | ((scalar >> (6 * (trailing - byte))) & 0x3f))
      }
    }
    size += 1 + trailing
  }
  return size
}

const $leadingByteMarks = [0, 0xc0, 0xe0, 0xf0]

// The result is only for `$handOver` and `$sizeOf`: it has the ASCII tag whatever its bytes are.
function $utf8(string = $Id) {
  let bytes = string
  if (!$isAscii(string) || ($spillCount > 0 && $isSpilled(string))) {
    bytes = $newBytes($encodeUtf8(string, 0))
    $encodeUtf8(string, bytes)
  }
  return $pin(bytes)
}

function $pin(bytes = $Id) {
  if ($spillCount > 0 && bytes >= $firstHandle) $homes[bytes - $firstHandle] = $pinned
  return bytes
}

// Where the bytes start. They stay there until the next allocation.
function $handOver(bytes = $Id) {
  if ($spillCount > 0 && bytes >= $firstHandle) $homes[bytes - $firstHandle] = $inText
  return $startOf(bytes)
}
