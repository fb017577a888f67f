// Text and numbers in a font 5 pixels high. It needs the part "drawing".

// The letters that need more than 3 columns: the width, then the rows from the top.
const $G = (4 << 25) | 0b0111_1000_1011_1001_0111
const $M = (5 << 25) | 0b10001_11011_10101_10001_10001
const $N = (4 << 25) | 0b1001_1101_1011_1001_1001
const $O = (4 << 25) | 0b0110_1001_1001_1001_0110
const $Q = (4 << 25) | 0b0110_1001_1001_1010_0101
const $V = (5 << 25) | 0b10001_10001_10001_01010_00100
const $W = (5 << 25) | 0b10001_10001_10101_10101_01010

// The glyphs from the space to the tilde, less the small letters. Each octal digit is a row of 3 pixels.
const $font = [
  0o00000, 0o22202, 0o55000, 0o57575, 0o36236, 0o51245, 0o25253, 0o22000, //   ! " # $ % & '
  0o12221, 0o42224, 0o52725, 0o02720, 0o00024, 0o00700, 0o00002, 0o11244, // ( ) * + , - . /
  0o75557, 0o26227, 0o71747, 0o71317, 0o55711, 0o74717, 0o74757, 0o71122, // 0 1 2 3 4 5 6 7
  0o75757, 0o75717, 0o02020, 0o02024, 0o12421, 0o07070, 0o42124, 0o61202, // 8 9 : ; < = > ?
  0o25743, 0o25755, 0o65656, 0o34443, 0o65556, 0o74647, 0o74644, $G,      // @ A B C D E F G
  0o55755, 0o72227, 0o11152, 0o55655, 0o44447, $M,      $N,      $O,      // H I J K L M N O
  0o65644, $Q,      0o65655, 0o34216, 0o72222, 0o55557, $V,      $W,      // P Q R S T U V W
  0o55255, 0o55222, 0o71247, 0o32223, 0o44211, 0o62226, 0o25000, 0o00007, // X Y Z [ \ ] ^ _
  0o42000, 0o32623, 0o22222, 0o62326, 0o03600, //                            ` { | } ~
]
const $missingGlyph = 0o77777
const $digitAdvance = 4
const $lineHeight = 6
const $newline = 10

/**
 * Draws a string, an array of character codes or a number, with its top left at `x`, `y`, `scale` times as large.
 * Small letters show as capitals, and `\n` starts a new line. Gives the `x` at which more text would follow.
 */
function drawText(text, x = Int32, y = Int32, color = Uint8, scale = 1) {
  if (typeof text === 'number') {
    return drawNumber(text, x, y, color, scale)
  } else {
    const size = scale | 0
    let penX = Int32
    let penY = Int32
    penX = x
    penY = y
    for (const code of text) {
      if (code === $newline) {
        penX = x
        penY += $lineHeight * size
      } else if ($startsCharacter(code)) {
        const glyph = $glyph(code)
        $drawGlyph(glyph, penX, penY, color, size)
        penX += ($glyphWidth(glyph) + 1) * size
      }
    }
    return penX
  }
}

/** Draws a number's whole part, as `drawText` draws text. Gives the `x` at which more text would follow. */
function drawNumber(number = Int32, x = Int32, y = Int32, color = Uint8, scale = 1) {
  const size = scale | 0
  const length = $numberLength(number)
  let rest = Uint32
  rest = Math.abs(number)
  for (let place = length - 1; place >= 0; place--) {
    const code = place === 0 && number < 0 ? '-'.charCodeAt(0) : '0'.charCodeAt(0) + (rest % 10)
    $drawGlyph($glyph(code), x + place * $digitAdvance * size, y, color, size)
    rest /= 10
  }
  return x + length * $digitAdvance * size
}

/** Gives the width in pixels of the longest line that `drawText` would draw, for centring and aligning it. */
function textWidth(text, scale = 1) {
  let longest = Uint32
  if (typeof text === 'number') {
    longest = $numberLength(text) * $digitAdvance
  } else {
    let width = Uint32
    for (const code of text) {
      if (code === $newline) width = 0
      else if ($startsCharacter(code)) width += $glyphWidth($glyph(code)) + 1
      longest = Math.max(longest, width)
    }
  }
  return Math.max(longest - 1, 0) * (scale | 0)
}

// The characters in a number, with its sign.
function $numberLength(number = Int32) {
  let length = Uint4
  length = number < 0 ? 2 : 1
  for (; number >= 10 || number <= -10; number /= 10) length++
  return length
}

// In UTF-8, a character's later bytes are 10xxxxxx.
function $startsCharacter(code = Uint8) {
  return code >> 6 !== 2
}

function $glyph(code = Uint8) {
  if (code < 32 || code > 126) return $missingGlyph
  if (code <= '`'.charCodeAt(0)) return $font[code - 32]
  if (code <= 'z'.charCodeAt(0)) return $font[code - 32 - 32]
  return $font[code - 32 - 26]
}

function $glyphWidth(glyph = Uint28) {
  return glyph >> 25 || 3
}

function $drawGlyph(glyph = Uint28, x = Int32, y = Int32, color = Uint8, size = Int32) {
  const width = $glyphWidth(glyph)
  if (x >= $width || y >= $height || x + width * size <= 0 || y + 5 * size <= 0) return
  for (let row = Uint3; row < 5; row++) {
    for (let column = Uint3; column < width; column++) {
      if ((glyph >> ((5 - row) * width - 1 - column)) & 1) {
        const dotX = x + column * size
        const dotY = y + row * size
        $fillBetween(dotX, dotY, dotX + size, dotY + size, color)
      }
    }
  }
}
