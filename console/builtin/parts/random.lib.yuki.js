// Random numbers, from mulberry32.

/** Gives a random whole number from 0 to `n - 1`. The run's seed decides the sequence. */
function rnd(n) {
  $random += 0x6d2b79f5
  const mixed = Math.imul($random ^ ($random >>> 15), $random | 1)
  const remixed = mixed ^ (mixed + Math.imul(mixed ^ (mixed >>> 7), mixed | 61))
  return Math.floor((((remixed ^ (remixed >>> 14)) >>> 0) / 4294967296) * n)
}
