/** The digits of an amount such as '1.500 HIVE' as a whole number of its smallest unit. */
const units = (amount: string) => BigInt(amount.replace(/\D/g, ''))

/** Converts Hive Power with three decimals to VESTS, exactly, rounding half up in the sixth decimal. */
export function hivePowerToVests(hivePower: string, totalHive: string, totalVests: string): string {
  const fund = units(totalHive)
  const digits = ((2n * units(hivePower) * units(totalVests) + fund) / (2n * fund)).toString().padStart(7, '0')
  return `${digits.slice(0, -6)}.${digits.slice(-6)} VESTS`
}

export const isZero = (amount: string) => units(amount) === 0n
