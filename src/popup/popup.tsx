import { render } from 'preact'
import { App } from './app.tsx'
import { followView } from './background.ts'
import './base.css'
import './popup.css'
import { t } from './text.ts'

const Unavailable = () => (
  <main class="empty">
    <h1>{t('name')}</h1>
    <p role="alert">{t('reason_storageFailed')}</p>
  </main>
)

document.documentElement.lang = t('language')
followView((view) => render(view ? <App view={view} /> : <Unavailable />, document.body))
