// The inexact functions may differ from Node in the last place, so they are rounded.
const near = (x) => Math.round(x * 1e9) / 1e9
log(
  near(Math.exp(1)),
  near(Math.expm1(0.1)),
  near(Math.log(10)),
  Math.log2(8),
  near(Math.log10(2)),
  near(Math.log1p(1)),
)
log(near(Math.tan(1)), near(Math.asin(0.5)), near(Math.acos(0.5)), near(Math.atan(2)), near(Math.cbrt(27)))
log([Math.sinh, Math.cosh, Math.tanh, Math.asinh, Math.acosh, Math.atanh].map((f) => near(f(0.5))))
log(Math.hypot(3, 4), Math.hypot(1, 2, 2), Math.clz32(1), Math.max(...[3, 9, 4]), Math.min(), Math.abs('-2'))
log([1.5, -1.5].map(Math.floor), [4, 9].map(Math.sqrt), Math.max.apply(null, [1, 2]), near(Math.PI))
const rolls = Array.from({ length: 50 }, () => Math.random())
log(
  rolls.every((roll) => roll >= 0 && roll < 1),
  new Set(rolls).size > 40,
)
