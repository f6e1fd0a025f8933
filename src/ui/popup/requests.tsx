import type { Card, View } from '../../messages/popup.ts'
import { Agreement } from '../shared/agreement.tsx'
import { sendCommand } from '../shared/background.ts'
import { EndedLine, ResendAll } from './activity/ended-line.tsx'
import { LoginCard } from './login-card.tsx'
import { Logo, Steps } from '../shared/parts.tsx'
import { QueuedLine, RequestCard } from '../shared/request-card.tsx'
import { useQuery } from '../shared/hooks.tsx'
import { useCurrentTab } from './current-tab.ts'
import { CurrentSigner, OtherSigners } from './signers.tsx'
import { SiteAccess } from '../shared/site-access.tsx'
import { t } from '../shared/text.ts'

const Empty = ({ isNewcomer }: { isNewcomer: boolean }) => (
  <div class="empty">
    <Logo size={56} />
    <h2>{t(isNewcomer ? 'emptyTitle' : 'idleTitle')}</h2>
    {isNewcomer && <Steps />}
    <p>{t(isNewcomer ? 'wallets' : 'idleText')}</p>
  </div>
)

/** A warning or a text is not left for a click to reveal. */
const isLine = ({ stage, warnings, summary, hasLapsed }: Card) =>
  stage === 'queued' && !hasLapsed && warnings.length === 0 && !summary.some(({ tone }) => tone)

const toCard = (card: Card) =>
  card.isLogin && card.stage !== 'naming' && !card.isForService ? (
    <LoginCard key={card.id} card={card} />
  ) : (
    <RequestCard key={card.id} card={card} />
  )

/** What the wallet has already answered is past cancelling. */
function CancelAll({ cards }: { cards: Card[] }) {
  const ids = cards.filter(({ stage }) => stage !== 'confirming' && stage !== 'searching').map(({ id }) => id)
  return ids.length > 1 ? <button onClick={() => sendCommand('cancelAll', { ids })}>{t('cancelAll')}</button> : null
}

function Queue({ view }: { view: View }) {
  const { cards, resendable } = view
  const needsUser = cards.filter(({ isLogin, question, stage }) => isLogin || question || stage === 'naming')
  const queue = cards.filter((card) => !needsUser.includes(card))
  const lines = queue.filter(isLine)
  // While a request waits, only one that must still be rejected on the phone is listed beside it.
  const recent = view.recent.filter((row) => cards.length === 0 || view.stillOnPhone.includes(row.order))
  // What the wallet has answered must not push down what it asks next.
  const whole = queue
    .filter((card) => !isLine(card))
    .sort((a, b) => Number(a.stage === 'confirming') - Number(b.stage === 'confirming'))
  return (
    <>
      {needsUser.map(toCard)}
      {whole.map(toCard)}
      {cards.some(({ stage }) => stage === 'queued') && (
        <div class="spread divider" id="queue">
          <span>{lines.length > 0 && t('queued')}</span>
          <CancelAll cards={cards} />
        </div>
      )}
      {lines.map((card) => (
        <QueuedLine key={card.id} card={card} />
      ))}
      {recent.length > 0 && <p class="divider">{t('justEnded')}</p>}
      {recent.map((entry) => (
        <EndedLine key={entry.order} entry={entry} view={view} />
      ))}
      <ResendAll orders={resendable} shown={recent} />
    </>
  )
}

/** A site's first request waits behind this, and carries on afterwards. */
const Unagreed = ({ view }: { view: View }) => (
  <>
    <Agreement {...view} />
    {view.cards.map((card) => (
      <QueuedLine key={card.id} card={card} />
    ))}
  </>
)

export function Requests({ view }: { view: View }) {
  const { cards, recent, resendable, hasSessions, hasDesktopWallet, revision } = view
  const [tab, settings] = [useCurrentTab(), useQuery('settings', {}, revision)]
  const isIdle = cards.length + recent.length + resendable.length === 0
  // A login's code needs all the room that there is, and so does a link that is yet to be read.
  const hasRoom = !cards.some(({ isLogin, stage }) => isLogin || stage === 'naming')
  const signers = hasDesktopWallet && hasRoom && tab && settings && { tab, settings }
  if (view.awaitsAgreement && (cards.length > 0 || !hasDesktopWallet)) return <Unagreed view={view} />
  const listsSites = signers && (signers.tab.origin || signers.settings.choices.length > 0)
  return (
    <>
      {hasRoom && <SiteAccess besideDesktopWallet={hasDesktopWallet} />}
      {signers && signers.tab.origin && <CurrentSigner {...signers} startsOpen={isIdle} />}
      {isIdle && (!hasDesktopWallet || (signers && !listsSites)) && <Empty isNewcomer={!hasSessions} />}
      <Queue view={view} />
      {signers && <OtherSigners {...signers} />}
    </>
  )
}
