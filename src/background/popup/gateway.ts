import * as v from 'valibot'
import type { Engine } from '../../machine/engine.ts'
import { resendableIn } from '../../machine/view.ts'
import { failureFrom } from '../../messages/errors.ts'
import { ROWS_GROUPED } from '../../messages/limits.ts'
import type { Command } from '../../messages/commands.ts'
import type { ActivityEntry, ToPopup, View, ViewUpdate } from '../../messages/popup.ts'
import type { PopupCaller } from '../senders.ts'
import type { Storage } from '../storage/database.ts'
import { cancelledOnPhone, cardsOf } from './cards.ts'

const RECENT_ROWS = 3
const RECENT_MS = 180_000
const LEAST_BETWEEN_MS = 100

/** The commands that change none of the popup's lists. */
const QUERIES = new Set([
  'details',
  'diagnostics',
  'sessions',
  'activity',
  'seenRow',
  'settings',
  'testRelay',
  'askNode',
])

const commandMessage = v.object({ id: v.number(), command: v.string(), input: v.unknown() })

export interface Popup {
  caller: PopupCaller
  post(message: ToPopup): void
}

function updateOf(view: View, last?: View): ViewUpdate {
  const summaries = new Map(last?.cards.map(({ id, summary }) => [id, summary]))
  const isRecentKnown =
    view.recent.length === last?.recent.length && view.recent.every((row, at) => row === last.recent[at])
  return {
    ...view,
    cards: view.cards.map((card) => (summaries.get(card.id) === card.summary ? { ...card, summary: undefined } : card)),
    recent: isRecentKnown ? undefined : view.recent,
  }
}

/** Serves every open copy of the popup: pushes the view and runs its commands. */
export function createPopups(
  { state, stored }: Engine,
  storage: Storage,
  commands: Record<Command, (input: unknown) => unknown>,
) {
  const open = new Set<Popup>()
  const lastViews = new WeakMap<Popup, View>()
  const handlers = new Map(Object.entries(commands))
  let revision = 0
  // A later background must not count from the same number, or an open popup would miss a change.
  let paymentsRevision = Date.now()
  let recent: ActivityEntry[] = []
  let recentIsStale = state.meta.activityOrder > 0
  let rowsKnown = state.meta.activityOrder
  let scheduled = false
  let pushedAt = -Infinity

  async function push(): Promise<void> {
    scheduled = false
    pushedAt = performance.now()
    if (rowsKnown !== state.meta.activityOrder) {
      // A card must not vanish before its row can be read.
      await stored()
      rowsKnown = state.meta.activityOrder
      recentIsStale = true
    }
    if (recentIsStale) {
      recentIsStale = false
      recent = await storage.readLatest(RECENT_ROWS, state.meta.activityOrder - ROWS_GROUPED).then(
        (rows) => rows.slice(0, RECENT_ROWS),
        () => [],
      )
    }
    const view = {
      cards: cardsOf(state),
      recent: recent.filter(({ endedAt }) => Math.abs(Date.now() - endedAt) < RECENT_MS),
      stillOnPhone: cancelledOnPhone(state),
      awaitsAgreement: state.settings.awaitsAgreement,
      hasSessions: state.sessions.size > 0,
      hasDesktopWallet: state.settings.hasDesktopWallet || state.settings.choices.length > 0,
      blocked: state.settings.blocked,
      hasNews: state.meta.hasNews === true,
      news: state.meta.news ?? [],
      resendable: resendableIn(state).map(({ order }) => order),
      revision,
      paymentsRevision,
    }
    for (const popup of open) {
      popup.post({ type: 'view', view: updateOf(view, lastViews.get(popup)) })
      lastViews.set(popup, view)
    }
  }

  /** A burst of steps makes one view. Under a queue views are dear and few, but a lone request must be seen, however brief. */
  function refresh(): void {
    if (scheduled || open.size === 0) return
    scheduled = true
    const isQueue = state.requests.size > 2
    setTimeout(() => void push(), isQueue ? pushedAt + LEAST_BETWEEN_MS - performance.now() : 0)
  }

  /** The sessions, the activity or the settings have changed. */
  function listsChanged(paymentsToo = false): void {
    if (paymentsToo) paymentsRevision++
    revision++
    recentIsStale = true
    refresh()
  }

  async function receive(popup: Popup, message: unknown): Promise<void> {
    if (!v.is(commandMessage, message)) return
    const { id, command, input } = message
    try {
      popup.post({ type: 'answer', id, value: await handlers.get(command)?.(input) })
    } catch (error) {
      popup.post({ type: 'answer', id, failure: failureFrom(error) })
    }
    if (!QUERIES.has(command)) listsChanged()
  }

  return {
    open: open as ReadonlySet<Popup>,
    connect(popup: Popup) {
      open.add(popup)
      void push()
    },
    disconnect: (popup: Popup) => void open.delete(popup),
    receive,
    refresh,
    listsChanged,
  }
}

export type Popups = ReturnType<typeof createPopups>
