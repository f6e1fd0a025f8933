// What the search and the filters need of a row.
import type { ActivityEntry, Argument } from '../../../messages/popup.ts'
import { needsAttention, statusOf } from '../../../messages/status.ts'
import { reworded } from '../../shared/rewording.ts'
import { type MessageName, siteName, t } from '../../shared/text.ts'
import { type Searchable, wordsIn } from './search.ts'

export interface Indexed extends Searchable {
  order: number
  /** It moves money, which a witness vote or a change of keys does not. */
  isPayment: boolean
  needsAttention: boolean
}

const messages = new Map<string, string>()

/** A long record has millions of lines, and a few dozen messages. */
function messageText(key: string): string {
  if (!messages.has(key)) messages.set(key, t(key as MessageName))
  return messages.get(key) ?? ''
}

const textOf = (arg: Argument) =>
  typeof arg === 'string' ? `@${arg}` : 'number' in arg ? `${arg.number} ${arg.unit ?? ''}` : ''

const known = new WeakMap<ActivityEntry, Indexed>()

export function indexed(entry: ActivityEntry): Indexed {
  const made = known.get(entry)
  if (made) return made
  const { order, origin, account, transaction, summary, movements = [], failure, isHighStakes } = entry
  const texts = new Set([siteName(origin), `@${account ?? ''}`, messageText(statusOf(entry).label)])
  if (failure) texts.add(messageText(`reason_${failure.reason}`))
  for (const { key, args = [] } of summary.map(reworded))
    for (const text of [messageText(key), ...args.map(textOf)]) texts.add(text)
  for (const { from, to = from } of movements) texts.add(`@${from}`).add(`@${to}`)
  const row = {
    order,
    isPayment: isHighStakes === true && movements.length > 0,
    transaction,
    words: wordsIn([...texts].join(' ')),
    needsAttention: needsAttention(entry),
  }
  known.set(entry, row)
  return row
}
