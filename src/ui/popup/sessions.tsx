import { useState } from 'preact/hooks'
import { withoutContainer } from '../../messages/origins.ts'
import type { SessionRow, View } from '../../messages/popup.ts'
import { runCommand, sendCommand } from '../shared/background.ts'
import { UnblockButton } from './blocked.tsx'
import { useCurrentTab } from './current-tab.ts'
import { useFeedback, useQuery } from '../shared/hooks.tsx'
import { AccessLink, Field, Who } from '../shared/parts.tsx'
import { formatMoment, formatTime, t } from '../shared/text.ts'

const PAGE = 50
/** A list this short needs no search. */
const FEW = 5

/** Not by login, or choosing the default would move the rows under the pointer. */
const byAccount = (a: SessionRow, b: SessionRow) => a.account.localeCompare(b.account)

type Props = Pick<View, 'revision' | 'blocked' | 'stillOnPhone'>

export function Sessions(props: Props) {
  const tab = useCurrentTab()
  return tab ? <List first={tab.origin} {...props} /> : null
}

function List({ first, revision, blocked, stillOnPhone }: Props & { first: string }) {
  const [filter, setFilter] = useState('')
  const [limit, setLimit] = useState(PAGE)
  const { feedback, report } = useFeedback()
  const found = useQuery('sessions', { filter, limit, first }, revision)
  if (!found) return null
  const { rows, total } = found
  return (
    <>
      {(found.stored > FEW || filter) && (
        <Field label={t('findSession')} name="filter" type="search" value={filter} onInput={setFilter} />
      )}
      {found.stored > 0 && (
        <div class="actions end">
          <button onClick={() => report(runCommand('logoutEverywhere', {}), () => t('loggedOut'))}>
            {t('logOutEverywhere')}
          </button>
        </div>
      )}
      {feedback}
      {stillOnPhone.length > 0 && (
        <p class="notice" role="alert">
          {t('requestStillOnPhone')}
        </p>
      )}
      {total === 0 && <p class="empty">{t(filter ? 'noMatches' : 'noSessions')}</p>}
      {found.stored === 0 && (
        <div class="actions">
          <AccessLink />
        </div>
      )}
      {[...Map.groupBy(rows, ({ origin }) => origin)].map(([origin, sessions]) => (
        <article key={origin} class="card">
          <Who origin={origin} />
          {blocked.includes(withoutContainer(origin)) && (
            <div class="notice spread">
              <p>{t('sessionIsBlocked')}</p>
              <UnblockButton origin={origin} />
            </div>
          )}
          {sessions.length > 1 && <p class="minor">{t('defaultAccountHint')}</p>}
          {sessions.toSorted(byAccount).map(({ account, expiresAt, service, wallet, isDefault, endsSoon }) => (
            <div key={account} class="session" role="group" aria-label={`@${account}`}>
              <div class="spread">
                <strong>@{account}</strong>
                <span class="chip">{t(service ? 'serviceMode' : `wallet_${wallet}`)}</span>
              </div>
              <p class={endsSoon ? 'notice' : 'minor'}>
                {endsSoon ? t('endsSoon', formatMoment(expiresAt)) : t('expires', formatTime(expiresAt))}
              </p>
              {isDefault !== undefined && (
                <label class="toggle">
                  <input
                    type="radio"
                    name={`default ${origin}`}
                    checked={isDefault}
                    onChange={() => report(runCommand('chooseAccount', { origin, account }), () => '')}
                  />
                  {t('defaultAccount')}
                </label>
              )}
              <div class="actions">
                {endsSoon && (
                  <button class="primary" onClick={() => sendCommand('pairAgain', { origin, account })}>
                    {t('renew')}
                  </button>
                )}
                <button onClick={() => sendCommand('checkWallet', { origin, account })}>{t('checkWallet')}</button>
                <AccessLink account={account} />
                <button onClick={() => report(runCommand('logout', { origin, account }), () => t('loggedOut'))}>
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
