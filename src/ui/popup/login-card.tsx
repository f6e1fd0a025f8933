import type { Card } from '../../messages/popup.ts'
import { BadSite } from '../shared/bad-site.tsx'
import { BlockButton, CancelButton, Meaning, StageLine, Tip } from '../shared/card-parts.tsx'
import { useFeedback } from '../shared/hooks.tsx'
import { Warnings, Who } from '../shared/parts.tsx'
import { QrCode } from '../shared/qr-code.tsx'
import { t } from '../shared/text.ts'

/** With no wallet installed, Firefox would otherwise replace the QR code with an error page. */
const WALLET_FRAME = 'wallet'

const LONG_ORIGIN = 60

/** It fits the toolbar popup at 150 % zoom. Beside the code are its warnings, what is asked and the steps, which scroll. */
export function LoginCard({ card }: { card: Card }) {
  const { origin, account, stage, code, summary } = card
  const { feedback, copy } = useFeedback()
  // The operations' own warnings come again on their card, before anything is sent.
  const hasMore = card.consequences.length > 0 || summary.some(({ tone }) => tone === 'warning')
  const isOnlyLogin = summary.length === 1 && summary[0]?.key === 'task_login'
  return (
    <article class="card request login" data-stage={stage} data-long={origin.length > LONG_ORIGIN || undefined}>
      <Who origin={origin} account={account} />
      <div class="code">
        <StageLine {...card} />
        <BadSite origin={origin} />
        <div class="frame">{code && <QrCode code={code} />}</div>
      </div>
      <div class="about" tabIndex={0} role="group" aria-label={t('whatIsAsked')}>
        {card.isFirstLogin && <p class="notice first-login">{t('firstLogin')}</p>}
        <Warnings phrases={hasMore ? [...card.warnings, { key: 'warnReadNext' }] : card.warnings} />
        {!isOnlyLogin && <Meaning {...card} summary={summary.filter(({ tone }) => tone !== 'warning')} />}
        <ol class="steps" aria-label={t('howToLogIn')}>
          <li>{t('whereToScan')}</li>
          <li>
            <div>
              {t('approveLogin')}
              <Tip {...card} />
            </div>
          </li>
        </ol>
      </div>
      <div class="actions">
        <CancelButton {...card} />
        {code && <button onClick={() => copy(code)}>{t('copyLink')}</button>}
        {code && (
          <a class="button" href={code} target={WALLET_FRAME}>
            {t('openInWallet')}
          </a>
        )}
        <BlockButton origin={origin} />
      </div>
      {feedback}
      {code && <iframe name={WALLET_FRAME} hidden />}
    </article>
  )
}
