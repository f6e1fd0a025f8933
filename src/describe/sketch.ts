// Drafts in the same words as their operations will have, as far as those are known.
import { shortestDecimal } from '../hive/operations/amounts.ts'
import type { Sketch } from '../messages/task.ts'
import { describeHolder } from './authorities.ts'
import { count, type Line, REPLACES_DELEGATION, say } from './phrases.ts'

/** A delegation, or with no delegatee a power-down. */
export function describeHivePower(hivePower: string, delegatee?: string): Line[] {
  const power = count(shortestDecimal(hivePower), 'HP')
  return delegatee ? [say('opDelegate', power, delegatee), REPLACES_DELEGATION] : [say('opPowerDown', power)]
}

export const describeHolderChange = ({ role, holder, isAdded }: Exclude<Sketch, { operations: unknown }>): Line[] => [
  describeHolder(isAdded ? 'gains' : 'loses', role, holder.replace('@', ''), !holder.startsWith('@')),
]
