import { useState } from 'preact/hooks'
import type { Card } from '../../messages/popup.ts'
import { runCommand } from './background.ts'
import { useFeedback } from './hooks.tsx'
import { Field, Form } from './parts.tsx'
import { t } from './text.ts'

export function AccountForm({ card: { id, accounts = [] }, onChosen }: { card: Card; onChosen?(): void }) {
  const [account, setAccount] = useState('')
  const { feedback, report } = useFeedback()
  const choose = (account: string) => report(runCommand('name', { id, account }), () => (onChosen?.(), ''))
  return (
    <Form onSubmit={() => choose(account)}>
      <div class="inline">
        <Field label={t('account')} name="account" value={account} onInput={setAccount} focused />
        <button class="primary">{t('continue')}</button>
      </div>
      {accounts.length > 0 && (
        <div class="actions" role="group" aria-label={t('usedBefore')}>
          <span class="minor">{t('usedBefore')}</span>
          {accounts.map((name) => (
            <button type="button" onClick={() => choose(name)}>{`@${name}`}</button>
          ))}
        </div>
      )}
      {feedback}
    </Form>
  )
}
