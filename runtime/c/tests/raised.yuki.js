// @console bare
'use koyuki'
const bytes = Uint8(2)
const all = []

export function fail(how) {
  if (how === 0) throw 'no lives'
  if (how === 1) throw new Error(`level ${how}`)
  while (how === 2) all.push({ all })
  bytes[how] = 1
}
