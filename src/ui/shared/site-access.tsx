import { useEffect, useState } from 'preact/hooks'
import browser from 'webextension-polyfill'
import { t } from './text.ts'

const sites = () => ({ origins: browser.runtime.getManifest().host_permissions })

/** Firefox can install an extension without its site access, and both browsers let the user take it away. */
export function SiteAccess({ besideDesktopWallet }: { besideDesktopWallet?: boolean }) {
  const [access, setAccess] = useState<'withheld' | 'granted'>()
  useEffect(() => void browser.permissions.contains(sites()).then((has) => has || setAccess('withheld')), [])
  const request = () => void browser.permissions.request(sites()).then((granted) => granted && setAccess('granted'))
  if (!access) return null
  return (
    <div class="notice access" role="status">
      <p>{t(access === 'granted' ? 'accessGranted' : 'accessNeeded')}</p>
      {access === 'withheld' && besideDesktopWallet && <p>{t('accessNeededForChoice')}</p>}
      {access === 'withheld' && (
        <button class="primary" onClick={request}>
          {t('grantAccess')}
        </button>
      )}
    </div>
  )
}
