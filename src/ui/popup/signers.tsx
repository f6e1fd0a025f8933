import { useId, useState } from 'preact/hooks'
import { withoutContainer } from '../../messages/origins.ts'
import type { ShownSettings } from '../../messages/popup.ts'
import { type Signer, SIGNERS, type SiteChoice } from '../../messages/settings.ts'
import { runCommand, sendCommand } from '../shared/background.ts'
import { useCurrentSite } from './current-site.ts'
import { useFeedback, useQuery } from '../shared/hooks.tsx'
import { Who } from '../shared/parts.tsx'
import { t } from '../shared/text.ts'

const PAGE = 5

function SignerChoice({ label, signer, onChoose }: { label: string; signer: Signer; onChoose(signer: Signer): void }) {
  const name = useId()
  return (
    <div role="radiogroup" aria-label={label}>
      {SIGNERS.map((one) => (
        <label class="toggle">
          <input type="radio" name={name} value={one} checked={one === signer} onChange={() => onChoose(one)} />
          {t(`signer_${one}`)}
        </label>
      ))}
      <p class={signer === 'split' ? 'notice' : 'minor'}>{t('splitLimits')}</p>
    </div>
  )
}

function Site({ origin, signer }: SiteChoice) {
  const { feedback, report } = useFeedback()
  return (
    <article class="card choice">
      <Who origin={origin} />
      <SignerChoice
        label={origin}
        signer={signer}
        onChoose={(signer) => report(runCommand('chooseSigner', { origin, signer }), () => '')}
      />
      <button class="quiet" onClick={() => sendCommand('removeChoice', { origin })}>
        {t('remove')}
      </button>
      {feedback}
    </article>
  )
}

/** The sites that have used a desktop wallet, the current tab's first. */
export function Signers({ revision }: { revision: number }) {
  const [limit, setLimit] = useState(PAGE)
  const [current, settings] = [useCurrentSite(), useQuery('settings', {}, revision)]
  if (current === undefined || !settings) return null
  const isCurrent = ({ origin }: SiteChoice) => Number(origin === withoutContainer(current))
  const choices = settings.choices.toSorted((a, b) => isCurrent(b) - isCurrent(a))
  return (
    <>
      <p class="divider">{t('whoSigns')}</p>
      {choices.slice(0, limit).map((choice) => (
        <Site key={choice.origin} {...choice} />
      ))}
      {choices.length > limit && <button onClick={() => setLimit(Infinity)}>{t('showMore')}</button>}
    </>
  )
}

export function NewSites({ hasDesktopWallet, choices, newSites }: ShownSettings) {
  const { feedback, report } = useFeedback()
  if (!hasDesktopWallet && choices.length === 0) return null
  return (
    <section class="card" id="new-sites">
      <h2>{t('newSites')}</h2>
      <SignerChoice
        label={t('newSites')}
        signer={newSites}
        onChoose={(newSites) => report(runCommand('saveSettings', { newSites }), () => t('saved'))}
      />
      {feedback}
    </section>
  )
}
