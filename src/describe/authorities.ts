import {
  type AccessChange,
  accessChangesOf,
  isSameAuthority,
  type Role,
  ROLES,
  type Update,
} from '../hive/access/authorities.ts'
import type { AuthorityChange } from '../messages/popup.ts'
import type { Authority, Facts } from '../messages/task.ts'
import { count, detail, type Line, say } from './phrases.ts'

const flatten = ({ weight_threshold, account_auths, key_auths }: Authority) => ({
  threshold: weight_threshold,
  holders: [...account_auths.map(([name, weight]): [string, number] => [`@${name}`, weight]), ...key_auths].sort(),
})

export const currentOf = ({ account }: Update, { current }: Facts) => (current?.name === account ? current : undefined)

/** For Technical details. Until the nodes have said, each authority that is given counts as changed. */
export function changesIn(update: Update, facts: Facts): AuthorityChange[] {
  const current = currentOf(update, facts)
  return ROLES.flatMap((role) => {
    const [before, after] = [current?.[role], update[role]]
    return !after || isSameAuthority(after, before)
      ? []
      : [{ role, before: before && flatten(before), after: flatten(after) }]
  })
}

/** The accounts among an authority's holders. Its keys are under Technical details. */
export function holdersLine(key: string, { account_auths, weight_threshold }: Authority): Line[] {
  const names = account_auths.map(([name, weight]) => `@${name} (${weight})`)
  return names.length > 0 ? [detail(key, names.join(', '), count(weight_threshold))] : []
}

const HOLDER_LINES = {
  active: { gains: 'opGiveActive', loses: 'opTakeActive' },
  posting: { gains: 'opGivePosting', loses: 'opTakePosting' },
}
const KEY_LINES = {
  active: { gains: 'opAddActiveKey', loses: 'opRemoveActiveKey' },
  posting: { gains: 'opAddPostingKey', loses: 'opRemovePostingKey' },
}

export const describeHolder = (is: 'gains' | 'loses', role: Role, holder: string, isKey: boolean) =>
  isKey ? say(KEY_LINES[role][is]) : say(HOLDER_LINES[role][is], holder)

function describeChange(change: AccessChange): Line {
  if ('holder' in change) return describeHolder(change.is, change.role, change.holder, change.isKey)
  return say(change.is === 'memoKey' ? 'opNewMemoKey' : 'opAuthorities')
}

export function describeUpdate(update: Update, facts: Facts): Line[] {
  const current = currentOf(update, facts)
  const changes = accessChangesOf(update, current)
  const isReweighted = changes.length === 0 && changesIn(update, facts).length > 0
  const lines = (!current && changes.length > 0) || isReweighted ? [say('opAuthorities')] : changes.map(describeChange)
  const { json_metadata, posting_json_metadata } = update
  const isProfile = posting_json_metadata || (json_metadata && json_metadata !== current?.json_metadata)
  return isProfile || !lines[0] ? [...lines, say('opProfile')] : lines
}
