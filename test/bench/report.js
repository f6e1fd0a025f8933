const quantile = (samples, share) => samples.toSorted((a, b) => a - b)[Math.ceil(samples.length * share) - 1]

export const median = (samples) => quantile(samples, 0.5)

export function printTimes(title, rows) {
  console.log(`\n${title}`)
  for (const [name, samples] of Object.entries(rows)) {
    const [middle, tail] = [0.5, 0.95].map((share) => quantile(samples, share).toFixed(1).padStart(7))
    console.log(`  ${name.padEnd(27)} median ${middle} ms   p95 ${tail} ms   n = ${samples.length}`)
  }
}

/** `must` and `aim` are upper bounds, unless `atLeast`. A miss is reported, never thrown: timings gate nothing. */
export function printVerdict(what, value, { must, aim, atLeast, unit = 'x' }) {
  const meets = (bound) => (atLeast ? value >= bound : value <= bound)
  const verdicts = Object.entries({ must, aim }).filter(([, bound]) => bound !== undefined)
  const said = verdicts.map(([name, bound]) => `${name} ${bound}${unit}: ${meets(bound) ? 'met' : 'MISSED'}`)
  console.log(`  => ${what}: ${Number(value.toFixed(2))}${unit}   (${said.join(', ')})`)
}
