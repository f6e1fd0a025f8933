import { digestOf } from '../../hive/fingerprints/operations.ts'
import { queryNodes } from '../../hive/nodes/client.ts'
import { vestingQuery } from '../../hive/nodes/queries.ts'
import { hivePowerIn } from '../../hive/operations/amounts.ts'
import { broadcastTask } from '../../hive/operations/index.ts'
import type { LinkResult } from '../../messages/page.ts'
import { withAccount } from '../../messages/task.ts'
import type { Plan } from '../plan.ts'
import { withVests } from './amounts.ts'
import type { SigningLink } from './read.ts'
import { returnUrlOf } from './return-address.ts'

/** `site` is where the link was found, if that is known. */
export function planLink({ operations, keyType, signer, returnAddress }: SigningLink, site?: string): Plan {
  const [hasHivePower, confirm] = [operations.some(hivePowerIn), returnAddress?.needsBlock]
  return {
    submission: {
      kind: 'broadcast',
      task: { type: 'draft', keyType, confirm, sketch: { operations } },
      account: signer,
      pairing: 'ifNeeded',
      signingLink: { site, returnHost: returnAddress?.host, isAccountFixed: signer !== undefined },
    },
    async prepare(account, nodes) {
      const own = withAccount(operations, account)
      if (!hasHivePower) return { ...broadcastTask(own), confirm }
      const rate = await queryNodes(nodes, vestingQuery)
      // A second click would get another rate, so it is known by its HP.
      return { ...broadcastTask(withVests(own, rate)), confirm, facts: { rate }, intent: digestOf(own) }
    },
    result: (approval): LinkResult => ({ returnUrl: returnAddress && returnUrlOf(returnAddress, approval) }),
  }
}
