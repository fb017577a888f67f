'use extended'
// @console bare
// Keeps a room warm. The host fills `room` from a struct, and a timer calls `check`.

const setHeater = ffi('void set_heater(bool on)')
const say = ffi('void say(const char *text, double value)')
const average = ffi('float average(const float *values, size_t count)')
const setTimer = ffi('void set_timer(int minutes, void (*)(int minute, userdata), userdata)')

let room = { temperature: Float32, window: { open: Bool } }
let target = Uint6
let recent = Float32(3)
let heating = Bool

function check(minute = Int32, period = Int32) {
  recent[(minute / period) % recent.length] = room.temperature
  const wanted = average(recent) < target && !room.window.open
  if (wanted == heating) return
  heating = wanted
  setHeater(heating)
  say(heating ? 'heating from minute' : 'resting from minute', minute)
}

// Slow work, which the host runs a slice at a time.
function countPrimes(limit = Uint16) {
  let count = Uint16
  for (let n = 2; n < limit; n++) {
    let divisor = 2
    while (divisor * divisor <= n && n % divisor !== 0) divisor++
    if (divisor * divisor > n) count++
  }
  return count
}

recent.fill(room.temperature)
setTimer(5, check, 5)
