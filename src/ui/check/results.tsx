import browser from 'webextension-polyfill'
import { useFeedback } from '../shared/hooks.tsx'
import { phrase, t } from '../shared/text.ts'
import { reportOf } from './report.ts'
import { type Result, type Run, STEP_NAMES, type StepName } from './run.ts'

const CHIPS = { passed: 'approved', failed: 'failed', skipped: '', cannot: 'expired' }

/** What a step's result means for sites, where that is more than its name says. */
function meaningOf(name: StepName, { is }: Result): string | undefined {
  if (name === 'relay' || name === 'nodes' || name === 'pair' || name === 'wallet') return undefined
  if (is === 'passed') return t(`checkWorks_${name}`)
  return is === 'cannot' && (name === 'lines' || name === 'image' || name === 'transaction')
    ? t(`checkCannot_${name}`)
    : undefined
}

function Row({ name, result }: { name: StepName; result: Result }) {
  const { is, problem, notes = [] } = result
  const meaning = meaningOf(name, result)
  return (
    <li data-step={name} data-result={is} data-problem={problem}>
      <div class="spread">
        <strong>{t(`checkStep_${name}`)}</strong>
        <span class={`chip ${CHIPS[is]}`}>{t(`checkResult_${is}`)}</span>
      </div>
      {meaning && <p class="minor">{meaning}</p>}
      {notes.map((note) => (
        <p class={note.tone ? 'notice' : 'minor'}>{phrase(note)}</p>
      ))}
      {problem && <p class="notice">{t(`checkAdvice_${problem}`)}</p>}
    </li>
  )
}

/** While it runs, the steps that have been taken. At the end, all of them. */
export function Results({ run, isOver }: { run: Run; isOver: boolean }) {
  const names = STEP_NAMES.filter((name) => isOver || run.results[name])
  if (names.length === 0) return null
  return (
    <ol class="card results">
      {names.map((name) => (
        <Row key={name} name={name} result={run.results[name] ?? { is: 'skipped' }} />
      ))}
    </ol>
  )
}

export function Ending({ run, onRestart }: { run: Run; onRestart(): void }) {
  const { feedback, copy } = useFeedback()
  const report = reportOf(run, browser.runtime.getManifest().version, navigator.userAgent)
  const hasFailure = Object.values(run.results).some(({ is }) => is === 'failed')
  const isWhole = STEP_NAMES.every((name) => name === 'broadcast' || (run.results[name]?.is ?? 'skipped') !== 'skipped')
  return (
    <section class="card" id="ending">
      <h2>{t(hasFailure ? 'checkSomeFailed' : isWhole ? 'checkAllPassed' : 'checkIncomplete')}</h2>
      {run.recognised && <p>{t('checkErased')}</p>}
      <p class="minor">{t('checkReportHint')}</p>
      <details>
        <summary>{t('checkReport')}</summary>
        <pre tabIndex={0} role="group" aria-label={t('checkReport')}>
          {report}
        </pre>
      </details>
      <div class="actions">
        <button class="primary" onClick={() => copy(report)}>
          {t('checkCopy')}
        </button>
        <button onClick={onRestart}>{t('checkAgain')}</button>
      </div>
      {feedback}
    </section>
  )
}
