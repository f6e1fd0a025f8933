import type { AuthorityChange } from '../messages/popup.ts'
import type { Operation } from '../messages/provider.ts'
import type { Authority, Facts } from '../messages/task.ts'
import { count, detail, type Line, say, warn } from './phrases.ts'

export interface Update {
  account: string
  active?: Authority
  posting?: Authority
  memo_key?: string
  json_metadata: string
  posting_json_metadata?: string
}

export const updatesIn = (operations: Operation[]) =>
  operations.filter(([name]) => name.startsWith('account_update')).map(([, body]) => body as unknown as Update)

const flatten = ({ weight_threshold, account_auths, key_auths }: Authority) => ({
  threshold: weight_threshold,
  holders: [...account_auths.map(([name, weight]): [string, number] => [`@${name}`, weight]), ...key_auths].sort(),
})

const currentOf = ({ account }: Update, { current }: Facts) => (current?.name === account ? current : undefined)

/** Sites restate authorities that they leave as they are. Until the nodes have said, each counts as changed. */
export function changesIn(update: Update, facts: Facts): AuthorityChange[] {
  const current = currentOf(update, facts)
  return (['active', 'posting'] as const).flatMap((role) => {
    const given = update[role]
    if (!given) return []
    const [before, after] = [current && flatten(current[role]), flatten(given)]
    return JSON.stringify(before) === JSON.stringify(after) ? [] : [{ role, before, after }]
  })
}

export function holdersLine(key: string, authority: Authority): Line {
  const { threshold, holders } = flatten(authority)
  return detail(key, holders.map(([name, weight]) => `${name} (${weight})`).join(', '), count(threshold))
}

function namesIn(holders: [string, number][] = [], others: [string, number][] = []): string[] {
  return holders.flatMap(([name]) => (others.some(([other]) => other === name) ? [] : [name]))
}

export function describeUpdate(update: Update, facts: Facts): Line[] {
  const { memo_key, json_metadata, posting_json_metadata } = update
  const lines = changesIn(update, facts).flatMap(({ role, before, after }) => [
    say('opAuthorities'),
    ...(before ? namesIn(after.holders, before.holders).map((name) => detail('holderAdded', name)) : []),
    ...namesIn(before?.holders, after.holders).map((name) => detail('holderRemoved', name)),
    warn(role === 'active' ? 'warnActiveAuthority' : 'warnPostingAuthority'),
  ])
  if (memo_key && memo_key !== currentOf(update, facts)?.memo_key) lines.push(say('opMemoKey', memo_key))
  const isRestated = json_metadata === currentOf(update, facts)?.json_metadata
  return posting_json_metadata || (json_metadata && !isRestated) || !lines[0] ? [...lines, say('opProfile')] : lines
}
