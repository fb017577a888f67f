// The Channel Y, a look-alike of the Fairchild Channel F.

const $pitches = [0, 1000, 500, 120]

// At power-on the screen is black: all background, in the black and white palette.
$video.fill(3)
$rowPalette.fill(3)

/** Sets a pixel to 0 (red), 1 (green), 2 (blue) or 3 (its row's background). `x` and `y` wrap round the screen. */
function setPixel(x = Uint7, y = Uint6, color = Uint2) {
  $video[y * $width + x] = color
}

/** Gives a pixel's colour, 0 to 3. `x` and `y` wrap round the screen. */
function getPixel(x = Uint7, y = Uint6) {
  return $video[y * $width + x]
}

/** Gives a row a background: 0 (grey), 1 (green), 2 (blue) or 3 (black, on which every colour shows as white). */
function setBackground(row = Uint6, palette = Uint2) {
  $rowPalette[row] = palette
}

/** Sets every pixel to `color`, or to the background if there is none. Rows keep their backgrounds. */
function clear(color = 3) {
  $video.fill(color)
}

/** Sounds pitch 1 (1,000 Hz), 2 (500 Hz) or 3 (120 Hz) for up to 255 ticks, in place of any other. 0 is silence. */
function tone(pitch = Uint2, ticks = Int32) {
  $tone = $pitches[pitch]
  $toneTicks = Math.min(Math.max(ticks, 0), 255)
}
