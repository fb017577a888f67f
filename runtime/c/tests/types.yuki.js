'use extended'
// @console bare
// Each line of the log is a result and the value that it should have.
const narrow = ffi('int8_t narrow(uint8_t, int16_t)')
const widest = ffi('uint32_t widest(void)')
const shifted = ffi('long long shifted(long long value, unsigned by);')
const topBit = ffi('uint64_t top_bit()')
const negate = ffi('bool negate(bool)')
const halve = ffi('float halve(float)')
const measure = ffi('size_t measure(char *, size_t)')
const mixed = ffi('double mixed(int, double, short, float, long, double, int, int, int, unsigned char, int)')
const scale = ffi('void scale(int16_t *, size_t, int)')
const total = ffi('double total(const double *, size_t, const float *)')
const each = ffi('int each(userdata, int, int (*)(int, float, userdata))')
const apply = ffi('double apply(double (*function)(double), double)')
const keep = ffi('void keep(bool (*)(void *), void *userdata)')
const fire = ffi('bool fire(void)')

const words = ['a', 'snow']
let odd = Uint3
let shorts = Int16([1, -2, 20000])
let seen = Int32

function visit(i = Int32, half = Float32, data = Int32) {
  return i * half * data
}
function visitAgain(i = Int32) {
  return each(4, i, visit)
}
function square(x) {
  return x * x
}
function note(data = Int32) {
  seen = data
  return 0.5
}
function onTheStack() {
  let singles = Float32(2)
  singles[1] = 0.25
  return total([1, 2, 3.5], singles)
}

log(narrow(456, -1), -57)
log(widest(), 4294967295)
log(shifted(-3, 40), -3 * 2 ** 40)
log(topBit(), 2 ** 63)
log(negate(0.5), false)
log(negate(0), true)
log(halve(0.1), 0.05000000074505806)
log(measure('né'), 303)
log(measure(''), 0)
log(measure(words[odd]), 101)
log(mixed(1, 2, 3, 4, 5, 6, 7, 8, 9, 10, -11), 264)
scale(shorts, 2)
log(shorts[1] + shorts[2], -25540)
log(onTheStack(), 6.75)
log(each(-6, 4, visit), -18)
log(1 + each(0, 4, visitAgain), 9)
log(apply(square, 1.5), 5.0625)
keep(note, -77)
log(fire(), true)
log(seen, -77)

const lowHalf = ffi('double low_half(uint64_t)')
const highHalf = ffi('double high_half(long long)')
const highHalfOf = ffi('double high_half_of(uint64_t (*)(void))')
const intOf = ffi('int int_of(int (*)(void))')
let large = 2 ** 64 + 2 ** 40 + 2 ** 12
function giveLarge() {
  return large
}
log(highHalf(2 ** 63), 2 ** 31)
log(lowHalf(2 ** 63), 0)
log(highHalf(large), 256)
log(lowHalf(-large), 2 ** 32 - 2 ** 12)
log(lowHalf(-1), 2 ** 32 - 1)
log(highHalfOf(giveLarge), 256)
log(intOf(giveLarge), 2 ** 12)
large = NaN
log(highHalf(large), 0)

const weighNothing = ffi('double weigh(const char *, ...)')
const weighMixed = ffi('double weigh(const char *types, ..., size_t, double, int8_t, float)')
log(weighNothing(''), 0)
log(weighMixed('zdid', 7, 1.5, 255, 0.25), 7140.25)

const takeTurns = ffi('int take_turns(int32_t *, void (*)(void))')
const lookAfter = ffi('int look_after(const int32_t *, void (*)(void))')
let shared = Int32(4)
function turn() {
  shared[1] += 2 * shared[0]
  shared[3] = 7
}
log(takeTurns(shared, turn), 10)
log(shared[1] * 10000 + shared[2] * 100 + shared[3], 101107)
log(lookAfter(shared, turn), 20)
