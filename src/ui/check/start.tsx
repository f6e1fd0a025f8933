import { useState } from 'preact/hooks'
import { isAccountName, normaliseAccount } from '../../hive/account-name.ts'
import { runCommand } from '../shared/background.ts'
import { useFeedback } from '../shared/hooks.tsx'
import { Field, Form } from '../shared/parts.tsx'
import { t } from '../shared/text.ts'
import type { Run } from './run.ts'

export function Start({ onStart }: { onStart(run: Run): void }) {
  const [typed, setTyped] = useState('')
  const [mayBroadcast, setMayBroadcast] = useState(false)
  const { feedback, say, report } = useFeedback()

  function start(): void {
    const account = normaliseAccount(typed)
    if (!isAccountName(account)) return say({ text: t('invalid_account'), bad: true })
    report(
      runCommand('settings', {}),
      (settings) => (onStart({ account, mayBroadcast, settings, results: {}, frames: [] }), ''),
    )
  }

  return (
    <section class="card">
      <p>{t('checkIntro')}</p>
      <Form onSubmit={start}>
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
