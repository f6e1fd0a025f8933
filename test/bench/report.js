const quantile = (samples, share) => samples.toSorted((a, b) => a - b)[Math.ceil(samples.length * share) - 1]

export const median = (samples) => quantile(samples, 0.5)

export function printTimes(title, rows) {
  console.log(`\n${title}`)
  for (const [name, samples] of Object.entries(rows)) {
    const [middle, tail] = [0.5, 0.95].map((share) => quantile(samples, share).toFixed(1).padStart(7))
    console.log(`  ${name.padEnd(27)} median ${middle} ms   p95 ${tail} ms   n = ${samples.length}`)
  }
}

/** `must` is an upper bound, unless `atLeast`. A miss is reported, never thrown: timings gate nothing. */
export function printVerdict(what, value, { must, atLeast, unit = 'x' } = {}) {
  const isMet = atLeast ? value >= must : value <= must
  const verdict = must === undefined ? '' : `   (must ${must}${unit}: ${isMet ? 'met' : 'MISSED'})`
  console.log(`  => ${what}: ${Number(value.toFixed(2))}${unit}${verdict}`)
}
