// What every Node driver ends with.

/** Calls `work` for a number of seconds, and prints its result and its best time in seconds. */
export function printBest(seconds, work) {
  const end = performance.now() + 1000 * seconds
  let best = Infinity
  let result
  do {
    const start = performance.now()
    result = work()
    best = Math.min(best, performance.now() - start)
  } while (performance.now() < end)
  console.log(result, best / 1000)
}
