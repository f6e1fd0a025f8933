import { useRef } from 'preact/hooks'
import { withoutContainer } from '../../messages/origins.ts'
import { sendCommand } from '../shared/background.ts'
import { useQuery } from '../shared/hooks.tsx'
import { AccessLink } from '../shared/parts.tsx'
import { t } from '../shared/text.ts'
import { useCurrentTab } from './current-tab.ts'

export const UnblockButton = ({ origin, isUndo }: { origin: string; isUndo?: boolean }) => (
  <button onClick={() => sendCommand('unblock', { origin: withoutContainer(origin) })}>
    {t(isUndo ? 'undo' : 'unblock')}
  </button>
)

/** A block stops new requests, and takes back nothing that the site has been given. */
function AccessOffer({ origin }: { origin: string }) {
  const sessions = useQuery('sessions', { filter: '', limit: 1, first: origin }, 0)
  if (!sessions) return null
  return (
    <div class="spread">
      <p class="minor">{t('blockLeavesAccess')}</p>
      <AccessLink account={sessions.rows[0]?.account} />
    </div>
  )
}

/** Says so when the current site is blocked, and offers to undo a block that was made since the popup opened. */
export function BlockedBanners({ blocked, isHidden }: { blocked: string[]; isHidden: boolean }) {
  const [earlier, current] = [useRef(blocked).current, withoutContainer(useCurrentTab()?.origin ?? '')]
  const shown = isHidden ? [] : blocked.filter((origin) => origin === current || !earlier.includes(origin))
  return (
    <>
      {shown.map((origin) => (
        <section key={origin} class="card blocked">
          <div class="spread">
            <p role="status">{t('siteIsBlocked', origin)}</p>
            <UnblockButton origin={origin} isUndo={!earlier.includes(origin)} />
          </div>
          <AccessOffer origin={origin} />
        </section>
      ))}
    </>
  )
}
