import browser from 'webextension-polyfill'
import { useFeedback } from '../shared/hooks.tsx'
import { type MessageName, phrase, t } from '../shared/text.ts'
import { reportOf } from './report.ts'
import { type Result, type Run, STEP_NAMES, type StepName } from './run.ts'

const CHIPS = { passed: 'approved', failed: 'failed', skipped: '', cannot: 'expired' }

/** What a step's result means for sites, where that is more than its name says. */
function meaningOf(name: StepName, { is, isBorrowed }: Result): string | undefined {
  if (isBorrowed) return undefined
  if (name === 'relay' || name === 'nodes' || name === 'pair' || name === 'wallet') return undefined
  if (is === 'passed') return t(`checkWorks_${name}`)
  return is === 'cannot' && (name === 'lines' || name === 'image' || name === 'transaction')
    ? t(`checkCannot_${name}`)
    : undefined
}

interface Props {
  run: Run
  /** Absent while no step can be tried again. */
  onAgain?: (step: StepName) => void
}

function Row({ name, run, onAgain }: Props & { name: StepName }) {
  const result = run.results[name] ?? { is: 'skipped' }
  const { is, problem, notes = [] } = result
  const mayRepeat = run.results[name] && (name === 'wallet' || is === 'failed' || is === 'skipped')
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
      {mayRepeat && (
        <div class="actions">
          <button name="again" disabled={!onAgain} onClick={() => onAgain?.(name)}>
            {t(name === 'wallet' ? 'checkChangeAnswer' : 'checkTryAgain')}
          </button>
        </div>
      )}
    </li>
  )
}

/** While it runs, the steps that have been taken. At the end, all of them. */
export function Results({ run, isOver, onAgain }: Props & { isOver: boolean }) {
  const names = STEP_NAMES.filter((name) => isOver || run.results[name])
  if (names.length === 0) return null
  return (
    <ol class="card results">
      {names.map((name) => (
        <Row key={name} name={name} run={run} onAgain={onAgain} />
      ))}
    </ol>
  )
}

function headingFor({ results, mayBroadcast, isStopped }: Run): MessageName {
  if (Object.values(results).some(({ is }) => is === 'failed')) return 'checkSomeFailed'
  if (isStopped) return 'checkStopped'
  const wanted = STEP_NAMES.filter((name) => name !== 'active' && (name !== 'broadcast' || mayBroadcast))
  return wanted.every((name) => (results[name]?.is ?? 'skipped') !== 'skipped') ? 'checkAllPassed' : 'checkIncomplete'
}

export function Ending({ run, onRestart }: { run: Run; onRestart(): void }) {
  const { feedback, copy } = useFeedback()
  const report = reportOf(run, browser.runtime.getManifest().version, navigator.userAgent)
  const isUntried = (name: StepName) => (run.results[name]?.is ?? 'skipped') === 'skipped'
  return (
    <section class="card" id="ending">
      <h2>{t(headingFor(run))}</h2>
      {isUntried('active') && <p>{t('checkActiveUntried')}</p>}
      {run.recognised && (
        <p>
          {t(run.isStopped ? 'checkErased' : 'checkErasedLater')}{' '}
          {t(run.said === 'keychain' || run.recognised === 'keychain' ? 'checkLeaveInKeychain' : 'checkRemoveInApp')}
        </p>
      )}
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
