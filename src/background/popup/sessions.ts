import { allSessions, sessionsOf, type State, type StoredSession } from '../../machine/view.ts'
import type { InputOf, OutputOf } from '../../messages/commands.ts'
import type { SessionRow } from '../../messages/popup.ts'

/** A session that ends within this time would end in the middle of a sitting. */
const ENDS_SOON_MS = 3 * 3_600_000

/** The list in Sessions: the site in the current tab, then what is about to end, then the latest logins. */
export function findSessions(state: State, { filter, limit, first }: InputOf<'sessions'>): OutputOf<'sessions'> {
  const now = Date.now()
  const endsSoon = ({ expiresAt, mode }: StoredSession) => mode === 'qr' && expiresAt - now < ENDS_SOON_MS
  const rank = (session: StoredSession) => (session.origin === first ? 2 : Number(endsSoon(session)))

  function toRow(session: StoredSession): SessionRow {
    const { origin, account, expiresAt, mode, wallet } = session
    const [latest, second] = sessionsOf(state, origin)
    const isDefault = second ? latest === session : undefined
    return { origin, account, expiresAt, wallet, service: mode === 'service', isDefault, endsSoon: endsSoon(session) }
  }

  const [all, wanted] = [allSessions(state), filter.trim().toLowerCase()]
  const found = all.filter(({ origin, account }) => `${origin} @${account}`.includes(wanted))
  found.sort((a, b) => rank(b) - rank(a) || b.order - a.order)
  return { rows: found.slice(0, limit).map(toRow), total: found.length, stored: all.length }
}
