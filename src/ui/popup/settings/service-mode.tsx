import { useRef, useState } from 'preact/hooks'
import type { ShownSettings } from '../../../messages/commands.ts'
import { readAddresses } from '../../../messages/typed-addresses.ts'
import { isAccountName, normaliseAccount } from '../../../hive/account-name.ts'
import { runCommand } from '../../shared/background.ts'
import { useFeedback } from '../../shared/hooks.tsx'
import { Field, focusOnMount, Form } from '../../shared/parts.tsx'
import { t } from '../../shared/text.ts'
import { complaintAbout, useDraft } from './forms.ts'

interface Draft {
  account: string
  secret: string
  origins: string
  /** The account of the entry that is being edited. */
  replaces?: string
}

const BLANK: Draft = { account: '', secret: '', origins: '' }

function RemoveQuestion({ account, onAnswer }: { account: string; onAnswer(isSure: boolean): void }) {
  return (
    <div class="notice access" tabIndex={-1} ref={focusOnMount}>
      <p role="alert">{t('removeServiceQuestion', account)}</p>
      <div class="actions">
        <button onClick={() => onAnswer(true)}>{t('remove')}</button>
        <button class="primary" onClick={() => onAnswer(false)}>
          {t('clearKeep')}
        </button>
      </div>
    </div>
  )
}

export function ServiceMode({ services }: ShownSettings) {
  const [draft, setDraft] = useDraft<Draft>('service', (typed) => ({ ...typed, secret: '' }))
  const [removing, setRemoving] = useState<string>()
  const isSaving = useRef(false)
  const { feedback, report, say } = useFeedback()

  function edit(next?: Draft): void {
    setDraft(next)
    say({ text: '' })
  }

  function save({ origins: typed, ...rest }: Draft): void {
    const origins = readAddresses(typed, 'site')
    if (!isAccountName(normaliseAccount(rest.account))) say({ text: t('invalid_account'), bad: true })
    else if ('fault' in origins) say(complaintAbout(origins, { label: t('origins'), hasLines: true }))
    else if (!isSaving.current) {
      // The second half of a double click would find its own account already listed.
      isSaving.current = true
      const saving = runCommand('saveService', { ...rest, origins }).finally(() => (isSaving.current = false))
      report(saving, () => (edit(), t('saved')))
    }
  }

  function remove(account: string, isSure: boolean): void {
    setRemoving(undefined)
    if (!isSure) return
    if (draft?.replaces === account) edit()
    report(runCommand('removeService', { account }), () => t('serviceRemoved', account))
  }

  const bind = (name: 'account' | 'secret' | 'origins') => ({
    name,
    label: t(name),
    value: draft?.[name] ?? '',
    onInput: (value: string) => edit({ ...BLANK, ...draft, [name]: value }),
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
          {removing === account ? (
            <RemoveQuestion account={account} onAnswer={(isSure) => remove(account, isSure)} />
          ) : (
            <div class="actions">
              <button onClick={() => edit({ account, secret: '', origins: origins.join('\n'), replaces: account })}>
                {t('edit')}
              </button>
              <button onClick={() => (setRemoving(account), say({ text: '' }))}>{t('remove')}</button>
            </div>
          )}
        </div>
      ))}
      {draft ? (
        <Form onSubmit={() => save(draft)}>
          <Field {...bind('account')} focused />
          <Field {...bind('secret')} type="password" hint={t(draft.replaces ? 'secretHint' : 'newSecretHint')} />
          <Field {...bind('origins')} lines={2} />
          <div class="actions">
            <button class="primary">{t('save')}</button>
            <button type="button" onClick={() => edit()}>
              {t('cancel')}
            </button>
          </div>
        </Form>
      ) : (
        <div class="actions">
          <button onClick={() => edit(BLANK)}>{t('addService')}</button>
        </div>
      )}
      {feedback}
    </section>
  )
}
