// A square screen in black and white.

/** Makes pixel number `y * 128 + x` white if `on` is true, else black. A number off the screen is ignored. */
function setPixel(x, y, on) {
  const index = y * $width + x
  if (index >= 0 && index < $width * $height && index === Math.floor(index)) $video[index] = on ? 1 : 0
}

/** Gives 1 if pixel number `y * 128 + x` is white, and 0 if it is black or off the screen. */
function getPixel(x, y) {
  return $video[y * $width + x] | 0
}

/** Makes the screen white if `on` is true, else black. */
function clear(on = 0) {
  $video.fill(on ? 1 : 0)
}
