// Drafts in the same words as their operations will have, as far as those are known.
import { shortestDecimal } from '../hive/operations/amounts.ts'
import type { Sketch } from '../messages/task.ts'
import { count, detail, type Line, REPLACES_DELEGATION, say, warn } from './phrases.ts'

/** A delegation, or with no delegatee a power-down. */
export function describeHivePower(hivePower: string, delegatee?: string): Line[] {
  const power = count(shortestDecimal(hivePower), 'HP')
  return delegatee ? [say('opDelegate', power, delegatee), REPLACES_DELEGATION] : [say('opPowerDown', power)]
}

export const describeHolderChange = (sketch: Exclude<Sketch, { operations: unknown }>): Line[] => [
  say('opAuthorities'),
  detail(sketch.isAdded ? 'holderAdded' : 'holderRemoved', sketch.holder),
  warn(sketch.role === 'active' ? 'warnActiveAuthority' : 'warnPostingAuthority'),
]
