import type { ComponentChildren } from 'preact'
import type { Card } from '../../messages/popup.ts'
import { StageLine } from './card-parts.tsx'
import { useFeedback } from './hooks.tsx'
import { Warnings } from './parts.tsx'
import { QrCode } from './qr-code.tsx'
import { t } from './text.ts'

/** The QR code, for a page that shows its own requests. `children` are further buttons. */
export function Pairing({ children, ...card }: Card & { children?: ComponentChildren }) {
  const { feedback, copy } = useFeedback()
  const { code } = card
  return (
    <>
      <Warnings phrases={card.warnings} />
      <StageLine {...card} />
      {code && <QrCode code={code} />}
      <div class="actions">
        {code && <button onClick={() => copy(code)}>{t('copyLink')}</button>}
        {children}
      </div>
      {feedback}
    </>
  )
}
