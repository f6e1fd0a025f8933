import { render } from 'preact'
import { useState } from 'preact/hooks'
import { isAccountName, normaliseAccount } from '../../hive/account-name.ts'
import { LINK_ORIGIN } from '../../messages/origins.ts'
import type { Card } from '../../messages/popup.ts'
import { Agreement } from '../shared/agreement.tsx'
import { followView } from '../shared/background.ts'
import { ignoreDoubleClicks } from '../shared/double-clicks.ts'
import { keepFocus } from '../shared/focus.ts'
import { Field, Form } from '../shared/parts.tsx'
import { t } from '../shared/text.ts'
import { Report } from './report.tsx'
import './access.css'

const named = normaliseAccount(new URLSearchParams(location.search).get('account') ?? '')

function Access({ cards }: { cards: Card[] }) {
  const [typed, setTyped] = useState(named)
  const [shown, setShown] = useState({ account: named, looks: 0 })

  function look(): void {
    const account = normaliseAccount(typed)
    history.replaceState(null, '', `?${new URLSearchParams({ account })}`)
    setShown({ account, looks: shown.looks + 1 })
  }

  const { account, looks } = shown
  return (
    <main>
      <h1>{t('whoHasAccess')}</h1>
      <p class="lead">{t('grantsLead')}</p>
      <Form onSubmit={look}>
        <Field label={t('grantsAccount')} name="account" value={typed} onInput={setTyped} focused={!named} />
        <button>{t('grantsLook')}</button>
      </Form>
      {isAccountName(account) ? (
        <Report key={looks} account={account} cards={cards.filter((card) => card.account === account)} />
      ) : (
        (account || looks > 0) && (
          <p class="notice" role="alert">
            {t('invalid_account')}
          </p>
        )
      )}
    </main>
  )
}

keepFocus()
ignoreDoubleClicks()
document.documentElement.lang = t('language')
document.title = t('whoHasAccess')
followView((view) => {
  const cards = view?.cards.filter(({ origin, fromPage }) => origin === LINK_ORIGIN && !fromPage) ?? []
  render(
    view?.awaitsAgreement ? (
      <main>
        <Agreement {...view} />
      </main>
    ) : (
      <Access cards={cards} />
    ),
    document.body,
  )
})
