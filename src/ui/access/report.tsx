import { useEffect, useMemo, useState } from 'preact/hooks'
import { type Grant, idOf, inApprovals } from '../../hive/access/grants.ts'
import type { Card } from '../../messages/popup.ts'
import { CancelButton } from '../shared/card-parts.tsx'
import { Pairing } from '../shared/pairing.tsx'
import { RequestCard } from '../shared/request-card.tsx'
import { formatCount, t } from '../shared/text.ts'
import { type Actions, GrantList } from './grant-list.tsx'
import { type Part, readGrants, type Reading } from './reading.ts'
import { useUndo } from './undo.ts'
import { isDangerous } from './words.ts'

/** Each with the kinds of grant that it lists, and the reads that it needs. */
const SECTIONS = {
  holders: { kinds: ['holder', 'key', 'open'], parts: ['account'] },
  recovery: { kinds: ['recovery'], parts: ['recovery'] },
  powerDown: { kinds: ['powerDown', 'route'], parts: ['account', 'route'] },
  savings: { kinds: ['savings'], parts: ['savings'] },
  recurrent: { kinds: ['recurrent'], parts: ['recurrent'] },
  proxy: { kinds: ['proxy'], parts: ['account'] },
  delegation: { kinds: ['delegation'], parts: ['delegation'] },
  credits: { kinds: ['credits'], parts: ['credits'] },
} satisfies Record<string, { kinds: Grant['kind'][]; parts: Part[] }>

type SectionName = keyof typeof SECTIONS

const SECTION_NAMES = Object.keys(SECTIONS) as SectionName[]

const isUnread = (name: SectionName, { parts }: Reading) =>
  SECTIONS[name].parts.some((part) => parts[part] === 'failed')
const isRead = (name: SectionName, { parts }: Reading) => SECTIONS[name].parts.every((part) => parts[part] === 'read')

function Section({ name, urgent, actions }: { name: SectionName; urgent: Set<Grant>; actions: Actions }) {
  const { reading } = actions
  const all = reading.grants.filter(({ kind }) => SECTIONS[name].kinds.some((own) => own === kind))
  const rest = all.filter((grant) => !urgent.has(grant))
  return (
    <section class="card" id={name}>
      <h2>{t(`grants_${name}`)}</h2>
      {isUnread(name, reading) && <p class="notice">{t(all.length > 0 ? 'grantsPartlyRead' : 'grantsUnread')}</p>}
      {!isUnread(name, reading) && !isRead(name, reading) && <p class="minor">{t('grantsReading')}</p>}
      {isRead(name, reading) && all.length === 0 && <p class="minor">{t('grantsNone')}</p>}
      {rest.length < all.length && <p class="minor">{t('grantsAbove', formatCount(all.length - rest.length))}</p>}
      {rest.length > 0 && <GrantList grants={rest} actions={actions} />}
      {name === 'holders' && all.length > 0 && <p class="minor">{t('grantAdviceOwnKeys')}</p>}
    </section>
  )
}

/** Dangers first, and then the nearest deadline. */
function urgentIn(reading: Reading, account: string): Set<Grant> {
  const danger = (grant: Grant) => Number(isDangerous(grant, account, reading))
  const urgent = reading.grants.filter((grant) => danger(grant) || grant.due !== undefined)
  return new Set(
    urgent.sort((a, b) => danger(b) - danger(a) || (a.due ?? 0) - (b.due ?? 0) || idOf(a).localeCompare(idOf(b))),
  )
}

export function Report({ account, cards }: { account: string; cards: Card[] }) {
  const [reading, setReading] = useState<Reading>({ grants: [], parts: {} })
  const [ticked, setTicked] = useState(new Set<string>())
  const { undo, undone, progress, failure } = useUndo(account)
  useEffect(() => void readGrants(account, setReading), [account])
  const urgent = useMemo(() => urgentIn(reading, account), [reading])
  if (reading.isMissing)
    return (
      <p class="notice" role="alert">
        {t('grantsNoAccount', account)}
      </p>
    )

  const undoneIds = new Set(undone.map(idOf))
  const chosen = reading.grants.filter((grant) => ticked.has(idOf(grant)) && !undoneIds.has(idOf(grant)))
  const choose = (grants: Grant[], isChosen: boolean) => {
    const ids = new Set(grants.map(idOf))
    setTicked(new Set(isChosen ? [...ticked, ...ids] : [...ticked].filter((id) => !ids.has(id))))
  }
  const actions: Actions = { account, reading, chosen: ticked, undone: undoneIds, isBusy: !!progress, choose, undo }
  const [unread, approvals] = [SECTION_NAMES.filter((name) => isUnread(name, reading)), inApprovals(chosen).length]
  const isComplete = SECTION_NAMES.every((name) => isRead(name, reading))
  return (
    <>
      <section class="card" id="urgent" data-read={isComplete || unread.length > 0 || undefined}>
        <h2>{t('grantsFirst', account)}</h2>
        {unread.length > 0 && (
          <p class="notice" role="alert">
            {t('grantsIncomplete', unread.map((name) => t(`grants_${name}`)).join(', '))}
          </p>
        )}
        {urgent.size > 0 && <GrantList grants={[...urgent]} actions={actions} />}
        {urgent.size === 0 && unread.length === 0 && <p>{t(isComplete ? 'grantsNothingUrgent' : 'grantsReading')}</p>}
      </section>
      {SECTION_NAMES.map((name) => (
        <Section key={name} name={name} urgent={urgent} actions={actions} />
      ))}
      {(progress || failure || chosen.length > 0) && (
        <section class="card" id="undoing" aria-label={t('grantUndoing')}>
          {progress && (
            <p role="status">{t('grantProgress', formatCount(progress.step), formatCount(progress.steps))}</p>
          )}
          {cards.map((card) =>
            card.isLogin ? (
              <Pairing key={card.id} {...card}>
                <CancelButton {...card} />
              </Pairing>
            ) : (
              <RequestCard key={card.id} card={card} />
            ),
          )}
          {failure && (
            <p class="notice" role="alert">
              {t(failure.mayHaveBroadcast && failure.reason !== 'rejected' ? 'grantMayBeUndone' : 'grantNotUndone')}{' '}
              {t(`reason_${failure.reason}`)}
            </p>
          )}
          {!progress && chosen.length > 0 && (
            <div class="actions">
              <button class="primary" onClick={() => undo(chosen)}>
                {t('grantUndoChosen', formatCount(chosen.length))}
              </button>
              <span class="minor">
                {approvals === 1 ? t('grantOneApproval') : t('grantApprovals', formatCount(approvals))}
              </span>
            </div>
          )}
        </section>
      )}
    </>
  )
}
