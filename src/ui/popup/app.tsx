import { useLayoutEffect, useRef, useState } from 'preact/hooks'
import type { View } from '../../messages/popup.ts'
import { statusOf } from '../../messages/status.ts'
import { Activity } from './activity/activity.tsx'
import { stageText } from '../shared/card-parts.tsx'
import { Logo } from '../shared/parts.tsx'
import { Requests } from './requests.tsx'
import { Sessions } from './sessions.tsx'
import { BlockedBanners } from './blocked.tsx'
import { Settings } from './settings/settings.tsx'
import { siteName, t } from '../shared/text.ts'

const TABS = ['requests', 'sessions', 'activity', 'settings'] as const

/** What a screen reader says when the latest ending or the foremost request changes. */
function news({ cards: [card], recent: [ended] }: View): [string, string] {
  return [
    ended ? `${siteName(ended.origin)}: ${t(statusOf(ended).label)}` : '',
    card ? `${siteName(card.origin)}: ${stageText(card)}` : '',
  ]
}

export function App({ view }: { view: View }) {
  const { cards, revision, hasNews } = view
  // Whoever clicks a badge that shows "!" wants to know what it is about.
  const [tab, setTab] = useState<(typeof TABS)[number]>(hasNews && cards.length === 0 ? 'activity' : 'requests')

  // What the user starts from another tab, and every login, question and payment, must come into view.
  const prominent = cards
    .filter(({ isLogin, fromPage, question, keyType }) => isLogin || question || !fromPage || keyType === 'active')
    .map(({ id }) => id)
  const known = useRef(prominent)
  useLayoutEffect(() => {
    if (prominent.some((id) => !known.current.includes(id))) {
      setTab('requests')
      scrollTo(0, 0)
    }
    known.current = prominent
  })

  return (
    <>
      <header>
        <h1>
          <Logo size={22} />
          {t('name')}
        </h1>
        <nav aria-label={t('sections')}>
          {TABS.map((name) => (
            <button id={`tab-${name}`} aria-current={name === tab && 'page'} onClick={() => setTab(name)}>
              {t(`tab_${name}`)}
              {name === 'requests' && cards.length > 0 && <span class="count">{cards.length}</span>}
              {name === 'activity' && hasNews && (
                <span class="count" role="img" aria-label={t('news')}>
                  !
                </span>
              )}
            </button>
          ))}
        </nav>
      </header>
      <main>
        <BlockedBanners blocked={view.blocked} isHidden={tab === 'settings' || cards.some(({ isLogin }) => isLogin)} />
        {tab === 'requests' && <Requests view={view} />}
        {tab === 'sessions' && <Sessions {...view} />}
        {tab === 'activity' && <Activity {...view} />}
        {tab === 'settings' && <Settings revision={revision} />}
        {news(view).map((text) => (
          <p class="offscreen" role="status">
            {text}
          </p>
        ))}
      </main>
    </>
  )
}
