// Booleans, the missing values, and variables that hold several kinds.
let nothing
log(nothing, null, true, false, typeof nothing, typeof null, typeof true, typeof 1, typeof '', typeof log)
let flag = 3 > 2
log(flag, !flag, flag === true, flag + flag, flag && 5, !flag || 'other', 0 ?? 1, null ?? 2, void 0)
for (let i = 0; i < 7; i++) {
  const value =
    i === 0 ? 0 : i === 1 ? '' : i === 2 ? null : i === 3 ? undefined : i === 4 ? NaN : i === 5 ? 'x' : true
  log(value, typeof value, !!value, value ?? 'missing', value == null, value == 0, value === '', +value)
}
let slot = 1
slot = 'one'
slot += 1
log(slot)
slot = [slot]
log(slot, typeof slot)
let a = null,
  b = 0,
  c = 4
a ??= 7
b ||= 8
c &&= 9
log(a, b, c, 1 / -0, -0, Object.is(-0, 0), Object.is(NaN, NaN), (a, b))
