'use extended'
// @console bare
// Blinks a light, for a length of time that the host sets.

const light = ffi('void light(bool on)')

let ticksOn = Uint4
let blinks = Uint8

function blink(times = Uint4) {
  for (let i = Uint4; i < times; i++) {
    for (let tick = Uint5; tick <= ticksOn; tick++) light(tick < ticksOn)
    blinks++
  }
  return blinks
}
