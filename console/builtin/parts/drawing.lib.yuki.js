// Shapes and sprites, for a screen of any size and depth.
// Each function clips before it loops, so its steps depend on the screen and never on how large an argument is.

/** Fills a rectangle whose top left pixel is at `x`, `y`. */
function fillRect(x = Int32, y = Int32, width = Int32, height = Int32, color = Uint8) {
  $fillBetween(x, y, x + width, y + height, color)
}

/** Draws a rectangle's outline, one pixel thick, on the edge of what `fillRect` would fill. */
function drawRect(x = Int32, y = Int32, width = Int32, height = Int32, color = Uint8) {
  if (width <= 0 || height <= 0) return
  const endX = x + width
  const endY = y + height
  $fillBetween(x, y, endX, y + 1, color)
  $fillBetween(x, endY - 1, endX, endY, color)
  $fillBetween(x, y, x + 1, endY, color)
  $fillBetween(endX - 1, y, endX, endY, color)
}

/** Draws a line from one pixel to another, both included. */
function drawLine(x0 = Int32, y0 = Int32, x1 = Int32, y1 = Int32, color = Uint8) {
  if (Math.abs(x1 - x0) >= Math.abs(y1 - y0)) {
    const lastX = Math.min(Math.max(x0, x1), $width - 1)
    for (let x = Math.max(Math.min(x0, x1), 0); x <= lastX; x++) $plot(x, $across(x, x0, x1, y0, y1), color)
  } else {
    const lastY = Math.min(Math.max(y0, y1), $height - 1)
    for (let y = Math.max(Math.min(y0, y1), 0); y <= lastY; y++) $plot($across(y, y0, y1, x0, x1), y, color)
  }
}

/**
 * Draws an array of colours, `width` to a row, with its top left at `x`, `y`.
 * Pixels of the colour `transparent`, if one is given, are left out.
 */
function drawSprite(pixels, x = Int32, y = Int32, width = Int32, transparent = -1) {
  if (width <= 0) return
  const endX = Math.min(x + width, $width)
  for (let row = Math.max(y, 0); row < $height && (row - y) * width < pixels.length; row++) {
    for (let column = Math.max(x, 0); column < endX; column++) {
      const index = (row - y) * width + column - x
      if (index < pixels.length && pixels[index] !== transparent) $video[row * $width + column] = pixels[index]
    }
  }
}

/**
 * Draws a shape in one colour from an array with a number for each row, such as `[0b010, 0b111]`.
 * A row's lowest `width` bits, 32 at most, are its pixels; those that are 0 are left out.
 */
function drawBitmap(rows, x = Int32, y = Int32, width = Int32, color = Uint8) {
  const lastColumn = x + width - 1
  const endX = Math.min(x + width, $width)
  const endY = Math.min(y + rows.length, $height)
  for (let row = Math.max(y, 0); row < endY; row++) {
    for (let column = Math.max(x, lastColumn - 31, 0); column < endX; column++) {
      if ((rows[row - y] >>> (lastColumn - column)) & 1) $video[row * $width + column] = color
    }
  }
}

// Fills from `x`, `y` up to, but not including, `endX`, `endY`.
function $fillBetween(x, y, endX, endY, color = Uint8) {
  const first = Math.max(x, 0)
  const end = Math.min(endX, $width)
  if (first >= end) return
  const endRow = Math.min(endY, $height)
  for (let row = Math.max(y, 0); row < endRow; row++) $video.fill(color, row * $width + first, row * $width + end)
}

function $plot(x = Int32, y = Int32, color = Uint8) {
  if (x >= 0 && x < $width && y >= 0 && y < $height) $video[y * $width + x] = color
}

// Where a line is on its short axis when it is at `along` on its long one. Halves round up, from either end.
function $across(along = Int32, along0 = Int32, along1 = Int32, across0 = Int32, across1 = Int32) {
  if (along0 === along1) return across0
  return across0 + Math.floor(((along - along0) * (across1 - across0)) / (along1 - along0) + 0.5)
}
