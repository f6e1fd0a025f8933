// What earlier broadcasts have to do with a new request.
import type { AccountMarks } from '../../hive/account-marks.ts'
import { type Marks, marksOf } from '../../hive/marks.ts'
import { isPrivateTransfer, withoutPrivateMemo } from '../../hive/memo.ts'
import { type Likeness, likenessOf, twinMarkOf } from '../../hive/twins.ts'
import type { BroadcastTask, Task } from '../../messages/task.ts'
import { broadcastsWhere } from '../selectors.ts'
import type { Request, State } from '../state.ts'
import type { Broadcast } from './types.ts'

interface Identity {
  marks: Marks
  isSealed: boolean
  intent: string
  likeness?: Likeness
}

const identities = new WeakMap<BroadcastTask, Identity>()

export function identityOf(task: BroadcastTask): Identity {
  const known = identities.get(task)
  if (known) return known
  const { operations, intent } = task
  const [asked, isSealed] = [marksOf(operations), operations.some(isPrivateTransfer)]
  const marks = isSealed ? marksOf(operations.map(withoutPrivateMemo)) : asked
  const identity = {
    marks,
    isSealed,
    intent: intent ?? twinMarkOf(operations) ?? asked.all,
    likeness: likenessOf(operations),
  }
  identities.set(task, identity)
  return identity
}

export const intentOf = (task: Task) =>
  task.type === 'broadcast' ? identityOf(task).intent : task.type === 'draft' ? task.intent : undefined

/** The other broadcasts of this request's site and account. */
export const siblingsOf = (state: State, { id, origin, account }: Request, test: (one: Broadcast) => unknown) =>
  broadcastsWhere(state, (one) => one.origin === origin && one.account === account && one.id !== id && test(one))

export function twinsOf(state: State, request: Request): Broadcast[] {
  const { task } = request
  const [intent, all] = [intentOf(task), task.type === 'broadcast' && identityOf(task).marks.all]
  return intent
    ? siblingsOf(state, request, (one) => one.intent === intent || (one.marks.all === all && !one.isSealed))
    : []
}

/** Whether the site could not be sure of it when it made this call. */
export const wasDoubted = ({ doubted, assured = Infinity }: Broadcast, { arrived }: Request) =>
  doubted <= arrived && arrived < assured

export const suspectsOf = (state: State, request: Request) =>
  twinsOf(state, request).filter((one) => wasDoubted(one, request))

export const isProvenAbsent = ({ finding }: Broadcast) => finding === 'absent' || finding === 'missing'

/** The wallet's word counts until the chain speaks against it. */
export const wentThrough = (broadcast: Broadcast) =>
  broadcast.transaction !== undefined && !isProvenAbsent(broadcast) && broadcast.finding !== 'differs'

/** What our own updates leave an account with, unless they are known not to have landed. */
export function expectedOf(state: State, { account, task }: Request): AccountMarks | undefined {
  // Building the same change again undoes nothing.
  const isSameChange = (one: Broadcast) => one.intent === intentOf(task) && !wentThrough(one)
  const updates = broadcastsWhere(
    state,
    (one) =>
      one.leaves && one.actor === account && !isProvenAbsent(one) && one.finding !== 'differs' && !isSameChange(one),
  )
  return updates.length > 0 ? updates.reduce((marks, { leaves }) => ({ ...marks, ...leaves }), {}) : undefined
}
