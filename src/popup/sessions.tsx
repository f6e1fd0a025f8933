import { useEffect, useState } from 'preact/hooks'
import browser from 'webextension-polyfill'
import { inContainer } from '../messages/origins.ts'
import { ask, tell } from './background.ts'
import { useFeedback, useQuery } from './hooks.tsx'
import { Field, Who } from './parts.tsx'
import { formatTime, t } from './text.ts'

const PAGE = 50
/** A list this short needs no search. */
const FEW = 5

/** The site in the tab under this popup or, from a window of its own, in the tab that was used last. */
async function currentSite(): Promise<string> {
  const normal = { active: true, windowType: 'normal' } as const
  const [[own], all] = await Promise.all([
    browser.tabs.query({ ...normal, currentWindow: true }),
    browser.tabs.query(normal),
  ])
  const tab = own ?? all.sort((a, b) => (b.lastAccessed ?? 0) - (a.lastAccessed ?? 0))[0]
  return tab?.url ? inContainer(new URL(tab.url).origin, tab.cookieStoreId) : ''
}

export function Sessions({ revision }: { revision: number }) {
  const [first, setFirst] = useState<string>()
  useEffect(() => void currentSite().then(setFirst, () => setFirst('')), [])
  return first === undefined ? null : <List first={first} revision={revision} />
}

function List({ first, revision }: { first: string; revision: number }) {
  const [filter, setFilter] = useState('')
  const [limit, setLimit] = useState(PAGE)
  const { feedback, report } = useFeedback()
  const found = useQuery('sessions', { filter, limit, first }, revision)
  if (!found) return null
  const { rows, total } = found
  return (
    <>
      {(found.stored > FEW || filter) && (
        <Field label={t('findSession')} name="filter" value={filter} onInput={setFilter} />
      )}
      {found.stored > 0 && (
        <div class="actions end">
          <button onClick={() => report(ask('logoutEverywhere', {}), () => t('loggedOut'))}>
            {t('logOutEverywhere')}
          </button>
        </div>
      )}
      {feedback}
      {total === 0 && <p class="empty">{t(filter ? 'noMatches' : 'noSessions')}</p>}
      {[...Map.groupBy(rows, ({ origin }) => origin)].map(([origin, sessions]) => (
        <article key={origin} class="card">
          <Who origin={origin} />
          {sessions.map(({ account, expiresAt, service, wallet }) => (
            <div key={account} class="session" role="group" aria-label={`@${account}`}>
              <div class="spread">
                <strong>@{account}</strong>
                <span class="chip">{t(service ? 'serviceMode' : `wallet_${wallet}`)}</span>
              </div>
              <p class="minor">{t('expires', formatTime(expiresAt))}</p>
              <div class="actions">
                <button onClick={() => tell('checkWallet', { origin, account })}>{t('checkWallet')}</button>
                <button onClick={() => report(ask('logout', { origin, account }), () => t('loggedOut'))}>
                  {t('logOut')}
                </button>
              </div>
            </div>
          ))}
        </article>
      ))}
      {total > rows.length && <button onClick={() => setLimit(limit + PAGE)}>{t('showMore')}</button>}
    </>
  )
}
