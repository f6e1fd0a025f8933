import { useState } from 'preact/hooks'
import { containerOf, withoutContainer } from '../../messages/origins.ts'
import type { SessionRow, View } from '../../messages/popup.ts'
import { runCommand, sendCommand } from '../shared/background.ts'
import { UnblockButton } from './blocked.tsx'
import { useCurrentTab } from './current-tab.ts'
import { useFeedback, useQuery } from '../shared/hooks.tsx'
import { AccessLink, Field } from '../shared/parts.tsx'
import { formatMoment, formatTime, siteName, t } from '../shared/text.ts'

const PAGE = 50
/** A list this short needs no search. */
const FEW = 5

interface SessionProps {
  session: SessionRow
  isBlocked: boolean
  report: ReturnType<typeof useFeedback>['report']
}

/** One line, which opens to the rest. What the user should act on is open already. */
function Session({ session, isBlocked, report }: SessionProps) {
  const { origin, account, expiresAt, service, wallet, isDefault, endsSoon } = session
  const [wasOpened, setOpened] = useState<boolean>()
  const [isOpen, container] = [wasOpened ?? (endsSoon || isBlocked), containerOf(origin)]
  return (
    <div class="session" role="group" aria-label={siteName(origin)}>
      <div class="line">
        <button class="words" aria-expanded={isOpen} onClick={() => setOpened(!isOpen)}>
          <span class="site">{siteName(origin)}</span>{' '}
          {container && <span class="chip">{t('container', container)}</span>}
        </button>
        <button onClick={() => report(runCommand('logout', { origin, account }), () => t('loggedOut'))}>
          {t('logOut')}
        </button>
      </div>
      {isOpen && (
        <>
          {isBlocked && (
            <div class="notice spread">
              <p>{t('sessionIsBlocked')}</p>
              <UnblockButton origin={origin} />
            </div>
          )}
          <p class={endsSoon ? 'notice' : 'minor'}>
            {endsSoon ? t('endsSoon', formatMoment(expiresAt)) : t('expires', formatTime(expiresAt))}
          </p>
          {isDefault !== undefined && (
            <>
              <label class="toggle">
                <input
                  type="radio"
                  name={`default ${origin}`}
                  checked={isDefault}
                  onChange={() => report(runCommand('chooseAccount', { origin, account }), () => '')}
                />
                {t('defaultAccount')}
              </label>
              <p class="minor">{t('defaultAccountHint')}</p>
            </>
          )}
          <div class="actions">
            {endsSoon && (
              <button class="primary" onClick={() => sendCommand('pairAgain', { origin, account })}>
                {t('renew')}
              </button>
            )}
            <button onClick={() => sendCommand('checkWallet', { origin, account })}>{t('checkWallet')}</button>
            <span class="chip wallet">{t(service ? 'serviceMode' : `wallet_${wallet}`)}</span>
          </div>
        </>
      )}
    </div>
  )
}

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
      {/* By name, or choosing a default would move the rows under the pointer. */}
      {[...Map.groupBy(rows, ({ account }) => account)]
        .sort(([a], [b]) => a.localeCompare(b))
        .map(([account, sessions]) => (
          <article key={account} class="card sessions" aria-label={`@${account}`}>
            <div class="spread">
              <h2>@{account}</h2>
              <AccessLink account={account} />
            </div>
            {sessions.map((session) => (
              <Session
                key={session.origin}
                session={session}
                isBlocked={blocked.includes(withoutContainer(session.origin))}
                report={report}
              />
            ))}
          </article>
        ))}
      {total > rows.length && <button onClick={() => setLimit(limit + PAGE)}>{t('showMore')}</button>}
    </>
  )
}
