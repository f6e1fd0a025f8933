// What a request means for the account afterwards, each in one sentence. A card leads with these.
import type { AccessChange, Role } from '../hive/access/authorities.ts'
import { isRecord } from '../messages/input.ts'
import type { Phrase } from '../messages/popup.ts'
import type { Operation } from '../messages/provider.ts'
import type { Facts } from '../messages/task.ts'
import { clip, count, say, warn } from './phrases.ts'

const WORDS = {
  active: {
    open: 'concernOpenActive',
    added: 'concernActiveKey',
    removed: 'concernActiveKeyLost',
    both: 'concernActiveKeyReplaced',
  },
  posting: {
    open: 'concernOpenPosting',
    added: 'concernPostingKey',
    removed: 'concernPostingKeyLost',
    both: 'concernPostingKeyReplaced',
  },
}

function aboutRole(role: Role, changes: AccessChange[]): Phrase[] {
  const own = changes.filter((change) => change.role === role)
  const holders = own.filter((change) => 'holder' in change)
  const [added, removed] = ['gains', 'loses'].map((what) => holders.some(({ is, isKey }) => isKey && is === what))
  const accounts = holders.filter(({ is, isKey }) => is === 'gains' && !isKey)
  return [
    ...(own.some(({ is }) => is === 'open') ? [say(WORDS[role].open)] : []),
    ...accounts.map(({ holder, isAlone }) =>
      role === 'posting'
        ? warn('warnPostingHolder', holder)
        : say(isAlone ? 'concernActiveHolder' : 'concernCosigner', holder),
    ),
    ...(added || removed ? [say(WORDS[role][added && removed ? 'both' : added ? 'added' : 'removed'])] : []),
  ]
}

/** Those with no tone are reasons to ask first. Taking access away from another account has no sentence. */
export function describeAccessChanges(changes: AccessChange[], isKnown: boolean): Phrase[] {
  const last =
    !isKnown && changes.length > 0
      ? 'concernAccessUnknown'
      : changes.some(({ is }) => is === 'memoKey') && 'concernMemoKey'
  return [...aboutRole('active', changes), ...aboutRole('posting', changes), ...(last ? [say(last)] : [])]
}

/** The fields that have a value. Those of `profile` are what people know as their profile. */
function filledFieldsOf(json: unknown): string[] {
  try {
    const parsed: unknown = JSON.parse(String(json))
    if (!isRecord(parsed)) return []
    const { profile, ...others } = parsed
    const fields = Object.entries({ ...others, ...(isRecord(profile) && profile) })
    return fields
      .filter(([name, value]) => name !== 'version' && !['""', '[]', '{}', 'null'].includes(JSON.stringify(value)))
      .map(([name]) => name)
  } catch {
    return []
  }
}

const ERASED_ROOM = 200

/** New metadata replaces the whole text, and empty metadata keeps it. */
export function describeErasures(operations: Operation[], { profile }: Facts): Phrase[] {
  const updates = operations.filter(
    ([name, { account }]) => name.startsWith('account_update') && account === profile?.name,
  )
  const erased = (['posting_json_metadata', 'json_metadata'] as const).flatMap((field) => {
    const after = updates.findLast(([, body]) => body[field])?.[1][field]
    const kept = new Set(filledFieldsOf(after))
    return after ? filledFieldsOf(profile?.[field]).filter((name) => !kept.has(name)) : []
  })
  return erased.length > 0 ? [warn('warnErases', clip([...new Set(erased)].join(', '), ERASED_ROOM))] : []
}

/** Setting a proxy erases witness votes. Under one, a witness vote is refused and a proposal vote is not counted. */
export function describeProxyEffects(operations: Operation[], { profile }: Facts): Phrase[] {
  const lines = new Map<string, Phrase>()
  let [proxy = '', votes] = [profile?.proxy, new Set(profile?.witness_votes)]
  let hasProposalVote = false
  for (const [name, op] of operations) {
    hasProposalVote ||= name === 'update_proposal_votes' && op.approve === true
    if (name === 'account_witness_vote' && proxy) lines.set('witness', warn('warnWitnessVoteUnderProxy', proxy))
    else if (name === 'account_witness_vote') votes[op.approve ? 'add' : 'delete'](String(op.witness))
    if (name !== 'account_witness_proxy') continue
    proxy = typeof op.proxy === 'string' ? op.proxy : ''
    if (proxy && votes.size > 0) lines.set('erases', warn('warnProxyErases', count(votes.size)))
    if (proxy) votes = new Set()
  }
  return [...lines.values(), ...(hasProposalVote && proxy ? [warn('warnProposalVoteUnderProxy', proxy)] : [])]
}
