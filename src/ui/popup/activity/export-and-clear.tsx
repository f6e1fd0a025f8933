import { useState } from 'preact/hooks'
import { sendCommand } from '../../shared/background.ts'
import { useFeedback } from '../../shared/hooks.tsx'
import { focusOnMount } from '../../shared/parts.tsx'
import { formatCount, t } from '../../shared/text.ts'
import type { Rows } from './export.ts'

const countOf = ({ latest, older }: Rows) => latest.length + older.length

interface Props {
  /** Each is undefined until it is known whole. */
  found?: Rows
  all?: Rows
}

export function ExportAndClear({ found, all }: Props) {
  const [isClearing, setClearing] = useState(false)
  const [share, setShare] = useState<number>()
  const { feedback, say } = useFeedback()
  const isBusy = share !== undefined

  function save(rows?: Rows): void {
    if (!rows || isBusy) return
    setShare(0)
    say({ text: '' })
    void import('./export.ts')
      .then(({ exportActivity }) => exportActivity(rows, setShare))
      .then(
        () => say({ text: t('exported', formatCount(countOf(rows))) }),
        () => say({ text: t('exportFailed'), bad: true }),
      )
      .then(() => setShare(undefined))
  }

  function clear(): void {
    sendCommand('clearActivity', {})
    setClearing(false)
  }

  return (
    <>
      <div class="actions end">
        <button
          class="quiet"
          id="export"
          title={t('exportHint')}
          disabled={!found || countOf(found) === 0 || isBusy}
          onClick={() => save(found)}
        >
          {t('export', found ? formatCount(countOf(found)) : '…')}
        </button>
        {!isClearing && (
          <button class="quiet" id="clear-activity" onClick={() => setClearing(true)}>
            {t('clearActivity')}
          </button>
        )}
      </div>
      {isClearing && (
        <section class="card" id="clear" tabIndex={-1} ref={focusOnMount}>
          <p role="alert">{t('clearQuestion')}</p>
          <div class="actions">
            <button disabled={!all || isBusy} onClick={() => save(all)}>
              {t('exportAll', all ? formatCount(countOf(all)) : '…')}
            </button>
            <button disabled={isBusy} onClick={clear}>
              {t('clearConfirm')}
            </button>
            <button class="primary" onClick={() => setClearing(false)}>
              {t('clearKeep')}
            </button>
          </div>
        </section>
      )}
      {isBusy && (
        <label class="minor progress" id="exporting">
          {t('exporting')} <progress value={share} />
        </label>
      )}
      {feedback}
    </>
  )
}
