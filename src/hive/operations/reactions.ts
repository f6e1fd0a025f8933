// Votes, follows and reblogs. They move no funds, and doing one twice is the same as doing it once.
import { isRecord, tryJson } from '../../messages/input.ts'
import type { Operation } from '../../messages/provider.ts'

/** The posts and accounts that an operation reacts to. Empty if it is no reaction. */
export function targetsOf([name, body]: Operation): string[] {
  if (name === 'vote') return [`vote ${JSON.stringify([body.author, body.permlink])}`]
  if (name !== 'custom_json' || (body.id !== 'follow' && body.id !== 'reblog')) return []
  const content = tryJson(String(body.json))
  const [action, payload] = Array.isArray(content) && content.length === 2 ? (content as unknown[]) : []
  if (!isRecord(payload)) return []
  if (action === 'reblog') return [`reblog ${JSON.stringify([payload.author, payload.permlink])}`]
  return action === 'follow' ? [payload.following].flat().map((name) => `follow ${JSON.stringify(name)}`) : []
}

export const areReactions = (operations: Operation[]) => operations.every((one) => targetsOf(one).length > 0)
