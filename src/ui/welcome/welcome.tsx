import { render } from 'preact'
import { SIGNERS } from '../../messages/settings.ts'
import type { View } from '../../messages/popup.ts'
import { Agreement } from '../shared/agreement.tsx'
import { followView } from '../shared/background.ts'
import '../shared/base.css'
import '../shared/forms.css'
import { keepFocus } from '../shared/focus.ts'
import { CheckInvitation, Logo, Steps } from '../shared/parts.tsx'
import { SiteAccess } from '../shared/site-access.tsx'
import { t } from '../shared/text.ts'
import '../shared/tab-page.css'

const Welcome = ({ view }: { view?: View }) => (
  <main>
    <Logo size={72} />
    <h1>{t('welcomeTitle')}</h1>
    <p class="lead">{t('welcomeLead')}</p>
    {view?.awaitsAgreement && <Agreement {...view} />}
    <SiteAccess />
    <section class="card">
      <h2>{t('welcomeWallet')}</h2>
      <p>
        {t('wallets')} {t('welcomeWalletText')}
      </p>
      <p class="links">
        <a href="https://hive-keychain.com" rel="noreferrer" target="_blank">
          Hive Keychain
        </a>
        <a href="https://hiveauth.com" rel="noreferrer" target="_blank">
          HiveAuth
        </a>
      </p>
    </section>
    <section class="card">
      <h2>{t('welcomePin')}</h2>
      <p>{t(location.protocol === 'moz-extension:' ? 'welcomePinFirefox' : 'welcomePinChrome')}</p>
    </section>
    <CheckInvitation />
    <section class="card">
      <h2>{t('welcomeUse')}</h2>
      <Steps />
    </section>
    <section class="card">
      <h2>{t('welcomeDesktop')}</h2>
      <p>{t('welcomeDesktopText')}</p>
      {SIGNERS.map((signer) => (
        <p>
          <strong>{t(`signer_${signer}`)}.</strong> {t(`signerMeans_${signer}`)}
        </p>
      ))}
      <p class="minor">{t('splitLimits')}</p>
    </section>
    <p class="minor">{t('unofficial')}</p>
  </main>
)

keepFocus()
document.documentElement.lang = t('language')
render(<Welcome />, document.body)
followView((view) => render(<Welcome view={view} />, document.body))
