import { render } from 'preact'
import { App } from './app.tsx'
import { followView } from '../shared/background.ts'
import { ignoreDoubleClicks } from '../shared/double-clicks.ts'
import { keepFocus } from '../shared/focus.ts'
import { t } from '../shared/text.ts'
import '../shared/base.css'
import './popup.css'

const Unavailable = () => (
  <main class="empty">
    <h1>{t('name')}</h1>
    <p role="alert">{t('reason_storageFailed')}</p>
  </main>
)

keepFocus()
ignoreDoubleClicks()
document.documentElement.lang = t('language')
followView((view) => render(view ? <App view={view} /> : <Unavailable />, document.body))
