// The parts of a card that only a link's request has.
import { useState } from 'preact/hooks'
import type { Card, PaidBefore } from '../../messages/popup.ts'
import type { LinkDetails } from '../../messages/task.ts'
import { AccountForm } from './account-form.tsx'
import { sendCommand } from './background.ts'
import { BadSite } from './bad-site.tsx'
import { BlockButton, CancelButton } from './card-parts.tsx'
import { GuardedButton } from './guarded-button.tsx'
import { formatTime, t } from './text.ts'

export const LinkSource = ({ site }: LinkDetails) => (
  <>
    <p class="notice link-source">{site ? t('linkCameFrom', site) : t('linkCameFromUnknown')}</p>
    {site && <BadSite origin={site} />}
  </>
)

export const AlreadyPaid = ({ at, account = '', isDone }: PaidBefore) => (
  <p class="notice grave" role="alert">
    {t(isDone ? 'linkPaid' : 'linkReportedPaid', formatTime(at), account)}
  </p>
)

export const ReturnHost = ({ returnHost }: LinkDetails) =>
  returnHost ? (
    <>
      <p class="minor link-return">{t('linkReturnsTo', returnHost)}</p>
      <BadSite origin={`https://${returnHost}`} />
    </>
  ) : null

/** While another account is being typed there is no Send button, which would still mean the old one. */
export function LinkChoices({ card, link }: { card: Card; link: LinkDetails }) {
  const { id, account } = card
  const [isChanging, setChanging] = useState(false)
  const isReady = account !== undefined && !isChanging
  return (
    <>
      <p class="stage">
        {isReady ? t(link.isAccountFixed ? 'linkSignsAsNamed' : 'linkSignsAs', account) : t('stage_naming')}
      </p>
      {!isReady && <AccountForm card={card} onChosen={() => setChanging(false)} />}
      <div class="actions">
        {isReady && (
          <GuardedButton
            key={account}
            primary={!card.paidBefore}
            onPress={() => sendCommand('decide', { id, choice: 'send', topic: account })}
          >
            {t('sendToPhone')}
          </GuardedButton>
        )}
        {isReady && !link.isAccountFixed && <button onClick={() => setChanging(true)}>{t('changeAccount')}</button>}
        <CancelButton {...card} />
        {link.site && <BlockButton origin={link.site} />}
      </div>
    </>
  )
}
