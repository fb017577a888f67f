// The Lantern: 160 × 120 pixels in 16 colours. Its profile adds the standard drawing, text, random and storage parts.

/** Sets a pixel to a colour from 0 to 15. One off the screen is ignored. */
function setPixel(x = Int32, y = Int32, color = Uint4) {
  if (x >= 0 && x < $width && y >= 0 && y < $height) $video[y * $width + x] = color
}

/** Shows the whole screen in palette 0 (the usual one) or 1 (tinted red). */
function setPalette(palette = Bool) {
  $rowPalette.fill(palette)
}

/** Fills a circle. */
function fillCircle(x = Int32, y = Int32, radius = Int16, color = Uint4) {
  const lastRow = Math.min(y + radius, $height - 1)
  for (let row = Math.max(y - radius, 0); row <= lastRow; row++) {
    const reach = Math.floor(Math.sqrt(radius * (radius + 0.8) - (row - y) * (row - y)))
    fillRect(x - reach, row, 2 * reach + 1, 1, color)
  }
}

/**
 * Draws a picture centred on `x`, `y`. It is a string with a line break before, between and after its rows, a
 * hexadecimal digit for each pixel and a dot for each gap. If `color` is given, every pixel has that colour.
 */
function drawArt(art, x = Int32, y = Int32, color = -1) {
  const lineBreak = '\n'.charCodeAt(0)
  let stride = Uint24
  for (stride = 1; stride < art.length && art[stride] !== lineBreak; ) stride++
  const firstX = x - ((stride - 1) >> 1)
  const firstY = y - (Math.floor(art.length / stride) >> 1)
  for (let row = Math.max(-firstY, 0); firstY + row < $height && (row + 1) * stride < art.length; row++) {
    for (let column = Math.max(-firstX, 0); firstX + column < $width && column < stride - 1; column++) {
      const code = art[row * stride + 1 + column]
      if (code === '.'.charCodeAt(0)) continue
      $video[(firstY + row) * $width + firstX + column] = color < 0 ? $hexDigit(code) : color
    }
  }
}

/** Sounds a frequency for a number of ticks, up to 255. */
function playTone(hertz = Uint16, ticks = Uint8) {
  $tone = hertz
  $toneTicks = ticks
}

function $hexDigit(code = Uint8) {
  return code <= '9'.charCodeAt(0) ? code & 15 : (code & 15) + 9
}
