import { useState } from 'preact/hooks'
import type { ShownSettings } from '../../messages/popup.ts'
import { runCommand } from '../shared/background.ts'
import { useFeedback } from '../shared/hooks.tsx'
import { Field, Form, linesOf } from '../shared/parts.tsx'
import { t } from '../shared/text.ts'

const BLANK = { account: '', secret: '', origins: '' }

export function ServiceMode({ services }: ShownSettings) {
  const [draft, setDraft] = useState<typeof BLANK>()
  const { feedback, report } = useFeedback()
  const close = () => {
    setDraft(undefined)
    return t('saved')
  }
  const bind = (name: keyof typeof BLANK) => ({
    name,
    label: t(name),
    value: draft?.[name] ?? '',
    onInput: (value: string) => setDraft((current) => ({ ...BLANK, ...current, [name]: value })),
  })
  return (
    <section class="card" id="service">
      <h2>{t('serviceMode')}</h2>
      <p class="minor">{t('serviceHint')}</p>
      {services.map(({ account, origins }) => (
        <div key={account} class="session" role="group" aria-label={`@${account}`}>
          <strong>@{account}</strong>
          {origins.map((origin) => (
            <p class="minor">{origin}</p>
          ))}
          <div class="actions">
            <button onClick={() => setDraft({ account, secret: '', origins: origins.join('\n') })}>{t('edit')}</button>
            <button onClick={() => report(runCommand('removeService', { account }), close)}>{t('remove')}</button>
          </div>
        </div>
      ))}
      {draft ? (
        <Form onSubmit={() => report(runCommand('saveService', { ...draft, origins: linesOf(draft.origins) }), close)}>
          <Field {...bind('account')} focused />
          <Field {...bind('secret')} type="password" hint={t('secretHint')} />
          <Field {...bind('origins')} lines={2} />
          <div class="actions">
            <button class="primary">{t('save')}</button>
            <button type="button" onClick={() => setDraft(undefined)}>
              {t('cancel')}
            </button>
          </div>
        </Form>
      ) : (
        <div class="actions">
          <button onClick={() => setDraft(BLANK)}>{t('addService')}</button>
        </div>
      )}
      {feedback}
    </section>
  )
}
