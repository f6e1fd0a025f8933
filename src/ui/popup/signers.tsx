import { useId, useState } from 'preact/hooks'
import browser from 'webextension-polyfill'
import type { ShownSettings } from '../../messages/commands.ts'
import { withoutContainer } from '../../messages/origins.ts'
import { type Signer, SIGNERS, type SiteChoice } from '../../messages/settings.ts'
import { runCommand, sendCommand } from '../shared/background.ts'
import { useFeedback, useQuery } from '../shared/hooks.tsx'
import { Who } from '../shared/parts.tsx'
import { t } from '../shared/text.ts'
import type { CurrentTab } from './current-tab.ts'
import { type Hindrance, useHindrance, useLacksWallet } from './hindrances.ts'

const PAGE = 5

interface ChoiceProps {
  label: string
  signer: Signer
  /** Leaves out the line that explains each choice. */
  isBrief?: boolean
  onChoose(signer: Signer): void
}

function SignerChoice({ label, signer, isBrief, onChoose }: ChoiceProps) {
  const name = useId()
  return (
    <div role="radiogroup" aria-label={label}>
      {SIGNERS.map((one) => (
        <label class="toggle">
          <input type="radio" name={name} value={one} checked={one === signer} onChange={() => onChoose(one)} />
          <span>
            {t(`signer_${one}`)}
            {!isBrief && <span class="minor">{t(`signerMeans_${one}`)}</span>}
          </span>
        </label>
      ))}
      {signer === 'split' && <p class="notice">{t('splitLimits')}</p>}
    </div>
  )
}

function SiteSigner({ origin, signer, isBrief }: SiteChoice & { isBrief?: boolean }) {
  const { feedback, report } = useFeedback()
  const choose = (signer: Signer) => report(runCommand('chooseSigner', { origin, signer }), () => '')
  return (
    <>
      <SignerChoice label={origin} signer={signer} isBrief={isBrief} onChoose={choose} />
      {feedback}
    </>
  )
}

const RemoveButton = ({ origin }: { origin: string }) => (
  <button class="quiet" onClick={() => sendCommand('removeChoice', { origin })}>
    {t('remove')}
  </button>
)

function NotInForce({ signer, hindrance, tabId }: { signer: Signer; hindrance?: Hindrance; tabId?: number }) {
  if (!hindrance || signer === 'desktop') return null
  return (
    <div class="notice grave access" role="alert" data-hindrance={hindrance}>
      <p>
        {t('notInForce', t(`signer_${signer}`))} {t(`hindrance_${hindrance}`)}
      </p>
      {hindrance === 'oldTab' && <button onClick={() => void browser.tabs.reload(tabId)}>{t('reloadPage')}</button>}
      {hindrance === 'keychainOff' && (
        <button onClick={() => sendCommand('saveSettings', { keychain: true })}>{t('turnKeychainOn')}</button>
      )}
    </div>
  )
}

interface CurrentProps {
  tab: CurrentTab
  settings: ShownSettings
  startsOpen: boolean
}

/** Who really signs in the current tab. It folds to one line while there are requests to read. */
export function CurrentSigner({ tab, settings: { choices, newSites, keychain }, startsOpen }: CurrentProps) {
  const origin = withoutContainer(tab.origin)
  const choice = choices.find((one) => one.origin === origin)
  const [signer, hindrance] = [choice?.signer ?? newSites, useHindrance(origin, keychain, tab.id)]
  const [isOpen, setOpen] = useState(startsOpen)
  const lacksWallet = useLacksWallet(tab.id)
  const isLoggedIn =
    useQuery('sessions', { filter: '', limit: 1, first: tab.origin }, 0)?.rows[0]?.origin === tab.origin
  // A site that has a login here, and has never asked for Keychain, calls us by our own name.
  const fixed = lacksWallet ? 'noDesktopWalletHere' : isLoggedIn && !choice && !hindrance && 'siteUsesPhone'
  return (
    <section class="card choice" id="current-site">
      {!lacksWallet && <NotInForce signer={signer} hindrance={hindrance} tabId={tab.id} />}
      <details open={isOpen} onToggle={({ currentTarget }) => setOpen(currentTarget.open)}>
        <summary>
          {t('whoSignsHere', new URL(origin).host)}{' '}
          <strong>{t(`signer_${fixed ? 'phone' : hindrance ? 'desktop' : signer}`)}</strong>
        </summary>
        {fixed && <p class="minor">{t(fixed)}</p>}
        {!lacksWallet && <SiteSigner origin={origin} signer={signer} />}
        <div class="actions">{choice && <RemoveButton origin={origin} />}</div>
      </details>
    </section>
  )
}

function Site({ origin, signer, isKeychainOn }: SiteChoice & { isKeychainOn: boolean }) {
  return (
    <article class="card choice">
      <Who origin={origin} />
      <NotInForce signer={signer} hindrance={useHindrance(origin, isKeychainOn)} />
      <SiteSigner origin={origin} signer={signer} isBrief />
      <RemoveButton origin={origin} />
    </article>
  )
}

/** The sites that have used a desktop wallet, but for the current tab's. */
export function OtherSigners({ tab, settings }: Omit<CurrentProps, 'startsOpen'>) {
  const [limit, setLimit] = useState(PAGE)
  const choices = settings.choices.filter(({ origin }) => origin !== withoutContainer(tab.origin))
  if (choices.length === 0) return null
  return (
    <>
      <p class="divider">{t(tab.origin ? 'whoSignsElsewhere' : 'whoSigns')}</p>
      {!settings.hasDesktopWallet && <p class="minor">{t('desktopWalletGone')}</p>}
      {choices.slice(0, limit).map((choice) => (
        <Site key={choice.origin} {...choice} isKeychainOn={settings.keychain} />
      ))}
      {choices.length > limit && <button onClick={() => setLimit(Infinity)}>{t('showMore')}</button>}
    </>
  )
}

export function NewSites({ hasDesktopWallet, choices, newSites, keychain }: ShownSettings) {
  const { feedback, report } = useFeedback()
  if (!hasDesktopWallet && choices.length === 0) return null
  return (
    <section class="card" id="new-sites">
      <h2>{t('newSites')}</h2>
      <NotInForce signer={newSites} hindrance={keychain ? undefined : 'keychainOff'} />
      <SignerChoice
        label={t('newSites')}
        signer={newSites}
        onChoose={(newSites) => report(runCommand('saveSettings', { newSites }), () => t('saved'))}
      />
      {feedback}
    </section>
  )
}
