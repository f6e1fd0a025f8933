import type { Proof } from '../../messages/provider.ts'
import { queryNodes, type Nodes } from './client.ts'
import { accountQuery } from './queries.ts'

/** Whether an account has this key in that role. Undefined when no node answers. */
export async function holdsKey(
  nodes: Nodes,
  holder: string,
  { keyType, publicKey }: Proof,
): Promise<boolean | undefined> {
  const account = await queryNodes(nodes, accountQuery(holder)).catch(() => undefined)
  if (!account) return account === null ? false : undefined
  return keyType === 'memo'
    ? account.memo_key === publicKey
    : account[keyType].key_auths.some(([key]) => key === publicKey)
}
