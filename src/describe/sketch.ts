import type { Sketch } from '../messages/task.ts'
import { count, detail, type Line, REPLACES_DELEGATION, say, warn } from './phrases.ts'

/** The same words as its operations will have, as far as they are known. */
export function describeSketch(sketch: Exclude<Sketch, { operations: unknown }>): Line[] {
  if ('hivePower' in sketch) {
    const power = count(sketch.hivePower.replace(/\.?0+$/, ''), 'HP')
    return sketch.delegatee
      ? [say('opDelegate', power, sketch.delegatee), REPLACES_DELEGATION]
      : [say('opPowerDown', power)]
  }
  return [
    say('opAuthorities'),
    detail(sketch.isAdded ? 'holderAdded' : 'holderRemoved', sketch.holder),
    warn(sketch.role === 'active' ? 'warnActiveAuthority' : 'warnPostingAuthority'),
  ]
}
