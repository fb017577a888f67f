// It makes far more than the heap holds, inside one call, and keeps a little of it.
function churn() {
  let kept = []
  for (let i = 0; i < 1200; i++) {
    const label = `spark ${i}`
    kept.push({ label, trail: [i, i + 1], read: () => label.length + i })
    if (kept.length > 6) kept = kept.filter((spark, at) => at % 2 === 0)
  }
  return kept
}
for (const spark of churn()) log(spark.label, spark.trail, spark.read())
