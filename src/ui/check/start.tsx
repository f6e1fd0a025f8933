import { useRef, useState } from 'preact/hooks'
import { isAccountName, normaliseAccount } from '../../hive/account-name.ts'
import { runCommand } from '../shared/background.ts'
import { useFeedback } from '../shared/hooks.tsx'
import { readAccounts } from '../shared/node-health.ts'
import { Field, Form } from '../shared/parts.tsx'
import { explain, t } from '../shared/text.ts'
import type { Run } from './run.ts'

/** All tabs of the check share one session, so only one may run. The browser gives the lock back when a tab closes. */
const takeTurn = () =>
  new Promise<(() => void) | undefined>((resolve) => {
    void navigator.locks.request('check', { ifAvailable: true }, (lock) =>
      lock ? new Promise<void>((release) => resolve(release)) : resolve(undefined),
    )
  })

export function Start({ onStart }: { onStart(run: Run, endTurn: () => void): void }) {
  const isStarting = useRef(false)
  const [typed, setTyped] = useState('')
  const [mayBroadcast, setMayBroadcast] = useState(false)
  const { feedback, say } = useFeedback()

  /** Gives the reason if it cannot. */
  async function start(): Promise<string | undefined> {
    const account = normaliseAccount(typed)
    if (!isAccountName(account)) return t('invalid_account')
    const asked = await runCommand('settings', {})
    if (!asked.ok) return explain(asked.failure)
    // If no node answers, the check goes on and says so.
    if ((await readAccounts(asked.value.nodes, account))?.length === 0) return t('warnNoReceiver', account)
    const endTurn = await takeTurn()
    if (!endTurn) return t('checkInOtherTab')
    return void onStart({ account, mayBroadcast, settings: asked.value, results: {}, frames: [] }, endTurn)
  }

  function submit(): void {
    if (isStarting.current) return
    isStarting.current = true
    say({ text: t('checkFindingAccount') })
    void start().then((text = '') => {
      isStarting.current = false
      say({ text, bad: true })
    })
  }

  return (
    <section class="card">
      <p>{t('checkIntro')}</p>
      <Form onSubmit={submit}>
        <Field label={t('account')} name="account" value={typed} onInput={setTyped} />
        <label class="toggle">
          <input
            type="checkbox"
            name="broadcast"
            onChange={({ currentTarget }) => setMayBroadcast(currentTarget.checked)}
          />
          {t('checkMayBroadcast')}
        </label>
        <div class="actions">
          <button class="primary">{t('checkStart')}</button>
        </div>
        {feedback}
      </Form>
    </section>
  )
}
